#include "lab/live/outside.h"

#include <stdlib.h>
#include <string.h>

#include "core/numeric.h"
#include "lab/live/outside_link.h"
#include "phy/modem.h"

#define BURSTS_REMEMBERED 64 /* at each node: more than it can have waiting, one to a slot */

/* When a node transmits, and so hears nothing from outside. */
typedef struct {
    struct {
        int64_t first, end;
    } bursts[BURSTS_REMEMBERED];
    size_t count; /* ever */
} deafness;

struct hop_outside {
    const hop_gnuradio_spec *spec;
    double sample_rate;
    hop_outside_link links[HOP_GNURADIO_ITEMS_MAX];
    hop_gnuradio *interference[HOP_GNURADIO_ITEMS_MAX];
    hop_time elapsed; /* in all the blocks begun */
    int64_t position; /* of this block in the streams of interference */
    hop_sample_window sum;
    deafness nodes[];
};

static bool open_streams(hop_outside *outside, const hop_live *live, hop_error *error)
{
    const hop_gnuradio_spec *spec = outside->spec;
    for (size_t i = 0; i < spec->link_count; i++)
        if (!hop_outside_link_open(&outside->links[i], live, &spec->links[i], error))
            return hop_fail_in(error, "gnuradio.links.%zu", i);
    for (size_t i = 0; i < spec->interference_count; i++) {
        hop_gnuradio_settings settings = {HOP_GNURADIO_PULL, spec->interference[i].address,
                                          spec->timeout, live->pipes};
        outside->interference[i] = hop_gnuradio_open(settings, error);
        if (!outside->interference[i])
            return hop_fail_in(error, "gnuradio.interference.%zu", i);
    }
    return true;
}

hop_outside *hop_outside_open(const hop_live *live, hop_error *error)
{
    const hop_flowgraph *flowgraph = live->scenario->flowgraph;
    hop_outside *outside = calloc(1, sizeof *outside + flowgraph->node_count * sizeof(deafness));
    if (!outside) {
        hop_fail_memory(error);
        return NULL;
    }
    outside->spec = &flowgraph->gnuradio;
    outside->sample_rate = flowgraph->radio.profile.symbol_rate * HOP_SAMPLES_PER_SYMBOL;
    if (open_streams(outside, live, error))
        return outside;
    hop_outside_close(outside);
    return NULL;
}

void hop_outside_close(hop_outside *outside)
{
    if (!outside)
        return;
    for (size_t i = 0; i < HOP_GNURADIO_ITEMS_MAX; i++) {
        hop_outside_link_close(&outside->links[i]);
        hop_gnuradio_close(outside->interference[i]);
    }
    free(outside->sum.samples);
    free(outside);
}

bool hop_outside_transmit(hop_outside *outside, size_t node, hop_device_samples burst,
                          hop_error *error)
{
    deafness *own = &outside->nodes[node];
    size_t place = own->count++ % BURSTS_REMEMBERED;
    own->bursts[place].first = burst.first;
    own->bursts[place].end = burst.first + (int64_t)burst.count;
    for (size_t i = 0; i < outside->spec->link_count; i++)
        if (outside->links[i].from == node &&
            !hop_outside_link_transmit(&outside->links[i], burst, error))
            return false;
    return true;
}

bool hop_outside_begin(hop_outside *outside, hop_span block, hop_error *error)
{
    outside->position = llround(hop_to_seconds(outside->elapsed) * outside->sample_rate);
    outside->elapsed += block.until - block.from;
    for (size_t i = 0; i < outside->spec->link_count; i++)
        if (!hop_outside_link_feed(&outside->links[i], block, error))
            return hop_fail_in(error, "gnuradio.links.%zu", i);
    return true;
}

/* Points `received` at a copy of itself, unless it is that copy already. */
static bool take_copy(hop_sample_window *sum, hop_device_samples *received, hop_error *error)
{
    if (received->samples == sum->samples)
        return true;
    sum->first = sum->end = received->first;
    if (!hop_window_extend(sum, received->first + (int64_t)received->count, error))
        return false;
    memcpy(sum->samples, received->samples, received->count * sizeof *sum->samples);
    received->samples = sum->samples;
    return true;
}

static bool add_scaled(hop_outside *outside, hop_device_samples *received,
                       const float complex *samples, double power, hop_error *error)
{
    if (!take_copy(&outside->sum, received, error))
        return false;
    float gain = (float)sqrt(power);
    for (size_t i = 0; i < received->count; i++)
        outside->sum.samples[i] += gain * samples[i];
    return true;
}

static bool add_links(hop_outside *outside, size_t node, hop_device_samples *received,
                      hop_error *error)
{
    for (size_t i = 0; i < outside->spec->link_count; i++) {
        if (outside->links[i].to != node)
            continue;
        hop_device_samples output = *received;
        double power = hop_from_db(outside->spec->links[i].snr_db) / HOP_SAMPLES_PER_SYMBOL;
        if (!hop_outside_link_fetch(&outside->links[i], &output, error) ||
            !add_scaled(outside, received, output.samples, power, error))
            return hop_fail_in(error, "gnuradio.links.%zu", i);
    }
    return true;
}

static bool add_interference(hop_outside *outside, size_t node, hop_device_samples *received,
                             hop_error *error)
{
    for (size_t i = 0; i < outside->spec->interference_count; i++) {
        const hop_interference_spec *spec = &outside->spec->interference[i];
        if (!hop_node_set_has(spec->nodes, node))
            continue;
        hop_device_samples input = {outside->position, received->count, NULL};
        if (!hop_gnuradio_read(outside->interference[i], &input, error) ||
            !add_scaled(outside, received, input.samples, hop_from_db(spec->level_db), error))
            return hop_fail_in(error, "gnuradio.interference.%zu", i);
    }
    return true;
}

static void restore_while_deaf(hop_sample_window *sum, const deafness *own,
                               const float complex *original)
{
    for (size_t i = 0; i < BURSTS_REMEMBERED; i++) {
        int64_t end = HOP_MIN(own->bursts[i].end, sum->end);
        for (int64_t sample = HOP_MAX(own->bursts[i].first, sum->first); sample < end; sample++)
            *hop_window_at(sum, sample) = original[sample - sum->first];
    }
}

bool hop_outside_add(hop_outside *outside, size_t node, hop_device_samples *received,
                     hop_error *error)
{
    const float complex *original = received->samples;
    if (received->count == 0)
        return true;
    if (!add_links(outside, node, received, error) ||
        !add_interference(outside, node, received, error))
        return false;
    if (received->samples != original)
        restore_while_deaf(&outside->sum, &outside->nodes[node], original);
    return true;
}
