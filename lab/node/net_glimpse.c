#include "lab/node/net_glimpse.h"

#include "core/numeric.h"
#include "lab/node/stage_layer.h"
#include "lab/results/glimpse.h"
#include "mac/strength.h"
#include "net/message.h"

static hop_glimpsed_link glimpse_link(const hop_link *link)
{
    hop_link_grade grade = link->in.weak || link->out.weak ? HOP_GRADE_WEAK : HOP_GRADE_GOOD;
    uint8_t quality = HOP_MIN(link->in.quality, link->out.quality);
    if (link->state != HOP_LINK_UP) {
        grade = HOP_GRADE_ONE_WAY;
        quality = link->in.quality;
    }
    return (hop_glimpsed_link){link->neighbour, (uint8_t)lroundf(hop_quality_snr_db(quality)),
                               grade};
}

void hop_net_give_glimpse(hop_stage *stage, const hop_net *net, hop_time time)
{
    hop_net_glimpse glimpse = {.backbone = hop_net_is_backbone(net)};
    hop_link links[HOP_NEIGHBOURS_MAX];
    glimpse.link_count = (uint8_t)hop_net_links(net, links, HOP_NEIGHBOURS_MAX);
    for (size_t i = 0; i < glimpse.link_count; i++)
        glimpse.links[i] = glimpse_link(&links[i]);
    hop_circuit_view circuit;
    for (size_t i = 0; i < HOP_GLIMPSE_HOPS_MAX && hop_net_circuit(net, i, &circuit); i++)
        if (circuit.is_open && circuit.next != HOP_NOBODY)
            glimpse.hops[glimpse.hop_count++] = (hop_glimpsed_hop){circuit.id, circuit.next};
    hop_net_clusters(net, &glimpse.clusters);

    uint8_t buffer[HOP_MESSAGE_BODY_MAX];
    hop_writer body = hop_writer_on(buffer, sizeof buffer);
    hop_net_glimpse_encode(&body, &glimpse);
    hop_stage_give(stage, HOP_MESSAGE_NET_GLIMPSE, time, &body);
}

/* Every message of the circuit engine begins with its type and its circuit. */
static void glimpse_packet(hop_stage *stage, hop_bytes packet, hop_node_id peer, bool heard)
{
    hop_reader reader = hop_reader_on(packet);
    hop_control_glimpse glimpse = {.type = hop_read_u8(&reader), .peer = peer, .heard = heard};
    glimpse.circuit = hop_read_stream(&reader);
    if (reader.failed || glimpse.type >> 4 != HOP_PART_CIRCUIT ||
        glimpse.type == HOP_MESSAGE_CIRCUIT_DATA)
        return;
    uint8_t buffer[HOP_MESSAGE_BODY_MAX];
    hop_writer body = hop_writer_on(buffer, sizeof buffer);
    hop_control_glimpse_encode(&body, &glimpse);
    hop_stage_give(stage, HOP_MESSAGE_CONTROL_GLIMPSE, stage->now, &body);
}

void hop_net_glimpse_request(hop_stage *stage, const hop_request *request)
{
    if (request->kind == HOP_REQUEST_SEND || request->kind == HOP_REQUEST_RESERVE)
        glimpse_packet(stage, request->send.layers.base, request->send.to, false);
}

void hop_net_glimpse_notice(hop_stage *stage, const hop_notice *notice)
{
    if (notice->kind == HOP_NOTICE_PACKET)
        glimpse_packet(stage, notice->packet.layers.base, notice->packet.from, true);
}
