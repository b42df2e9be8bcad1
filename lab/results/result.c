/* Sums a collector up as the document that result.json, the table and the report all show. */
#include "lab/results/calls.h"
#include "lab/results/clusters.h"
#include "lab/results/collection.h"

/* Beyond it, routes would grow as the square of the network, and idle links swamp the rest. */
#define DETAIL_NODE_LIMIT 100

static json_t *routes_json(const hop_node_state *state)
{
    json_t *list = json_array();
    for (size_t i = 0; i < state->route_count; i++) {
        hop_route route = state->routes[i];
        list = hop_json_append(
            list, json_pack("{si si si}", "to", route.to, "via", route.via, "hops", route.hops));
    }
    return list;
}

json_t *hop_node_state_json(const hop_flowgraph *flowgraph, const hop_node_state *state)
{
    json_t *json = json_pack("{so sb so}", "neighbours",
                             hop_json_nodes(state->neighbours, state->neighbour_count), "backbone",
                             state->backbone, "circuits", hop_json_count(state->circuit_count));
    json = hop_json_merge(json, hop_clusters_json(state->clusters));
    if (flowgraph->node_count > DETAIL_NODE_LIMIT)
        return json;
    return hop_json_set(json, "routes", routes_json(state));
}

/* A flow's port is its place in the flowgraph's list, plus one. */
json_t *hop_flow_of_json(const hop_flowgraph *flowgraph, hop_stream circuit)
{
    size_t index = (size_t)circuit.port - 1;
    bool listed = index < flowgraph->flow_count && flowgraph->flows[index].from == circuit.source;
    return listed ? hop_json_count(index) : json_null();
}

static json_t *slots_json(const hop_flowgraph *flowgraph, const hop_slot_table *table)
{
    json_t *list = json_array();
    for (int i = 0; i < table->count; i++) {
        hop_held_slot held = table->held[i];
        list = hop_json_append(list,
                               json_pack("{si so si}", "slot", held.slot, "flow",
                                         hop_flow_of_json(flowgraph, held.circuit), "to", held.to));
    }
    return json_pack("{so si}", "slots", list, "free_slots", table->free_slots);
}

static json_t *node_json(const hop_collector *collector, size_t node)
{
    const hop_scene *scene = &collector->scene;
    hop_position position = hop_world_position(scene->world, node, collector->end);
    /* A switch thrown at the very end is no part of the run. */
    bool on = hop_world_is_on(scene->world, node, hop_later(collector->end - 1, 0));
    json_t *json =
        json_pack("{si s[oo] sb}", "id", scene->flowgraph->nodes[node].id, "position",
                  hop_json_rounded(position.x, 3), hop_json_rounded(position.y, 3), "on", on);
    json_t *state = on && collector->states[node]
                        ? json_incref(collector->states[node])
                        : hop_node_state_json(scene->flowgraph, &(hop_node_state){0});
    json = hop_json_merge(json, state);
    return hop_json_merge(json, slots_json(scene->flowgraph, &collector->slot_tables[node]));
}

static json_t *nodes_json(const hop_collector *collector)
{
    json_t *list = json_array();
    for (size_t node = 0; node < collector->scene.flowgraph->node_count; node++)
        list = hop_json_append(list, node_json(collector, node));
    return list;
}

static json_t *flows_json(const hop_collector *collector)
{
    json_t *list = json_array();
    for (size_t i = 0; i < collector->scene.flowgraph->flow_count; i++) {
        const hop_collected_flow *flow = &collector->flows[i];
        json_t *json = hop_flow_account_json(flow->account);
        if (flow->recording)
            json = hop_json_set(json, "voice", hop_recording_json(flow->recording));
        if (flow->transfer)
            json = hop_json_set(json, "file", hop_transfer_json(flow->transfer, collector->end));
        list = hop_json_append(list, json);
    }
    return list;
}

typedef struct {
    double at_s;
    size_t place;
} sort_key;

