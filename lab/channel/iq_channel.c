/*
 * A burst is stored once, and each ray of it is posted to its receiver's inbox. Receiving reads
 * only that inbox, so the work follows the links in use. Buffers grow to the busiest moment, and
 * stay.
 */
#include "lab/channel/iq_channel.h"

#include <stdlib.h>
#include <string.h>

#include "core/numeric.h"
#include "core/random.h"
#include "lab/channel/jamming.h"
#include "phy/modem.h"

#define BURSTS_WAITING_MAX 256 /* at each node */

typedef struct sent_burst {
    hop_emission emission; /* first, so that an arrival leads back to its burst */
    size_t listeners;      /* arrivals that still point here */
    float *storage;
    size_t capacity;
    struct sent_burst *next;
} sent_burst;

typedef struct {
    hop_listener listener;
    hop_time received_until;

    sent_burst *bursts; /* its own */
    size_t burst_count;

    /* In a fixed order, because the order of a sum changes its last bits. */
    hop_arrival_plan *inbox;
    size_t inbox_count, inbox_capacity;

    float complex *samples;
    size_t sample_capacity;
} station;

struct hop_iq_channel {
    hop_medium medium;
    hop_earshot *earshot;
    hop_time advanced_to;
    sent_burst *spare_bursts;
    size_t station_count;
    station stations[];
};

hop_iq_channel *hop_iq_channel_create(const hop_flowgraph *flowgraph, const hop_world *world,
                                      hop_error *error)
{
    hop_iq_channel *channel = calloc(1, sizeof *channel + flowgraph->node_count * sizeof(station));
    if (!channel) {
        hop_fail_memory(error);
        return NULL;
    }
    channel->earshot = hop_earshot_create(world, error);
    if (!channel->earshot) {
        free(channel);
        return NULL;
    }
    double sample_rate = flowgraph->radio.profile.symbol_rate * HOP_SAMPLES_PER_SYMBOL;
    channel->medium.world = world;
    channel->medium.spec = &flowgraph->channel;
    channel->medium.sample_period_ns = (double)HOP_SECOND / sample_rate;
    channel->medium.kernels = hop_tile_kernels_fastest();
    hop_delay_bank_design(&channel->medium.delays);
    channel->station_count = flowgraph->node_count;
    for (size_t i = 0; i < flowgraph->node_count; i++) {
        hop_random random = hop_random_stream(flowgraph->seed, "noise", flowgraph->nodes[i].id);
        channel->stations[i].listener =
            (hop_listener){i, hop_world_clock(world, i), hop_random_bits(&random)};
    }
    return channel;
}

static void free_bursts(sent_burst *burst)
{
    while (burst) {
        sent_burst *next = burst->next;
        free(burst->storage);
        free(burst);
        burst = next;
    }
}

void hop_iq_channel_destroy(hop_iq_channel *channel)
{
    if (!channel)
        return;
    for (size_t i = 0; i < channel->station_count; i++) {
        free_bursts(channel->stations[i].bursts);
        free(channel->stations[i].inbox);
        free(channel->stations[i].samples);
    }
    free_bursts(channel->spare_bursts);
    hop_earshot_destroy(channel->earshot);
    free(channel);
}

/* The array with room for that many items, perhaps moved; NULL, and no change, without memory. */
static void *with_room(void *items, size_t *capacity, size_t needed, size_t item_size)
{
    if (items && needed <= *capacity)
        return items;
    size_t roomy = needed + needed / 2 + 1;
    void *grown = reallocarray(items, roomy, item_size);
    if (grown)
        *capacity = roomy;
    return grown;
}

static void fill_burst(sent_burst *burst, size_t sender, hop_device_samples run)
{
    float *real = burst->storage + HOP_EMISSION_MARGIN;
    float *imaginary = real + run.count + HOP_EMISSION_MARGIN;
    const size_t margin_size = HOP_EMISSION_MARGIN * sizeof(float);
    memset(burst->storage, 0, margin_size);
    memset(real + run.count, 0, margin_size);
    memset(imaginary + run.count, 0, margin_size);
    for (size_t i = 0; i < run.count; i++) {
        real[i] = crealf(run.samples[i]);
        imaginary[i] = cimagf(run.samples[i]);
    }
    burst->emission = (hop_emission){sender, run.first, run.count, real, imaginary};
}

/* Copies the samples into a spare burst, which joins the sender's own. NULL without memory. */
static sent_burst *store_burst(hop_iq_channel *channel, size_t sender, hop_device_samples run)
{
    if (!channel->spare_bursts)
        channel->spare_bursts = calloc(1, sizeof(sent_burst));
    sent_burst *burst = channel->spare_bursts;
    if (!burst)
        return NULL;
    float *storage = with_room(burst->storage, &burst->capacity,
                               2 * run.count + 3 * HOP_EMISSION_MARGIN, sizeof *storage);
    if (!storage)
        return NULL;
    burst->storage = storage;
    fill_burst(burst, sender, run);

    station *own = &channel->stations[sender];
    channel->spare_bursts = burst->next;
    burst->next = own->bursts;
    own->bursts = burst;
    own->burst_count++;
    return burst;
}

/* Runs before anything is posted, so that a burst reaches all of its receivers or none. */
static bool prepare_inboxes(hop_iq_channel *channel, hop_hearings heard, hop_time start)
{
    size_t taps = hop_world_tap_count(channel->medium.world);
    for (size_t i = 0; i < heard.count; i++) {
        station *receiver = &channel->stations[heard.items[i].to];
        hop_arrival_plan *inbox = with_room(receiver->inbox, &receiver->inbox_capacity,
                                            receiver->inbox_count + taps, sizeof *inbox);
        if (inbox)
            receiver->inbox = inbox;
        if (!inbox || start < receiver->received_until)
            return false;
    }
    return true;
}

