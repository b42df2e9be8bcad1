/* A member first sends its fingerprint, then reports. Closing its pipe acknowledges the last. */
#include "lab/live/gathering.h"

#include <stdlib.h>

#include "lab/live/batch.h"
#include "lab/node/ledger.h"

typedef struct {
    hop_pipe *pipe; /* NULL once it has ended */
    hop_member_state state;
    size_t changed; /* orders the changes of state */
    hop_time reached;
    char name[32];
} member;

struct hop_gathering {
    const hop_live *live;
    hop_ledger ledger;
    hop_time time;
    size_t changes;
    size_t count;
    member members[];
};

static bool await_members(hop_gathering *gathering, hop_error *error)
{
    const hop_live *live = gathering->live;
    for (size_t i = 0; i < gathering->count; i++) {
        member *one = &gathering->members[i];
        size_t node = live->scenario->first_node + i / 2;
        bool is_radio = i % 2 == 0;
        snprintf(one->name, sizeof one->name, "node %u's %s process",
                 live->scenario->flowgraph->nodes[node].id, is_radio ? "radio" : "net");
        one->pipe = hop_live_open(live, is_radio ? HOP_LIVE_RADIO_REPORTS : HOP_LIVE_NET_REPORTS,
                                  node, HOP_PIPE_LISTEN, error);
        if (!one->pipe)
            return false;
    }
    return true;
}

hop_gathering *hop_gathering_create(const hop_live *live, hop_collector *collector,
                                    hop_error *error)
{
    const hop_flowgraph *flowgraph = live->scenario->flowgraph;
    size_t count = 2 * live->scenario->node_count;
    hop_gathering *gathering = calloc(1, sizeof *gathering + count * sizeof(member));
    if (!gathering) {
        hop_fail_memory(error);
        return NULL;
    }
    gathering->live = live;
    gathering->ledger = (hop_ledger){.flowgraph = flowgraph, .collector = collector};
    gathering->count = count;
    if (await_members(gathering, error))
        return gathering;
    hop_gathering_destroy(gathering);
    return NULL;
}

void hop_gathering_destroy(hop_gathering *gathering)
{
    if (!gathering)
        return;
    for (size_t i = 0; i < gathering->count; i++)
        hop_pipe_close(gathering->members[i].pipe);
    hop_ledger_close(&gathering->ledger);
    free(gathering);
}

static void change_state(hop_gathering *gathering, member *one, hop_member_state state)
{
    one->state = state;
    one->changed = gathering->changes++;
}

static void dismiss(hop_gathering *gathering, member *one, hop_member_state state)
{
    change_state(gathering, one, state);
    hop_pipe_close(one->pipe);
    one->pipe = NULL;
}

static bool take_greeting(hop_gathering *gathering, member *one, hop_reader *message,
                          hop_error *error)
{
    if (hop_read_u64(message) != gathering->live->fingerprint)
        return hop_fail(
            error, HOP_BAD_INPUT,
            "its flowgraph differs; give every process the same file, --seed and --set");
    gathering->live->board->uncounted_restarts += one->state != HOP_MEMBER_AWAITED;
    change_state(gathering, one, HOP_MEMBER_RUNNING);
    return true;
}

static bool take_report(hop_gathering *gathering, member *one, hop_reader *message,
                        hop_error *error)
{
    hop_batch_heading heading;
    if (!hop_batch_unpack(message, &heading, hop_ledger_inbox(&gathering->ledger), error))
        return false;
    one->reached = heading.span.until;
    bool whole = one->reached >= gathering->ledger.flowgraph->duration;
    if (heading.kind == HOP_BATCH_LAST_REPORT)
        dismiss(gathering, one, whole ? HOP_MEMBER_FINISHED : HOP_MEMBER_STOPPED);
    return true;
}

static bool take(hop_gathering *gathering, member *one, hop_reader *message, hop_error *error)
{
    return message->rest.size == sizeof gathering->live->fingerprint
               ? take_greeting(gathering, one, message, error)
               : take_report(gathering, one, message, error);
}

static bool drain(hop_gathering *gathering, member *one, hop_error *error)
{
    while (one->pipe) {
        hop_reader message;
        hop_pipe_state state = hop_pipe_poll(one->pipe, &message, error);
        if (state == HOP_PIPE_GONE && !hop_pipe_meet_successor(one->pipe) &&
            one->state == HOP_MEMBER_RUNNING)
            change_state(gathering, one, HOP_MEMBER_LOST);
        if (state == HOP_PIPE_EMPTY || state == HOP_PIPE_GONE)
            break;
        if (state == HOP_PIPE_FAULT || !take(gathering, one, &message, error)) {
            dismiss(gathering, one, HOP_MEMBER_LOST);
            return hop_fail_in(error, "%s", one->name);
        }
    }
    return true;
}

/* A node that has lost a process holds nothing up, or the others' events would pile up here. */
static hop_time time_reported(const hop_gathering *gathering)
{
    hop_time slowest = HOP_NEVER;
    const member *end = gathering->members + gathering->count;
    for (const member *pair = gathering->members; pair < end; pair += 2)
        if (pair[0].state != HOP_MEMBER_LOST && pair[1].state != HOP_MEMBER_LOST)
            slowest = hop_earlier(slowest, hop_earlier(pair[0].reached, pair[1].reached));
    return slowest == HOP_NEVER ? gathering->time : hop_later(gathering->time, slowest);
}

static void count_restarts(const hop_gathering *gathering)
{
    const hop_ledger *ledger = &gathering->ledger;
    uint64_t counters[HOP_COUNTER_KINDS] = {
        [HOP_COUNTER_RESTARTS] = atomic_exchange(&gathering->live->board->uncounted_restarts, 0)};
    hop_collector_on_counters(ledger->collector, ledger->flowgraph->nodes[0].id, counters);
}

bool hop_gathering_sweep(hop_gathering *gathering, hop_error *error)
{
    for (size_t i = 0; i < gathering->count; i++)
        if (!drain(gathering, &gathering->members[i], error))
            return false;
    count_restarts(gathering);
    gathering->time = time_reported(gathering);
    return hop_ledger_settle(&gathering->ledger, gathering->time, error);
}

hop_time hop_gathering_time(const hop_gathering *gathering)
{
    return gathering->time;
}

const char *hop_gathering_find(const hop_gathering *gathering, hop_member_state state)
{
    const member *found = NULL;
    for (const member *one = gathering->members; one < gathering->members + gathering->count; one++)
        if (one->state == state && (!found || one->changed < found->changed))
            found = one;
    return found ? found->name : NULL;
}
