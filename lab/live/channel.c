/*
 * The loopback channel process, which keeps the run's time. It mixes a block while the radios work
 * on the one before, and goes no further until every one of them has finished that.
 */
#include <stdlib.h>

#include "hw/loopback.h"
#include "hw/wall_clock.h"
#include "lab/live/live.h"
#include "lab/live/outside.h"
#include "lab/node/antenna.h"

#define CATCH_UP_MAX (2 * HOP_SECOND) /* time lost beyond this stays lost */

typedef struct {
    hop_iq_channel *iq;
    size_t node;
    hop_pipe *pipe;
    hop_outside *outside;
    hop_time joined; /* the start of its radio's first block; HOP_NEVER while it has no radio */
} port;

typedef struct {
    const hop_live *live;
    hop_iq_channel *iq;
    hop_outside *outside;
    port *ports;
    size_t count;
    bool paced;
    hop_time wall_origin; /* the wall time of true time 0 */
    hop_time began, reached;
} channel;

/* A radio that has taken a dead one's place begins with this block. */
static bool has_radio(port *one, hop_span span)
{
    if (one->joined == HOP_NEVER && hop_pipe_meet_successor(one->pipe))
        one->joined = span.from;
    return one->joined != HOP_NEVER;
}

static bool send_block(const channel *self, hop_span span, hop_error *error)
{
    const hop_world *world = self->live->scenario->world;
    hop_device_block block = {.from = span.from, .until = span.until};
    if (!hop_outside_begin(self->outside, span, error))
        return false;
    for (size_t node = 0; node < self->count; node++)
        if (!hop_antenna_receive(self->iq, world, node, span, &block.received, error) ||
            !hop_outside_add(self->outside, node, &block.received, error) ||
            (has_radio(&self->ports[node], span) &&
             !hop_loopback_send_block(self->ports[node].pipe, &block, error)))
            return false;
    hop_iq_channel_advance(self->iq, span.until);
    return true;
}

static bool take_burst(void *context, hop_device_samples burst, hop_error *error)
{
    const port *from = context;
    return hop_antenna_transmit(from->iq, from->node, burst, error) &&
           hop_outside_transmit(from->outside, from->node, burst, error);
}

/* In order of node, as in a one-process run, since the order of a sum moves its last bits. */
static bool await_block(channel *self, hop_span span, hop_error *error)
{
    for (port *one = self->ports; one < self->ports + self->count; one++) {
        if (one->joined > span.from)
            continue;
        hop_pipe_state state = hop_loopback_await(one->pipe, span.from, take_burst, one, error);
        if (state == HOP_PIPE_FAULT)
            return false;
        if (state == HOP_PIPE_GONE)
            one->joined = HOP_NEVER;
    }
    self->live->board->channel.reached = self->reached = span.until;
    return !hop_pipes_halted(self->live->pipes);
}

static void pace(channel *self, hop_span span)
{
    if (!self->paced || self->reached == self->began)
        return;
    hop_time now = hop_wall_time();
    self->wall_origin = hop_later(self->wall_origin, now - span.until - CATCH_UP_MAX);
    if (self->wall_origin + span.until > now)
        hop_wall_sleep_until(self->wall_origin + span.until);
}

static bool run_blocks(channel *self, hop_error *error)
{
    const hop_scenario *scenario = self->live->scenario;
    hop_span block = hop_block_from(scenario, self->began);
    if (!send_block(self, block, error))
        return false;
    while (block.until < scenario->flowgraph->duration) {
        hop_span next = hop_block_from(scenario, block.until);
        pace(self, next);
        if (!send_block(self, next, error) || !await_block(self, block, error))
            return false;
        if (block.from == self->began) /* everyone has answered, so the clock starts */
            self->wall_origin = hop_wall_time() - next.until;
        block = next;
    }
    return await_block(self, block, error);
}

static bool equip(channel *self, hop_error *error)
{
    const hop_scenario *scenario = self->live->scenario;
    self->iq = hop_iq_channel_create(scenario->flowgraph, scenario->world, error);
    self->outside = self->iq ? hop_outside_open(self->live, error) : NULL;
    if (!self->outside)
        return false;
    self->ports = calloc(scenario->flowgraph->node_count, sizeof *self->ports);
    if (!self->ports)
        return hop_fail_memory(error);
    for (; self->count < scenario->flowgraph->node_count; self->count++) {
        hop_pipe *pipe =
            hop_live_open(self->live, HOP_LIVE_AIR, self->count, HOP_PIPE_LISTEN, error);
        if (!pipe)
            return false;
        self->ports[self->count] = (port){self->iq, self->count, pipe, self->outside, self->began};
    }
    return true;
}

bool hop_live_channel(const hop_live *live, bool paced, hop_time *reached, hop_error *error)
{
    channel self = {.live = live, .paced = paced};
    self.reached = self.began = live->board->channel.reached;
    live->board->uncounted_restarts += self.began > 0;
    bool faultless =
        equip(&self, error) && (run_blocks(&self, error) || hop_pipes_halted(live->pipes));
    *reached = self.reached;
    for (size_t node = 0; node < self.count; node++)
        hop_pipe_close(self.ports[node].pipe);
    free(self.ports);
    hop_outside_close(self.outside);
    if (self.iq)
        hop_iq_channel_destroy(self.iq);
    return faultless;
}
