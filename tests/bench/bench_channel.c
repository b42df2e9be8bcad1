/* The IQ channel's speed on one core: its kernels alone, then whole networks of two sizes. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "lab/channel/iq_channel.h"
#include "lab/channel/kernels.h"

#define TILES 500000
#define BURST_SAMPLES 1900
#define SLOT HOP_MILLISECOND
#define SAMPLE_PERIOD 500

static double cpu_seconds(void)
{
    return (double)clock() / CLOCKS_PER_SEC;
}

static void time_kernels(const char *name, const hop_tile_kernels *kernels)
{
    static hop_delay_bank bank;
    static const float silence[4 * HOP_TILE];
    hop_delay_bank_design(&bank);
    hop_tile signal = {0}, sum = {0}, turn = {0};
    float complex out[HOP_TILE];

    double start = cpu_seconds();
    for (int64_t tile = 0; tile < TILES; tile++)
        kernels->add_noise(&sum, 1, tile * HOP_TILE, out);
    double middle = cpu_seconds();
    for (int tile = 0; tile < TILES; tile++) {
        kernels->resample(&bank, (hop_tile_source){silence, silence, 20.3, 1.0001}, &signal);
        kernels->mix(&signal, (hop_tile_gain){1, 0, &turn}, &sum);
    }
    double millions = TILES * HOP_TILE / 1e6;
    printf("%-9s kernels: noise %5.0f Msamples/s, resampling and mixing %5.0f Msamples/s\n", name,
           millions / (middle - start), millions / (cpu_seconds() - middle));
}

/* Nodes in a ring, each of which hears its two neighbours. */
static hop_flowgraph make_ring(size_t count)
{
    static hop_timeline_point snr = {0, 20};
    hop_flowgraph ring = {
        .radio.profile.symbol_rate = 1e6,
        .channel = {.links = calloc(2 * count, sizeof(hop_link_spec)), .link_count = 2 * count},
        .nodes = calloc(count, sizeof(hop_node_spec)),
        .node_count = count,
    };
    if (!ring.nodes || !ring.channel.links)
        abort();
    for (size_t i = 0; i < count; i++) {
        hop_node_id id = (hop_node_id)i, next = (hop_node_id)((i + 1) % count);
        ring.nodes[i] = (hop_node_spec){.id = id, .ppm = (double)(i % 7), .power_off = HOP_NEVER};
        ring.channel.links[2 * i] = (hop_link_spec){.from = id, .to = next, .snr_db = {&snr, 1}};
        ring.channel.links[2 * i + 1] =
            (hop_link_spec){.from = next, .to = id, .snr_db = {&snr, 1}};
    }
    return ring;
}

/* Every fifth node sends in every slot. */
static void time_ring(size_t count, size_t slots)
{
    static float complex burst[BURST_SAMPLES];
    hop_flowgraph ring = make_ring(count);
    hop_world *world = hop_world_create(&ring, NULL);
    hop_iq_channel *channel = world ? hop_iq_channel_create(&ring, world, NULL) : NULL;
    if (!channel)
        abort();
    double start = cpu_seconds(), samples = 0;
    for (size_t slot = 0; slot < slots; slot++) {
        hop_time now = (hop_time)slot * SLOT;
        for (size_t node = slot % 5; node < count; node += 5) {
            hop_time reading = hop_clock_reading(hop_world_clock(world, node), now + 4 * SLOT);
            hop_iq_channel_transmit(
                channel, node, (hop_device_samples){reading / SAMPLE_PERIOD, BURST_SAMPLES, burst});
        }
        for (size_t node = 0; node < count; node++)
            samples += (double)hop_iq_channel_receive(channel, node, now, now + SLOT).count;
        hop_iq_channel_advance(channel, now + SLOT);
    }
    printf("ring of %4zu nodes: %5.0f Msamples/s received\n", count,
           samples / 1e6 / (cpu_seconds() - start));
    hop_iq_channel_destroy(channel);
    hop_world_destroy(world);
    free(ring.nodes);
    free(ring.channel.links);
}

int main(void)
{
    time_kernels("portable", hop_tile_kernels_portable());
    time_kernels("fastest", hop_tile_kernels_fastest());
    time_ring(5, 10000);
    time_ring(1000, 100);
    return 0;
}
