/*
 * Three loops keep time. The time that is furthest ahead is adopted outright. Phase is averaged
 * over arrivals. Rate is agreed from raw-clock stamps and never from phase errors, in which
 * propagation delay would pass for a slow clock and drag the rate down for ever.
 *
 * Averaging evens out a wide network only slowly, and regions that differ in rate meanwhile run
 * apart. So the rate is copied along with the time, from whichever neighbour has it first.
 *
 * Arrivals are corrected for delay, which neighbours measure by echoing each other's raw
 * clocks. Uncorrected, each copy lags its source, and each arrival pulls the phase late, so that
 * places that hear more slip faster.
 *
 * Time that descends from a pulse outranks all that, and is copied down a tree. As with a route's
 * sequence number, the pulse's second keeps loops out of the tree and lets it lapse.
 */
#include "mac/slot_clock.h"

#include <stdlib.h>

#include "core/numeric.h"

enum {
    ORIGIN_FRAMES = 8,
    HOLDOVER_FRAMES = 250,
    HOLDOVER_SECONDS = 5,
    MARK_MEMORY_HOLDOVERS = 10,
    SLOT_NUMBER_BITS = 40,
    COPYING_LIMIT_FRAMES = 500,
    COPYING_FRAMES = 150,      /* long, since a copy that is given up passes on a wrong rate */
    COPY_BASELINE_FRAMES = 20, /* a rate measured over this long finishes a copy */
    FULL_BASELINE_FRAMES = 50, /* one measured over less counts for little in the average */
    FULL_PULL_FRAMES = 8,      /* a neighbour heard more often than this pulls no harder for it */
    SKEW_BASELINE_FRAMES = 4,  /* over less, arrival jitter swamps the skew */
    LINK_DELAY_SAMPLES = 2,    /* few, because nodes move */
    USUAL_DELAY_SAMPLES = 16,
};

static const double skew_memory = 0.9; /* kept at each stamp */
static const double least_gain = 0.25; /* less is slow to level a crowd; more passes on jitter */
static const double rate_limit = 300e-6;
static const double rate_leak = 1e-3; /* keeps Doppler shifts from adding up */

hop_slot_clock hop_slot_clock_start(const hop_slot_plan *plan, hop_time now, hop_random *random)
{
    double origin = hop_random_between(random, 0, (double)(ORIGIN_FRAMES * hop_frame_length(plan)));
    return (hop_slot_clock){.plan = plan,
                            .anchor = now,
                            .anchor_network = (int64_t)origin,
                            .source = HOP_NOBODY,
                            .copying_until = now,
                            .marked_at = HOP_NEVER,
                            .pulse_edge = HOP_NEVER};
}

static hop_time tolerance(const hop_slot_clock *clock)
{
    return hop_slot_tolerance(clock->plan->slot, clock->plan->guard);
}

static int64_t network_time(const hop_slot_clock *clock, hop_time time)
{
    hop_time elapsed = time - clock->anchor;
    return clock->anchor_network + elapsed + (int64_t)((double)elapsed * clock->rate);
}

hop_time hop_slot_start(const hop_slot_clock *clock, int64_t slot)
{
    int64_t ahead = slot * clock->plan->slot - clock->anchor_network;
    return clock->anchor + ahead - (int64_t)((double)ahead * clock->rate / (1 + clock->rate));
}

int64_t hop_slot_from(const hop_slot_clock *clock, hop_time time)
{
    int64_t slot = hop_slot_nearest(clock, time);
    return hop_slot_start(clock, slot) < time ? slot + 1 : slot;
}

int64_t hop_slot_nearest(const hop_slot_clock *clock, hop_time time)
{
    int64_t slot = (network_time(clock, time) + clock->plan->slot / 2) / clock->plan->slot;
    return HOP_MAX(slot, 0);
}

bool hop_slot_clock_is_copying(const hop_slot_clock *clock, hop_time now)
{
    return now < clock->copying_until;
}

static bool is_marked_within(const hop_slot_clock *clock, hop_time now, int holdovers)
{
    hop_time holdover =
        hop_later(HOLDOVER_SECONDS * HOP_SECOND, HOLDOVER_FRAMES * hop_frame_length(clock->plan));
    return clock->marked_at != HOP_NEVER && now - clock->marked_at < holdovers * holdover;
}

static bool is_disciplined(const hop_slot_clock *clock, hop_time now)
{
    return is_marked_within(clock, now, 1);
}

hop_time_stamp hop_slot_clock_stamp(const hop_slot_clock *clock, int64_t slot)
{
    hop_time start = hop_slot_start(clock, slot);
    return (hop_time_stamp){slot, (uint32_t)start, clock->rate, is_disciplined(clock, start),
                            clock->mark};
}

static void shift(hop_slot_clock *clock, hop_time at, int64_t step)
{
    clock->anchor_network = network_time(clock, at) + step;
    clock->anchor = at;
}

