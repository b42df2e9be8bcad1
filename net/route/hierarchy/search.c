#include "net/route/hierarchy/search.h"

#include "core/numeric.h"

#define STATES_MAX 256
#define LABELS_MAX 1024
#define NONE (-1)
#define ARRIVED STATES_MAX /* in place of a state */
#define ANY_GATEWAY HOP_GATEWAYS_MAX

/* In frames of delay. */
#define COST_OF_HOP 0.15f
#define COST_OF_VOLATILITY 0.05f
#define COST_OF_LOSS 3.0f
#define COST_OF_LAYERED_LOSS 100.0f

/* A feasible route as far as one vertex. */
typedef struct {
    hop_service service;
    float cost;
    int16_t state;
    uint8_t entry; /* a place among that state's gateways */
    uint8_t first_hop;
    int16_t parent;
    int16_t sibling; /* the next label of the same state */
    bool open, expanded;
} label;

typedef struct {
    const hop_search *search;
    const hop_cluster_state *const *states;
    int state_count;
    hop_waypoint goal;
    bool by_delay; /* in the second search */
    int16_t firsts[STATES_MAX + 1];
    int count;
    label labels[LABELS_MAX];
} tree;

bool hop_needs_are_met(hop_needs needs, hop_service service)
{
    return service.reservable >= needs.slots &&
           (!needs.bounded || service.delay <= needs.max_delay);
}

float hop_needs_cost(hop_needs needs, hop_service service)
{
    return service.delay + (needs.layered ? COST_OF_LAYERED_LOSS : COST_OF_LOSS) * service.loss +
           COST_OF_HOP * (float)service.hops + COST_OF_VOLATILITY * (float)service.volatility;
}

static bool same(hop_waypoint a, hop_waypoint b)
{
    return a.level == b.level && a.cluster == b.cluster;
}

static hop_waypoint name_of(const hop_cluster_state *state)
{
    return (hop_waypoint){state->level, state->cluster};
}

static hop_waypoint peer_of(const hop_gateway *gateway)
{
    return (hop_waypoint){gateway->peer_level, gateway->peer};
}

static bool is_ours(const tree *t, hop_waypoint cluster)
{
    return hop_address_is_in(&t->search->map.address, cluster);
}

static int find_state(const tree *t, hop_waypoint cluster)
{
    for (int i = 0; i < t->state_count; i++)
        if (same(name_of(t->states[i]), cluster))
            return i;
    return NONE;
}

static bool may_cross(const tree *t, hop_waypoint cluster)
{
    const hop_search *search = t->search;
    if (is_ours(t, cluster) || (cluster.level == 0 && search->shunned &&
                                hop_path_find(search->shunned, cluster.cluster) >= 0))
        return false;
    if (!search->corridor || cluster.level < search->corridor->at[0].level)
        return true;
    for (size_t i = 1; i < search->corridor->count; i++)
        if (same(search->corridor->at[i], cluster))
            return true;
    return false;
}

/* Keeps the route unless another to the same vertex is both cheaper and quicker. */
static void store(tree *t, label new)
{
    new.cost = hop_needs_cost(t->search->needs, new.service);
    for (int i = t->firsts[new.state]; i != NONE; i = t->labels[i].sibling) {
        const label *old = &t->labels[i];
        if (old->entry == new.entry && old->cost <= new.cost &&
            (!t->search->needs.bounded || old->service.delay <= new.service.delay))
            return;
    }
    if (t->count == LABELS_MAX)
        return;
    new.open = true;
    new.sibling = t->firsts[new.state];
    t->firsts[new.state] = (int16_t)t->count;
    t->labels[t->count++] = new;
}

/* The state's gateway toward `from` that has that id, or else any toward it. */
static uint8_t find_entry(const tree *t, int state, hop_waypoint from, uint16_t id)
{
    uint8_t entry = ANY_GATEWAY;
    for (uint8_t i = 0; i < t->states[state]->gateway_count; i++) {
        const hop_gateway *gateway = &t->states[state]->gateways[i];
        bool faces = same(peer_of(gateway), from) ||
                     (gateway->peer_level > from.level && is_ours(t, peer_of(gateway)));
        if (faces && (entry == ANY_GATEWAY || gateway->id == id))
            entry = i;
    }
    return entry;
}

/*
 * The goal's generic path counts toward the cost, but not against the needs: the destination may
 * well lie nearer than the mean, and the switches inside will know.
 */
static void enter(tree *t, label way, hop_waypoint from, hop_waypoint into, uint16_t gateway)
{
    bool arrives = same(into, t->goal);
    if (!hop_needs_are_met(t->search->needs, way.service) || !(arrives || may_cross(t, into)))
        return;
    int state = find_state(t, into);
    if (state == NONE && !arrives)
        return;
    uint8_t entry = state != NONE && into.level ? find_entry(t, state, from, gateway) : ANY_GATEWAY;
    if (arrives && entry != ANY_GATEWAY)
        way.service = hop_service_chain(way.service, t->states[state]->gateways[entry].inward);
    way.state = (int16_t)(arrives ? ARRIVED : state);
    way.entry = arrives ? 0 : entry;
    store(t, way);
}

/* A call may leave one of our own clusters and come back into it, by a part that we can see. */
static void come_back(tree *t, label way, hop_waypoint from, const hop_gateway *by)
{
    for (int i = 0; i < t->state_count && t->states[i]->level < by->peer_level; i++)
        for (size_t g = 0; g < t->states[i]->gateway_count; g++) {
            const hop_gateway *back = &t->states[i]->gateways[g];
            if (back->id == by->id && same(peer_of(back), from))
                enter(t, way, from, name_of(t->states[i]), by->id);
        }
}

