/* Each set of kernels against liquid-dsp, or against the formula written out plainly. */
#include <complex.h> /* first, so that liquid uses C's complex type */
#include <liquid/liquid.h>

#include "core/numeric.h"
#include "core/random.h"
#include "phy/receive/detector.h"
#include "phy/waveform.h"
#include "tests/support/test.h"

#define SETS 2
#define COUNT HOP_SEARCH_SPAN

static float complex samples[COUNT];
static HOP_SIGNAL_STORE(COUNT) input, output, second;

/* Returns that set, with noise and a little DC in `samples` and `input`. */
static const hop_kernels *prepare(int set)
{
    const hop_kernels *kernels = set ? hop_kernels_best() : &hop_kernels_portable;
    hop_random random = hop_random_stream(1, "kernels", 0);
    for (size_t i = 0; i < COUNT; i++) {
        float re = (float)hop_random_normal(&random) + 1;
        samples[i] = hop_complex(re, (float)hop_random_normal(&random));
    }
    kernels->take_in(samples, HOP_SIGNAL(input), COUNT);
    return kernels;
}

TEST(the_filter_gives_liquids_dot_products)
{
    hop_pulse pulse = *hop_pulse_delayed(0.3);
    for (int set = 0; set < SETS; set++) {
        prepare(set)->filter(HOP_SIGNAL(input), pulse.odd, HOP_COUNT(pulse.odd), HOP_SIGNAL(output),
                             101, false);
        for (size_t i = 0; i < 101; i++) {
            float complex expected;
            dotprod_crcf_run(pulse.odd, samples + i, HOP_COUNT(pulse.odd), &expected);
            ASSERT_NEAR(cabsf(hop_signal_at(HOP_SIGNAL(output), i) - expected), 0, 1e-5);
        }
    }
}

TEST(the_mixer_removes_dc_and_turns_even_and_odd_samples_apart)
{
    const float complex dc = 1 - 2 * I, gains[2] = {0.5f * I, 2 + I};
    for (int set = 0; set < SETS; set++) {
        prepare(set)->mix(HOP_SIGNAL(input), dc, HOP_SIGNAL(input), gains, HOP_SIGNAL(output),
                          HOP_SIGNAL(second), 51);
        for (size_t i = 0; i < 102; i++) {
            float complex got =
                hop_signal_at(i % 2 ? HOP_SIGNAL(second) : HOP_SIGNAL(output), i / 2);
            ASSERT_NEAR(cabsf(got - (samples[i] - dc) * samples[i / 2] * gains[i % 2]), 0, 1e-4);
        }
    }
}

/* The share of the varying power that the preamble explains, at the best of 12 offsets. */
static double plain_score(const float complex *from)
{
    double best = 0, power = 0;
    double complex total = 0;
    for (size_t k = 0; k < HOP_PREAMBLE_SYMBOLS; k++) {
        power += hop_power(from[2 * k]);
        total += from[2 * k];
    }
    for (int offset = -HOP_SEARCH_PAIRS; offset < HOP_SEARCH_PAIRS; offset++) {
        double complex sum = 0;
        for (size_t k = 0; k < HOP_PREAMBLE_SYMBOLS; k++)
            sum += from[2 * k] * hop_waveform_get()->preamble[k] *
                   cexp(2 * M_PI * I * (offset + 0.5) / 128 * (double)(k - k % HOP_GROUP_SYMBOLS));
        best = fmax(best, pow(cabs(sum), 2));
    }
    return best / (power * HOP_PREAMBLE_SYMBOLS - pow(cabs(total), 2));
}

TEST(the_search_is_a_normalised_correlation)
{
    static hop_detector detector;
    for (int set = 0; set < SETS; set++) {
        hop_detector_init(&detector, prepare(set));
        detector.kernels->search(HOP_SIGNAL(input), &detector.turns, detector.scores);
        for (size_t i = 0; i < HOP_SEARCH_SCORES; i++)
            ASSERT_NEAR(detector.scores[i], plain_score(samples + i), 1e-5);
    }
}

TEST(qpsk_decisions_are_liquids)
{
    static hop_soft bits[2][COUNT];
    modemcf modem = modemcf_create(LIQUID_MODEM_QPSK);
    for (int set = 0; set < SETS; set++) {
        prepare(set)->demodulate((hop_constellation){2, M_SQRT1_2, M_SQRT1_2}, 1, HOP_SIGNAL(input),
                                 (hop_planes){{bits[0], bits[1]}}, COUNT);
        for (size_t i = 0; i < COUNT; i++) {
            unsigned symbol;
            modemcf_demodulate(modem, samples[i], &symbol);
            ASSERT_EQUAL((bits[0][i] < 0) + 2 * (bits[1][i] < 0), symbol);
        }
    }
    modemcf_destroy(modem);
}
