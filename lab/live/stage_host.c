#include "lab/live/stage_host.h"

#include "lab/live/doors.h"
#include "lab/live/remote_stage.h"
#include "lab/node/stage.h"

/* The most that the results lose when a process is killed. */
#define REPORT_INTERVAL (100 * HOP_MILLISECOND)

typedef struct {
    const hop_live *live;
    hop_stage *stage;
    hop_pipe *caller, *gathering;
    hop_batch answers, reports;
    hop_remote_stage net;            /* only a MAC has one */
    hop_doors *doors;                /* only a network layer has them */
    _Atomic hop_time *offered_until; /* only a network layer has this */
    hop_time reached, next_report;
} host;

static bool route(void *context, const hop_message *message, hop_error *error)
{
    host *self = context;
    hop_batch *batch = message->kind == HOP_MESSAGE_NOTICE ? &self->net.inbox : &self->answers;
    hop_message_sink sink =
        hop_batch_inbox(hop_message_is_for_ledger(message) ? &self->reports : batch);
    return sink.post(sink.context, message, error);
}

static bool greet(host *self, hop_live_pipe reports, size_t node, hop_error *error)
{
    self->gathering = hop_live_open(self->live, reports, node, HOP_PIPE_DIAL, error);
    if (!self->gathering)
        return false;
    hop_pipe_depend_on(self->caller, self->gathering);
    if (self->net.pipe)
        hop_pipe_depend_on(self->net.pipe, self->gathering);
    uint8_t buffer[sizeof self->live->fingerprint];
    hop_writer greeting = hop_writer_on(buffer, sizeof buffer);
    hop_write_u64(&greeting, self->live->fingerprint);
    return hop_pipe_send(self->gathering, hop_written(&greeting), (hop_bytes){0}, error);
}

static bool report(host *self, hop_batch_kind kind, hop_error *error)
{
    hop_time interval_end = (self->reached / REPORT_INTERVAL + 1) * REPORT_INTERVAL;
    self->next_report = hop_earlier(interval_end, self->live->scenario->flowgraph->duration - 1);
    if (self->net.pipe)
        hop_mac_stage_tell(self->stage, hop_batch_inbox(&self->net.inbox));
    hop_batch_heading heading = {kind, {0, self->reached}};
    return hop_batch_send(&self->reports, self->gathering, heading, error);
}

static bool answer(host *self, hop_error *error)
{
    hop_time due = hop_earlier(hop_stage_due(self->stage), self->next_report);
    if (self->net.pipe)
        due = hop_earlier(due, self->net.due);
    if (self->doors)
        due = hop_earlier(due, hop_doors_due(self->doors));
    hop_batch_heading heading = {HOP_BATCH_ANSWER, {self->reached, due}};
    return hop_batch_send(&self->answers, self->caller, heading, error);
}

/* A node's layers begin together: when one is new, the other forgets its links and circuits. */
static void follow_restarts(host *self, hop_batch_heading step)
{
    bool new_caller = step.kind == HOP_BATCH_FIRST_STEP;
    if (self->reached > 0 && (new_caller || hop_remote_stage_has_returned(&self->net)))
        hop_stage_power_cycle(self->stage, step.span.from);
    else if (self->reached == 0 && step.span.from > 0 && self->offered_until)
        hop_stage_skip_traffic(self->stage, *self->offered_until, step.span.from);
}

/* Such a step gets no answer, so that the caller finds out about the death. */
static bool is_for_predecessor(const host *self, hop_reader received)
{
    return self->reached == 0 && hop_batch_read_heading(&received).kind == HOP_BATCH_STEP;
}

static bool take_step(host *self, hop_message_sink inbox, hop_span *block, hop_error *error)
{
    hop_reader received;
    hop_batch_heading heading;
    do {
        if (!hop_pipe_receive(self->caller, &received, error))
            return false;
    } while (is_for_predecessor(self, received));
    if (!hop_batch_unpack(&received, &heading, inbox, error))
        return false;
    if (heading.kind != HOP_BATCH_STEP && heading.kind != HOP_BATCH_FIRST_STEP)
        return hop_pipe_fail_garbled(error);
    follow_restarts(self, heading);
    *block = heading.span;
    return true;
}

/* An offer is reported before its packet can leave, so that a kill hides none that is delivered. */
static bool report_if_due(host *self, hop_error *error)
{
    bool urgent = self->offered_until && !hop_batch_is_empty(&self->reports);
    if ((urgent || self->reached > self->next_report) && !report(self, HOP_BATCH_REPORT, error))
        return false;
    if (self->offered_until)
        *self->offered_until = self->reached + self->live->scenario->pipe_delay;
    return true;
}

static bool step(host *self, hop_error *error)
{
    hop_message_sink inbox =
        self->doors ? hop_doors_inbox(self->doors) : hop_stage_inbox(self->stage);
    hop_span block = {0};
    if (!take_step(self, inbox, &block, error) || !hop_stage_advance(self->stage, block, error))
        return false;
    self->reached = block.until;
    if (self->doors)
        hop_doors_poll(self->doors, block);
    return (!self->net.pipe || hop_remote_stage_advance(&self->net, block, inbox, error)) &&
           report_if_due(self, error) && answer(self, error);
}

/* Steps until something stops it, then lets its neighbours go and makes its last report. */
static bool serve(host *self, hop_error *error)
{
    while (step(self, error))
        continue;
    bool faultless = hop_pipes_halted(self->live->pipes);
    hop_pipes_halt(self->live->pipes);
    hop_remote_stage_close(&self->net);
    faultless = hop_stage_finish(self->stage, faultless ? error : NULL) && faultless;
    if (report(self, HOP_BATCH_LAST_REPORT, NULL))
        hop_pipe_linger(self->gathering);
    return faultless;
}

static void release(host *self)
{
    hop_pipes_halt(self->live->pipes);
    hop_doors_close(self->doors);
    hop_stage_destroy(self->stage);
    hop_remote_stage_close(&self->net);
    hop_pipe_close(self->caller);
    hop_pipe_close(self->gathering);
    hop_batch_release(&self->answers);
    hop_batch_release(&self->reports);
}

bool hop_live_mac(const hop_live *live, size_t node, hop_pipe *modem, hop_time *reached,
                  hop_error *error)
{
    host self = {.live = live, .caller = modem};
    self.stage =
        hop_mac_stage_create(live->scenario, node, (hop_message_sink){route, &self}, error);
    if (self.stage)
        self.net.pipe = hop_live_open(live, HOP_LIVE_NET, node, HOP_PIPE_LISTEN, error);
    bool faultless =
        self.net.pipe && greet(&self, HOP_LIVE_RADIO_REPORTS, node, error) && serve(&self, error);
    *reached = self.reached;
    release(&self);
    return faultless;
}

bool hop_live_net(const hop_live *live, size_t node, hop_time *reached, hop_error *error)
{
    host self = {.live = live, .offered_until = &live->board->nodes[node].offered_until};
    self.stage =
        hop_net_stage_create(live->scenario, node, (hop_message_sink){route, &self}, error);
    if (self.stage)
        self.doors = hop_doors_open(live, node, self.stage, error);
    if (self.doors)
        self.caller = hop_live_open(live, HOP_LIVE_NET, node, HOP_PIPE_DIAL, error);
    bool faultless =
        self.caller && greet(&self, HOP_LIVE_NET_REPORTS, node, error) && serve(&self, error);
    *reached = self.reached;
    release(&self);
    return faultless;
}