static void measure_skew(hop_peer_clock *peer, hop_time_stamp stamp, hop_time arrival)
{
    if (peer->stamped) {
        hop_time elapsed = arrival - peer->stamped_at;
        int32_t gained = (int32_t)(stamp.raw_time - peer->raw_time - (uint32_t)elapsed);
        peer->gained_ns = peer->gained_ns * skew_memory + gained;
        peer->elapsed_ns = peer->elapsed_ns * skew_memory + (double)elapsed;
    }
    peer->stamped = true;
    peer->stamped_at = arrival;
    peer->raw_time = stamp.raw_time;
}

bool hop_peer_clock_echo(const hop_peer_clock *peer, hop_time start, uint16_t *reading)
{
    hop_time age = start - peer->stamped_at;
    /* Carrying a stamp further than the skew's baseline would magnify its jitter. */
    if (peer->elapsed_ns <= 0 || peer->elapsed_ns < (double)age)
        return false;
    int64_t gained = llround((double)age * peer->gained_ns / peer->elapsed_ns);
    *reading = (uint16_t)((uint32_t)(peer->raw_time + age + gained) / HOP_ECHO_STEP_NS);
    return true;
}

static void average_delay(hop_delay_estimate *estimate, hop_time delay, int most_samples)
{
    if (estimate->samples < most_samples)
        estimate->samples++;
    estimate->ns += ((float)delay - estimate->ns) / (float)estimate->samples;
}

void hop_slot_clock_range(hop_slot_clock *clock, hop_peer_clock *peer, uint16_t reading,
                          hop_time arrival)
{
    int16_t round_trip = (int16_t)((uint32_t)arrival / HOP_ECHO_STEP_NS - reading);
    hop_time delay = (hop_time)round_trip * HOP_ECHO_STEP_NS / 2;
    /* Jitter can take a short link below zero. Anything further out echoes some other clock. */
    if (delay < -tolerance(clock) / 10 || delay > tolerance(clock))
        return;
    average_delay(&peer->delay, delay, LINK_DELAY_SAMPLES);
    average_delay(&clock->usual_delay, delay, USUAL_DELAY_SAMPLES);
}

static hop_time delay_from(const hop_slot_clock *clock, const hop_peer_clock *peer)
{
    return (hop_time)(peer->delay.samples ? peer->delay.ns : clock->usual_delay.ns);
}

static double baseline_frames(const hop_slot_clock *clock, const hop_peer_clock *peer)
{
    return peer->elapsed_ns / (double)hop_frame_length(clock->plan);
}

static void pull_rate(hop_slot_clock *clock, const hop_peer_clock *peer, double rate, double gain)
{
    double baseline = baseline_frames(clock, peer);
    if (baseline < SKEW_BASELINE_FRAMES)
        return;
    if (gain < 1) /* a skew's variance falls with the square of its baseline */
        gain /= 1 + FULL_BASELINE_FRAMES * FULL_BASELINE_FRAMES / (baseline * baseline);
    double target = rate + peer->gained_ns / peer->elapsed_ns;
    double pulled = clock->rate + gain * (target - clock->rate * (1 + rate_leak));
    clock->rate = HOP_CLAMP(pulled, -rate_limit, rate_limit);
}

/* The share of its difference from ours that a sender's clock may take away. */
static double influence(const hop_slot_clock *clock, const hop_frame_header *header,
                        hop_time arrival, unsigned peer_count)
{
    bool is_source = header->sender == clock->source;
    if (is_disciplined(clock, arrival))
        return is_source ? 1 : 0;
    if (hop_slot_clock_is_copying(clock, arrival))
        return is_source || !header->newcomer ? 1 : 0;
    return header->newcomer ? 0 : fmax(least_gain, 1 / (1 + 0.5 * (peer_count + 1)));
}

static void pull_phase(hop_slot_clock *clock, hop_peer_clock *peer, hop_time arrival, int64_t ahead,
                       double gain)
{
    double pull = (double)(arrival - peer->pulled_at) /
                  (double)(FULL_PULL_FRAMES * hop_frame_length(clock->plan));
    if (!hop_slot_clock_is_copying(clock, arrival))
        gain *= HOP_CLAMP(pull, 0, 1);
    shift(clock, arrival, (int64_t)(gain * (double)ahead));
    peer->pulled_at = arrival;
}

/* A copy is not given up while its source is still copying. */
static void keep_copying(hop_slot_clock *clock, hop_time arrival)
{
    hop_time frame = hop_frame_length(clock->plan);
    clock->copying_until = hop_earlier(arrival + COPYING_FRAMES * frame,
                                       clock->adopted_at + COPYING_LIMIT_FRAMES * frame);
}

