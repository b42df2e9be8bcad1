#include "net/call/components/pool.h"

#include <stdlib.h>
#include <utlist.h>

#define COMPONENTS_MAX 64
#define RATE_SLACK 1.0001f /* for the rounding of sums */

struct hop_component {
    hop_component *next;
    hop_node_id to, avoid;
    hop_demand room;
    hop_stream carrier;   /* port 0 until it has been opened */
    hop_stream successor; /* of another size, to take its place; port 0 for none */
    bool failed;          /* the engine would not open it */
    hop_time rigid_until; /* after a successor has been refused */
    hop_time vacated;     /* when a call last left */
    hop_node_id alarmist; /* the last relay to raise an alarm */
    hop_time cut_at, alarm_until;
    hop_berth *berths;
};

static float booked(const hop_component *component)
{
    float rate = 0;
    for (const hop_berth *berth = component->berths; berth; berth = berth->next)
        rate += berth->demand.rate;
    return rate;
}

static bool holds(float room, float rate)
{
    return rate <= room * RATE_SLACK;
}

static hop_carrier view_of(const hop_pool *pool, hop_stream id)
{
    hop_carrier carrier;
    if (!id.port || !hop_carrier_find(pool->service->circuits, id, &carrier))
        carrier = (hop_carrier){.state = HOP_CARRIER_REFUSED, .refusal = HOP_REFUSAL_NO_CAPACITY};
    return carrier;
}

hop_node_id hop_component_last_relay(const hop_carrier *carrier)
{
    const hop_path *path = carrier->path;
    return path && path->length > 2 ? path->nodes[path->length - 2] : HOP_NOBODY;
}

static bool is_alarmed(const hop_pool *pool, const hop_component *component)
{
    if (pool->service->node->now >= component->alarm_until)
        return false;
    hop_carrier carrier = view_of(pool, component->carrier);
    return hop_component_last_relay(&carrier) == component->alarmist;
}

void hop_pool_on_alarm(hop_pool *pool, hop_node_id relay, hop_joint_alarm alarm)
{
    hop_node *node = pool->service->node;
    for (hop_component *component = pool->first; component; component = component->next) {
        if (component->carrier.port == alarm.component) {
            component->cut_at = hop_node_after(node, -alarm.frames);
            component->alarmist = relay;
            component->alarm_until = hop_node_after(node, HOP_FRAMES_COMPONENT_STUCK);
            hop_node_wake(node, node->now);
        }
    }
}

hop_time hop_pool_cut_at(const hop_pool *pool, const hop_berth *berth)
{
    return berth->component && is_alarmed(pool, berth->component) ? berth->component->cut_at
                                                                  : HOP_NEVER;
}

static hop_carrier current_view(const hop_pool *pool, const hop_component *component)
{
    hop_carrier carrier = view_of(pool, component->carrier);
    if (carrier.state == HOP_CARRIER_OPEN && is_alarmed(pool, component)) {
        carrier.state = HOP_CARRIER_BROKEN;
        carrier.trouble.node = component->alarmist;
    }
    return carrier;
}

static hop_carrier_state state_of(const hop_pool *pool, const hop_component *component)
{
    bool unopened = !component->carrier.port && !component->failed;
    return unopened ? HOP_CARRIER_SETTING_UP : current_view(pool, component).state;
}

static bool suits(const hop_pool *pool, const hop_component *component, hop_node_id to,
                  hop_demand demand)
{
    hop_demand room = component->room;
    return component->to == to && state_of(pool, component) <= HOP_CARRIER_OPEN &&
           room.priority == demand.priority && room.base_bytes >= demand.base_bytes &&
           room.extra_bytes >= demand.extra_bytes && !room.max_delay_ms == !demand.max_delay_ms &&
           room.max_delay_ms <= demand.max_delay_ms;
}

/* Both sizes hold slots for a moment, and an urgent request would end other calls to get them. */
static bool may_resize(const hop_pool *pool, const hop_component *component, float rate)
{
    const hop_node *node = pool->service->node;
    return !component->room.priority && node->now >= component->rigid_until &&
           node->free_slots >= 2 * ceil(rate * hop_to_seconds(node->frame));
}

static bool may_widen(const hop_pool *pool, const hop_component *component, hop_demand demand)
{
    return component->room.base_bytes == demand.base_bytes &&
           component->room.extra_bytes == demand.extra_bytes &&
           (!component->carrier.port ||
            may_resize(pool, component, booked(component) + demand.rate));
}

static hop_component *with_room(const hop_pool *pool, hop_node_id to, hop_demand demand)
{
    for (hop_component *component = pool->first; component; component = component->next)
        if (suits(pool, component, to, demand) &&
            holds(component->room.rate, booked(component) + demand.rate))
            return component;
    return NULL;
}

bool hop_pool_has_room(const hop_pool *pool, hop_node_id to, hop_demand demand)
{
    return with_room(pool, to, demand) != NULL;
}

static hop_component *add(hop_pool *pool, hop_node_id to, hop_demand demand, hop_node_id avoid)
{
    hop_node *node = pool->service->node;
    hop_component *component = pool->count < COMPONENTS_MAX ? malloc(sizeof *component) : NULL;
    if (!component) {
        node->counters[HOP_COUNTER_TABLE_FULL]++;
        return NULL;
    }
    *component = (hop_component){.to = to, .avoid = avoid, .room = demand};
    LL_APPEND(pool->first, component);
    pool->count++;
    return component;
}

