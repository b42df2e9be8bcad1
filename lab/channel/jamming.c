/* A jammer starts and stops on the very sample. Its level is held across each tile. */
#include "lab/channel/jamming.h"

#include "core/random.h"
#include "phy/modem.h"

/* One jammer's part of a tile: `shape`, of power 1, times `gain`. */
typedef struct {
    hop_tile shape;
    double complex gain;
} jammer_tile;

static void make_noise(const hop_medium *medium, uint64_t key, int64_t first, hop_tile *tile)
{
    static const hop_tile silence;
    float complex noise[HOP_TILE];
    medium->kernels->add_noise(&silence, key, first, noise);
    for (size_t i = 0; i < HOP_TILE; i++) {
        tile->real[i] = crealf(noise[i]);
        tile->imaginary[i] = cimagf(noise[i]);
    }
}

/* False when nothing of the jammer reaches the listener. */
static bool make_tile(const hop_medium *medium, const hop_listener *listener, size_t jammer,
                      int64_t first, jammer_tile *tile)
{
    hop_time time = hop_medium_time_of(medium, listener->clock, first);
    hop_jammer_signal signal = hop_world_jammer(medium->world, jammer, listener->node, time);
    if (signal.level <= 0)
        return false;
    uint64_t key = hop_hash(listener->noise_key, jammer);
    if (medium->spec->jammers[jammer].kind == HOP_JAMMER_NOISE) {
        make_noise(medium, key, first, &tile->shape);
        tile->gain = sqrt(signal.level);
        return true;
    }
    double step = signal.frequency_hz * medium->sample_period_ns * 1e-9;
    step /= 1 + listener->clock.error;
    hop_tile_fill_tone(&tile->shape, step);
    tile->gain = sqrt(signal.level / HOP_SAMPLES_PER_SYMBOL) *
                 hop_phasor_of(step * (double)first + hop_unit_interval(key));
    return true;
}

static void add_part(const jammer_tile *tile, hop_tile *sum)
{
    float real = (float)creal(tile->gain), imaginary = (float)cimag(tile->gain);
    for (size_t i = 0; i < HOP_TILE; i++) {
        sum->real[i] += real * tile->shape.real[i] - imaginary * tile->shape.imaginary[i];
        sum->imaginary[i] += real * tile->shape.imaginary[i] + imaginary * tile->shape.real[i];
    }
}

void hop_jamming_add(const hop_medium *medium, const hop_listener *listener, int64_t tile_first,
                     hop_tile *sum)
{
    int64_t tile_end = tile_first + HOP_TILE;
    for (size_t i = 0; i < medium->spec->jammer_count; i++) {
        const hop_jammer_spec *spec = &medium->spec->jammers[i];
        int64_t first = hop_medium_sample_at(medium, listener->clock, spec->start);
        int64_t end = spec->stop == HOP_NEVER
                          ? tile_end
                          : hop_medium_sample_at(medium, listener->clock, spec->stop);
        jammer_tile tile;
        if (first >= tile_end || end <= tile_first ||
            !make_tile(medium, listener, i, tile_first, &tile))
            continue;
        hop_tile_erase(&tile.shape, tile_first, tile_first, first);
        hop_tile_erase(&tile.shape, tile_first, end, tile_end);
        add_part(&tile, sum);
    }
}
