#include "net/circuit/choice.h"

#include "core/numeric.h"
#include "net/circuit/lifetime.h"

/* How a neighbour leads on, most promising first. */
typedef enum { REJOINS, LOCAL, DOWNSTREAM, DETOUR, NOWHERE } lead;

typedef struct {
    lead lead;
    bool weak, frail, avoided;
    int hops; /* from here to the destination */
    int free_slots;
    hop_time ends; /* the first of its hops that this node can place */
    bool fleeting;
    uint64_t lot;
} option;

/* A bypass should be short; a new circuit goes where there is most room. */
static bool is_better(const option *a, const option *b, bool by_lot)
{
    bool by_router = a->lead != REJOINS && b->lead != REJOINS && b->lead != NOWHERE;
    if (a->avoided != b->avoided && b->lead != NOWHERE)
        return b->avoided;
    if (a->frail != b->frail && (by_router || a->lead == b->lead))
        return b->frail;
    if (a->lead != b->lead)
        return a->lead < b->lead;
    if (a->weak != b->weak)
        return b->weak;
    if (a->fleeting != b->fleeting)
        return b->fleeting;
    if (by_lot)
        return a->lot < b->lot;
    if (a->hops != b->hops && (a->lead != DOWNSTREAM || a->free_slots == b->free_slots))
        return a->hops < b->hops;
    if (a->lead == REJOINS && a->ends != b->ends)
        return a->ends > b->ends;
    if (a->free_slots != b->free_slots)
        return a->free_slots > b->free_slots;
    return a->lot < b->lot;
}

static bool is_poor(const hop_node *node, hop_link_quality link)
{
    return link.weak && (!hop_node_is_crowded(node) || link.quality < HOP_QUALITY_TAKEN_IN_CROWD);
}

static bool is_good_enough(const hop_node *node, hop_link_quality link,
                           const hop_circuit_fault *fault)
{
    return !is_poor(node, link) || link.quality >= fault->floor;
}

static bool lasts(const hop_node *node, hop_time ends, int frames)
{
    return ends > hop_node_after(node, frames);
}

/* A link that is still good is left only for one that will not have to be left at once. */
static bool lasts_long_enough(const hop_circuit *circuit, const option *way)
{
    const hop_circuit_request *request = &circuit->search.request;
    if (request->rung == HOP_RUNG_SHORTCUT)
        return !way->fleeting;
    return !request->fault.foreseen || lasts(circuit->node, way->ends, HOP_FRAMES_LASTING);
}

/* Nodes before the fault are never asked: a bypass through them would gain nothing, or loop. */
static bool may_ask(const hop_circuit *circuit, hop_node_id id)
{
    const hop_circuit_search *search = &circuit->search;
    if (hop_path_find(&search->tried, id) >= 0)
        return false;
    if (hop_path_find(&search->request.path, id) >= 0 || (id == circuit->out && circuit->reserved))
        return false;
    return hop_path_find(&circuit->path, id) < 0 ||
           hop_path_find(&search->request.fault.beyond, id) >= 0;
}

/* Rates a neighbour that lies beyond the fault, or is a common neighbour with a node that does. */
static void rate_as_bypass(option *way, const hop_node *node, const hop_neighbour *neighbour,
                           const hop_circuit_fault *fault)
{
    const hop_path *beyond = &fault->beyond;
    int place = hop_path_find(beyond, neighbour->link.neighbour);
    if (place >= 0) {
        way->lead = REJOINS;
        way->hops = beyond->length - place;
        way->free_slots = UINT8_MAX; /* it holds its slots already */
        return;
    }
    for (place = beyond->length - 1; place >= 0 && way->lead != REJOINS; place--) {
        const hop_link_quality *link = hop_neighbour_hears(neighbour, beyond->nodes[place]);
        bool shunned = link && hop_node_is_crowded(node) && is_poor(node, *link);
        if (link && !shunned && is_good_enough(node, *link, fault) && way->free_slots > 0) {
            hop_time ends = hop_lifetime_beyond(node, neighbour, beyond->nodes[place]);
            if (fault->foreseen && !lasts(node, ends, HOP_FRAMES_LASTING))
                continue;
            way->ends = hop_earlier(way->ends, ends);
            way->lead = REJOINS;
            way->hops = beyond->length - place + 1;
            way->weak |= is_poor(node, *link);
        }
    }
}

/*
 * A router need not know of a second way. The neighbour's beacon may show one, and a source spends
 * half its tries on neighbours that may know more.
 */
static void rate_as_way_apart(option *way, const hop_circuit *circuit,
                              const hop_neighbour *neighbour, const hop_next_hops *next)
{
    const hop_circuit_search *search = &circuit->search;
    bool is_near = hop_neighbour_hears(neighbour, circuit->destination);
    bool may_guess = hop_circuit_is_source(circuit) && search->request.fault.node == HOP_NOBODY &&
                     next->count && search->tried.length < HOP_TRIES_MAX / 2;
    if (circuit->demand.max_delay_ms || !(is_near || may_guess))
        return;
    way->lead = DETOUR;
    way->hops = is_near ? 2 : next->hops[0].hops + 2;
}