static void expand(tree *t, int index)
{
    const label here = t->labels[index];
    const hop_cluster_state *state = t->states[here.state];
    for (size_t exit = 0; exit < state->gateway_count; exit++) {
        const hop_gateway *gateway = &state->gateways[exit];
        if (exit == here.entry)
            continue;
        hop_service through = state->level && here.entry == ANY_GATEWAY
                                  ? gateway->outward
                                  : hop_service_through(state, here.entry, exit);
        label way = {
            .service = hop_service_chain(hop_service_chain(here.service, through), gateway->across),
            .first_hop = here.first_hop,
            .parent = (int16_t)index};
        if (!is_ours(t, peer_of(gateway)))
            enter(t, way, name_of(state), peer_of(gateway), gateway->id);
        else if (t->search->needs.slots)
            come_back(t, way, name_of(state), gateway);
    }
    t->labels[index].expanded = true;
}

/* The id of our own gateway toward that cluster. */
static uint16_t own_gateway(const tree *t, hop_waypoint self, hop_waypoint toward)
{
    int own = find_state(t, self);
    for (size_t i = 0; own != NONE && i < t->states[own]->gateway_count; i++)
        if (same(peer_of(&t->states[own]->gateways[i]), toward))
            return t->states[own]->gateways[i].id;
    return 0;
}

/* A neighbour counts as the goal if it is in it, and otherwise as its lowest cluster on the map. */
static void set_out(tree *t, uint8_t index)
{
    const hop_first_hop *hop = &t->search->first_hops[index];
    hop_waypoint self = {0, t->search->map.address.at[0]}, into = t->goal;
    if (!hop_address_is_in(hop->address, into)) {
        into = (hop_waypoint){0, hop->via};
        while (into.level < hop->address->top && find_state(t, into) == NONE)
            into = (hop_waypoint){(uint8_t)(into.level + 1), hop->address->at[into.level + 1]};
    }
    label way = {.service = hop->service, .first_hop = index, .parent = NONE};
    enter(t, way, self, into, own_gateway(t, self, into));
}

static float key_of(const tree *t, const label *way)
{
    return t->by_delay ? way->service.delay : way->cost;
}

static bool is_bettered(const tree *t, const label *way)
{
    for (int i = t->firsts[way->state]; i != NONE; i = t->labels[i].sibling) {
        const label *other = &t->labels[i];
        if (other->expanded && other->entry == way->entry && key_of(t, other) <= key_of(t, way))
            return true;
    }
    return false;
}

/* Dijkstra's search. Returns the label that arrived, or NONE. */
static int grow(tree *t)
{
    for (;;) {
        int best = NONE;
        for (int i = 0; i < t->count; i++)
            if (t->labels[i].open &&
                (best == NONE || key_of(t, &t->labels[i]) < key_of(t, &t->labels[best])))
                best = i;
        if (best == NONE || t->labels[best].state == ARRIVED)
            return best;
        t->labels[best].open = false;
        if (!is_bettered(t, &t->labels[best]))
            expand(t, best);
    }
}

/* The cheapest way to a vertex may have left too little time. Go on from those that it beat. */
static int grow_again(tree *t)
{
    t->by_delay = true;
    for (int i = 0; i < t->count; i++)
        t->labels[i].open = !t->labels[i].expanded;
    return grow(t);
}

static hop_plan trace(const tree *t, int last)
{
    hop_plan plan = {.first_hop = &t->search->first_hops[t->labels[last].first_hop],
                     .service = t->labels[last].service};
    int length = 0;
    for (int i = last; i != NONE; i = t->labels[i].parent)
        length++;
    plan.waypoints.count = (uint8_t)HOP_MIN(length, HOP_WAYPOINTS_MAX);
    for (int i = last; i != NONE; i = t->labels[i].parent)
        if (--length < HOP_WAYPOINTS_MAX)
            plan.waypoints.at[length] =
                i == last ? t->goal : name_of(t->states[t->labels[i].state]);
    return plan;
}

/* Whether the goal is anywhere to be seen, which spares most searches that would fail. */
static bool is_in_sight(const hop_search *search, hop_waypoint goal)
{
    for (size_t i = 0; i < search->first_hop_count; i++)
        if (hop_address_is_in(search->first_hops[i].address, goal))
            return true;
    for (size_t i = 0; i < search->map.count; i++) {
        const hop_cluster_state *state = search->map.states[i];
        for (size_t g = 0; state->level <= goal.level && g < state->gateway_count; g++)
            if (same(peer_of(&state->gateways[g]), goal))
                return true;
    }
    return false;
}

bool hop_search_run(const hop_search *search, hop_waypoint goal, hop_plan *plan)
{
    if (!is_in_sight(search, goal))
        return false;
    tree t;
    t.search = search;
    t.states = search->map.states;
    t.state_count = (int)HOP_MIN(search->map.count, STATES_MAX);
    t.goal = goal;
    t.by_delay = false;
    t.count = 0;
    for (size_t i = 0; i < HOP_COUNT(t.firsts); i++)
        t.firsts[i] = NONE;
    for (size_t i = 0; i < search->first_hop_count; i++)
        set_out(&t, (uint8_t)i);

    int last = grow(&t);
    if (last == NONE && search->needs.bounded)
        last = grow_again(&t);
    if (last != NONE)
        *plan = trace(&t, last);
    return last != NONE;
}
