#include "net/call/ahead/approach.h"

#define LIKELY 0.5
#define SPARE_SLOTS 8 /* that a source must have free, to spend some on a guess */

static hop_approach *find(hop_approaches *approaches, hop_stream circuit)
{
    for (size_t i = 0; i < approaches->count; i++)
        if (hop_stream_equal(approaches->entries[i].circuit, circuit))
            return &approaches->entries[i];
    return NULL;
}

/* The first move of the prospect, even if it should have been made by now. */
static const hop_outlook_step *next_move(const hop_prospect *prospect)
{
    return hop_outlook_next(&prospect->outlook, HOP_LONG_AGO);
}

/* Whether the circuit's bottleneck lifetime ends before that time, or soon after. */
static bool is_in_doubt(const hop_node *node, const hop_trunk *trunk, hop_time time)
{
    return trunk->broken || trunk->ends < time + HOP_FRAMES_DURABLE * node->frame;
}

/* A head on the path has the route already, and one by way of a head keeps to no bound on delay. */
static bool is_worth_building(const hop_node *node, const hop_trunk *trunk, hop_node_id head,
                              const hop_outlook_step *move)
{
    return move && move->probability >= LIKELY && move->enters > node->now &&
           move->enters <= hop_node_after(node, HOP_FRAMES_AHEAD) &&
           is_in_doubt(node, trunk, move->enters) && head != HOP_NOBODY &&
           hop_path_find(trunk->path, head) < 0 && !trunk->demand.max_delay_ms &&
           node->free_slots >= SPARE_SLOTS;
}

void hop_approaches_plan(hop_approaches *approaches, hop_call_service *service,
                         const hop_trunk *trunk, const hop_prospect *prospect)
{
    hop_node *node = service->node;
    const hop_outlook_step *move = next_move(prospect);
    if (find(approaches, trunk->id) || !is_worth_building(node, trunk, prospect->next_head, move))
        return;
    if (approaches->count == HOP_APPROACHES_MAX) {
        node->counters[HOP_COUNTER_TABLE_FULL]++;
        return;
    }
    hop_demand call = trunk->demand;
    hop_carrier_order order = {.user = HOP_CALL_AHEAD,
                               .to = prospect->next_head,
                               .demand = {.rate = call.rate,
                                          .base_bytes = call.base_bytes,
                                          .extra_bytes = call.extra_bytes},
                               .label =
                                   hop_ahead_label_pack((hop_ahead_label){trunk->call, trunk->to})};
    approaches->entries[approaches->count++] = (hop_approach){
        trunk->id, trunk->call,       move->zone, hop_carrier_open(service->circuits, &order),
        HOP_NEVER, .spoke = node->now};
    node->counters[HOP_COUNTER_ROUTES_AHEAD]++;
}

static void give_up(hop_approach *approach, hop_call_service *service)
{
    if (approach->carrier.port)
        hop_carrier_close(service->circuits, approach->carrier);
    approach->carrier.port = 0;
}

/* False once the destination neither is in the zone nor expects to be. */
static bool follow(hop_approach *approach, const hop_node *node, const hop_prospect *prospect)
{
    const hop_outlook_step *move = next_move(prospect);
    bool is_there = hop_zone_equal(prospect->outlook.zone, approach->zone);
    bool is_coming = move && hop_zone_equal(move->zone, approach->zone) &&
                     move->enters <= hop_node_after(node, 2 * HOP_FRAMES_AHEAD);
    if (is_there || (is_coming && move->enters <= node->now))
        approach->arrived = hop_earlier(approach->arrived, node->now);
    return is_there || is_coming;
}

/* It has served once the circuit, which is repaired as ever, is expected to last. */
static bool has_served(const hop_approach *approach, const hop_node *node, const hop_trunk *trunk)
{
    if (approach->arrived == HOP_NEVER ||
        hop_node_within(node, approach->arrived, HOP_FRAMES_AHEAD_USE))
        return false;
    return !is_in_doubt(node, trunk, node->now) ||
           !hop_node_within(node, approach->arrived, HOP_FRAMES_AHEAD_USE_MAX);
}

static void send_on(hop_approach *approach, hop_call_service *service, hop_packet_id id,
                    hop_layers layers)
{
    approach->spoke = service->node->now;
    hop_carrier_send(service->circuits, approach->carrier, id, layers);
}

static hop_carrier_state state_of(const hop_approach *approach, const hop_call_service *service)
{
    hop_carrier carrier;
    return approach->carrier.port &&
                   hop_carrier_find(service->circuits, approach->carrier, &carrier)
               ? carrier.state
               : HOP_CARRIER_ENDED;
}

/* False when the entry is done with. */
static bool review(hop_approach *approach, hop_call_service *service, const hop_peers *peers)
{
    hop_node *node = service->node;
    hop_trunk trunk;
    if (!hop_trunk_find(service->circuits, approach->circuit, &trunk) ||
        trunk.call != approach->call)
        return false;
    const hop_prospect *prospect = hop_peers_prospect(peers, node, trunk.to);
    if (!prospect || !follow(approach, node, prospect))
        return false;
    hop_carrier_state state = state_of(approach, service);
    if (state >= HOP_CARRIER_REFUSED || has_served(approach, node, &trunk))
        give_up(approach, service);
    else if (state == HOP_CARRIER_OPEN &&
             !hop_node_within(node, approach->spoke, HOP_FRAMES_AHEAD_WORD))
        send_on(approach, service, (hop_packet_id){0}, (hop_layers){0});
    return approach->carrier.port || !hop_zone_equal(prospect->outlook.zone, approach->zone);
}

void hop_approaches_review(hop_approaches *approaches, hop_call_service *service,
                           const hop_peers *peers)
{
    for (size_t i = approaches->count; i-- > 0;) {
        if (!review(&approaches->entries[i], service, peers)) {
            give_up(&approaches->entries[i], service);
            approaches->entries[i] = approaches->entries[--approaches->count];
        }
    }
}

void hop_approaches_on_packet(hop_approaches *approaches, hop_call_service *service,
                              hop_packet_id id, hop_layers layers)
{
    hop_approach *approach = find(approaches, id.stream);
    hop_trunk trunk;
    if (!approach || approach->arrived == HOP_NEVER ||
        state_of(approach, service) != HOP_CARRIER_OPEN ||
        !hop_trunk_find(service->circuits, id.stream, &trunk) || trunk.call != approach->call)
        return;
    service->node->counters[HOP_COUNTER_ROUTES_AHEAD_USED] += !approach->used;
    approach->used = true;
    send_on(approach, service, id, layers);
}