/* Takes the sender as the source if it is the best way to a pulse. Returns whether it is. */
static bool follow_pulse(hop_slot_clock *clock, const hop_frame *frame, hop_time arrival)
{
    if (!frame->has_hello || !frame->hello.stamp.disciplined)
        return false;
    hop_pulse_mark mark = frame->hello.stamp.pulse;
    mark.hops = (uint8_t)HOP_MIN(mark.hops + 1, UINT8_MAX);
    int newer_by = is_marked_within(clock, arrival, MARK_MEMORY_HOLDOVERS)
                       ? (int16_t)(mark.second - clock->mark.second)
                       : INT16_MAX;
    bool preferred = frame->header.sender == clock->source || mark.hops < clock->mark.hops;
    /* Any neighbour may be first with one second; two ahead means that the source has failed. */
    int needed = !is_disciplined(clock, arrival) ? 1 : preferred ? 0 : 2;
    if (newer_by < needed)
        return false;
    if (newer_by > 0)
        clock->marked_at = arrival;
    clock->mark = mark;
    clock->source = frame->header.sender;
    return true;
}

static bool should_adopt(hop_slot_clock *clock, const hop_frame *frame, hop_time arrival,
                         int64_t ahead)
{
    if (follow_pulse(clock, frame, arrival))
        return llabs(ahead) > tolerance(clock);
    return frame->has_hello && ahead > tolerance(clock) && !is_disciplined(clock, arrival);
}

static void follow(hop_slot_clock *clock, hop_peer_clock *peer, const hop_frame *frame,
                   hop_time arrival, int64_t ahead, double gain)
{
    pull_phase(clock, peer, arrival, ahead, gain);
    if (!frame->has_hello)
        return;
    pull_rate(clock, peer, frame->hello.stamp.rate, gain);
    if (gain > 0 && !frame->header.newcomer && baseline_frames(clock, peer) >= COPY_BASELINE_FRAMES)
        clock->copying_until = hop_earlier(clock->copying_until, arrival);
}

hop_timing hop_slot_clock_hear(hop_slot_clock *clock, hop_peer_clock *peer, const hop_frame *frame,
                               hop_time arrival, unsigned peer_count)
{
    const hop_slot_plan *plan = clock->plan;
    int64_t slot = frame->has_hello ? frame->hello.stamp.slot : hop_slot_nearest(clock, arrival);
    if (slot > INT64_MAX / 4 / plan->slot)
        return HOP_TIMING_APART;
    int64_t ahead = slot * plan->slot + delay_from(clock, peer) - network_time(clock, arrival);
    bool adopting = should_adopt(clock, frame, arrival, ahead);
    if (frame->has_hello)
        measure_skew(peer, frame->hello.stamp, arrival);
    if (adopting) {
        clock->source = frame->header.sender;
        clock->adopted_at = arrival;
    } else if (llabs(ahead) > tolerance(clock)) {
        peer->in_step = false;
        return HOP_TIMING_APART;
    }
    if (adopting || (frame->header.newcomer && frame->header.sender == clock->source &&
                     hop_slot_clock_is_copying(clock, arrival)))
        keep_copying(clock, arrival);
    peer->in_step |= frame->has_hello;
    if (!peer->in_step)
        return HOP_TIMING_IN_STEP; /* as far as its phase shows; only a hello gives the slot */
    double gain = influence(clock, &frame->header, arrival, peer_count);
    follow(clock, peer, frame, arrival, ahead, gain);
    return adopting ? HOP_TIMING_ADOPTED : HOP_TIMING_IN_STEP;
}

/* How much faster the pulses run than this clock. Infinite without an earlier one to go by. */
static double pulse_rate(const hop_slot_clock *clock, hop_time edge, uint32_t second)
{
    if (edge <= clock->pulse_edge)
        return INFINITY;
    double seconds = (double)second - (double)clock->pulse_second;
    return seconds / hop_to_seconds(edge - clock->pulse_edge) - 1;
}

bool hop_slot_clock_pulse(hop_slot_clock *clock, hop_time edge, uint32_t second)
{
    int64_t time = (int64_t)second * HOP_SECOND, ahead = time - network_time(clock, edge);
    bool jumps = llabs(ahead) > tolerance(clock);
    bool is_stray = jumps && is_disciplined(clock, edge) && clock->mark.hops == 0;
    if (is_stray || (time / clock->plan->slot) >> SLOT_NUMBER_BITS)
        return false;
    double rate = pulse_rate(clock, edge, second);
    clock->pulse_edge = edge;
    clock->pulse_second = second;
    if (fabs(rate) > rate_limit)
        return false;
    shift(clock, edge, ahead);
    clock->rate = rate;
    clock->source = HOP_NOBODY;
    clock->mark = (hop_pulse_mark){.second = (uint16_t)second};
    clock->marked_at = clock->copying_until = edge;
    return jumps;
}
