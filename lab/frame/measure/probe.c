/* Mixes the signals with the IQ channel's own kernels. */
#include "lab/frame/measure/probe.h"

#include <stdlib.h>

#include "core/numeric.h"
#include "lab/channel/kernels.h"

#define DELAY_MAX 128          /* samples; the least is half of it */
#define MARGIN (2 * DELAY_MAX) /* zeros on each side of a waveform */
#define INTRUDER_SKIP 512      /* samples of the intruding burst, past its opening */
#define BURST_OFFSET_MAX 0.01  /* cycles a symbol */
#define TONE_OFFSET_MAX 0.3    /* the flat part of the matched filter */

typedef struct {
    size_t length;
    float *real, *imaginary;
} waveform;

struct hop_probe {
    hop_header header;
    hop_transmitter *transmitter;
    hop_receiver *receiver;
    hop_delay_bank delays;
    waveform wanted, other;
    float complex *samples;
    double delay;
    hop_trial_result result;
};

static void on_report(void *context, const hop_modem_report *report)
{
    hop_probe *probe = context;
    double timing_error = report->sample - probe->delay;
    if (fabs(timing_error) < HOP_PULSE_REACH && report->samples == probe->wanted.length)
        probe->result = (hop_trial_result){true,
                                           {report->base.passed, report->extra.passed},
                                           report->snr_db,
                                           timing_error,
                                           report->carrier_offset * HOP_SAMPLES_PER_SYMBOL};
}

static void modulate(hop_probe *probe, const hop_header *header, hop_random *random, waveform *into)
{
    uint8_t data[2 * HOP_MODEM_BYTES_MAX];
    for (size_t i = 0; i < header->base_size + header->extra_size; i++)
        data[i] = (uint8_t)hop_random_bits(random);
    hop_modem_packet packet = {header->mode,      header->theta_degrees,    data,
                               header->base_size, data + header->base_size, header->extra_size};
    hop_transmitter_execute(probe->transmitter, &packet, probe->samples);
    for (size_t i = 0; i < into->length; i++) {
        into->real[MARGIN + i] = crealf(probe->samples[i]);
        into->imaginary[MARGIN + i] = cimagf(probe->samples[i]);
    }
}

static bool make_room(waveform *wave, const hop_header *header)
{
    wave->length = hop_burst_samples(header->mode, header->base_size, header->extra_size);
    size_t padded = wave->length + 3 * (size_t)MARGIN;
    wave->real = calloc(2 * padded, sizeof(float));
    wave->imaginary = wave->real ? wave->real + padded : NULL;
    return wave->real != NULL;
}

/* A qpsk-1/2 burst, 16 samples a byte, whose payload outlasts the wanted burst if any can. */
static hop_header intruder_header(const hop_probe *probe)
{
    size_t size = (probe->wanted.length + INTRUDER_SKIP) / 16;
    return (hop_header){HOP_MODE_QPSK_1_2, .base_size = HOP_MIN(size, HOP_MODEM_BYTES_MAX)};
}

hop_probe *hop_probe_create(const hop_header *header)
{
    hop_probe *probe = calloc(1, sizeof *probe);
    if (!probe)
        return NULL;
    probe->header = *header;
    probe->transmitter = hop_transmitter_create();
    probe->receiver = hop_receiver_create(on_report, probe);
    hop_delay_bank_design(&probe->delays);
    bool roomy = make_room(&probe->wanted, header);
    hop_header other = intruder_header(probe);
    if (roomy && make_room(&probe->other, &other))
        probe->samples =
            calloc(HOP_MAX(probe->wanted.length, probe->other.length), sizeof *probe->samples);
    if (probe->transmitter && probe->receiver && probe->samples)
        return probe;
    hop_probe_destroy(probe);
    return NULL;
}

void hop_probe_destroy(hop_probe *probe)
{
    if (!probe)
        return;
    hop_transmitter_destroy(probe->transmitter);
    hop_receiver_destroy(probe->receiver);
    free(probe->wanted.real);
    free(probe->other.real);
    free(probe->samples);
    free(probe);
}

