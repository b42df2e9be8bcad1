/*
 * Two Poisson processes, one of faults and one of repairs: whichever struck last sets the state,
 * which is exactly the two-state Markov process. Time is cut into cells that hold one event on
 * average, and a cell's events are hashed from its number.
 */
#include "lab/world/outage.h"

#include "core/numeric.h"
#include "core/random.h"

#define NO_EVENT (-1)
#define HORIZON (INT64_MAX / 2) /* 146 years; nothing changes after it */

typedef struct {
    uint64_t key;
    hop_time cell;
} process;

static process faults(const hop_outage_spec *outage, uint64_t key)
{
    return (process){hop_hash(key, 0), (hop_time)HOP_MIN(1e9 / outage->rate, 0x1p61)};
}

static process repairs(const hop_outage_spec *outage, uint64_t key)
{
    return (process){hop_hash(key, 1), outage->duration};
}

typedef struct {
    hop_time last, next;
} neighbours;

/* One cell's last event at or before the time, and its first after it. */
static neighbours look_in(process events, int64_t cell, hop_time time)
{
    neighbours found = {NO_EVENT, HOP_NEVER};
    uint64_t key = hop_hash(events.key, (uint64_t)cell);
    /* The running product of uniform numbers stays above 1/e for a Poisson number of steps. */
    double product = hop_unit_interval(key);
    for (uint64_t draw = 0; product > 1 / M_E; draw += 2) {
        double share = hop_unit_interval(hop_hash(key, draw));
        hop_time event = cell * events.cell + (hop_time)(share * (double)(events.cell - 1));
        if (event <= time)
            found.last = hop_later(found.last, event);
        else
            found.next = hop_earlier(found.next, event);
        product *= hop_unit_interval(hop_hash(key, draw + 1));
    }
    return found;
}

static hop_time last_event(process events, hop_time time)
{
    hop_time event = NO_EVENT;
    for (int64_t cell = time / events.cell; cell >= 0 && event == NO_EVENT; cell--)
        event = look_in(events, cell, time).last;
    return event;
}

static hop_time next_event(process events, hop_time time)
{
    hop_time event = HOP_NEVER;
    for (int64_t cell = hop_later(time, 0) / events.cell;
         event == HOP_NEVER && cell <= HORIZON / events.cell; cell++)
        event = look_in(events, cell, time).next;
    return event <= HORIZON ? event : HOP_NEVER;
}

bool hop_outage_holds(const hop_outage_spec *outage, uint64_t key, hop_time time)
{
    if (outage->rate <= 0 || time < 0)
        return false;
    time = hop_earlier(time, HORIZON);
    return last_event(faults(outage, key), time) > last_event(repairs(outage, key), time);
}

hop_time hop_outage_next_change(const hop_outage_spec *outage, uint64_t key, hop_time time)
{
    if (outage->rate <= 0)
        return HOP_NEVER;
    bool holds = hop_outage_holds(outage, key, time);
    return next_event(holds ? repairs(outage, key) : faults(outage, key), time);
}

double hop_outage_share(const hop_outage_spec *outage, uint64_t key, hop_time time, hop_time window)
{
    if (window == 0)
        return hop_outage_holds(outage, key, time);
    hop_time spent = 0;
    for (hop_time from = time - window; from < time;) {
        hop_time until = hop_earlier(hop_outage_next_change(outage, key, from), time);
        if (hop_outage_holds(outage, key, from))
            spent += until - from;
        from = until;
    }
    return (double)spent / (double)window;
}
