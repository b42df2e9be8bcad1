/* Keeps the bursts of the last frame or so, and at each node a list of those that reach it. */
#include "lab/capture/bursts.h"

#include <stdlib.h>
#include <utlist.h>

#include "core/numeric.h"
#include "phy/modem.h"

/* A burst at a node. A sender has one too, with no fate. */
typedef struct visit {
    const struct entry *entry;
    size_t node;
    hop_burst_fate *fate;
    struct visit *prev, *next;
} visit;

typedef struct entry {
    hop_captured_burst burst;
    hop_burst_fate *fates;
    visit *visits;
    size_t visit_count;
    struct entry *prev, *next;
    uint8_t bytes[];
} entry;

struct hop_burst_log {
    const hop_scenario *scenario;
    hop_burst_sink sink;
    hop_earshot *earshot;
    entry *entries;  /* in order of start */
    visit *visits[]; /* by node */
};

const char *hop_outcome_name(hop_outcome outcome)
{
    static const char *const names[HOP_OUTCOME_KINDS] = {
        "heard", "base_only", "discarded", "damaged", "missed", "sending", "off", "run_ended"};
    return names[outcome];
}

hop_burst_log *hop_burst_log_create(const hop_scenario *scenario, hop_burst_sink sink,
                                    hop_error *error)
{
    hop_burst_log *log = calloc(1, sizeof *log + scenario->flowgraph->node_count * sizeof(visit *));
    if (!log) {
        hop_fail_memory(error);
        return NULL;
    }
    log->scenario = scenario;
    log->sink = sink;
    log->earshot = hop_earshot_create(scenario->world, error);
    if (log->earshot)
        return log;
    free(log);
    return NULL;
}

static void free_entry(entry *one)
{
    free(one->fates);
    free(one->visits);
    free(one);
}

static void remove_first(hop_burst_log *log)
{
    entry *first = log->entries;
    for (visit *at = first->visits; at < first->visits + first->visit_count; at++)
        DL_DELETE(log->visits[at->node], at);
    DL_DELETE(log->entries, first);
    free_entry(first);
}

void hop_burst_log_destroy(hop_burst_log *log)
{
    if (!log)
        return;
    while (log->entries)
        remove_first(log);
    hop_earshot_destroy(log->earshot);
    free(log);
}

static entry *add_entry(hop_burst_log *log, hop_captured_burst burst)
{
    hop_layers layers = burst.sent.layers;
    entry *one = calloc(1, sizeof *one + layers.base.size + layers.extra.size);
    if (!one)
        return NULL;
    one->fates = calloc(burst.fate_count + 1, sizeof *one->fates);
    one->visits = calloc(burst.fate_count + 1, sizeof *one->visits);
    if (!one->fates || !one->visits) {
        free_entry(one);
        return NULL;
    }
    one->burst = burst;
    one->burst.fates = one->fates;
    one->burst.sent.layers = hop_layers_copy(one->bytes, layers);
    entry *before = log->entries ? log->entries->prev : NULL;
    while (before && before->burst.sent.start > burst.sent.start)
        before = before == log->entries ? NULL : before->prev;
    DL_APPEND_ELEM(log->entries, before, one);
    return one;
}

static hop_time start_of(const visit *at)
{
    return at->fate ? at->fate->start : at->entry->burst.sent.start;
}

static bool overlap(const visit *a, const visit *b)
{
    return start_of(a) < start_of(b) + b->entry->burst.length &&
           start_of(b) < start_of(a) + a->entry->burst.length;
}

static void note_rival(const visit *at, const visit *rival)
{
    hop_burst_fate *fate = at->fate;
    if (!fate)
        return;
    if (!rival->fate && fate->outcome == HOP_OUTCOME_MISSED) {
        fate->outcome = HOP_OUTCOME_SENDING;
    } else if (rival->fate &&
               (fate->rival == HOP_NOBODY || rival->fate->channel_snr_db > fate->rival_snr_db)) {
        fate->rival = rival->entry->burst.sender;
        fate->rival_snr_db = rival->fate->channel_snr_db;
    }
}

static void add_visit(hop_burst_log *log, entry *one, size_t node, hop_burst_fate *fate)
{
    visit *at = &one->visits[one->visit_count++], *other;
    *at = (visit){.entry = one, .node = node, .fate = fate};
    DL_FOREACH(log->visits[node], other) {
        if (overlap(at, other)) {
            note_rival(at, other);
            note_rival(other, at);
        }
    }
    DL_APPEND(log->visits[node], at);
}

static bool stays_on(const hop_world *world, size_t node, hop_time start, hop_time length)
{
    return hop_world_is_on(world, node, start) &&
           hop_world_next_switch(world, node, start) >= start + length;
}

static hop_burst_fate unheard(const hop_scenario *scenario, const hop_captured_burst *burst,
                              const hop_hearing *hearing)
{
    hop_time start = burst->sent.start + hearing->delay;
    bool on = stays_on(scenario->world, hearing->to, start, burst->length);
    return (hop_burst_fate){.node = scenario->flowgraph->nodes[hearing->to].id,
                            .outcome = on ? HOP_OUTCOME_MISSED : HOP_OUTCOME_OFF,
                            .start = start,
                            .snr_db = NAN,
                            .channel_snr_db =
                                (float)(hop_to_db(hearing->snr) + burst->sent.boost_db),
                            .rival = HOP_NOBODY,
                            .rival_snr_db = NAN};
}