/* A signal on its way to the receiver. Places are the receiver's samples. */
typedef struct {
    const waveform *wave; /* NULL for a bare carrier */
    double delay, from, until;
    double complex gain, tile_turn;
    hop_tile turn;
} path;

static void tune(path *way, double snr_db, double cycles_a_symbol, hop_random *random)
{
    double radians = 2 * M_PI * cycles_a_symbol / HOP_SAMPLES_PER_SYMBOL;
    way->gain = sqrt(hop_from_db(snr_db) / HOP_SAMPLES_PER_SYMBOL) *
                cexp(I * hop_random_between(random, 0, 2 * M_PI));
    way->tile_turn = 1;
    double complex step = cexp(I * radians);
    for (size_t i = 0; i < HOP_TILE; i++, way->tile_turn *= step) {
        way->turn.real[i] = (float)creal(way->tile_turn);
        way->turn.imaginary[i] = (float)cimag(way->tile_turn);
    }
}

static path path_of_intruder(hop_probe *probe, const hop_intruder *intruder, hop_random *random)
{
    path way = {.delay = probe->delay - INTRUDER_SKIP + hop_random_between(random, 0, 2),
                .from = probe->delay + HOP_SAMPLES_PER_SYMBOL * intruder->from,
                .until = probe->delay + HOP_SAMPLES_PER_SYMBOL * intruder->until};
    double reach = TONE_OFFSET_MAX;
    if (intruder->kind == HOP_INTRUDING_BURST) {
        hop_header header = intruder_header(probe);
        modulate(probe, &header, random, &probe->other);
        way.wave = &probe->other;
        way.until = fmin(way.until, way.delay + (double)probe->other.length);
        reach = BURST_OFFSET_MAX;
    }
    tune(&way, intruder->snr_db, hop_random_between(random, -reach, reach), random);
    return way;
}

static void add_path(const hop_probe *probe, path *way, double first, hop_tile *sum)
{
    const hop_tile_kernels *kernels = hop_tile_kernels_fastest();
    hop_tile_gain gain = {.start = (float complex)way->gain, .turn = &way->turn};
    way->gain *= way->tile_turn;
    if (first >= way->until || first + HOP_TILE <= way->from)
        return;
    hop_tile tile = {0};
    if (way->wave)
        kernels->resample(&probe->delays,
                          (hop_tile_source){way->wave->real, way->wave->imaginary,
                                            MARGIN + first - way->delay, 1},
                          &tile);
    for (int i = 0; i < HOP_TILE; i++) {
        if (first + i < way->from || first + i >= way->until)
            tile.real[i] = tile.imaginary[i] = 0;
        else if (!way->wave)
            tile.real[i] = 1;
    }
    kernels->mix(&tile, gain, sum);
}

hop_trial_result hop_probe_send(hop_probe *probe, const hop_trial *trial, hop_random *random)
{
    size_t length = probe->wanted.length + DELAY_MAX + HOP_TILE;
    modulate(probe, &probe->header, random, &probe->wanted);
    probe->delay = hop_random_between(random, DELAY_MAX / 2.0, DELAY_MAX);
    path wanted = {&probe->wanted, probe->delay, .until = (double)length}, other = {0};
    tune(&wanted, trial->snr_db, trial->carrier_offset, random);
    if (trial->intruder.kind != HOP_NO_INTRUDER)
        other = path_of_intruder(probe, &trial->intruder, random);

    uint64_t noise_key = hop_random_bits(random);
    probe->result = (hop_trial_result){0};
    hop_receiver_reset(probe->receiver);
    for (size_t first = 0; first < length; first += HOP_TILE) {
        hop_tile sum = {0};
        float complex samples[HOP_TILE];
        add_path(probe, &wanted, (double)first, &sum);
        add_path(probe, &other, (double)first, &sum);
        hop_tile_kernels_fastest()->add_noise(&sum, noise_key, (int64_t)first, samples);
        hop_receiver_execute(probe->receiver, samples, HOP_TILE);
    }
    if (!probe->result.heard)
        hop_receiver_flush(probe->receiver);
    probe->result.carrier_error -= trial->carrier_offset;
    return probe->result;
}
