#include "lab/results/signalling.h"

#include "lab/results/collection.h"
#include "net/message.h"

/* A repair that takes longer reports its fault again. */
#define LISTENING (3 * HOP_SECOND)

typedef struct hop_signalling_step {
    hop_time time;
    hop_stream circuit;
    hop_node_id node, peer;
    const char *deed;
    const char *message; /* or NULL */
} step;

static const char *const NAMES[UINT8_MAX + 1] = {
    [HOP_MESSAGE_CIRCUIT_REQUEST] = "request",     [HOP_MESSAGE_CIRCUIT_BRIEFED_DATA] = "brief",
    [HOP_MESSAGE_CIRCUIT_DIFFUSION] = "diffusion", [HOP_MESSAGE_CIRCUIT_ACCEPT] = "accept",
    [HOP_MESSAGE_CIRCUIT_REFUSE] = "refuse",       [HOP_MESSAGE_CIRCUIT_CLIMB] = "climb",
    [HOP_MESSAGE_CIRCUIT_ROUTE] = "route",         [HOP_MESSAGE_CIRCUIT_TEARDOWN] = "teardown",
    [HOP_MESSAGE_CIRCUIT_UNKNOWN] = "unknown",     [HOP_MESSAGE_CIRCUIT_PREEMPT] = "preempt",
};

void hop_signalling_clear(hop_signalling *record)
{
    free(record->steps);
    *record = (hop_signalling){0};
}

static bool add(hop_signalling *record, step latest)
{
    if (!record->steps)
        record->steps = calloc(HOP_SIGNALLING_STEPS_MAX, sizeof *record->steps);
    if (record->steps)
        record->steps[record->count++ % HOP_SIGNALLING_STEPS_MAX] = latest;
    return record->steps != NULL;
}

bool hop_signalling_on_event(hop_signalling *record, const hop_event *event)
{
    if (event->kind != HOP_EVENT_FAULT && event->kind != HOP_EVENT_REJOINED)
        return true;
    bool is_fault = event->kind == HOP_EVENT_FAULT;
    record->listening_until = event->time + LISTENING;
    return add(record, (step){event->time, event->packet.stream, event->node, event->peer,
                              is_fault ? "fault" : "rejoined", NULL});
}

bool hop_signalling_on_message(hop_signalling *record, hop_time time, hop_node_id node,
                               const hop_control_glimpse *message)
{
    return time >= record->listening_until || !NAMES[message->type] ||
           add(record, (step){time, message->circuit, node, message->peer,
                              message->heard ? "heard" : "sent", NAMES[message->type]});
}

json_t *hop_signalling_json(const hop_signalling *record, const hop_flowgraph *flowgraph)
{
    bool full = record->count > HOP_SIGNALLING_STEPS_MAX;
    uint64_t first = full ? record->count - HOP_SIGNALLING_STEPS_MAX : 0;
    json_t *list = json_array();
    for (uint64_t i = first; i < record->count; i++) {
        const step *each = &record->steps[i % HOP_SIGNALLING_STEPS_MAX];
        json_t *peer = each->peer > HOP_NODE_MAX ? json_null() : json_integer(each->peer);
        list = hop_json_append(list, json_pack("[ooioss?]", hop_json_seconds(each->time),
                                               hop_flow_of_json(flowgraph, each->circuit),
                                               each->node, peer, each->deed, each->message));
    }
    hop_time since = full ? record->steps[first % HOP_SIGNALLING_STEPS_MAX].time : 0;
    return json_pack("{so so}", "steps", list, "since_s", hop_json_seconds(since));
}
