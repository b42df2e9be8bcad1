/* The table of modes, and the size of a burst in each. */
#include "phy/format.h"

#include "core/numeric.h"

#define UNIFORM_THETA 22.5f

static const struct {
    unsigned bits;
    hop_rate rate;
    float needed_snr_db; /* for 64 bytes: from `softhop ber`, or theory when uncoded */
} modes[HOP_MODE_COUNT] = {
    [HOP_MODE_BPSK_1_2] = {1, HOP_RATE_1_2, -1.2f}, [HOP_MODE_QPSK_1_2] = {2, HOP_RATE_1_2, 1.8f},
    [HOP_MODE_QPSK_3_4] = {2, HOP_RATE_3_4, 5.0f},  [HOP_MODE_8PSK_1_2] = {3, HOP_RATE_1_2, 5.1f},
    [HOP_MODE_8PSK_2_3] = {3, HOP_RATE_2_3, 7.7f},  [HOP_MODE_8PSK_5_6] = {3, HOP_RATE_5_6, 10.7f},
    [HOP_MODE_LAYERED] = {3, HOP_RATE_1_2, 1.8f},   [HOP_MODE_BPSK] = {1, HOP_UNCODED, 9.3f},
    [HOP_MODE_QPSK] = {2, HOP_UNCODED, 12.3f},      [HOP_MODE_8PSK] = {3, HOP_UNCODED, 17.4f},
};

static float radians(float degrees)
{
    return degrees * (float)M_PI / 180;
}

static hop_constellation constellation_of(const hop_header *header)
{
    unsigned bits = modes[header->mode].bits;
    /* The header carries half degrees, and the points must lie where it says. */
    float theta =
        header->mode == HOP_MODE_LAYERED ? roundf(2 * header->theta_degrees) / 2 : UNIFORM_THETA;
    float angle = radians(bits == 1 ? 0 : bits == 2 ? 45 : 45 - theta);
    return (hop_constellation){bits, cosf(angle), sinf(angle)};
}

static bool is_possible(const hop_header *header)
{
    if ((unsigned)header->mode >= HOP_MODE_COUNT || header->base_size < 1 ||
        header->base_size > HOP_MODEM_BYTES_MAX)
        return false;
    if (header->mode != HOP_MODE_LAYERED)
        return header->extra_size == 0;
    return header->extra_size <= HOP_MODEM_BYTES_MAX && header->theta_degrees >= HOP_THETA_MIN &&
           header->theta_degrees <= HOP_THETA_MAX;
}

bool hop_layout_of(const hop_header *header, hop_layout *layout)
{
    if (!is_possible(header))
        return false;
    hop_rate rate = modes[header->mode].rate;
    unsigned base_planes = header->mode == HOP_MODE_LAYERED ? 2 : modes[header->mode].bits;
    *layout = (hop_layout){
        .constellation = constellation_of(header),
        .base = {.rate = rate, .planes = base_planes, .size = header->base_size},
        .extra = {.rate = rate, .first_plane = 2, .planes = 1, .size = header->extra_size},
    };
    size_t base = hop_layer_symbols_needed(&layout->base);
    size_t extra = header->extra_size ? hop_layer_symbols_needed(&layout->extra) : 0;
    layout->data_symbols = layout->base.symbols = layout->extra.symbols = HOP_MAX(base, extra);
    layout->blocks = (layout->data_symbols + HOP_BLOCK_DATA - 1) / HOP_BLOCK_DATA;
    layout->symbols = HOP_OPENING_SYMBOLS + layout->blocks + layout->data_symbols;
    layout->samples = HOP_SAMPLES_PER_SYMBOL * layout->symbols + 2 * HOP_PULSE_REACH;
    return true;
}

size_t hop_burst_samples(hop_mode mode, size_t base_size, size_t extra_size)
{
    hop_header header = {mode, HOP_THETA_DEFAULT, base_size, extra_size};
    hop_layout layout;
    return hop_layout_of(&header, &layout) ? layout.samples : 0;
}

float hop_base_snr_db(hop_mode mode, float theta_degrees)
{
    if ((unsigned)mode >= HOP_MODE_COUNT)
        return INFINITY;
    if (mode != HOP_MODE_LAYERED)
        return modes[mode].needed_snr_db;
    /* A fit to what spreading each pair costs over QPSK: 0.7 dB at 15 degrees, 1.8 at 22.5. */
    return modes[mode].needed_snr_db + 0.7f * powf(theta_degrees / 15, 2.3f);
}

/* Once the quadrant is known, the third bit is BPSK with amplitude sin(theta). */
float hop_extra_snr_db(float theta_degrees)
{
    const float rate_half_bpsk_db = -0.9f;
    return rate_half_bpsk_db - 20 * log10f(sinf(radians(theta_degrees)));
}