/* The router's next hops toward the destination, and toward the node after the fault. */
typedef struct {
    hop_next_hops onward, local;
    int local_hops_left;
} leads;

static void rate_by_router(option *way, hop_node_id id, const leads *by, const hop_path *beyond)
{
    for (const hop_next_hop *hop = by->onward.hops; hop < by->onward.hops + by->onward.count;
         hop++) {
        if (hop->node == id) {
            way->lead = hop->detour ? DETOUR : DOWNSTREAM;
            way->hops = hop->hops;
        }
    }
    for (const hop_next_hop *hop = by->local.hops; hop < by->local.hops + by->local.count; hop++) {
        if (hop->node == id && !hop->detour && hop->hops <= by->local_hops_left) {
            way->lead = LOCAL;
            way->hops = hop->hops + beyond->length - 2;
        }
    }
}

/* What the search knows of the room beyond a neighbour; -1 when the link is blocked. */
static int room_via(const hop_circuit *circuit, const hop_neighbour *neighbour)
{
    const hop_circuit_request *request = &circuit->search.request;
    bool is_repair = request->fault.node != HOP_NOBODY;
    int room = hop_capacity_via(&circuit->engine->capacity, circuit->node, neighbour,
                                circuit->destination, circuit->demand);
    /* Calls that broke together are refused together, for slots that they then all let go. */
    if (room < 0 && request->fault.hard && neighbour->free_slots > 0)
        return neighbour->free_slots;
    /* So are calls that began together, and the beacon may never have shown the slots as taken. */
    if (room < 0 && !is_repair && circuit->search.tried.length == 0 && neighbour->free_slots > 0)
        return 0;
    /* Room that is held for this call is not advertised, and more can be made for it. */
    return circuit->demand.priority ? HOP_MAX(room, 1) : room;
}

static option rate(const hop_circuit *circuit, const hop_neighbour *neighbour, const leads *by)
{
    const hop_circuit_request *request = &circuit->search.request;
    hop_node_id id = neighbour->link.neighbour;
    option way = {.lead = NOWHERE,
                  .weak = is_poor(circuit->node, neighbour->link.out),
                  .frail = hop_link_is_frail(neighbour->link.in, neighbour->link.out),
                  .avoided = hop_path_find(&circuit->avoid, id) >= 0 &&
                             (id != circuit->destination || hop_circuit_is_source(circuit)),
                  .free_slots = UINT8_MAX,
                  .ends = hop_lifetime_of_hop(circuit, neighbour),
                  .lot = hop_hash(request->token, id)};
    if (id != circuit->destination)
        way.free_slots = room_via(circuit, neighbour);
    rate_by_router(&way, id, by, &request->fault.beyond);
    if (way.lead == NOWHERE && circuit->avoid.length && !way.avoided)
        rate_as_way_apart(&way, circuit, neighbour, &by->onward);
    /* A router counts a weak link as several strong ones, each of which would take a slot. */
    if (request->fault.node == HOP_NOBODY && hop_node_is_crowded(circuit->node) && !way.weak &&
        !circuit->engine->router->type->plans_routes) {
        hop_circuit_fault all = {0};
        hop_path_append(&all.beyond, circuit->destination);
        rate_as_bypass(&way, circuit->node, neighbour, &all);
    }
    rate_as_bypass(&way, circuit->node, neighbour, &request->fault);
    way.fleeting = !lasts(circuit->node, way.ends, HOP_FRAMES_DURABLE);
    return way;
}

static hop_way direct(const hop_circuit *circuit, const hop_path *passed_over)
{
    hop_router *router = circuit->engine->router;
    hop_path tried = circuit->search.tried;
    for (size_t i = 0; i < passed_over->length; i++)
        hop_path_append(&tried, passed_over->nodes[i]);
    if (circuit->reserved)
        hop_path_append(&tried, circuit->out);
    hop_errand errand = {
        circuit->destination,          &circuit->demand, circuit->delay_spent_ms,
        &circuit->search.request.path, &tried,           circuit->node->now - circuit->made};
    hop_path shunned = circuit->search.request.path;
    for (size_t i = 0; i < circuit->avoid.length; i++)
        if (circuit->avoid.nodes[i] != circuit->destination)
            hop_path_append(&shunned, circuit->avoid.nodes[i]);
    if (circuit->avoid.length) {
        hop_errand apart = errand;
        apart.visited = &shunned;
        hop_way way = router->type->direct(router, &apart, &circuit->directions);
        if (way.outcome == HOP_WAY_FOUND)
            return way;
    }
    return router->type->direct(router, &errand, &circuit->directions);
}

/* What a router that plans whole routes has to offer: one next hop, or for a repair, all of them.
 */
