#include "net/circuit/effort.h"

#include "core/numeric.h"
#include "net/circuit/bandwidth.h"
#include "net/circuit/forward.h"

#define SETUP_ROUNDS 3
/* Calls that begin together take slots from each other, then all let go. */
#define CROWDED_ROUNDS 4
/* Searches round a link that still works which may have the router flood the network. */
#define SOFT_FLOOD_ROUNDS 4
#define SETUPS_AT_ONCE 2 /* from one source, of those that need relays */

static void climb(hop_circuit *circuit)
{
    const hop_circuit_fault *fault = &circuit->search.request.fault;
    uint16_t resume = fault->node == circuit->node->id ? hop_forward_first_waiting(circuit)
                                                       : circuit->effort.resume;
    hop_circuit_tell(
        circuit->node, circuit->in,
        &(hop_circuit_message){HOP_MESSAGE_CIRCUIT_CLIMB, circuit->id, .climb = {*fault, resume}});
}

/* A flood takes the slots that set-ups and backlogs need, and makes no room. */
static bool is_worth_a_flood(const hop_circuit *circuit)
{
    const hop_circuit_search *search = &circuit->search;
    if (circuit->direct ||
        (search->reason == HOP_REFUSAL_NO_CAPACITY && circuit->node->free_slots == 0))
        return false;
    return !circuit->reserved || circuit->effort.rounds <= SOFT_FLOOD_ROUNDS;
}

/* Has the router look again, and sets the time for another search. */
static void plan_next_round(hop_circuit *circuit)
{
    hop_node *node = circuit->node;
    hop_circuit_effort *effort = &circuit->effort;
    /* Calls that broke together soon let go of the slots that they took from each other. */
    bool jostled = circuit->broken && circuit->search.reason == HOP_REFUSAL_NO_CAPACITY;
    int doublings = jostled ? effort->rounds / 2 : effort->rounds;
    int frames = HOP_MIN(HOP_FRAMES_RETRY << HOP_MIN(doublings, 8), HOP_FRAMES_RETRY_MAX);
    effort->rounds++;
    effort->next_round =
        hop_node_wake(node, node->now + hop_random_jitter(&node->random, frames * node->frame));
    hop_router *router = circuit->engine->router;
    if (is_worth_a_flood(circuit))
        router->type->seek(router, circuit->destination, HOP_SEEK_AFRESH);
}

void hop_effort_on_failure(hop_circuit *circuit)
{
    const hop_circuit_search *search = &circuit->search;
    hop_circuit_effort *effort = &circuit->effort;
    /* The first hops' slots for the whole rate may have left the later ones none at all. */
    if (search->reason == HOP_REFUSAL_NO_CAPACITY && hop_search_is_vital(search) &&
        hop_bandwidth_narrow(circuit))
        effort->rounds = 0;
    int rounds = search->reason == HOP_REFUSAL_NO_CAPACITY ? CROWDED_ROUNDS : SETUP_ROUNDS;
    if (!hop_search_is_repair(search) && effort->rounds + 1 >= rounds) {
        hop_circuit_refuse(circuit, search->reason);
        return;
    }
    if (hop_search_is_repair(search) && effort->may_climb)
        climb(circuit);
    effort->may_climb = false;
    if (effort->wanted && effort->next_round == HOP_NEVER)
        plan_next_round(circuit);
}

/* Many set-ups at once would use up at their first hop the slots that their relays need. */
bool hop_effort_must_queue(const hop_circuit *circuit, hop_node_id next)
{
    if (!hop_search_is_own_setup(&circuit->search) || next == circuit->destination)
        return false;
    int under_way = 0;
    for (const hop_circuit *other = circuit->engine->first; other; other = other->next) {
        const hop_circuit_search *search = &other->search;
        under_way += search->active && hop_search_is_own_setup(search) &&
                     search->candidate != HOP_NOBODY && search->candidate != other->destination &&
                     hop_node_within(other->node, search->asked, HOP_FRAMES_SETUP_TURN);
    }
    return circuit->search.tried.length == 0 && under_way >= SETUPS_AT_ONCE;
}

void hop_effort_queue(hop_circuit *circuit)
{
    hop_node *node = circuit->node;
    circuit->search.active = false;
    circuit->first_asked = hop_earlier(circuit->first_asked, node->now);
    circuit->effort.next_round = hop_node_wake(node, hop_node_after(node, 1));
}

/* A relayed call that has fought long for the last slots would never make up the time. */
bool hop_effort_is_too_late(const hop_circuit *circuit)
{
    const hop_circuit_search *search = &circuit->search;
    int spare = HOP_MIN(search->accept.free_slots, circuit->node->free_slots);
    return hop_search_is_own_setup(&circuit->search) && search->accept.path.length > 2 &&
           spare < HOP_SLOTS_SCARCE && circuit->packets.first &&
           !hop_node_within(circuit->node, circuit->first_asked, HOP_FRAMES_CATCH_UP * (1 + spare));
}
