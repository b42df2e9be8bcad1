/* The air as whole bursts: each is stored once, and told to the listeners within earshot. */
#include <stdlib.h>
#include <string.h>
#include <utlist.h>

#include "core/numeric.h"
#include "lab/frame/listener.h"
#include "lab/run/air.h"

typedef struct stored_burst {
    hop_transmission sent;
    hop_time last_heard; /* its end at the farthest receiver */
    struct stored_burst *prev, *next;
    uint8_t bytes[];
} stored_burst;

typedef struct {
    hop_air air;
    const hop_flowgraph *flowgraph;
    hop_message_sink receptions;
    hop_earshot *earshot;
    hop_listening shared;
    double sample_ns, least_audible_snr;
    hop_time now;
    stored_burst *bursts; /* oldest first */
    hop_listener listeners[];
} frame_air;

static hop_bytes copy_to(uint8_t *room, hop_bytes bytes)
{
    if (bytes.size)
        memcpy(room, bytes.data, bytes.size);
    return (hop_bytes){room, bytes.size};
}

/* Like a device, it starts a burst on one of the sender's samples. */
static stored_burst *store(frame_air *air, size_t sender, const hop_burst *burst, hop_error *error)
{
    hop_bytes base = burst->layers.base, extra = burst->layers.extra;
    hop_header header = {burst->mode, (float)air->flowgraph->radio.theta_degrees, base.size,
                         extra.size};
    hop_burst_form form;
    if (!hop_burst_form_of(&header, &form)) {
        hop_fail(error, HOP_FAILED, "a %s burst cannot carry %zu + %zu bytes",
                 hop_mode_name(burst->mode), base.size, extra.size);
        return NULL;
    }
    stored_burst *stored = malloc(sizeof *stored + base.size + extra.size);
    if (!stored) {
        hop_fail_memory(error);
        return NULL;
    }
    hop_time start = llround(round((double)burst->start / air->sample_ns) * air->sample_ns);
    hop_layers layers = {copy_to(stored->bytes, base), copy_to(stored->bytes + base.size, extra)};
    *stored =
        (stored_burst){.sent = {.form = form,
                                .burst = {start, burst->mode, layers, burst->boost_db},
                                .key = hop_hash(air->listeners[sender].key, (uint64_t)start),
                                .length = llround((double)form.layout.samples * air->sample_ns)}};
    DL_APPEND(air->bursts, stored);
    return stored;
}

/* The level is the one in the middle of the burst. */
static bool spread(frame_air *air, size_t sender, stored_burst *stored, hop_span on_air)
{
    hop_arrival own = {on_air.from, on_air.until, .snr = HOP_OWN_BURST};
    bool told = hop_listener_add(&air->listeners[sender], &air->shared, &own, air->now);
    hop_time length = stored->sent.length;
    hop_hearings hearings =
        hop_earshot_find_reached(air->earshot, sender, on_air.from + length / 2);
    double gain = hop_from_db(stored->sent.burst.boost_db);
    for (size_t i = 0; told && i < hearings.count; i++) {
        const hop_hearing *hearing = &hearings.items[i];
        double snr = hearing->snr * gain;
        hop_arrival arrival = {on_air.from + hearing->delay, on_air.until + hearing->delay,
                               (float)snr, (float)hearing->carrier_offset_hz,
                               snr > air->least_audible_snr ? &stored->sent : NULL};
        stored->last_heard = hop_later(stored->last_heard, arrival.start + length);
        told = hop_listener_add(&air->listeners[hearing->to], &air->shared, &arrival, air->now);
    }
    return told;
}

static bool transmit(hop_air *base, const hop_message *message, hop_error *error)
{
    frame_air *air = (frame_air *)base;
    const hop_world *world = air->shared.world;
    hop_reader body = hop_reader_on(message->body);
    hop_burst burst;
    if (!hop_burst_decode(&body, &burst))
        return hop_message_fail(message, error);
    stored_burst *stored = store(air, message->node, &burst, error);
    if (!stored)
        return false;
    hop_time start =
        hop_clock_true_time(hop_world_clock(world, message->node), stored->sent.burst.start);
    if (start < air->now)
        return hop_fail(error, HOP_FAILED, "a burst came too late for the channel");
    if (!hop_world_is_on(world, message->node, start))
        return true;
    hop_time off = hop_world_next_switch(world, message->node, start);
    hop_span on_air = {start, hop_earlier(start + stored->sent.length, off)};
    return spread(air, message->node, stored, on_air) || hop_fail_memory(error);
}