static hop_next_hops next_hops(const hop_circuit *circuit, const hop_way *way)
{
    hop_router *router = circuit->engine->router;
    hop_next_hops next = {0};
    if (way->outcome == HOP_WAY_HOP_BY_HOP || circuit->search.request.fault.node != HOP_NOBODY)
        next = router->type->next_hops(router, circuit->destination);
    if (way->outcome == HOP_WAY_FOUND) {
        next.count = HOP_MIN(next.count + 1, HOP_NEXT_HOPS_MAX);
        next.hops[next.count - 1] = (hop_next_hop){way->via, way->hops, false};
    }
    return next;
}

static leads find_leads(const hop_circuit *circuit, const hop_way *planned)
{
    const hop_circuit_request *request = &circuit->search.request;
    hop_router *router = circuit->engine->router;
    leads by = {.onward = next_hops(circuit, planned)};
    int spent = request->path.length - 1 - hop_path_find(&request->path, request->fault.node);
    by.local_hops_left = circuit->node->settings.circuits.local_hops - spent;
    if (request->rung <= HOP_RUNG_LOCAL && request->fault.beyond.length > 1)
        by.local = router->type->next_hops(router, request->fault.beyond.nodes[1]);
    return by;
}

static hop_rung rung_of(const hop_circuit *circuit, const option *way, hop_node_id next)
{
    const hop_circuit_request *request = &circuit->search.request;
    if (way->lead != REJOINS)
        return way->lead == LOCAL ? HOP_RUNG_LOCAL : HOP_RUNG_END;
    bool one_relay = request->fault.node == circuit->node->id ||
                     hop_path_find(&request->fault.beyond, next) >= 0;
    return one_relay ? HOP_RUNG_HANDOFF : HOP_RUNG_LOCAL;
}

static hop_circuit_choice choose_among(const hop_circuit *circuit, const hop_way *planned)
{
    const hop_neighbours *neighbours = &circuit->node->neighbours;
    const hop_circuit_request *request = &circuit->search.request;
    leads by = find_leads(circuit, planned);
    bool by_lot = request->fault.node != HOP_NOBODY &&
                  circuit->node->settings.circuits.handoff_choice == HOP_HANDOFF_AT_RANDOM;
    hop_circuit_choice choice = {.node = HOP_NOBODY, .no_route = by.onward.count == 0};
    option best = {.lead = NOWHERE};

    for (size_t i = 0; i < neighbours->count && circuit->search.tried.length < HOP_TRIES_MAX; i++) {
        const hop_neighbour *neighbour = neighbours->entries[i];
        if (neighbour->link.state != HOP_LINK_UP ||
            !hop_neighbour_may_carry(neighbour, circuit->destination) ||
            !may_ask(circuit, neighbour->link.neighbour) ||
            !is_good_enough(circuit->node, neighbour->link.out, &request->fault))
            continue;
        /* Only the router's plan is known to keep within a bound on delay. */
        if (circuit->demand.max_delay_ms &&
            (planned->outcome != HOP_WAY_FOUND || planned->via != neighbour->link.neighbour))
            continue;
        option way = rate(circuit, neighbour, &by);
        if (way.lead == NOWHERE || way.hops > request->hops_left ||
            !lasts_long_enough(circuit, &way))
            continue;
        if (way.free_slots < 0) {
            choice.blocked = true;
        } else if (is_better(&way, &best, by_lot)) {
            best = way;
            choice.node = neighbour->link.neighbour;
        }
    }
    choice.hops = best.hops;
    choice.sure = best.lead == REJOINS;
    choice.rung = rung_of(circuit, &best, choice.node);
    return choice;
}

hop_circuit_choice hop_circuit_choose(const hop_circuit *circuit)
{
    hop_way way = {.outcome = HOP_WAY_HOP_BY_HOP};
    if (circuit->direct)
        return (hop_circuit_choice){
            .node = circuit->search.tried.length ? HOP_NOBODY : circuit->destination, .hops = 1};
    if (!circuit->engine->router->type->direct)
        return choose_among(circuit, &way);
    hop_circuit_choice choice;
    hop_path passed_over = {0};
    bool blocked = false;
    do {
        way = direct(circuit, &passed_over);
        choice = choose_among(circuit, &way);
        blocked |= choice.blocked || way.outcome == HOP_WAY_TOO_NARROW;
    } while (choice.node == HOP_NOBODY && way.outcome == HOP_WAY_FOUND &&
             passed_over.length < HOP_TRIES_MAX && hop_path_append(&passed_over, way.via));
    choice.blocked = blocked;
    choice.too_slow = way.outcome == HOP_WAY_TOO_SLOW;
    choice.no_route &= (way.outcome == HOP_WAY_UNKNOWN || way.outcome == HOP_WAY_HOP_BY_HOP) &&
                       passed_over.length == 0;
    bool planned = way.outcome == HOP_WAY_FOUND && way.via == choice.node;
    choice.delay_ms = planned ? way.delay_ms : 0;
    bool suit_any_hop = !circuit->engine->router->type->plans_routes;
    choice.directions = planned || suit_any_hop ? way.directions : circuit->directions;
    return choice;
}
