#include "lab/door/status.h"

#include <stdlib.h>

#include "lab/results/clusters.h"

static json_t *node_or_null(hop_node_id id)
{
    return id == HOP_NOBODY ? json_null() : json_integer(id);
}

const char *hop_link_word(const hop_link *link)
{
    static const char *const words[] = {[HOP_LINK_GONE] = "down",
                                        [HOP_LINK_HEARD] = "one_way",
                                        [HOP_LINK_UP] = "up",
                                        [HOP_LINK_STATES] = "weak"};
    bool weak = link->state == HOP_LINK_UP && (link->in.weak || link->out.weak);
    return words[weak ? HOP_LINK_STATES : link->state];
}

static json_t *neighbours_of(const hop_net *net)
{
    hop_link links[HOP_NEIGHBOURS_MAX];
    size_t count = net ? hop_net_links(net, links, HOP_NEIGHBOURS_MAX) : 0;
    json_t *list = json_array();
    for (const hop_link *link = links; link < links + count; link++)
        list = hop_json_append(list, json_pack("{si ss si si}", "id", link->neighbour, "state",
                                               hop_link_word(link), "quality_in", link->in.quality,
                                               "quality_out", link->out.quality));
    return list;
}

static json_t *backbone_of(const hop_net *net)
{
    hop_node_id attachment = net ? hop_net_attachment(net) : HOP_NOBODY;
    const char *colour = attachment == HOP_NOBODY ? "white" : "green";
    return json_pack("{ss so}", "colour", net && hop_net_is_backbone(net) ? "black" : colour,
                     "attachment", node_or_null(attachment));
}

static json_t *fix_of(const hop_net *net)
{
    hop_sighting self = net ? hop_net_sighting(net) : HOP_NO_SIGHTING;
    if (!self.has_fix)
        return json_null();
    return json_pack("{s[ff] s[ii] sf}", "position", self.motion.at.x, self.motion.at.y,
                     "virtual_cluster", self.zone.column, self.zone.row, "residence_s",
                     self.stay.seconds);
}

static json_t *routes_of(const hop_net *net, size_t node_count)
{
    hop_route *routes = calloc(node_count, sizeof *routes);
    if (!routes)
        return NULL;
    size_t count = net ? hop_net_routes(net, routes, node_count) : 0;
    json_t *list = json_array();
    for (const hop_route *route = routes; route < routes + count; route++)
        list = hop_json_append(
            list, json_pack("{si si si}", "to", route->to, "via", route->via, "hops", route->hops));
    free(routes);
    return list;
}

static json_t *slots_of(const hop_slot_table *table)
{
    json_t *list = json_array();
    for (const hop_held_slot *held = table->held; held < table->held + table->count; held++)
        list = hop_json_append(list, json_pack("{si si si si}", "slot", held->slot, "from",
                                               held->circuit.source, "stream", held->circuit.port,
                                               "next", held->to));
    return json_pack("{si so}", "free", table->free_slots, "held", list);
}

static json_t *circuits_of(const hop_net *net)
{
    json_t *list = json_array();
    hop_circuit_view view;
    for (size_t i = 0; net && hop_net_circuit(net, i, &view); i++)
        list = hop_json_append(list,
                               json_pack("{si si si ss so so sf so}", "from", view.id.source,
                                         "stream", view.id.port, "to", view.destination, "state",
                                         view.is_open ? "open" : "setting_up", "previous",
                                         node_or_null(view.previous), "next",
                                         node_or_null(view.next), "rate", (double)view.rate, "path",
                                         hop_json_nodes(view.path->nodes, view.path->length)));
    return list;
}

static json_t *count_in(json_t *counts, hop_counter_name name, uint64_t count)
{
    if (json_object_set_new(counts, name.key, json_integer((json_int_t)count)) == 0)
        return counts;
    json_decref(counts);
    return NULL;
}

static json_t *drops_of(const hop_apps *apps)
{
    json_t *counts = json_object();
    for (hop_drop drop = 0; drop < HOP_DROP_KINDS; drop++)
        counts = count_in(counts, hop_drop_name(drop), apps->drops[drop]);
    return counts;
}

static json_t *counters_of(const hop_net *net, const hop_radio_news *radio)
{
    json_t *counts = json_object();
    for (hop_counter i = 0; i < HOP_COUNTER_KINDS; i++)
        counts = count_in(counts, hop_counter_name_of(i),
                          radio->counters[i] + (net ? hop_net_counters(net)[i] : 0));
    return counts;
}

json_t *hop_apps_status(const hop_apps *apps)
{
    static const hop_radio_news silence;
    const hop_net *net = hop_doors_net(apps->doors);
    const hop_radio_news *radio = net ? hop_doors_radio(apps->doors) : &silence;
    hop_cluster_view clusters;
    if (net)
        hop_net_clusters(net, &clusters);
    json_t *status =
        json_pack("{si sf sb so so so so so so so so}", "node", apps->id, "time_s",
                  hop_to_seconds(apps->now), "on", net != NULL, "fix", fix_of(net), "neighbours",
                  neighbours_of(net), "backbone", backbone_of(net), "routes",
                  routes_of(net, apps->node_count), "slots", slots_of(&radio->slots), "circuits",
                  circuits_of(net), "drops", drops_of(apps), "counters", counters_of(net, radio));
    return hop_json_merge(status, hop_clusters_json(net ? &clusters : NULL));
}

json_t *hop_app_event(const hop_event *event)
{
    hop_stream stream = event->packet.stream;
    switch (event->kind) {
    case HOP_EVENT_FAULT:
        return json_pack("{ss si si si ss}", "type", "fault", "from", stream.source, "stream",
                         stream.port, "next", event->peer, "cause", hop_cause_name(event->cause));
    case HOP_EVENT_REJOINED:
        return json_pack("{ss si si si}", "type", "handoff", "from", stream.source, "stream",
                         stream.port, "fault_at", event->peer);
    case HOP_EVENT_DROPPED:
        return json_pack("{ss si si si ss}", "type", "drop", "from", stream.source, "stream",
                         stream.port, "sequence", event->packet.sequence, "reason",
                         hop_drop_name(event->drop).key);
    default:
        return NULL;
    }
}
