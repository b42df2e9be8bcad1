/* Follows a packet by the nodes that it has visited, each of which holds a copy or does not. */
#include "lab/results/journey.h"

#include "lab/results/array.h"

typedef enum {
    HOLDS,
    PASSED_ON,   /* a next hop heard it, so whatever the node does with its own copy is no loss */
    HEARD_AGAIN, /* after passing it on: the node may discard it as a duplicate, with no event */
    DROPPED
} custody;

typedef struct hop_visit {
    hop_node_id node;
    custody state;
    size_t came_from; /* the visit that it was first heard from; its own place if there is none */
    hop_time since;
    hop_try last_try; /* `to` is HOP_NOBODY before the first */
} visit;

static const hop_ending NO_LOSS = {HOP_FATE_IN_FLIGHT, HOP_NOBODY, HOP_NOBODY, HOP_NEVER};

hop_counter_name hop_loss_name(hop_fate fate)
{
    if (fate == HOP_FATE_CORRUPTED)
        return (hop_counter_name){"corrupted", "it arrived with other bytes than were sent"};
    return hop_drop_name((hop_drop)fate);
}

/* From the end, since events mostly concern the last node or two. */
static visit *find(const hop_journey *journey, hop_node_id node)
{
    for (size_t i = journey->count; i-- > 0;)
        if (journey->visits[i].node == node)
            return &journey->visits[i];
    return NULL;
}

static bool add_visit(hop_journey *journey, const hop_event *event, size_t came_from)
{
    if (journey->count == HOP_VISITS_MAX)
        return true;
    visit *visits =
        hop_array_grow(journey->visits, journey->count, &journey->capacity, sizeof *visits);
    if (!visits)
        return false;
    visits[journey->count++] = (visit){.node = event->node,
                                       .state = HOLDS,
                                       .came_from = came_from,
                                       .since = event->time,
                                       .last_try.to = HOP_NOBODY};
    journey->visits = visits;
    return true;
}

bool hop_journey_begin(hop_journey *journey, const hop_event *offered)
{
    *journey = (hop_journey){.loss = NO_LOSS};
    return add_visit(journey, offered, 0);
}

void hop_journey_clear(hop_journey *journey)
{
    free(journey->visits);
    *journey = (hop_journey){.loss = NO_LOSS};
}

bool hop_journey_on_heard(hop_journey *journey, const hop_event *event)
{
    visit *sender = find(journey, event->peer), *receiver = find(journey, event->node);
    if (sender)
        sender->state = PASSED_ON;
    if (!receiver)
        return add_visit(journey, event,
                         sender ? (size_t)(sender - journey->visits) : journey->count);
    if (receiver->state != HOLDS)
        receiver->state = HEARD_AGAIN;
    receiver->since = event->time;
    return true;
}

void hop_journey_on_sent(hop_journey *journey, const hop_event *event)
{
    visit *sender = find(journey, event->node);
    if (!sender)
        return;
    sender->last_try = (hop_try){event->node, event->peer, event->burst.start};
    /* A try at a node that has heard it already is a repeat for a lost acknowledgement. */
    if (sender->state != HOLDS && !find(journey, event->peer)) {
        sender->state = HOLDS;
        sender->since = event->time;
    }
}

static void lose(hop_journey *journey, visit *holder, hop_ending loss)
{
    if (holder)
        holder->state = DROPPED;
    journey->loss = loss;
}

void hop_journey_on_dropped(hop_journey *journey, const hop_event *event, const hop_air *air)
{
    visit *holder = find(journey, event->node);
    if (holder && holder->state == PASSED_ON)
        return;
    bool unheard = event->drop == HOP_DROP_UNANSWERED || event->drop == HOP_DROP_DEADLINE;
    bool collided = unheard && holder && hop_air_collided(air, holder->last_try);
    lose(journey, holder,
         (hop_ending){collided ? HOP_DROP_COLLISION : event->drop, event->node, event->peer,
                      event->time});
}

void hop_journey_on_corrupted(hop_journey *journey, const hop_event *delivered)
{
    lose(journey, find(journey, delivered->node),
         (hop_ending){HOP_FATE_CORRUPTED, delivered->node, HOP_NOBODY, delivered->time});
}

static hop_time switched_off(const visit *holder, const hop_flowgraph *flowgraph,
                             const hop_world *world)
{
    int node = hop_flowgraph_node_index(flowgraph, holder->node);
    if (node < 0 || !hop_world_is_on(world, (size_t)node, holder->since))
        return holder->since;
    return hop_world_next_switch(world, (size_t)node, holder->since);
}

hop_ending hop_journey_ending(const hop_journey *journey, const hop_flowgraph *flowgraph,
                              const hop_world *world, hop_time now)
{
    hop_ending ending = journey->loss;
    bool was_dropped = ending.fate != HOP_FATE_IN_FLIGHT;
    for (size_t i = 0; i < journey->count; i++) {
        const visit *holder = &journey->visits[i];
        bool may_hold = holder->state == HEARD_AGAIN && !was_dropped;
        if (holder->state != HOLDS && !may_hold)
            continue;
        hop_time off = switched_off(holder, flowgraph, world);
        if (off <= now && (!was_dropped || off >= journey->loss.time))
            ending = (hop_ending){HOP_DROP_POWER_OFF, holder->node, holder->last_try.to, off};
        else if (off > now && holder->state == HOLDS)
            return (hop_ending){HOP_FATE_IN_FLIGHT, holder->node, holder->last_try.to, HOP_NEVER};
    }
    return ending;
}

hop_time hop_journey_crossing(const hop_journey *journey, hop_node_id from, hop_node_id to)
{
    const visit *sender = find(journey, from), *receiver = find(journey, to);
    if (sender && sender->last_try.to == to)
        return sender->last_try.start;
    return receiver && &journey->visits[receiver->came_from] == sender ? receiver->since
                                                                       : HOP_NEVER;
}

void hop_journey_trace(const hop_journey *journey, hop_node_id node, hop_trail *trail)
{
    trail->length = 0;
    const visit *last = find(journey, node), *step = last;
    if (!last)
        return;
    size_t length = 1;
    for (; step != &journey->visits[step->came_from]; step = &journey->visits[step->came_from])
        length++;
    if (step != journey->visits)
        return; /* it does not lead back to the source */
    trail->length = length;
    for (step = last; length > 0; step = &journey->visits[step->came_from])
        trail->nodes[--length] = step->node;
}