static bool goes_before(const hop_arrival_plan *a, const hop_arrival_plan *b)
{
    if (a->first != b->first)
        return a->first < b->first;
    if (a->emission->sender != b->emission->sender)
        return a->emission->sender < b->emission->sender;
    return a->ray.tap < b->ray.tap;
}

static void post_arrival(hop_iq_channel *channel, sent_burst *burst, const hop_ray *ray)
{
    station *receiver = &channel->stations[ray->to];
    hop_arrival_plan arrival = hop_arrival_plan_for(&channel->medium, &burst->emission, ray);
    size_t place = receiver->inbox_count++;
    for (; place > 0 && goes_before(&arrival, &receiver->inbox[place - 1]); place--)
        receiver->inbox[place] = receiver->inbox[place - 1];
    receiver->inbox[place] = arrival;
    burst->listeners++;
}

/* How many of the burst's samples leave before its sender is switched off. */
static size_t powered_count(const hop_iq_channel *channel, size_t node, hop_device_samples burst,
                            hop_time start)
{
    const hop_medium *medium = &channel->medium;
    if (!hop_world_is_on(medium->world, node, start))
        return 0;
    hop_time off = hop_world_next_switch(medium->world, node, start);
    if (off == HOP_NEVER)
        return burst.count;
    int64_t left =
        hop_medium_sample_at(medium, channel->stations[node].listener.clock, off) - burst.first;
    return (size_t)HOP_CLAMP(left, 0, (int64_t)burst.count);
}

bool hop_iq_channel_transmit(hop_iq_channel *channel, size_t node, hop_device_samples burst)
{
    const hop_medium *medium = &channel->medium;
    const station *sender = &channel->stations[node];
    hop_time start = hop_medium_time_of(medium, sender->listener.clock, burst.first);
    if (start < hop_later(channel->advanced_to, sender->received_until) ||
        sender->burst_count == BURSTS_WAITING_MAX)
        return false;
    burst.count = powered_count(channel, node, burst, start);
    if (burst.count == 0)
        return true;

    hop_hearings heard = hop_earshot_find_reached(channel->earshot, node, start);
    sent_burst *stored =
        prepare_inboxes(channel, heard, start) ? store_burst(channel, node, burst) : NULL;
    for (size_t i = 0; stored && i < heard.count; i++) {
        for (size_t tap = 0; tap < hop_world_tap_count(medium->world); tap++) {
            hop_ray ray = hop_world_ray(medium->world, node, &heard.items[i], tap);
            post_arrival(channel, stored, &ray);
        }
    }
    return stored;
}

static int64_t end_of(const sent_burst *burst)
{
    return burst->emission.first + (int64_t)burst->emission.count;
}

static void render_tile(const hop_medium *medium, const station *receiver, int64_t first,
                        float complex *out)
{
    hop_tile sum = {0};
    for (size_t i = 0; i < receiver->inbox_count; i++)
        hop_arrival_add(medium, &receiver->inbox[i], first, &sum);
    hop_jamming_add(medium, &receiver->listener, first, &sum);
    for (const sent_burst *own = receiver->bursts; own; own = own->next)
        hop_tile_erase(&sum, first, own->emission.first, end_of(own));
    medium->kernels->add_noise(&sum, receiver->listener.noise_key, first, out);
}

hop_device_samples hop_iq_channel_receive(hop_iq_channel *channel, size_t node, hop_time from,
                                          hop_time until)
{
    station *receiver = &channel->stations[node];
    int64_t first = hop_medium_sample_at(&channel->medium, receiver->listener.clock, from);
    int64_t end =
        hop_medium_sample_at(&channel->medium, receiver->listener.clock, hop_later(from, until));
    int64_t aligned = first - first % HOP_TILE;
    float complex *samples = with_room(receiver->samples, &receiver->sample_capacity,
                                       (size_t)(end - aligned + HOP_TILE), sizeof *samples);
    if (!samples)
        return (hop_device_samples){.first = first};
    receiver->samples = samples;
    receiver->received_until = hop_later(receiver->received_until, until);
    for (int64_t tile = aligned; tile < end; tile += HOP_TILE)
        render_tile(&channel->medium, receiver, tile, samples + (tile - aligned));
    return (hop_device_samples){first, (size_t)(end - first), samples + (first - aligned)};
}

static void forget_arrivals(station *receiver, int64_t before)
{
    size_t kept = 0;
    for (size_t i = 0; i < receiver->inbox_count; i++) {
        const hop_arrival_plan *arrival = &receiver->inbox[i];
        if (arrival->end <= before)
            ((sent_burst *)arrival->emission)->listeners--;
        else if (kept++ < i)
            receiver->inbox[kept - 1] = *arrival;
    }
    receiver->inbox_count = kept;
}

static void recycle_bursts(hop_iq_channel *channel, station *sender, int64_t before)
{
    for (sent_burst **place = &sender->bursts; *place;) {
        sent_burst *burst = *place;
        if (burst->listeners > 0 || end_of(burst) > before) {
            place = &burst->next;
            continue;
        }
        *place = burst->next;
        burst->next = channel->spare_bursts;
        channel->spare_bursts = burst;
        sender->burst_count--;
    }
}

void hop_iq_channel_advance(hop_iq_channel *channel, hop_time time)
{
    channel->advanced_to = hop_later(channel->advanced_to, time);
    station *end = channel->stations + channel->station_count;
    for (station *each = channel->stations; each < end; each++)
        forget_arrivals(each, hop_medium_sample_at(&channel->medium, each->listener.clock, time));
    for (station *each = channel->stations; each < end; each++)
        recycle_bursts(channel, each,
                       hop_medium_sample_at(&channel->medium, each->listener.clock, time));
}
