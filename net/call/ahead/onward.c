#include "net/call/ahead/onward.h"

#include "net/call/ahead/message.h"

static hop_onward_leg *leg_for(hop_onward *onward, hop_call_service *service,
                               const hop_carrier *carrier)
{
    for (size_t i = 0; i < onward->count; i++)
        if (hop_stream_equal(onward->legs[i].in, carrier->id))
            return &onward->legs[i];
    if (onward->count == HOP_ONWARD_MAX) {
        service->node->counters[HOP_COUNTER_TABLE_FULL]++;
        return NULL;
    }
    hop_carrier_order order = {.user = HOP_CALL_AHEAD,
                               .to = hop_ahead_label_unpack(carrier->label).destination,
                               .demand = carrier->demand,
                               .label = carrier->label};
    hop_onward_leg *leg = &onward->legs[onward->count++];
    *leg = (hop_onward_leg){carrier->id, .out = hop_carrier_open(service->circuits, &order)};
    return leg;
}

void hop_onward_on_packet(hop_onward *onward, hop_call_service *service, const hop_carrier *carrier,
                          hop_packet_id id, hop_layers layers)
{
    hop_onward_leg *leg = leg_for(onward, service, carrier);
    if (!leg)
        return;
    leg->fed = service->node->now;
    if (leg->out.port)
        hop_carrier_send(service->circuits, leg->out, id, layers);
}

void hop_onward_tick(hop_onward *onward, hop_call_service *service)
{
    for (size_t i = onward->count; i-- > 0;) {
        hop_onward_leg *leg = &onward->legs[i];
        if (!hop_node_expired(service->node, leg->fed, HOP_FRAMES_AHEAD_WORD))
            continue;
        if (leg->out.port)
            hop_carrier_close(service->circuits, leg->out);
        *leg = onward->legs[--onward->count];
    }
}
