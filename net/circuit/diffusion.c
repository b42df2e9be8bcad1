#include "net/circuit/diffusion.h"

#include <stdlib.h>
#include <utlist.h>

#include "core/numeric.h"

#define DIFFUSED_MAX 64

static void broadcast(hop_circuit *circuit, const hop_circuit_request *news)
{
    uint8_t buffer[HOP_CONTROL_MAX];
    hop_writer writer = hop_writer_on(buffer, sizeof buffer);
    hop_circuit_message_encode(&writer, &(hop_circuit_message){HOP_MESSAGE_CIRCUIT_DIFFUSION,
                                                               circuit->id, .request = *news});
    hop_node_broadcast(circuit->node, hop_broadcast_of((hop_packet_id){0},
                                                       (hop_layers){.base = hop_written(&writer)}));
}

static bool has_bystanders(const hop_circuit *circuit)
{
    const hop_neighbours *neighbours = &circuit->node->neighbours;
    for (size_t i = 0; i < neighbours->count; i++)
        if (hop_path_find(&circuit->path, neighbours->ids[i]) < 0)
            return true;
    return false;
}

void hop_diffusion_announce(hop_circuit *circuit)
{
    hop_node *node = circuit->node;
    if (circuit->state != HOP_CIRCUIT_OPEN || circuit->out == HOP_NOBODY || circuit->direct ||
        !hop_node_due(node, circuit->diffuse_at))
        return;
    hop_time interval = hop_node_for_crowd(node, HOP_FRAMES_DIFFUSION) * node->frame;
    circuit->diffuse_at =
        hop_node_wake(node, node->now + hop_random_jitter(&node->random, interval));
    hop_circuit_request news = hop_circuit_request_of(circuit);
    if (has_bystanders(circuit))
        broadcast(circuit, &news);
}

void hop_diffusion_hasten(hop_circuit *circuit)
{
    hop_node *node = circuit->node;
    hop_time soon = hop_node_after(node, hop_node_for_crowd(node, HOP_FRAMES_DIFFUSION_NEWS));
    circuit->diffuse_at = hop_node_wake(node, hop_earlier(circuit->diffuse_at, soon));
}

void hop_diffusion_withdraw(hop_circuit *circuit)
{
    if (circuit->state != HOP_CIRCUIT_OPEN || !circuit->demand.priority ||
        circuit->out == HOP_NOBODY)
        return;
    hop_circuit_request news = hop_circuit_request_of(circuit);
    news.path.length = 0;
    broadcast(circuit, &news);
}

static void forget(hop_circuits *engine, hop_diffused **place)
{
    hop_diffused *old = *place;
    *place = old->next;
    engine->diffused_count--;
    free(old);
}

/* A call holds none of its slots at the least priority, and all of them at the most. */
static uint8_t slots_held(const hop_circuits *engine, unsigned least_priority)
{
    unsigned shares = 0;
    for (const hop_diffused *each = engine->diffused; each; each = each->next) {
        hop_demand demand = each->circuit.demand;
        const hop_circuit *own = hop_circuit_find(engine, each->id);
        if (demand.priority >= least_priority && !(own && hop_circuit_is_live(own)))
            shares += demand.priority * (unsigned)hop_node_slots_for(engine->node, demand);
    }
    return (uint8_t)HOP_MIN((shares + HOP_PRIORITY_MAX - 1) / HOP_PRIORITY_MAX, HOP_SLOTS_MAX);
}

void hop_diffusion_forget(hop_circuits *engine, hop_stream id)
{
    hop_diffused **place = &engine->diffused;
    while (*place && !hop_stream_equal((*place)->id, id))
        place = &(*place)->next;
    if (*place)
        forget(engine, place);
}

void hop_diffusion_on_news(hop_circuits *engine, hop_stream id, hop_node_id from,
                           const hop_circuit_request *news)
{
    hop_node *node = engine->node;
    hop_diffusion_forget(engine, id);
    if (news->path.length && hop_path_find(&news->path, node->id) < 0 && !node->endpoint) {
        hop_diffused *entry = engine->diffused_count < DIFFUSED_MAX ? malloc(sizeof *entry) : NULL;
        if (entry) {
            hop_time until = hop_node_after(node, hop_node_for_crowd(node, HOP_FRAMES_DIFFUSED));
            *entry = (hop_diffused){engine->diffused, id, from, hop_node_wake(node, until), *news};
            engine->diffused = entry;
            engine->diffused_count++;
        }
        node->counters[HOP_COUNTER_TABLE_FULL] += !entry;
    }
    hop_node_hold_slots(node, slots_held(engine, 1));
}

void hop_diffusion_tick(hop_circuits *engine)
{
    for (hop_diffused **place = &engine->diffused; *place;)
        if (hop_node_due(engine->node, (*place)->until))
            forget(engine, place);
        else
            place = &(*place)->next;
    hop_node_hold_slots(engine->node, slots_held(engine, 1));
}

void hop_diffusion_clear(hop_circuits *engine)
{
    while (engine->diffused)
        forget(engine, &engine->diffused);
}

bool hop_diffusion_forbids(const hop_circuit *circuit)
{
    const hop_node *node = circuit->node;
    int held = slots_held(circuit->engine, HOP_MAX(circuit->demand.priority, 1));
    return held > 0 && node->free_slots - held < hop_node_slots_for(node, circuit->demand);
}

const hop_diffused *hop_diffusion_humblest(const hop_circuit *circuit)
{
    const hop_diffused *humblest = NULL;
    uint8_t below = circuit->demand.priority;
    for (const hop_diffused *each = circuit->engine->diffused; each; each = each->next) {
        if (each->circuit.demand.priority < below) {
            humblest = each;
            below = each->circuit.demand.priority;
        }
    }
    return humblest;
}

/* Of the path that the circuit had before the fault. */
static uint8_t digest_of(const hop_circuit_request *request)
{
    uint64_t digest = request->call;
    for (int i = 0; i <= hop_path_find(&request->path, request->fault.node); i++)
        digest = hop_hash(digest, request->path.nodes[i]);
    for (int i = 0; i < request->fault.beyond.length; i++)
        digest = hop_hash(digest, request->fault.beyond.nodes[i]);
    return (uint8_t)digest;
}

hop_circuit_brief hop_brief_of(const hop_circuit_request *request)
{
    const hop_circuit_fault *fault = &request->fault;
    return (hop_circuit_brief){true,           fault->hard, fault->floor, digest_of(request),
                               request->token, fault->node};
}

bool hop_brief_expand(const hop_circuits *engine, hop_stream id, hop_node_id from,
                      const hop_circuit_brief *brief, hop_circuit_request *request)
{
    const hop_circuit *own = hop_circuit_find(engine, id);
    const hop_diffused *heard = engine->diffused;
    while (heard && !hop_stream_equal(heard->id, id))
        heard = heard->next;
    if (own && own->state == HOP_CIRCUIT_OPEN)
        *request = hop_circuit_request_of(own);
    else if (heard)
        *request = heard->circuit;
    else
        return false;
    hop_circuit_fault fault = {brief->node, brief->hard, brief->floor,
                               .beyond = hop_path_after(&request->path, brief->node)};
    hop_circuit_request_aim(request, brief->node, &fault);
    request->token = brief->token;
    request->by_brief = true;
    if (!request->path.length || digest_of(request) != brief->digest)
        return false;
    return from == brief->node ||
           (request->hops_left-- > 0 && hop_path_append(&request->path, from));
}
