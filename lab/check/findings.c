/* Asks the modem, the MAC and the world what they would make of a flowgraph. */
#include "lab/check/findings.h"

#include <stdlib.h>

#include "lab/radio_plan.h"
#include "lab/traffic/file.h"
#include "lab/traffic/payload.h"
#include "mac/mac.h"
#include "net/net.h"

static bool can_be_sent(const hop_flowgraph *flowgraph, size_t flow, hop_error *error)
{
    bool usable = true;
    if (flowgraph->flows[flow].wav) {
        hop_payload *speech = hop_payload_create(flowgraph, flow, error);
        usable = speech != NULL;
        hop_payload_destroy(speech);
    } else if (flowgraph->flows[flow].file) {
        uint8_t *contents = hop_file_load(flowgraph, flow, error);
        usable = contents != NULL;
        free(contents);
    }
    return usable;
}

bool hop_findings_make(hop_findings *found, const hop_flowgraph *flowgraph, hop_error *error)
{
    *found = (hop_findings){.flowgraph = flowgraph, .plan = hop_radio_plan(flowgraph)};
    for (size_t i = 0; i < flowgraph->flow_count && !flowgraph->flows[i].drawn; i++) {
        if (!can_be_sent(flowgraph, i, error))
            return false;
        found->listed_flows++;
    }
    return hop_connectivity_at(flowgraph, 0, found->plan.needed_snr_db[HOP_MODE_BPSK_1_2],
                               &found->start, error);
}

void hop_findings_clear(hop_findings *found)
{
    hop_connectivity_clear(&found->start);
}

unsigned hop_findings_slots(const hop_findings *found, hop_demand demand)
{
    demand.base_bytes += HOP_CIRCUIT_HEADER_BYTES;
    return hop_mac_slots_needed(&found->plan, demand);
}

unsigned hop_findings_calls_that_fit(const hop_findings *found, hop_demand demand)
{
    unsigned slots = hop_findings_slots(found, demand);
    return slots ? hop_mac_reservable_slots(&found->plan) / slots : 0;
}

unsigned hop_findings_voice_calls(const hop_findings *found)
{
    return hop_findings_calls_that_fit(found, hop_voice_demand);
}

double hop_findings_bit_rate(const hop_findings *found, unsigned bytes)
{
    return 8.0 * bytes / hop_to_seconds(found->plan.slot);
}

double hop_findings_range_m(const hop_findings *found, double snr_db)
{
    const hop_channel_spec *channel = &found->flowgraph->channel;
    if (!channel->geometric)
        return NAN;
    if (channel->path_loss == HOP_PATH_LOSS_DISC)
        return snr_db <= channel->edge_snr_db ? channel->range_metres : 0;
    if (snr_db > channel->max_snr_db)
        return 0;
    double margin_db = channel->edge_snr_db - fmax(snr_db, channel->cutoff_db);
    return channel->range_metres * pow(10, margin_db / (10 * channel->exponent));
}

double hop_findings_mean_neighbours(const hop_findings *found)
{
    const hop_connectivity *start = &found->start;
    return start->nodes_on ? 2 * (double)start->links / (double)start->nodes_on : 0;
}

hop_ends hop_findings_ends(const hop_findings *found, const hop_flow_spec *flow)
{
    size_t from = found->start.group[hop_flowgraph_node_index(found->flowgraph, flow->from)];
    size_t to = found->start.group[hop_flowgraph_node_index(found->flowgraph, flow->to)];
    if (from == HOP_GROUP_OFF || to == HOP_GROUP_OFF)
        return HOP_ENDS_OFF;
    return from == to ? HOP_ENDS_CONNECTED : HOP_ENDS_APART;
}