bool hop_pool_board(hop_pool *pool, hop_berth *berth, hop_node_id to, hop_demand demand,
                    hop_node_id avoid)
{
    hop_component *component = with_room(pool, to, demand);
    for (hop_component *other = pool->first; other && !component; other = other->next)
        if (suits(pool, other, to, demand) && may_widen(pool, other, demand))
            component = other;
    if (!component && !(component = add(pool, to, demand, avoid)))
        return false;
    *berth = (hop_berth){.component = component, .demand = demand};
    LL_APPEND(component->berths, berth);
    return true;
}

void hop_pool_leave(hop_pool *pool, hop_berth *berth)
{
    if (!berth->component)
        return;
    berth->component->vacated = pool->service->node->now;
    LL_DELETE(berth->component->berths, berth);
    *berth = (hop_berth){0};
}

hop_carrier hop_pool_carrier(const hop_pool *pool, const hop_berth *berth)
{
    if (!berth->seated && state_of(pool, berth->component) <= HOP_CARRIER_OPEN)
        return (hop_carrier){.state = HOP_CARRIER_SETTING_UP};
    return current_view(pool, berth->component);
}

static hop_stream open_carrier(hop_pool *pool, const hop_component *component)
{
    hop_path avoid = {component->avoid != HOP_NOBODY, {component->avoid}};
    hop_carrier_order order = {HOP_CALL_COMPONENTS, component->to, component->room,
                               .avoid = &avoid};
    order.demand.rate = booked(component);
    return hop_carrier_open(pool->service->circuits, &order);
}

static void close_carrier(hop_pool *pool, hop_stream *carrier)
{
    if (carrier->port)
        hop_carrier_close(pool->service->circuits, *carrier);
    carrier->port = 0;
}

static bool seat(hop_pool *pool, hop_component *component)
{
    bool any = false;
    float rate = 0;
    for (hop_berth *berth = component->berths; berth; berth = berth->next) {
        rate += berth->demand.rate;
        if (berth->seated || !holds(component->room.rate, rate))
            continue;
        berth->seated = any = true;
        pool->service->node->counters[HOP_COUNTER_CALLS_MULTIPLEXED] +=
            berth != component->berths || component->vacated;
    }
    return any;
}

/* Calls for which it could not be widened get a component of their own. */
static void turn_away(hop_pool *pool, hop_component *component)
{
    hop_node *node = pool->service->node;
    component->rigid_until = hop_node_after(node, HOP_FRAMES_COMPONENT_RIGID);
    hop_berth *berth, *next;
    LL_FOREACH_SAFE(component->berths, berth, next) {
        hop_demand demand = berth->demand;
        if (berth->seated)
            continue;
        hop_pool_leave(pool, berth);
        hop_pool_board(pool, berth, component->to, demand, component->avoid);
    }
    hop_node_wake(node, node->now);
}

static void follow_successor(hop_pool *pool, hop_component *component)
{
    hop_carrier successor = view_of(pool, component->successor);
    if (successor.state == HOP_CARRIER_SETTING_UP)
        return;
    float seated = 0;
    for (const hop_berth *berth = component->berths; berth; berth = berth->next)
        seated += berth->seated ? berth->demand.rate : 0;
    if (successor.state == HOP_CARRIER_OPEN && holds(successor.demand.rate, seated)) {
        hop_stream old = component->carrier;
        component->carrier = component->successor;
        component->successor = old;
        component->room.rate = successor.demand.rate;
    } else {
        turn_away(pool, component);
    }
    close_carrier(pool, &component->successor);
}

static void resize(hop_pool *pool, hop_component *component)
{
    hop_node *node = pool->service->node;
    float rate = booked(component);
    bool too_narrow = !holds(component->room.rate, rate);
    bool too_wide = !holds(rate, component->room.rate) &&
                    hop_node_expired(node, component->vacated, HOP_FRAMES_COMPONENT_SPARE);
    if (!too_narrow && !too_wide)
        return;
    if (may_resize(pool, component, too_narrow ? rate : rate / 2))
        component->successor = open_carrier(pool, component);
    if (too_narrow && !component->successor.port)
        turn_away(pool, component);
}

static void end_if_unused(hop_pool *pool, hop_component *component)
{
    if (state_of(pool, component) == HOP_CARRIER_OPEN &&
        !hop_node_expired(pool->service->node, component->vacated, HOP_FRAMES_COMPONENT_SPARE))
        return;
    close_carrier(pool, &component->carrier);
    close_carrier(pool, &component->successor);
    LL_DELETE(pool->first, component);
    pool->count--;
    free(component);
}

static bool tend(hop_pool *pool, hop_component *component)
{
    hop_node *node = pool->service->node;
    if (!component->carrier.port && !component->failed) {
        component->carrier = open_carrier(pool, component);
        component->room.rate = booked(component);
        component->failed = !component->carrier.port;
        node->counters[HOP_COUNTER_COMPONENTS] += !component->failed;
    }
    if (component->successor.port)
        follow_successor(pool, component);
    bool seated = seat(pool, component);
    if (component->berths && !component->successor.port &&
        state_of(pool, component) == HOP_CARRIER_OPEN)
        resize(pool, component);
    return seated;
}

bool hop_pool_tick(hop_pool *pool)
{
    bool seated = false;
    hop_component *component, *next;
    LL_FOREACH_SAFE(pool->first, component, next) {
        if (component->berths)
            seated |= tend(pool, component);
        else
            end_if_unused(pool, component);
    }
    return seated;
}

void hop_pool_clear(hop_pool *pool)
{
    hop_component *component, *next;
    LL_FOREACH_SAFE(pool->first, component, next)
        free(component);
    *pool = (hop_pool){.service = pool->service};
}
