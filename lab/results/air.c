/* A log of bursts in the order announced, through which each node's own are chained. */
#include "lab/results/air.h"

#include <string.h>

#include "core/slot_plan.h"
#include "lab/results/array.h"

#define MEMORY_FRAMES 200 /* far longer than the MAC keeps a packet after its last try */
#define AUDIBLE_SNR_DB 0.0

typedef struct {
    hop_time announced; /* first, as the key of a search */
    hop_time start, duration;
    uint64_t previous; /* the serial number of the same node's burst before it, or 0 */
    uint32_t node;
    bool control_only;
} logged_burst;

typedef struct {
    uint64_t latest; /* the serial number of its last burst, or 0 */
    hop_time control_time;
} station;

struct hop_air {
    const hop_flowgraph *flowgraph;
    const hop_world *world;
    hop_profile profile;
    hop_time frame;
    station *stations;
    logged_burst *log;
    size_t count, capacity;
    uint64_t first_serial; /* of log[0] */
};

hop_air *hop_air_create(const hop_flowgraph *flowgraph, const hop_world *world)
{
    hop_air *air = malloc(sizeof *air);
    if (!air)
        return NULL;
    hop_profile profile = flowgraph->radio.profile;
    *air = (hop_air){.flowgraph = flowgraph,
                     .world = world,
                     .profile = profile,
                     .frame = profile.slot * profile.slots_per_frame,
                     .stations = calloc(flowgraph->node_count, sizeof(station)),
                     .first_serial = 1};
    if (air->stations)
        return air;
    free(air);
    return NULL;
}

void hop_air_destroy(hop_air *air)
{
    if (!air)
        return;
    free(air->stations);
    free(air->log);
    free(air);
}

static const logged_burst *by_serial(const hop_air *air, uint64_t serial)
{
    return serial >= air->first_serial ? &air->log[serial - air->first_serial] : NULL;
}

static const logged_burst *latest_of(const hop_air *air, hop_node_id id)
{
    int node = hop_flowgraph_node_index(air->flowgraph, id);
    return node < 0 ? NULL : by_serial(air, air->stations[node].latest);
}

/* The node's last burst to start by that time, give or take the error in timing an arrival. */
static const logged_burst *burst_at(const hop_air *air, hop_node_id id, hop_time time)
{
    const logged_burst *burst = latest_of(air, id);
    while (burst && burst->start > time + air->profile.slot / 2)
        burst = by_serial(air, burst->previous);
    return burst;
}

static size_t first_announced_from(const hop_air *air, hop_time time)
{
    return hop_array_first_from(air->log, air->count, sizeof *air->log, time);
}

/* Waits until half of the log can go, so that each entry is moved about once. */
static void forget_old(hop_air *air, hop_time now)
{
    hop_time oldest = now - MEMORY_FRAMES * air->frame;
    if (air->count == 0 || air->log[air->count / 2].announced >= oldest)
        return;
    size_t old = first_announced_from(air, oldest);
    air->count -= old;
    air->first_serial += old;
    memmove(air->log, air->log + old, air->count * sizeof *air->log);
}

bool hop_air_on_sent(hop_air *air, const hop_event *event)
{
    int node = hop_flowgraph_node_index(air->flowgraph, event->node);
    if (node < 0)
        return true;
    forget_old(air, event->time);
    logged_burst *log = hop_array_grow(air->log, air->count, &air->capacity, sizeof *log);
    if (!log)
        return false;
    air->log = log;
    station *sender = &air->stations[node];
    log[air->count] = (logged_burst){.announced = event->time,
                                     .start = event->burst.start,
                                     .duration = event->burst.duration,
                                     .previous = sender->latest,
                                     .node = (uint32_t)node,
                                     .control_only = event->burst.control_only};
    sender->latest = air->first_serial + air->count++;
    if (event->burst.control_only)
        sender->control_time += event->burst.duration;
    return true;
}

hop_time hop_air_on_heard(hop_air *air, const hop_event *event)
{
    int node = hop_flowgraph_node_index(air->flowgraph, event->node);
    const logged_burst *burst = burst_at(air, event->peer, event->burst.start);
    if (node < 0 || !burst)
        return event->burst.start;
    if (burst->control_only)
        air->stations[node].control_time += burst->duration;
    return burst->start;
}

static bool overlap(const hop_air *air, const logged_burst *a, const logged_burst *b)
{
    hop_time end = hop_earlier(a->start + a->duration, b->start + b->duration);
    return hop_later(a->start, b->start) < end - air->profile.guard;
}

static bool audible(const hop_air *air, const logged_burst *burst, size_t receiver)
{
    return burst->node == receiver ||
           hop_world_snr_db(air->world, burst->node, receiver, burst->start) >= AUDIBLE_SNR_DB;
}

bool hop_air_collided(const hop_air *air, hop_try attempt)
{
    int receiver = hop_flowgraph_node_index(air->flowgraph, attempt.to);
    const logged_burst *own = burst_at(air, attempt.from, attempt.start);
    if (!own || receiver < 0 || !hop_world_is_on(air->world, (size_t)receiver, own->start))
        return false;
    /* A burst is announced before it starts, by no more than the lead time and a frame. */
    hop_time reach = HOP_SPAN_MAX * air->profile.slot + air->profile.lead + air->frame;
    for (size_t i = first_announced_from(air, own->start - reach);
         i < air->count && air->log[i].announced < own->start + own->duration; i++) {
        const logged_burst *other = &air->log[i];
        if (other != own && overlap(air, own, other) && audible(air, other, (size_t)receiver))
            return true;
    }
    return false;
}

hop_time hop_air_next_burst(const hop_air *air, hop_node_id node, hop_time after)
{
    hop_time next = HOP_NEVER;
    for (const logged_burst *burst = latest_of(air, node); burst && burst->start > after;
         burst = by_serial(air, burst->previous))
        next = burst->start;
    return next;
}

static hop_time time_on(const hop_world *world, size_t node, hop_time end)
{
    hop_time total = 0;
    for (hop_time from = 0, until; from < end; from = until) {
        until = hop_earlier(hop_world_next_switch(world, node, from), end);
        if (hop_world_is_on(world, node, from))
            total += until - from;
    }
    return total;
}

double hop_air_control_share(const hop_air *air, hop_time end)
{
    double sum = 0;
    unsigned counted = 0;
    for (size_t node = 0; node < air->flowgraph->node_count; node++) {
        hop_time on = time_on(air->world, node, end);
        if (on == 0)
            continue;
        sum += (double)hop_earlier(air->stations[node].control_time, on) / (double)on;
        counted++;
    }
    return counted ? sum / counted : NAN;
}
