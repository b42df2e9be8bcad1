/* One still of the film, as page/film.js reads it. Lists that would be empty are left out. */
#include "lab/results/collection.h"
#include "lab/results/flow_account.h"

static json_t *set_unless_empty(json_t *object, const char *key, json_t *list)
{
    if (!list || json_array_size(list) > 0)
        return hop_json_set(object, key, list);
    json_decref(list);
    return object;
}

/* Each neighbour, then its SNR. A link that works both ways is listed by its lower end alone. */
static json_t *links_json(const hop_net_glimpse *net, hop_node_id id, hop_link_grade grade)
{
    json_t *list = json_array();
    for (const hop_glimpsed_link *link = net->links; link < net->links + net->link_count; link++) {
        if (link->grade != grade || (grade != HOP_GRADE_ONE_WAY && link->neighbour < id))
            continue;
        list = hop_json_append(list, json_integer(link->neighbour));
        list = hop_json_append(list, json_integer(link->snr_db));
    }
    return list;
}

static json_t *hops_json(const hop_flowgraph *flowgraph, const hop_net_glimpse *net)
{
    json_t *list = json_array();
    for (const hop_glimpsed_hop *hop = net->hops; hop < net->hops + net->hop_count; hop++)
        list = hop_json_append(
            list, json_pack("[oi]", hop_flow_of_json(flowgraph, hop->circuit), hop->next));
    return list;
}

/* A cluster with no head is listed by its lowest member alone. */
static json_t *set_clusters(json_t *json, const hop_cluster_view *view, hop_node_id id)
{
    if (view->head != HOP_NOBODY)
        return hop_json_set(json, "head", json_integer(view->head));
    json_t *list = json_array();
    const hop_node_id *members = view->members;
    for (size_t i = 0; i < view->count; members += view->sizes[i++])
        if (view->sizes[i] && members[0] == id)
            list = hop_json_append(list, hop_json_nodes(members, view->sizes[i]));
    return set_unless_empty(json, "clusters", list);
}

static json_t *set_net(json_t *json, const hop_flowgraph *flowgraph, const hop_net_glimpse *net,
                       hop_node_id id)
{
    static const char *const grades[HOP_GRADE_KINDS] = {"good", "weak", "one_way"};
    json = hop_json_set(json, "black", json_integer(net->backbone));
    for (hop_link_grade grade = 0; grade < HOP_GRADE_KINDS; grade++)
        json = set_unless_empty(json, grades[grade], links_json(net, id, grade));
    json = set_unless_empty(json, "hops", hops_json(flowgraph, net));
    return set_clusters(json, &net->clusters, id);
}

static json_t *set_mac(json_t *json, const hop_flowgraph *flowgraph, const hop_mac_glimpse *mac)
{
    json_t *list = json_array();
    for (size_t i = 0; i < mac->held.count; i++) {
        hop_held_slot held = mac->held.held[i];
        list = hop_json_append(list, json_pack("[ioi]", held.slot,
                                               hop_flow_of_json(flowgraph, held.circuit), held.to));
    }
    json = set_unless_empty(json, "held", list);
    if (!mac->control_slots && !mac->data_slots)
        return json;
    return hop_json_set(
        json, "sent",
        json_pack("[oo]", hop_json_count(mac->control_slots), hop_json_count(mac->data_slots)));
}

static const hop_pose *pose_of(const hop_film *film, size_t node)
{
    return film->poses ? film->poses[node] : NULL;
}

/* A node that gave no glimpse is off, and has only a position. */
static json_t *node_json(const hop_collector *collector, size_t node)
{
    const hop_flowgraph *flowgraph = collector->scene.flowgraph;
    hop_time time = collector->film.time;
    hop_position at = hop_world_position(collector->scene.world, node, time);
    json_t *json = json_pack("{s[oo]}", "at", hop_json_rounded(at.x, 1), hop_json_rounded(at.y, 1));
    if (flowgraph->nodes[node].role == HOP_ROLE_ENDPOINT)
        json = hop_json_set(json, "endpoint", json_true());
    const hop_pose *pose = pose_of(&collector->film, node);
    if (pose && pose->net_time == time)
        json = set_net(json, flowgraph, &pose->net, flowgraph->nodes[node].id);
    return pose && pose->mac_time == time ? set_mac(json, flowgraph, &pose->mac) : json;
}

/* A flow with no circuit shows the way that its latest packet took. */
static json_t *routes_json(const hop_collector *collector)
{
    json_t *list = json_array();
    hop_time time = collector->film.time;
    for (size_t i = 0; i < collector->scene.flowgraph->flow_count && i < HOP_FLOW_TIMELINES_MAX;
         i++) {
        const hop_flow_account *flow = collector->flows[i].account;
        if (!hop_flow_is_call(flow->spec) && flow->path.length && time < flow->stop)
            list = hop_json_append(list,
                                   json_pack("[oo]", hop_json_count(i),
                                             hop_json_nodes(flow->path.nodes, flow->path.length)));
    }
    return list;
}

static json_t *burst_json(const hop_glimpsed_burst *burst, hop_node_id to)
{
    json_t *parts = json_array();
    for (size_t i = 0; i < 2 * (size_t)burst->symbols.count; i++)
        parts = hop_json_append(parts, json_integer(burst->symbols.parts[i]));
    return json_pack("{si si ss so sb sb si so}", "from", burst->from, "to", to, "mode",
                     hop_mode_name(burst->mode), "snr_db", hop_json_rounded(burst->snr_db, 1),
                     "had_extra", burst->had_extra, "extra_passed", burst->extra_passed, "scale",
                     HOP_GLIMPSE_SYMBOL_SCALE, "symbols", parts);
}

static json_t *most_telling_burst_json(const hop_collector *collector)
{
    const hop_film *film = &collector->film;
    const hop_glimpsed_burst *best = NULL;
    hop_node_id to = HOP_NOBODY;
    for (size_t node = 0; node < film->pose_count; node++) {
        const hop_pose *pose = pose_of(film, node);
        if (!pose || pose->mac_time != film->time || !pose->mac.burst.symbols.count ||
            (best && !hop_burst_tells_more(&pose->mac.burst, best)))
            continue;
        best = &pose->mac.burst;
        to = collector->scene.flowgraph->nodes[node].id;
    }
    return best ? burst_json(best, to) : json_null();
}

json_t *hop_still_json(const hop_collector *collector)
{
    json_t *nodes = json_array();
    for (size_t node = 0; node < collector->scene.flowgraph->node_count; node++)
        nodes = hop_json_append(nodes, node_json(collector, node));
    return json_pack("{so so so}", "nodes", nodes, "routes", routes_json(collector), "burst",
                     most_telling_burst_json(collector));
}
