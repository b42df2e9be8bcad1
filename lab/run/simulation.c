#include "lab/run/simulation.h"

#include <stdlib.h>

#include "lab/node/ledger.h"
#include "lab/node/stage.h"
#include "lab/run/air.h"

/* A stage's due time is kept beside it, so that a block does not even read an idle one. */
typedef struct {
    hop_stage *stage;
    hop_time due;
} seat;

typedef struct {
    seat mac, net;
} stack;

struct hop_simulation {
    const hop_scenario *scenario;
    hop_time time;
    hop_air *air;
    hop_ledger ledger;
    size_t node_count;
    stack nodes[];
};

static bool post_to(hop_message_sink sink, const hop_message *message, hop_error *error)
{
    return sink.post(sink.context, message, error);
}

static bool route(void *context, const hop_message *message, hop_error *error)
{
    hop_simulation *simulation = context;
    if (message->kind == HOP_MESSAGE_BURST)
        return simulation->air->transmit(simulation->air, message, error);
    if (hop_message_is_for_ledger(message))
        return post_to(hop_ledger_inbox(&simulation->ledger), message, error);
    stack *node = &simulation->nodes[message->node];
    seat *to = message->kind == HOP_MESSAGE_NOTICE ? &node->net : &node->mac;
    bool posted = post_to(hop_stage_inbox(to->stage), message, error);
    to->due = hop_stage_due(to->stage);
    return posted;
}

static bool wire(hop_simulation *simulation, hop_error *error)
{
    hop_message_sink router = {route, simulation};
    for (size_t i = 0; i < simulation->node_count; i++) {
        stack *node = &simulation->nodes[i];
        node->mac.stage = hop_mac_stage_create(simulation->scenario, i, router, error);
        node->net.stage =
            node->mac.stage ? hop_net_stage_create(simulation->scenario, i, router, error) : NULL;
        if (!node->net.stage)
            return false;
    }
    simulation->air = simulation->scenario->flowgraph->channel.model == HOP_CHANNEL_FRAME
                          ? hop_frame_air_create(simulation->scenario, router, error)
                          : hop_iq_air_create(simulation->scenario, router, error);
    return simulation->air != NULL;
}

bool hop_simulation_can_run(const hop_flowgraph *flowgraph, hop_error *error)
{
    if (flowgraph->gnuradio.link_count + flowgraph->gnuradio.interference_count)
        return hop_fail(error, HOP_BAD_INPUT, "%s takes samples from GNU Radio; use `softhop up`",
                        flowgraph->path);
    return flowgraph->duration != HOP_NEVER ||
           hop_fail(error, HOP_BAD_INPUT,
                    "%s has no duration, and `run` needs one; add `duration: 30s`, or pass "
                    "--set duration=30s",
                    flowgraph->path);
}

hop_simulation *hop_simulation_create(const hop_scenario *scenario, hop_collector *collector,
                                      hop_error *error)
{
    size_t count = scenario->flowgraph->node_count;
    hop_simulation *simulation = calloc(1, sizeof *simulation + count * sizeof(stack));
    if (!simulation) {
        hop_fail_memory(error);
        return NULL;
    }
    simulation->scenario = scenario;
    simulation->ledger = (hop_ledger){.flowgraph = scenario->flowgraph, .collector = collector};
    simulation->node_count = count;
    if (wire(simulation, error))
        return simulation;
    hop_simulation_destroy(simulation);
    return NULL;
}

void hop_simulation_destroy(hop_simulation *simulation)
{
    if (!simulation)
        return;
    if (simulation->air)
        simulation->air->destroy(simulation->air);
    for (size_t i = 0; i < simulation->node_count; i++) {
        hop_stage_destroy(simulation->nodes[i].mac.stage);
        hop_stage_destroy(simulation->nodes[i].net.stage);
    }
    hop_ledger_close(&simulation->ledger);
    free(simulation);
}

hop_time hop_simulation_time(const hop_simulation *simulation)
{
    return simulation->time;
}

static bool advance(seat *at, hop_span block, hop_error *error)
{
    if (at->due >= block.until)
        return true;
    bool working = hop_stage_advance(at->stage, block, error);
    at->due = hop_stage_due(at->stage);
    return working;
}

bool hop_simulation_step(hop_simulation *simulation, hop_error *error)
{
    hop_span block = hop_block_from(simulation->scenario, simulation->time);
    if (!simulation->air->advance(simulation->air, block, error))
        return false;
    for (size_t i = 0; i < simulation->node_count; i++)
        if (!advance(&simulation->nodes[i].mac, block, error) ||
            !advance(&simulation->nodes[i].net, block, error))
            return false;
    simulation->time = block.until;
    return hop_ledger_settle(&simulation->ledger, block.until, error);
}

bool hop_simulation_finish(hop_simulation *simulation, hop_error *error)
{
    bool whole = true;
    for (size_t i = 0; i < simulation->node_count; i++) {
        whole &= hop_stage_finish(simulation->nodes[i].mac.stage, error);
        whole &= hop_stage_finish(simulation->nodes[i].net.stage, error);
    }
    return whole;
}
