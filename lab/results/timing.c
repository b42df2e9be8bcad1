/*
 * Nodes send at different moments, and network time drifts against true time. So each node's slot
 * phase is interpolated between its bursts to common instants, which are judged a while later.
 */
#include "lab/results/timing.h"

#include <stdlib.h>

#include "core/numeric.h"
#include "core/slot_plan.h"

enum {
    SAMPLE_FRAMES = 10,
    LAG_SAMPLES = 16, /* longer than a node stays silent */
    RING_SAMPLES = 2 * LAG_SAMPLES,
    SETTLING_FRAMES = 100,
};

#define NEIGHBOUR_SNR 2.0 /* 3 dB, about what a hello needs */
#define DRIFT_MAX 300e-6  /* a phase that moves faster has jumped */

typedef struct {
    hop_time last_start;          /* HOP_NEVER before its first burst */
    hop_time edges[RING_SAMPLES]; /* a slot edge near each instant, or HOP_NEVER */
    bool reached;                 /* by the walk over the instant in hand ... */
    hop_time offset;              /* ... which found it this far from where it began */
} station;

typedef struct {
    hop_time neighbours, network; /* negative where no two nodes could be compared */
} errors;

struct hop_timing_account {
    const hop_flowgraph *flowgraph;
    const hop_world *world;
    hop_earshot *earshot;
    station *stations;
    size_t *walk;
    hop_time slot, guard, tolerance, frame, interval;
    int64_t next_sample;
    hop_time out_of_step_at, loose_at; /* the last of each, or HOP_NEVER */
    hop_time unsettled_at;             /* when last out of step, or joined by a node */
    errors latest, worst;
};

static const errors unmeasured = {-1, -1};

hop_timing_account *hop_timing_create(const hop_flowgraph *flowgraph, const hop_world *world,
                                      hop_error *error)
{
    hop_timing_account *timing = malloc(sizeof *timing);
    if (!timing) {
        hop_fail_memory(error);
        return NULL;
    }
    hop_profile profile = flowgraph->radio.profile;
    hop_time frame = profile.slot * profile.slots_per_frame;
    *timing = (hop_timing_account){.flowgraph = flowgraph,
                                   .world = world,
                                   .earshot = hop_earshot_create(world, error),
                                   .stations = calloc(flowgraph->node_count, sizeof(station)),
                                   .walk = calloc(flowgraph->node_count, sizeof(size_t)),
                                   .slot = profile.slot,
                                   .guard = profile.guard,
                                   .tolerance = hop_slot_tolerance(profile.slot, profile.guard),
                                   .frame = frame,
                                   .interval = SAMPLE_FRAMES * frame,
                                   .out_of_step_at = HOP_NEVER,
                                   .loose_at = HOP_NEVER,
                                   .latest = unmeasured,
                                   .worst = unmeasured};
    if (!timing->earshot || !timing->stations || !timing->walk) {
        hop_timing_destroy(timing);
        hop_fail_memory(error);
        return NULL;
    }
    for (size_t node = 0; node < flowgraph->node_count; node++) {
        timing->stations[node].last_start = HOP_NEVER;
        for (size_t i = 0; i < RING_SAMPLES; i++)
            timing->stations[node].edges[i] = HOP_NEVER;
    }
    return timing;
}

void hop_timing_destroy(hop_timing_account *timing)
{
    if (!timing)
        return;
    hop_earshot_destroy(timing->earshot);
    free(timing->stations);
    free(timing->walk);
    free(timing);
}

/* How far one slot edge lies after the nearest edge of the other's grid. */
static hop_time edge_error(const hop_timing_account *timing, hop_time edge, hop_time other)
{
    return llround(remainder((double)(edge - other), (double)timing->slot));
}

static hop_time *edge_in_hand(const hop_timing_account *timing, size_t node)
{
    return &timing->stations[node].edges[timing->next_sample % RING_SAMPLES];
}

/* Walks over all that a node is connected to, and raises the errors to what it finds. */
static void walk_from(hop_timing_account *timing, size_t first, hop_time instant, errors *found)
{
    station *stations = timing->stations;
    hop_time earliest = 0, latest = 0;
    size_t count = 0;
    timing->walk[count++] = first;
    stations[first].reached = true;
    stations[first].offset = 0;
    for (size_t i = 0; i < count; i++) {
        size_t from = timing->walk[i];
        hop_hearings hearings = hop_earshot_find(timing->earshot, from, instant);
        for (size_t k = 0; k < hearings.count; k++) {
            size_t to = hearings.items[k].to;
            if (hearings.items[k].mean_snr < NEIGHBOUR_SNR ||
                *edge_in_hand(timing, to) == HOP_NEVER)
                continue;
            hop_time error =
                edge_error(timing, *edge_in_hand(timing, to), *edge_in_hand(timing, from));
            found->neighbours = hop_later(found->neighbours, llabs(error));
            if (stations[to].reached)
                continue;
            stations[to].reached = true;
            stations[to].offset = stations[from].offset + error;
            earliest = hop_earlier(earliest, stations[to].offset);
            latest = hop_later(latest, stations[to].offset);
            timing->walk[count++] = to;
        }
    }
    found->network = hop_later(found->network, hop_later(found->neighbours, latest - earliest));
}

