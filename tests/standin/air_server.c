/* The test air server: the IQ channel, for stand-in radios. air_link.h tells how it is used. */
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <unistd.h>

#include "lab/node/antenna.h"
#include "phy/modem.h"
#include "tests/standin/air_wire.h"

#define STEP HOP_MILLISECOND
#define NODES_MAX 16

typedef struct {
    int descriptor; /* -1 while it is away */
    bool came;
    int64_t wanted; /* 0 unless it waits */
    air_heading held;
    float complex *samples;
} port;

typedef struct {
    hop_scenario scenario;
    hop_iq_channel *channel;
    hop_time now;
    size_t count;
    port ports[NODES_MAX];
} server;

static void drop(port *one)
{
    close(one->descriptor);
    free(one->samples);
    *one = (port){.descriptor = -1, .came = true};
}

static void admit(server *self, int descriptor)
{
    const hop_flowgraph *flowgraph = self->scenario.flowgraph;
    air_heading join;
    int node = air_take(descriptor, &join, sizeof join)
                   ? hop_flowgraph_node_index(flowgraph, (hop_node_id)join.first)
                   : -1;
    if (node < 0 || self->ports[node].descriptor >= 0) {
        close(descriptor);
        return;
    }
    hop_clock clock = hop_world_clock(self->scenario.world, (size_t)node);
    air_welcome welcome = {flowgraph->radio.profile.symbol_rate * HOP_SAMPLES_PER_SYMBOL,
                           clock.origin, clock.error};
    self->ports[node] = (port){.descriptor = descriptor, .came = true};
    air_send(descriptor, &welcome, sizeof welcome);
}

static bool hear(server *self, size_t node)
{
    port *one = &self->ports[node];
    air_heading heading;
    if (!air_take(one->descriptor, &heading, sizeof heading))
        return false;
    if (heading.kind == AIR_WANT) {
        one->wanted = heading.count > 0 ? heading.count : 1;
        return true;
    }
    size_t count = (size_t)heading.count;
    float complex *samples = calloc(count + 1, sizeof *samples);
    bool whole = samples && air_take(one->descriptor, samples, count * sizeof *samples);
    hop_error error;
    if (whole && !hop_antenna_transmit(self->channel, node,
                                       (hop_device_samples){heading.first, count, samples}, &error))
        fprintf(stderr, "standin_air: %s\n", error.message);
    free(samples);
    return whole;
}

static bool all_wait(const server *self)
{
    bool any = false;
    for (const port *one = self->ports; one < self->ports + self->count; one++) {
        if (!one->came || (one->descriptor >= 0 && !one->wanted))
            return false;
        any |= one->descriptor >= 0;
    }
    return any;
}

static bool deliver(port *one, hop_device_samples run)
{
    size_t held = (size_t)one->held.count, size = (held + run.count) * sizeof *run.samples;
    float complex *samples = run.samples ? realloc(one->samples, size) : NULL;
    if (!samples)
        return false;
    one->samples = samples;
    memcpy(samples + held, run.samples, run.count * sizeof *samples);
    air_heading heading = {AIR_SAMPLES, run.first - (int64_t)held, (int64_t)(held + run.count)};
    one->held = heading;
    if (heading.count < one->wanted)
        return true;
    one->wanted = one->held.count = 0;
    return air_send(one->descriptor, &heading, sizeof heading) &&
           air_send(one->descriptor, samples, size);
}

static void step(server *self)
{
    hop_time until = self->now + STEP;
    for (size_t node = 0; node < self->count; node++) {
        port *one = &self->ports[node];
        hop_device_samples run = hop_iq_channel_receive(self->channel, node, self->now, until);
        if (one->descriptor >= 0 && !deliver(one, run))
            drop(one);
    }
    hop_iq_channel_advance(self->channel, until);
    self->now = until;
}

static void serve(server *self, int door)
{
    struct pollfd watched[NODES_MAX + 1];
    for (;;) {
        for (size_t node = 0; node <= self->count; node++)
            watched[node] = (struct pollfd){
                .fd = node < self->count ? self->ports[node].descriptor : door, .events = POLLIN};
        if (poll(watched, self->count + 1, -1) < 0)
            return;
        for (size_t node = 0; node < self->count; node++)
            if (watched[node].revents && !hear(self, node))
                drop(&self->ports[node]);
        if (watched[self->count].revents)
            admit(self, accept(door, NULL, NULL));
        while (all_wait(self))
            step(self);
    }
}

static bool equip(server *self, int argc, char **argv, hop_error *error)
{
    if (argc < 3)
        return hop_fail(error, HOP_BAD_INPUT, "usage: FLOWGRAPH SOCKET [KEY.PATH=VALUE]...");
    hop_overrides overrides = {(const char *const *)argv + 3, (size_t)argc - 3};
    const hop_flowgraph *flowgraph = hop_flowgraph_load(argv[1], overrides, error);
    if (!flowgraph || !hop_scenario_open(&self->scenario, flowgraph, error))
        return false;
    if (flowgraph->node_count > NODES_MAX)
        return hop_fail(error, HOP_BAD_INPUT, "at most %d nodes may join", NODES_MAX);
    self->count = flowgraph->node_count;
    for (size_t node = 0; node < self->count; node++)
        self->ports[node].descriptor = -1;
    self->channel = hop_iq_channel_create(flowgraph, self->scenario.world, error);
    return self->channel != NULL;
}

int main(int argc, char **argv)
{
    static server self;
    hop_error error;
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    if (!equip(&self, argc, argv, &error)) {
        fprintf(stderr, "standin_air: %s\n", error.message);
        return (int)error.kind;
    }
    struct sockaddr_un address;
    int door = air_socket(argv[2], &address);
    if (door >= 0 && bind(door, (struct sockaddr *)&address, sizeof address) == 0 &&
        listen(door, NODES_MAX) == 0) {
        puts("ready");
        fflush(stdout);
        serve(&self, door);
    }
    perror("standin_air");
    return HOP_FAILED;
}