static hop_time length_of(const hop_scenario *scenario, const hop_burst_summary *sent)
{
    size_t samples = hop_burst_samples(sent->mode, sent->layers.base.size, sent->layers.extra.size);
    double rate = scenario->flowgraph->radio.profile.symbol_rate * HOP_SAMPLES_PER_SYMBOL;
    return hop_from_seconds((double)samples / rate);
}

static bool on_sent(hop_burst_log *log, size_t sender, const hop_event *event)
{
    const hop_scenario *scenario = log->scenario;
    hop_time start = event->burst.start, length = length_of(scenario, &event->burst);
    hop_hearings hearings = {0};
    if (!scenario->on_air && hop_world_is_on(scenario->world, sender, start))
        hearings = hop_earshot_find(log->earshot, sender, start + length / 2);
    entry *one = add_entry(log, (hop_captured_burst){.sender = event->node,
                                                     .sender_went_off = !stays_on(
                                                         scenario->world, sender, start, length),
                                                     .length = length,
                                                     .sent = event->burst,
                                                     .fate_count = hearings.count});
    if (!one)
        return false;
    add_visit(log, one, sender, NULL);
    for (size_t i = 0; i < hearings.count; i++) {
        one->fates[i] = unheard(scenario, &one->burst, &hearings.items[i]);
        add_visit(log, one, hearings.items[i].to, &one->fates[i]);
    }
    return true;
}

static bool could_be(const hop_burst_log *log, const visit *at, const hop_event *heard)
{
    const hop_captured_burst *burst = &at->entry->burst;
    return at->fate && at->fate->outcome >= HOP_OUTCOME_MISSED &&
           burst->sent.mode == heard->burst.mode &&
           (heard->peer == HOP_NOBODY || heard->peer == burst->sender) &&
           llabs(at->fate->start - heard->burst.start) < log->scenario->plan.slot / 2 &&
           llabs(burst->length - heard->burst.duration) < burst->length / 100;
}

/* A damaged burst does not name its sender, so it is taken for the strongest that fits. */
static hop_burst_fate *find_fate(const hop_burst_log *log, size_t node, const hop_event *heard)
{
    hop_burst_fate *best = NULL;
    const visit *at;
    DL_FOREACH(log->visits[node], at) {
        if (could_be(log, at, heard) && (!best || at->fate->channel_snr_db > best->channel_snr_db))
            best = at->fate;
    }
    return best;
}

static hop_burst_fate *add_received(hop_burst_log *log, const hop_event *heard)
{
    entry *one = add_entry(log, (hop_captured_burst){.sender = heard->peer,
                                                     .as_received = true,
                                                     .length = heard->burst.duration,
                                                     .sent = heard->burst,
                                                     .fate_count = 1});
    if (!one)
        return NULL;
    one->fates[0] = (hop_burst_fate){
        .node = heard->node, .channel_snr_db = NAN, .rival = HOP_NOBODY, .rival_snr_db = NAN};
    return one->fates;
}

static hop_outcome outcome_of(const hop_event *heard)
{
    if (heard->peer == HOP_NOBODY)
        return heard->burst.layers.base.size ? HOP_OUTCOME_DISCARDED : HOP_OUTCOME_DAMAGED;
    return heard->burst.had_extra && !heard->burst.extra_passed ? HOP_OUTCOME_BASE_ONLY
                                                                : HOP_OUTCOME_HEARD;
}

static bool on_heard(hop_burst_log *log, size_t node, const hop_event *event)
{
    hop_burst_fate *fate = find_fate(log, node, event);
    if (!fate)
        fate = add_received(log, event);
    if (!fate)
        return false;
    fate->outcome = outcome_of(event);
    fate->base_passed = event->burst.layers.base.size > 0;
    fate->extra_passed = event->burst.extra_passed;
    fate->start = event->burst.start;
    fate->snr_db = event->burst.snr_db;
    return true;
}

static void release_before(hop_burst_log *log, hop_time time)
{
    while (log->entries && log->entries->burst.sent.start < time) {
        log->sink.take(log->sink.context, &log->entries->burst);
        remove_first(log);
    }
}

bool hop_burst_log_on_event(hop_burst_log *log, const hop_event *event)
{
    if (event->kind != HOP_EVENT_BURST_SENT && event->kind != HOP_EVENT_BURST_HEARD)
        return true;
    const hop_slot_plan *plan = &log->scenario->plan;
    hop_time memory = HOP_SPAN_MAX * plan->slot + plan->lead + hop_frame_length(plan);
    release_before(log, event->time - memory);
    int node = hop_flowgraph_node_index(log->scenario->flowgraph, event->node);
    if (node < 0)
        return true;
    return event->kind == HOP_EVENT_BURST_SENT ? on_sent(log, (size_t)node, event)
                                               : on_heard(log, (size_t)node, event);
}

/* A modem reports a burst up to a block after its end. */
void hop_burst_log_finish(hop_burst_log *log, hop_time end)
{
    hop_time last_reported = end - 2 * log->scenario->pipe_delay;
    entry *one;
    DL_FOREACH(log->entries, one) {
        for (hop_burst_fate *fate = one->fates; fate < one->fates + one->burst.fate_count; fate++)
            if (fate->outcome == HOP_OUTCOME_MISSED &&
                fate->start + one->burst.length > last_reported)
                fate->outcome = HOP_OUTCOME_RUN_ENDED;
    }
    release_before(log, HOP_NEVER);
}