static bool report(frame_air *air, size_t node, const hop_arrival *arrival,
                   const hop_verdict *verdict, hop_error *error)
{
    const hop_burst *burst = &arrival->sent->burst;
    hop_time start = arrival->start + (hop_time)(verdict->timing_error * air->sample_ns);
    hop_reception reception = {
        .start = hop_clock_reading(hop_world_clock(air->shared.world, node), start),
        .duration = arrival->sent->length,
        .mode = burst->mode,
        .snr_db = (float)verdict->snr_db,
        .cfo_hz = (float)(verdict->carrier_offset * air->flowgraph->radio.profile.symbol_rate),
        .layers = {verdict->passed[HOP_BASE_LAYER] ? burst->layers.base : (hop_bytes){0},
                   verdict->passed[HOP_EXTRA_LAYER] ? burst->layers.extra : (hop_bytes){0}},
        .had_extra = burst->layers.extra.size > 0,
        .base_count = verdict->counts[HOP_BASE_LAYER],
        .extra_count = verdict->counts[HOP_EXTRA_LAYER],
    };
    uint8_t buffer[HOP_MESSAGE_BODY_MAX];
    hop_writer body = hop_writer_on(buffer, sizeof buffer);
    hop_reception_encode(&body, &reception);
    hop_message message = {HOP_MESSAGE_RECEPTION, start + reception.duration, node,
                           hop_written(&body)};
    return air->receptions.post(air->receptions.context, &message, error);
}

static void free_oldest(frame_air *air)
{
    stored_burst *oldest = air->bursts;
    DL_DELETE(air->bursts, oldest);
    free(oldest);
}

static bool advance(hop_air *base, hop_span block, hop_error *error)
{
    frame_air *air = (frame_air *)base;
    hop_time needed_from = block.until;
    for (size_t node = 0; node < air->flowgraph->node_count; node++) {
        hop_listener *listener = &air->listeners[node];
        hop_arrival arrival;
        hop_verdict verdict;
        while (listener->waiting_from < block.until &&
               hop_listener_next(listener, &air->shared, block.until, &arrival, &verdict))
            if (!report(air, node, &arrival, &verdict, error))
                return false;
        needed_from = hop_earlier(needed_from, listener->waiting_from);
    }
    air->now = block.until;
    while (air->bursts && air->bursts->last_heard < needed_from)
        free_oldest(air);
    return true;
}

static void destroy(hop_air *base)
{
    frame_air *air = (frame_air *)base;
    while (air->bursts)
        free_oldest(air);
    for (size_t node = 0; node < air->flowgraph->node_count; node++)
        hop_listener_release(&air->listeners[node]);
    hop_earshot_destroy(air->earshot);
    free(air->shared.steps);
    free(air);
}

hop_air *hop_frame_air_create(const hop_scenario *scenario, hop_message_sink receptions,
                              hop_error *error)
{
    const hop_flowgraph *flowgraph = scenario->flowgraph;
    frame_air *air = calloc(1, sizeof *air + flowgraph->node_count * sizeof *air->listeners);
    if (!air) {
        hop_fail_memory(error);
        return NULL;
    }
    air->air = (hop_air){transmit, advance, destroy};
    air->flowgraph = flowgraph;
    air->receptions = receptions;
    air->shared.world = scenario->world;
    air->shared.symbol_ns = (double)HOP_SECOND / flowgraph->radio.profile.symbol_rate;
    hop_judge_init(&air->shared.judge, flowgraph->radio.theta_degrees);
    air->sample_ns = air->shared.symbol_ns / HOP_SAMPLES_PER_SYMBOL;
    air->least_audible_snr = hop_least_audible_snr();
    for (size_t node = 0; node < flowgraph->node_count; node++) {
        hop_random draws = hop_random_stream(flowgraph->seed, "frame", flowgraph->nodes[node].id);
        air->listeners[node] = hop_listener_at(node, draws.state);
    }
    air->earshot = hop_earshot_create(scenario->world, error);
    if (air->earshot)
        return &air->air;
    free(air);
    return NULL;
}
