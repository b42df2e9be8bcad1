/* What the gateway's parts share: the time, the outputs, and the ports with their sequences. */
#ifndef LAB_IP_OUTLET_H
#define LAB_IP_OUTLET_H

#include "lab/ip/gateway.h"

/*
 * A lane is one of the gateway's first ports; circuits have the rest. The MAC shares a link among
 * ports, so a connection in a lane of its own does not wait behind another's queue.
 */
enum {
    HOP_LANE_RESOLVER,
    HOP_LANE_GROUPS,
    HOP_LANE_UNICAST, /* the first of them */
    HOP_UNICAST_LANES = 16,
    HOP_LANES = HOP_LANE_UNICAST + HOP_UNICAST_LANES
};

typedef struct {
    hop_gateway_config config;
    hop_gateway_outputs outputs;
    hop_time now;
    uint16_t sent[HOP_LANES];
} hop_outlet;

static inline void hop_outlet_request(const hop_outlet *outlet, hop_app_request request)
{
    outlet->outputs.request(outlet->outputs.context, &request);
}

static inline void hop_outlet_send(hop_outlet *outlet, hop_app_request_kind kind, unsigned lane,
                                   hop_node_id to, hop_bytes bytes)
{
    uint16_t port = (uint16_t)(outlet->config.first_port + lane);
    uint16_t sequence = (uint16_t)(outlet->config.first_number + outlet->sent[lane]++);
    hop_outlet_request(outlet, (hop_app_request){kind, port, sequence, to, .layers.base = bytes});
}

static inline void hop_outlet_count(const hop_outlet *outlet, hop_counter counter)
{
    outlet->outputs.count(outlet->outputs.context, counter);
}

static inline bool hop_outlet_elapsed(const hop_outlet *outlet, hop_time since, int frames)
{
    return outlet->now - since >= frames * outlet->config.frame;
}

#endif
