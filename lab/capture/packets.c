#include "lab/capture/packets.h"

#include "core/numeric.h"
#include "lab/text/csv.h"

void hop_packets_begin(FILE *out)
{
    static const char *const columns[] = {
        "flow",      "from",        "to",        "port",           "sequence",
        "offered_s", "delivered_s", "delay_ms",  "layers_offered", "layers_delivered",
        "fate",      "cause",       "dropped_s", "node",           "next_hop",
        "path"};
    hop_csv csv = {.stream = out};
    for (size_t i = 0; i < HOP_COUNT(columns); i++)
        hop_csv_text(&csv, columns[i]);
    hop_csv_end_row(&csv);
}

/* To the microsecond. */
static void write_time(hop_csv *csv, hop_time time, hop_time unit)
{
    double microseconds = round((double)time / HOP_MICROSECOND);
    hop_csv_number(csv, time == HOP_NEVER ? NAN : microseconds * HOP_MICROSECOND / (double)unit);
}

static void write_node(hop_csv *csv, hop_node_id node)
{
    hop_csv_number(csv, node > HOP_NODE_MAX ? NAN : (double)node);
}

static void write_path(hop_csv *csv, const hop_journey *journey, hop_node_id last)
{
    hop_trail trail;
    hop_journey_trace(journey, last, &trail);
    char text[HOP_VISITS_MAX * sizeof "65535"] = "";
    for (size_t i = 0, size = 0; i < trail.length; i++)
        size += (size_t)snprintf(text + size, sizeof text - size, i ? " %u" : "%u", trail.nodes[i]);
    hop_csv_text(csv, text);
}

static void write_delivered(hop_csv *csv, const hop_entry *packet, hop_node_id to)
{
    hop_csv_number(csv, packet->extra_delivered ? 2 : 1);
    hop_csv_text(csv, "delivered");
    hop_csv_text(csv, "");
    write_time(csv, HOP_NEVER, HOP_SECOND);
    write_node(csv, to);
    write_node(csv, HOP_NOBODY);
    write_path(csv, &packet->journey, to);
}

static void write_undelivered(hop_csv *csv, const hop_entry *packet, hop_ending ending)
{
    bool in_flight = ending.fate == HOP_FATE_IN_FLIGHT;
    hop_csv_number(csv, 0);
    hop_csv_text(csv, in_flight ? "in_flight" : "dropped");
    hop_csv_text(csv, in_flight ? "" : hop_loss_name(ending.fate).key);
    write_time(csv, ending.time, HOP_SECOND);
    write_node(csv, ending.node);
    write_node(csv, ending.next_hop);
    write_path(csv, &packet->journey, ending.node);
}

void hop_packets_write(FILE *out, const hop_flowgraph *flowgraph, const hop_settled *settled)
{
    const hop_entry *packet = settled->packet;
    const hop_flow_spec *spec = settled->spec;
    bool delivered = packet->delivered != HOP_NEVER;
    hop_csv csv = {.stream = out};
    hop_csv_number(&csv, (double)(spec - flowgraph->flows));
    write_node(&csv, spec->from);
    write_node(&csv, spec->to);
    hop_csv_number(&csv, packet->port);
    hop_csv_number(&csv, packet->sequence);
    write_time(&csv, packet->offered, HOP_SECOND);
    write_time(&csv, packet->delivered, HOP_SECOND);
    write_time(&csv, delivered ? packet->delivered - packet->offered : HOP_NEVER, HOP_MILLISECOND);
    hop_csv_number(&csv, packet->layers.extra.size ? 2 : 1);
    if (delivered)
        write_delivered(&csv, packet, spec->to);
    else
        write_undelivered(&csv, packet, settled->ending);
    hop_csv_end_row(&csv);
}
