/* A radio path for the modem's tests and benchmark. It shares no code with the receiver. */
#ifndef TESTS_PHY_PATH_H
#define TESTS_PHY_PATH_H

#include <complex.h>
#include <math.h>
#include <string.h>

#include "core/numeric.h"
#include "core/random.h"
#include "phy/receive/receiver.h"

#define PATH_SAMPLE_RATE 2e6
#define PATH_MARGIN 100 /* samples of silence on each side of a burst */
#define PATH_SAMPLES 70000
#define PATH_TAPS 12
#define PATH_FRACTIONS 256
#define PATH_RAYS 8

/* What is sent, and what happens to it. A field left at 0 does nothing. */
typedef struct {
    hop_mode mode;
    size_t base_size, extra_size;
    double snr_db;  /* of each burst's own energy, echo and fading included */
    double carrier; /* of the symbol rate, either way; 0 draws it from within 4% */
    double ppm;     /* either way */
    double drift_hz_a_second, linewidth_hz, doppler_hz;
    double echo, echo_symbols; /* its amplitude and its delay; its phase is drawn */
    double ramp_db;            /* the level's change from a burst's start to its end */
    double dc, tone;           /* amplitudes, also between bursts */
    double imbalance;          /* the amplitude of the mirror image */
    double steps;              /* of an 8-bit converter, in the signal's amplitude */
} test_path;

typedef struct {
    size_t bursts, headers, bases, extras;
    size_t snr_misses;   /* reports more than 1 dB out */
    double snr_error_db; /* summed */
} path_tally;

/* A Hann-windowed sinc. The signal is silent outside its `count` samples. */
static inline float complex path_between(const float complex *signal, size_t count, double time)
{
    static float taps[PATH_FRACTIONS][PATH_TAPS];
    if (taps[0][PATH_TAPS / 2 - 1] == 0) {
        for (int fraction = 0; fraction < PATH_FRACTIONS; fraction++) {
            for (int k = 0; k < PATH_TAPS; k++) {
                double x = M_PI * (k + 1 - PATH_TAPS / 2.0 - (fraction + 0.5) / PATH_FRACTIONS);
                taps[fraction][k] = (float)(sin(x) / x * pow(cos(x / PATH_TAPS), 2));
            }
        }
    }
    double whole = floor(time);
    const float *row = taps[(int)((time - whole) * PATH_FRACTIONS) % PATH_FRACTIONS];
    long first = (long)whole + 1 - PATH_TAPS / 2;
    float complex sum = 0;
    for (long i = HOP_MAX(first, 0); i < HOP_MIN(first + PATH_TAPS, (long)count); i++)
        sum += row[i - first] * signal[i];
    return sum;
}

static inline double complex path_any_phase(hop_random *random)
{
    return cexp(I * hop_random_between(random, 0, 2 * M_PI));
}

static inline double path_either_way(hop_random *random, double size)
{
    return hop_random_chance(random, 0.5) ? size : -size;
}

/* Rayleigh fading, as a sum of rays from random directions. */
static inline void path_fade(double doppler_hz, hop_random *random, float complex *air,
                             size_t count)
{
    double complex rays[PATH_RAYS], turns[PATH_RAYS];
    for (size_t ray = 0; ray < PATH_RAYS; ray++) {
        rays[ray] = path_any_phase(random);
        turns[ray] =
            cexp(2 * M_PI * I * doppler_hz / PATH_SAMPLE_RATE * creal(path_any_phase(random)));
    }
    for (size_t i = 0; i < count; i++) {
        double complex gain = 0;
        for (size_t ray = 0; ray < PATH_RAYS; ray++)
            gain += rays[ray] *= turns[ray];
        air[i] *= (float complex)gain;
    }
}

/* Everything before the noise. Writes `count` samples and both margins. */
static inline void path_propagate(const test_path *path, hop_random *random,
                                  const float complex *burst, size_t count, float complex *air)
{
    size_t length = count + 2 * (size_t)PATH_MARGIN;
    double pace = 1 + path_either_way(random, path->ppm * 1e-6);
    double start = hop_random_between(random, -1, 1) - PATH_MARGIN;
    double carrier = path->carrier ? path_either_way(random, path->carrier)
                                   : hop_random_between(random, -0.04, 0.04);
    double jitter = sqrt(2 * M_PI * path->linewidth_hz / PATH_SAMPLE_RATE);
    double complex echo = path->echo * path_any_phase(random), gain = path_any_phase(random);
    double complex turn = cexp(I * M_PI * carrier) * pow(10, path->ramp_db / 20 / (double)length);
    double complex drift = cexp(2 * M_PI * I * path->drift_hz_a_second / pow(PATH_SAMPLE_RATE, 2));
    for (size_t i = 0; i < length; i++) {
        double time = start + pace * (double)i;
        double complex sample = path_between(burst, count, time);
        if (path->echo)
            sample += echo * path_between(burst, count, time - 2 * path->echo_symbols);
        air[i] = (float complex)(gain * sample);
        gain *= turn *= drift;
        if (jitter)
            gain *= cexp(I * jitter * hop_random_normal(random));
    }
    if (path->doppler_hz)
        path_fade(path->doppler_hz, random, air, length);
}

