#include "net/circuit/riders.h"

void hop_riders_on_packet(hop_riders *riders, hop_node *node, hop_packet_id id)
{
    hop_rider *rider = riders->at, *end = riders->at + riders->count, *oldest = rider;
    for (; rider < end && !hop_stream_equal(rider->call, id.stream); rider++)
        if (rider->seen < oldest->seen)
            oldest = rider;
    if (rider == end && riders->count == HOP_RIDERS_MAX)
        rider = oldest;
    else if (rider == end)
        riders->count++;
    else if (rider->owed)
        hop_node_emit(node, (hop_event){.kind = HOP_EVENT_REJOINED,
                                        .peer = riders->fault,
                                        .packet = id,
                                        .rung = riders->rung});
    *rider = (hop_rider){id.stream, node->now, false};
}

void hop_riders_emit(hop_riders *riders, hop_node *node, hop_event event)
{
    hop_stream named = event.packet.stream;
    bool rejoined = event.kind == HOP_EVENT_REJOINED;
    hop_node_emit(node, event);
    if (rejoined) {
        riders->fault = event.peer;
        riders->rung = event.rung;
    }
    for (hop_rider *rider = riders->at; rider < riders->at + riders->count; rider++) {
        if (hop_stream_equal(rider->call, named))
            continue;
        rider->owed |= rejoined;
        event.packet.stream = rider->call;
        if (!rejoined && hop_node_within(node, rider->seen, HOP_FRAMES_HISTORY))
            hop_node_emit(node, event);
    }
}