static int by_time(const void *first, const void *second)
{
    const sort_key *a = first, *b = second;
    if (a->at_s != b->at_s)
        return a->at_s < b->at_s ? -1 : 1;
    return (a->place > b->place) - (a->place < b->place);
}

static json_t *in_order_of_time(const json_t *faults)
{
    size_t count = json_array_size(faults);
    sort_key *keys = calloc(count + 1, sizeof *keys);
    if (!keys)
        return NULL;
    for (size_t i = 0; i < count; i++)
        keys[i] =
            (sort_key){json_real_value(json_object_get(json_array_get(faults, i), "at_s")), i};
    qsort(keys, count, sizeof *keys, by_time);
    json_t *list = json_array();
    for (size_t i = 0; i < count; i++)
        list = hop_json_append(list, json_incref(json_array_get(faults, keys[i].place)));
    free(keys);
    return list;
}

static json_t *faults_json(const hop_collector *collector, bool mended)
{
    json_t *all = json_array();
    for (size_t i = 0; i < collector->scene.flowgraph->flow_count; i++)
        all = hop_handoffs_append_json(all, hop_flow_account_handoffs(collector->flows[i].account),
                                       i, mended);
    json_t *sorted = all ? in_order_of_time(all) : NULL;
    json_decref(all);
    return sorted;
}

static json_t *set_totals(json_t *result, const hop_collector *collector)
{
    hop_packet_tally packets = {0};
    hop_call_tally calls = {0};
    for (size_t i = 0; i < collector->scene.flowgraph->flow_count; i++) {
        const hop_collected_flow *flow = &collector->flows[i];
        hop_call_tally_add(&calls, flow->account);
        hop_packet_tally_add(&packets, flow->account);
        if (flow->transfer)
            hop_packet_tally_add(&packets, hop_transfer_receipts(flow->transfer));
    }
    result = hop_json_set(result, "calls", hop_call_tally_json(&calls));
    result = hop_json_set(result, "packets", hop_packet_tally_json(&packets));
    return hop_json_set(result, "drops", hop_drops_json(packets.fates, true));
}

static json_t *counters_json(const hop_collector *collector)
{
    json_t *json = json_object();
    for (hop_counter counter = 0; counter < HOP_COUNTER_KINDS; counter++)
        json = hop_json_set(json, hop_counter_name_of(counter).key,
                            hop_json_count(collector->counters[counter]));
    return json;
}

json_t *hop_result_json(const hop_collector *collector)
{
    const hop_scene *scene = &collector->scene;
    double control_share = hop_air_control_share(scene->air, collector->end);
    json_t *result = json_pack("{si ss so so}", "version", HOP_RESULT_VERSION, "program_version",
                               SOFTHOP_VERSION, "seed", hop_json_count(scene->flowgraph->seed),
                               "duration_s", hop_json_seconds(collector->end));
    result = hop_json_set(result, "settings", json_loads(scene->flowgraph->settings, 0, NULL));
    result = hop_json_set(result, "flows", flows_json(collector));
    result = hop_json_set(result, "handoffs", faults_json(collector, true));
    result = hop_json_set(result, "unmended_faults", faults_json(collector, false));
    result = set_totals(result, collector);
    result = hop_json_set(result, "ber", hop_links_ber_json(scene->links));
    result = hop_json_set(result, "control_airtime", hop_json_rounded(control_share, 5));
    result = hop_json_set(result, "timing", hop_timing_json(collector->timing));
    result = hop_json_set(result, "head_changes",
                          hop_json_count(collector->counters[HOP_COUNTER_HEAD_CHANGES]));
    result = hop_json_set(result, "counters", counters_json(collector));
    json_t *nodes = nodes_json(collector);
    result = hop_json_set(result, "cluster_sizes", hop_cluster_sizes_json(nodes));
    result = hop_json_set(result, "nodes", nodes);
    bool with_idle = scene->flowgraph->node_count <= DETAIL_NODE_LIMIT;
    return hop_json_set(result, "links", hop_links_json(scene->links, with_idle));
}
