#include "lab/results/witness.h"

#include <stdlib.h>

#include "core/numeric.h"

#define LINKS_MAX 1024

typedef struct {
    uint64_t sent, delivered;
} flow_tally;

typedef struct {
    hop_node_id from, to;
    uint64_t bursts;
    double snr_db_sum;
} link_tally;

struct hop_witness {
    const hop_flowgraph *flowgraph;
    size_t first, count;
    link_tally links[LINKS_MAX];
    size_t link_count;
    flow_tally flows[];
};

hop_witness *hop_witness_create(const hop_flowgraph *flowgraph, size_t first, size_t count)
{
    hop_witness *witness = calloc(1, sizeof *witness + flowgraph->flow_count * sizeof(flow_tally));
    if (!witness)
        return NULL;
    witness->flowgraph = flowgraph;
    witness->first = first;
    witness->count = count;
    return witness;
}

void hop_witness_destroy(hop_witness *witness)
{
    free(witness);
}

static void on_burst(hop_witness *witness, const hop_event *event)
{
    link_tally *link = witness->links, *end = link + witness->link_count;
    while (link < end && (link->from != event->peer || link->to != event->node))
        link++;
    if (link == witness->links + LINKS_MAX)
        return;
    witness->link_count += link == end;
    *link = (link_tally){event->peer, event->node, link->bursts + 1,
                         link->snr_db_sum + event->burst.snr_db};
}

/* A flow's port is its place in the list, plus one. A flow to many has an entry for each. */
static void on_packet(hop_witness *witness, const hop_event *event)
{
    const hop_flow_spec *specs = witness->flowgraph->flows;
    size_t first = (size_t)event->packet.stream.port - 1;
    if (first >= witness->flowgraph->flow_count || event->packet.stream.source != specs[first].from)
        return;
    size_t entries = hop_flow_is_to_many(&specs[first]) ? specs[first].entries : 1;
    for (size_t i = first; i < first + entries; i++) {
        bool arrived = event->kind == HOP_EVENT_DELIVERED && event->node == specs[i].to;
        witness->flows[i].sent += event->kind == HOP_EVENT_OFFERED;
        witness->flows[i].delivered += arrived;
    }
}

void hop_witness_on_event(hop_witness *witness, const hop_event *event)
{
    if (event->kind == HOP_EVENT_BURST_HEARD && event->peer != HOP_NOBODY)
        on_burst(witness, event);
    else if (event->kind == HOP_EVENT_OFFERED || event->kind == HOP_EVENT_DELIVERED)
        on_packet(witness, event);
}

static json_t *count_if_seen(const hop_witness *witness, hop_node_id by, uint64_t count)
{
    size_t node = (size_t)hop_flowgraph_node_index(witness->flowgraph, by);
    return node - witness->first < witness->count ? hop_json_count(count) : json_null();
}

static json_t *flows_json(const hop_witness *witness)
{
    json_t *list = json_array();
    for (size_t i = 0; i < witness->flowgraph->flow_count; i++) {
        const hop_flow_spec *spec = &witness->flowgraph->flows[i];
        flow_tally tally = witness->flows[i];
        list = hop_json_append(
            list, json_pack("{si si ss so so}", "from", spec->from, "to", spec->to, "service",
                            hop_service_name(spec->service), "sent",
                            count_if_seen(witness, spec->from, tally.sent), "delivered",
                            count_if_seen(witness, spec->to, tally.delivered)));
    }
    return list;
}

static json_t *links_json(const hop_witness *witness)
{
    json_t *list = json_array();
    for (size_t i = 0; i < witness->link_count; i++) {
        link_tally link = witness->links[i];
        list = hop_json_append(
            list, json_pack("{si si so so}", "from", link.from, "to", link.to, "bursts_heard",
                            hop_json_count(link.bursts), "snr_db",
                            hop_json_rounded(link.snr_db_sum / (double)link.bursts, 2)));
    }
    return list;
}

static json_t *nodes_json(const hop_witness *witness, const json_t *all)
{
    json_t *list = json_array();
    for (size_t i = witness->first; i < witness->first + witness->count; i++) {
        json_t *node = json_array_get(all, i);
        json_object_del(node, "position");
        list = hop_json_append(list, json_incref(node));
    }
    return list;
}

json_t *hop_witness_result_json(const hop_witness *witness, json_t *whole)
{
    static const char *const kept[] = {"version", "program_version", "seed", "duration_s",
                                       "counters"};
    json_t *result = json_pack("{sb}", "on_air", true);
    for (size_t i = 0; i < HOP_COUNT(kept); i++)
        result = hop_json_set(result, kept[i], json_incref(json_object_get(whole, kept[i])));
    result = hop_json_set(result, "flows", flows_json(witness));
    result = hop_json_set(result, "links", links_json(witness));
    result = hop_json_set(result, "nodes", nodes_json(witness, json_object_get(whole, "nodes")));
    json_decref(whole);
    return result;
}

static void print_count(FILE *out, int width, const json_t *object, const char *key)
{
    const json_t *count = json_object_get(object, key);
    if (json_is_integer(count))
        fprintf(out, "%*lld", width, json_integer_value(count));
    else
        fprintf(out, "%*s", width, "-");
}

static void print_flows(const json_t *flows, FILE *out)
{
    for (size_t i = 0; i < json_array_size(flows); i++) {
        const json_t *flow = json_array_get(flows, i);
        fprintf(out, "%s%4zu", i ? "" : "\nflow  from    to service     sent delivered\n", i);
        print_count(out, 6, flow, "from");
        print_count(out, 6, flow, "to");
        fprintf(out, " %-9s", json_string_value(json_object_get(flow, "service")));
        print_count(out, 7, flow, "sent");
        print_count(out, 10, flow, "delivered");
        fputc('\n', out);
    }
}

static void print_links(const json_t *links, FILE *out)
{
    fputs(json_array_size(links) ? "\nfrom    to bursts heard  SNR dB\n" : "\nno node was heard\n",
          out);
    for (size_t i = 0; i < json_array_size(links); i++) {
        const json_t *link = json_array_get(links, i);
        print_count(out, 4, link, "from");
        print_count(out, 6, link, "to");
        print_count(out, 13, link, "bursts_heard");
        fprintf(out, "%8.1f\n", json_number_value(json_object_get(link, "snr_db")));
    }
}

void hop_witness_print_table(const json_t *result, FILE *out)
{
    static const hop_counter shown[] = {HOP_COUNTER_BURSTS_SENT, HOP_COUNTER_LATE_BURSTS,
                                        HOP_COUNTER_UNDERFLOWS, HOP_COUNTER_OVERFLOWS,
                                        HOP_COUNTER_STALLS};
    size_t nodes = json_array_size(json_object_get(result, "nodes"));
    fprintf(out, "%zu node%s for %g s on the air\n", nodes, nodes == 1 ? "" : "s",
            json_number_value(json_object_get(result, "duration_s")));
    print_flows(json_object_get(result, "flows"), out);
    print_links(json_object_get(result, "links"), out);
    for (size_t i = 0; i < HOP_COUNT(shown); i++) {
        const char *key = hop_counter_name_of(shown[i]).key;
        fprintf(out, "%s%s ", i ? ", " : "\n", key);
        print_count(out, 0, json_object_get(result, "counters"), key);
    }
    fputc('\n', out);
}
