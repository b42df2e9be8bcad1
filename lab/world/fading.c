/*
 * Each wave leaves one end and reaches the other at angles of its own, so the autocorrelation is
 * the product of one J0 for each cause: Clarke's model when one node moves, and Akki and Haber's
 * when both do.
 */
#include "lab/world/fading.h"

#include "core/numeric.h"

#define SETS_BETWEEN_TAPS 11 /* so that no two taps of a link share their Doppler shifts */

static void design_taps(hop_fading *fading, const hop_channel_spec *channel)
{
    static const hop_tap_spec direct = {0};
    const hop_tap_spec *specs = channel->tap_count ? channel->taps : &direct;
    fading->tap_count = HOP_MAX(channel->tap_count, 1);
    double total = 0;
    for (size_t i = 0; i < fading->tap_count; i++)
        total += hop_from_db(specs[i].level_db);
    for (size_t i = 0; i < fading->tap_count; i++) {
        double power = hop_from_db(specs[i].level_db) / total;
        double scattered = channel->fading == HOP_FADING_NONE ? 0 : power;
        if (channel->fading == HOP_FADING_RICIAN && i == 0)
            scattered /= 1 + hop_from_db(channel->k_factor_db);
        fading->taps[i] = (hop_tap){specs[i].delay, sqrt(power - scattered), sqrt(scattered)};
    }
}

/* A signal that fills one symbol rate of band has a sinc for its autocorrelation. */
static void design_overlaps(hop_fading *fading, double symbol_rate)
{
    for (size_t i = 0; i < fading->tap_count; i++) {
        for (size_t j = 0; j < i; j++) {
            hop_time apart = fading->taps[i].delay - fading->taps[j].delay;
            double angle = M_PI * hop_to_seconds(apart) * symbol_rate;
            fading->overlaps[i][j] = apart ? sin(angle) / angle : 1;
        }
    }
}

void hop_fading_design(hop_fading *fading, const hop_flowgraph *flowgraph)
{
    design_taps(fading, &flowgraph->channel);
    design_overlaps(fading, flowgraph->radio.profile.symbol_rate);
    if (flowgraph->channel.fading == HOP_FADING_NONE)
        return;
    hop_random random = hop_random_stream(flowgraph->seed, "fading", 0);
    for (size_t cause = 0; cause < HOP_FADING_CAUSES; cause++) {
        for (size_t set = 0; set < HOP_WAVE_SETS; set++) {
            double shares[HOP_WAVES];
            hop_waves_spread(&random, ((double)set + 0.5) / HOP_WAVE_SETS, shares);
            for (size_t i = 0; i < HOP_WAVES; i++)
                fading->rates[cause][set].turns[i] = hop_wave_rate(cos(M_PI * shares[i]));
        }
    }
}

static double complex scatter(const hop_fading *fading, uint64_t key, size_t tap,
                              const hop_fading_progress *progress)
{
    hop_waves phases = hop_waves_start(hop_hash(key, tap));
    for (size_t cause = 0; cause < HOP_FADING_CAUSES; cause++, key /= HOP_WAVE_SETS) {
        size_t set = (key + tap * SETS_BETWEEN_TAPS) % HOP_WAVE_SETS;
        hop_waves_move(&phases, &fading->rates[cause][set], progress->wavelengths[cause]);
    }
    return CMPLX(hop_waves_cosines(&phases, 0), hop_waves_cosines(&phases, HOP_WAVE_QUARTER_TURN)) /
           sqrt(HOP_WAVES);
}

double complex hop_fading_gain(const hop_fading *fading, uint64_t key, size_t tap,
                               const hop_fading_progress *progress)
{
    const hop_tap *path = &fading->taps[tap];
    double complex gain = path->steady;
    if (tap > 0 && path->steady > 0)
        gain *= cexp(2 * M_PI * I * hop_unit_interval(hop_hash(key, tap)));
    if (path->scattered > 0)
        gain += path->scattered * scatter(fading, key, tap, progress);
    return gain;
}

/* The real part of a times b's conjugate. */
static double dot(double complex a, double complex b)
{
    return creal(a) * creal(b) + cimag(a) * cimag(b);
}

double hop_fading_power(const hop_fading *fading, uint64_t key, const hop_fading_progress *progress)
{
    double complex gains[HOP_TAPS_MAX];
    double power = 0;
    for (size_t i = 0; i < fading->tap_count; i++) {
        gains[i] = hop_fading_gain(fading, key, i, progress);
        power += dot(gains[i], gains[i]);
        for (size_t j = 0; j < i; j++)
            power += 2 * fading->overlaps[i][j] * dot(gains[i], gains[j]);
    }
    return HOP_MAX(power, 0);
}
