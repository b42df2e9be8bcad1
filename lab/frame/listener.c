/* Follows the states of phy/receive/receiver.c, and sums what overlaps each burst. */
#include "lab/frame/listener.h"

#include <stdlib.h>

#include "core/numeric.h"
#include "phy/receive/detector.h"

/* Symbols at the end of a decoded burst in which the receiver looks for the next. */
#define SEARCHED_TAIL 64

/* Where a burst is missing, it is as good as lost under something this many times as strong. */
#define BLOTTED_OUT 10

hop_listener hop_listener_at(size_t node, uint64_t key)
{
    return (hop_listener){.node = node, .key = key, .waiting_from = HOP_NEVER};
}

void hop_listener_release(hop_listener *listener)
{
    free(listener->arrivals);
}

/* Drops what ended before both `now` and every burst that is still to be judged. */
static void forget(hop_listener *self, hop_time now)
{
    hop_time needed_from = hop_earlier(now, self->waiting_from);
    size_t kept = 0;
    for (size_t i = 0; i < self->count; i++)
        if (self->arrivals[i].end > needed_from || self->arrivals[i].sent)
            self->arrivals[kept++] = self->arrivals[i];
    self->count = kept;
}

static bool grow(hop_listener *self, hop_listening *shared)
{
    size_t capacity = 2 * self->capacity + 4;
    if (shared->step_capacity < 2 * capacity) {
        hop_interference_step *steps = reallocarray(shared->steps, 2 * capacity, sizeof *steps);
        if (!steps)
            return false;
        shared->steps = steps;
        shared->step_capacity = 2 * capacity;
    }
    hop_arrival *arrivals = reallocarray(self->arrivals, capacity, sizeof *arrivals);
    if (!arrivals)
        return false;
    self->arrivals = arrivals;
    self->capacity = capacity;
    return true;
}

/* Ties go by strength, so that the order in which bursts are handed over changes nothing. */
static bool goes_before(const hop_arrival *a, const hop_arrival *b)
{
    if (a->start != b->start)
        return a->start < b->start;
    if (a->snr != b->snr)
        return a->snr > b->snr;
    return a->sent && b->sent && a->sent->key < b->sent->key;
}

bool hop_listener_add(hop_listener *listener, hop_listening *shared, const hop_arrival *arrival,
                      hop_time now)
{
    if (listener->count == listener->capacity) {
        forget(listener, now);
        if (4 * listener->count >= 3 * listener->capacity && !grow(listener, shared))
            return false;
    }
    size_t place = listener->count++;
    for (; place > 0 && goes_before(arrival, &listener->arrivals[place - 1]); place--)
        listener->arrivals[place] = listener->arrivals[place - 1];
    listener->arrivals[place] = *arrival;
    if (arrival->sent)
        listener->waiting_from = hop_earlier(listener->waiting_from, arrival->start);
    return true;
}

static void insert_change(hop_interference_step *steps, size_t *count, double at, double change)
{
    size_t place = (*count)++;
    for (; place > 0 && steps[place - 1].from > at; place--)
        steps[place] = steps[place - 1];
    steps[place] = (hop_interference_step){at, change};
}

/* Fills the shared steps, and returns their number. */
static size_t sum_interference(const hop_listener *self, hop_listening *shared,
                               const hop_arrival *wanted)
{
    hop_time end = wanted->start + wanted->sent->length;
    double blot = BLOTTED_OUT * wanted->snr, per_ns = 1 / shared->symbol_ns;
    size_t count = 0;
    if (wanted->end < end)
        insert_change(shared->steps, &count, (double)(wanted->end - wanted->start) * per_ns, blot);
    const hop_arrival *last = self->arrivals + self->count;
    for (const hop_arrival *other = self->arrivals; other < last && other->start < end; other++) {
        if (other == wanted || other->end <= wanted->start)
            continue;
        double power = other->snr == HOP_OWN_BURST ? blot : other->snr;
        insert_change(shared->steps, &count, (double)(other->start - wanted->start) * per_ns,
                      power);
        if (other->end < end)
            insert_change(shared->steps, &count, (double)(other->end - wanted->start) * per_ns,
                          -power);
    }
    for (size_t i = 1; i < count; i++)
        shared->steps[i].power = fmax(shared->steps[i - 1].power + shared->steps[i].power, 0);
    return count;
}

static hop_exposure exposure_of(const hop_listener *self, hop_listening *shared,
                                const hop_arrival *arrival)
{
    return (hop_exposure){
        .form = &arrival->sent->form,
        .snr = arrival->snr,
        .carrier_offset = arrival->carrier_offset_hz * shared->symbol_ns * 1e-9,
        .jamming = hop_world_jamming(shared->world, self->node,
                                     arrival->start + arrival->sent->length / 2),
        .steps = shared->steps,
        .step_count = sum_interference(self, shared, arrival),
        .key = hop_hash(self->key, arrival->sent->key),
    };
}

static hop_time symbols_after(const hop_listening *shared, hop_time time, double symbols)
{
    return time + (hop_time)(symbols * shared->symbol_ns);
}

/* Of preambles that begin almost together, the search keeps only the strongest. */
static bool is_outshone(const hop_listener *self, const hop_listening *shared,
                        const hop_arrival *arrival)
{
    hop_time reach = symbols_after(shared, 0, (double)HOP_DETECTOR_RIVALS / HOP_SAMPLES_PER_SYMBOL);
    const hop_arrival *last = self->arrivals + self->count;
    for (const hop_arrival *other = arrival + 1; other < last; other++) {
        if (other->start > arrival->start + reach)
            return false;
        if (other->snr > arrival->snr)
            return true;
    }
    return false;
}

typedef enum { TOO_EARLY, MISSED, FOUND } outcome;

/* A burst whose base fails is searched again from its header on, so one under it is found late. */
static outcome attend(hop_listener *self, hop_listening *shared, const hop_arrival *arrival,
                      hop_time time, hop_verdict *verdict)
{
    if (symbols_after(shared, arrival->start, HOP_PAYLOAD_AT) > time)
        return TOO_EARLY;
    if (arrival->start < self->search_from || is_outshone(self, shared, arrival) ||
        !hop_world_is_on(shared->world, self->node, arrival->start))
        return MISSED;
    hop_exposure exposure = exposure_of(self, shared, arrival);
    if (!hop_judge_opening(&exposure))
        return MISSED;
    hop_time end = arrival->start + arrival->sent->length;
    if (end > time)
        return TOO_EARLY;
    *verdict = hop_judge_payload(&shared->judge, &exposure);
    self->search_from = verdict->passed[HOP_BASE_LAYER]
                            ? symbols_after(shared, end, -SEARCHED_TAIL)
                            : symbols_after(shared, arrival->start, HOP_PREAMBLE_SYMBOLS);
    return hop_world_is_on(shared->world, self->node, end) ? FOUND : MISSED;
}

bool hop_listener_next(hop_listener *listener, hop_listening *shared, hop_time time,
                       hop_arrival *arrival, hop_verdict *verdict)
{
    hop_arrival *end = listener->arrivals + listener->count;
    for (hop_arrival *each = listener->arrivals; each < end; each++) {
        if (!each->sent)
            continue;
        listener->waiting_from = each->start;
        outcome result = attend(listener, shared, each, time, verdict);
        if (result == TOO_EARLY)
            return false;
        *arrival = *each;
        each->sent = NULL;
        if (result == FOUND)
            return true;
    }
    listener->waiting_from = HOP_NEVER;
    return false;
}
