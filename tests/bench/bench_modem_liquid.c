/* The speed of each liquid-dsp object that the receiver does without, beside what it uses. */
#include <complex.h> /* first, so that liquid uses C's complex type */
#include <liquid/liquid.h>
#include <stdio.h>
#include <time.h>

#include "phy/receive/detector.h"
#include "phy/receive/equaliser.h"
#include "phy/receive/sampler.h"
#include "phy/waveform.h"
#include "tests/phy/path.h"

/* liquid 1.5 misplaces its attributes, and so marks the whole equaliser as deprecated. */
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"

#define SYMBOLS 256
#define SAMPLES (2 * (size_t)SYMBOLS)

/* Sets `speed` to the millions of items that the statement handles in a CPU-second. */
// NOLINTBEGIN(bugprone-macro-parentheses): a statement cannot have them
#define MEASURE(speed, items, statement)                                                           \
    do {                                                                                           \
        clock_t start = clock();                                                                   \
        double done = 0;                                                                           \
        while (clock() - start < CLOCKS_PER_SEC / 5)                                               \
            for (int repeat = 0; repeat < 100; repeat++, done += (items))                          \
                statement;                                                                         \
        (speed) = done / 1e6 * CLOCKS_PER_SEC / (double)(clock() - start);                         \
    } while (0)
// NOLINTEND(bugprone-macro-parentheses)

static float complex samples[2 * SAMPLES], results[2 * SAMPLES];
static HOP_SIGNAL_STORE(2 * SAMPLES) input, output;
static double theirs, ours;

static void time_search(void)
{
    static hop_detector detector;
    hop_candidate candidate;
    hop_detector_init(&detector, hop_kernels_best());
    qdetector_cccf rival = qdetector_cccf_create_linear(
        samples + SAMPLES, HOP_PREAMBLE_SYMBOLS, LIQUID_FIRFILT_RRC, 2, 6, HOP_PULSE_ROLL_OFF);
    qdetector_cccf_set_range(rival, 0.04f * (float)M_PI);
    MEASURE(theirs, SAMPLES,
            for (size_t i = 0; i < SAMPLES; i++) qdetector_cccf_execute(rival, samples[i]));
    MEASURE(ours, HOP_SCAN_STEP, hop_detector_scan(&detector, HOP_SIGNAL(input), &candidate));
    qdetector_cccf_destroy(rival);
}

static void time_sampler(void)
{
    static hop_sampler sampler;
    sampler = (hop_sampler){hop_kernels_best(), HOP_SIGNAL(input), 2 * SAMPLES, .gain = 1};
    hop_sampler_tune(&sampler, 0.1);
    symsync_crcf rival =
        symsync_crcf_create_rnyquist(LIQUID_FIRFILT_RRC, 2, 6, HOP_PULSE_ROLL_OFF, 64);
    unsigned count;
    MEASURE(theirs, SAMPLES, symsync_crcf_execute(rival, samples, SAMPLES, results, &count));
    MEASURE(ours, SAMPLES, hop_sampler_read(&sampler, 0, SYMBOLS, 0, HOP_SIGNAL(output)));
    symsync_crcf_destroy(rival);
}

static void time_equaliser(void)
{
    const hop_equaliser equaliser = {true, {1}, {1}};
    eqlms_cccf rival = eqlms_cccf_create(NULL, HOP_EQUALISER_TAPS);
    MEASURE(
        theirs, SYMBOLS, for (size_t i = 0; i < SYMBOLS; i++) {
            eqlms_cccf_push(rival, samples[i]);
            eqlms_cccf_execute(rival, results + i);
        });
    MEASURE(ours, SYMBOLS,
            hop_equaliser_apply(&equaliser, HOP_SIGNAL(input), HOP_SIGNAL(output), SYMBOLS));
    eqlms_cccf_destroy(rival);
}

static void time_soft_bits(void)
{
    static hop_soft bits[HOP_PLANES_MAX][SYMBOLS];
    const hop_planes planes = {{bits[0], bits[1], bits[2]}};
    const hop_constellation points = {3, 0.924f, 0.383f};
    modemcf rival = modemcf_create(LIQUID_MODEM_PSK8);
    unsigned symbol;
    unsigned char soft[HOP_PLANES_MAX];
    MEASURE(theirs, SYMBOLS,
            for (size_t i = 0; i < SYMBOLS; i++)
                modemcf_demodulate_soft(rival, samples[i], &symbol, soft));
    MEASURE(ours, SYMBOLS,
            hop_kernels_best()->demodulate(points, 1, HOP_SIGNAL(input), planes, SYMBOLS));
    modemcf_destroy(rival);
}

int main(void)
{
    static const struct {
        const char *name;
        void (*run)(void);
    } parts[] = {{"search (qdetector), Msamples/s", time_search},
                 {"matched filter (symsync), Msamples/s", time_sampler},
                 {"equaliser (eqlms), Msymbols/s", time_equaliser},
                 {"soft 8PSK (modemcf), Msymbols/s", time_soft_bits}};
    hop_random random = hop_random_stream(1, "noise", 0);
    for (size_t i = 0; i < HOP_COUNT(samples); i++)
        samples[i] = path_noise(&random, 0.7f);
    hop_kernels_best()->take_in(samples, HOP_SIGNAL(input), HOP_COUNT(samples));
    for (size_t i = 0; i < HOP_COUNT(parts); i++) {
        parts[i].run();
        printf("%-38s liquid %6.1f, ours %6.1f\n", parts[i].name, theirs, ours);
    }
    return 0;
}