static void note_errors(hop_timing_account *timing, hop_time instant, errors found)
{
    if (found.neighbours < 0)
        return;
    timing->latest = found;
    if (found.neighbours > timing->tolerance / 10)
        timing->loose_at = instant;
    if (found.neighbours > timing->tolerance) {
        timing->out_of_step_at = timing->unsettled_at = instant;
        timing->worst = unmeasured;
    }
    if (instant - timing->unsettled_at >= SETTLING_FRAMES * timing->frame)
        timing->worst = (errors){hop_later(timing->worst.neighbours, found.neighbours),
                                 hop_later(timing->worst.network, found.network)};
}

static void judge_until(hop_timing_account *timing, hop_time end)
{
    size_t count = timing->flowgraph->node_count;
    for (; timing->next_sample * timing->interval <= end; timing->next_sample++) {
        hop_time instant = timing->next_sample * timing->interval;
        errors found = unmeasured;
        for (size_t node = 0; node < count; node++) {
            if (hop_world_is_on(timing->world, node, instant) &&
                !hop_world_is_on(timing->world, node, hop_later(instant - timing->interval, 0)))
                timing->unsettled_at = instant;
            if (!timing->stations[node].reached && *edge_in_hand(timing, node) != HOP_NEVER)
                walk_from(timing, node, instant, &found);
        }
        note_errors(timing, instant, found);
        for (size_t node = 0; node < count; node++) {
            timing->stations[node].reached = false;
            *edge_in_hand(timing, node) = HOP_NEVER;
        }
    }
}

/* After a jump, the old phase counts until the first burst that shows the new one. */
static void interpolate(const hop_timing_account *timing, station *sender, hop_time start)
{
    hop_time last = sender->last_start;
    double gap = (double)(start - last), moved = (double)edge_error(timing, start, last);
    double drift = fabs(moved) > (double)timing->tolerance + DRIFT_MAX * gap ? 0 : moved / gap;
    int64_t sample = HOP_MAX(last / timing->interval + 1, timing->next_sample);
    int64_t final = HOP_MIN(start / timing->interval, timing->next_sample + RING_SAMPLES - 1);
    for (; sample <= final; sample++)
        sender->edges[sample % RING_SAMPLES] =
            last + llround(drift * (double)(sample * timing->interval - last));
}

void hop_timing_on_sent(hop_timing_account *timing, const hop_event *event)
{
    int node = hop_flowgraph_node_index(timing->flowgraph, event->node);
    if (node < 0)
        return;
    judge_until(timing, event->time - LAG_SAMPLES * timing->interval);
    station *sender = &timing->stations[node];
    hop_time start = event->burst.start;
    if (sender->last_start < start &&
        hop_world_next_switch(timing->world, (size_t)node, sender->last_start) > start)
        interpolate(timing, sender, start);
    sender->last_start = start;
}

void hop_timing_finish(hop_timing_account *timing, hop_time end)
{
    judge_until(timing, end);
}

static json_t *microseconds_json(hop_time time)
{
    return hop_json_rounded(time < 0 ? NAN : (double)time / HOP_MICROSECOND, 2);
}

json_t *hop_timing_json(const hop_timing_account *timing)
{
    hop_time error = timing->latest.neighbours;
    return json_pack("{so so so so so so}", "guard_us", microseconds_json(timing->guard), "in_step",
                     error < 0 ? json_null() : json_boolean(error <= timing->tolerance),
                     "last_out_of_step_s", hop_json_seconds(timing->out_of_step_at), "last_loose_s",
                     hop_json_seconds(timing->loose_at), "neighbour_error_us",
                     microseconds_json(timing->worst.neighbours), "network_error_us",
                     microseconds_json(timing->worst.network));
}

static double number(const json_t *json, const char *key)
{
    const json_t *value = json_object_get(json, key);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

void hop_timing_print(FILE *out, const json_t *json)
{
    const json_t *in_step = json_object_get(json, "in_step");
    if (!json_is_boolean(in_step))
        return;
    fputs(json_is_true(in_step) ? "Slots     in step" : "Slots     OUT OF STEP at the end", out);
    if (json_is_true(in_step) && !isnan(number(json, "last_out_of_step_s")))
        fprintf(out, " after %g s", number(json, "last_out_of_step_s"));
    if (!isnan(number(json, "neighbour_error_us")))
        fprintf(out, "; neighbours within %.1f us, all within %.1f us; guard %g us",
                number(json, "neighbour_error_us"), number(json, "network_error_us"),
                number(json, "guard_us"));
    fputc('\n', out);
}