static inline double path_energy(const float complex *samples, size_t count)
{
    double energy = 0;
    for (size_t i = 0; i < count; i++)
        energy += crealf(samples[i] * conjf(samples[i]));
    return energy;
}

/* Complex Gaussian noise with that deviation in each part, by Box and Muller's method. */
static inline float complex path_noise(hop_random *random, float deviation)
{
    uint64_t bits = hop_random_bits(random);
    float size = deviation * sqrtf(-2 * logf(((float)(bits >> 24) + 0.5f) * 0x1p-40f));
    float angle = (float)(bits & 0xffffff) * (float)(2 * M_PI * 0x1p-24);
    return size * cosf(angle) + I * (size * sinf(angle));
}

static inline float path_convert(float part, double steps)
{
    return (float)fmin(fmax(floor(part * steps) + 0.5, -127.5), 127.5);
}

/* Writes what a radio would deliver of the burst, and returns its length. */
static inline size_t path_carry(const test_path *path, hop_random *random,
                                const float complex *burst, size_t count, float complex *air)
{
    size_t length = count + 2 * (size_t)PATH_MARGIN;
    path_propagate(path, random, burst, count, air);
    float scale = (float)sqrt(path_energy(burst, count) / path_energy(air, length));
    float deviation = (float)pow(10, -path->snr_db / 20);
    double complex dc = path->dc * cexp(2 * I), tone = path->tone * path_any_phase(random);
    double complex turn = path_any_phase(random);
    for (size_t i = 0; i < length; i++) {
        float complex sample = scale * air[i] + path_noise(random, deviation);
        air[i] = (float complex)(sample + path->imbalance * conjf(sample) + dc + (tone *= turn));
        if (path->steps)
            air[i] = path_convert(crealf(air[i]), path->steps) +
                     I * path_convert(cimagf(air[i]), path->steps);
    }
    return length;
}

typedef struct {
    const test_path *path;
    uint8_t bytes[2 * HOP_MODEM_BYTES_MAX];
    path_tally tally;
} path_listener;

static inline bool path_layer_is(const hop_modem_layer *layer, const uint8_t *bytes, size_t size)
{
    return layer->passed && layer->size == size && memcmp(layer->data, bytes, size) == 0;
}

static inline void path_on_burst(void *context, const hop_modem_report *report)
{
    path_listener *listener = context;
    const test_path *path = listener->path;
    path_tally *tally = &listener->tally;
    tally->headers++;
    tally->bases += path_layer_is(&report->base, listener->bytes, path->base_size);
    tally->extras +=
        path_layer_is(&report->extra, listener->bytes + path->base_size, path->extra_size);
    tally->snr_misses += fabs(report->snr_db - path->snr_db) > 1;
    tally->snr_error_db += report->snr_db - path->snr_db;
}

/* Sends bursts of random bytes along the path. The same path always gives the same samples. */
static inline path_tally path_try(const test_path *path, const hop_kernels *kernels, size_t bursts)
{
    static float complex burst[PATH_SAMPLES], air[PATH_SAMPLES];
    path_listener listener = {.path = path};
    hop_random random = hop_random_stream(1, "path", 0);
    hop_modem_packet packet = {path->mode,
                               HOP_THETA_DEFAULT,
                               listener.bytes,
                               path->base_size,
                               listener.bytes + path->base_size,
                               path->extra_size};
    hop_transmitter *transmitter = hop_transmitter_create();
    hop_receiver *receiver = hop_receiver_create_with(kernels, path_on_burst, &listener);
    for (; transmitter && receiver && listener.tally.bursts < bursts; listener.tally.bursts++) {
        for (size_t i = 0; i < path->base_size + path->extra_size; i++)
            listener.bytes[i] = (uint8_t)hop_random_bits(&random);
        size_t count = hop_transmitter_execute(transmitter, &packet, burst);
        hop_receiver_execute(receiver, air, path_carry(path, &random, burst, count, air));
    }
    hop_receiver_destroy(receiver);
    hop_transmitter_destroy(transmitter);
    return listener.tally;
}

#endif
