/* Sends one burst at a time through the channel's kernels, and compares what comes out. */
#include "lab/ber/rig.h"

#include <stdlib.h>

#include "core/numeric.h"
#include "lab/channel/kernels.h"

#define CARRIER_OFFSET_MAX (0.04 / HOP_SAMPLES_PER_SYMBOL) /* cycles a sample */
#define CLOCK_OFFSET_MAX 40e-6
#define DELAY_MAX 256          /* samples; the least is half of it */
#define MARGIN (2 * DELAY_MAX) /* zeros on each side of the burst */

struct hop_ber_rig {
    hop_modem_packet packet;
    uint8_t data[2 * HOP_MODEM_BYTES_MAX];
    hop_transmitter *transmitter;
    hop_receiver *receiver;
    hop_delay_bank delays;
    size_t length;
    float complex *burst;
    float *real, *imaginary;
    bool heard;
    hop_ber_counts *counts;
};

static void count_layer(hop_layer_counts *counts, const hop_modem_layer *layer, const uint8_t *sent)
{
    if (!layer->size)
        return;
    uint64_t wrong = 0;
    for (size_t i = 0; i < layer->size; i++)
        wrong += (uint64_t)__builtin_popcount(layer->data[i] ^ sent[i]);
    hop_tally_count(&counts->all, 8 * layer->size, wrong);
    hop_tally_count(&counts->heard, 8 * layer->size, wrong);
    counts->lost += wrong || !layer->passed;
    if (layer->passed)
        hop_tally_count(&counts->channel, layer->channel_bits, layer->channel_errors);
}

static void count_missed_layer(hop_layer_counts *counts, size_t size)
{
    if (!size)
        return;
    hop_tally_count(&counts->all, 8 * size, 4 * size);
    counts->lost++;
}

void hop_ber_count_heard(hop_ber_counts *counts, const hop_modem_packet *sent,
                         const hop_modem_report *report)
{
    count_layer(&counts->base, &report->base, sent->base);
    count_layer(&counts->extra, &report->extra, sent->extra);
}

void hop_ber_count_missed(hop_ber_counts *counts, const hop_modem_packet *sent)
{
    count_missed_layer(&counts->base, sent->base_size);
    count_missed_layer(&counts->extra, sent->extra_size);
}

static void on_burst(void *context, const hop_modem_report *report)
{
    hop_ber_rig *rig = context;
    const hop_modem_packet *sent = &rig->packet;
    if (rig->heard || report->mode != sent->mode || report->base.size != sent->base_size ||
        report->extra.size != sent->extra_size)
        return;
    rig->heard = true;
    hop_ber_count_heard(rig->counts, sent, report);
}

static void make_burst(hop_ber_rig *rig, hop_random *random)
{
    for (size_t i = 0; i < rig->packet.base_size + rig->packet.extra_size; i++)
        rig->data[i] = (uint8_t)hop_random_bits(random);
    hop_transmitter_execute(rig->transmitter, &rig->packet, rig->burst);
    for (size_t i = 0; i < rig->length; i++) {
        rig->real[MARGIN + i] = crealf(rig->burst[i]);
        rig->imaginary[MARGIN + i] = cimagf(rig->burst[i]);
    }
}

static void carry_burst(hop_ber_rig *rig, hop_random *random, double snr_db)
{
    const hop_tile_kernels *kernels = hop_tile_kernels_fastest();
    double delay = hop_random_between(random, DELAY_MAX / 2.0, DELAY_MAX);
    double step = 1 + hop_random_between(random, -CLOCK_OFFSET_MAX, CLOCK_OFFSET_MAX);
    double radians = 2 * M_PI * hop_random_between(random, -CARRIER_OFFSET_MAX, CARRIER_OFFSET_MAX);
    double complex gain = sqrt(hop_from_db(snr_db) / HOP_SAMPLES_PER_SYMBOL) *
                          cexp(I * hop_random_between(random, 0, 2 * M_PI));
    double complex tile_turn = cexp(I * radians * HOP_TILE);
    uint64_t noise_key = hop_random_bits(random);
    hop_tile turn;
    for (int i = 0; i < HOP_TILE; i++) {
        turn.real[i] = (float)cos(radians * i);
        turn.imaginary[i] = (float)sin(radians * i);
    }
    for (size_t first = 0; first < rig->length + DELAY_MAX + HOP_TILE; first += HOP_TILE) {
        hop_tile delayed, arrived = {0};
        float complex samples[HOP_TILE];
        hop_tile_source source = {rig->real, rig->imaginary, MARGIN - delay + (double)first * step,
                                  step};
        kernels->resample(&rig->delays, source, &delayed);
        kernels->mix(&delayed, (hop_tile_gain){.start = (float complex)gain, .turn = &turn},
                     &arrived);
        kernels->add_noise(&arrived, noise_key, (int64_t)first, samples);
        hop_receiver_execute(rig->receiver, samples, HOP_TILE);
        gain *= tile_turn;
    }
    hop_receiver_flush(rig->receiver);
}

void hop_ber_rig_destroy(hop_ber_rig *rig)
{
    if (!rig)
        return;
    hop_transmitter_destroy(rig->transmitter);
    hop_receiver_destroy(rig->receiver);
    free(rig->burst);
    free(rig->real);
    free(rig->imaginary);
    free(rig);
}

hop_ber_rig *hop_ber_rig_create(const hop_modem_packet *packet)
{
    hop_ber_rig *rig = calloc(1, sizeof *rig);
    if (!rig)
        return NULL;
    rig->packet = *packet;
    rig->packet.base = rig->data;
    rig->packet.extra = rig->data + packet->base_size;
    rig->length = hop_burst_samples(packet->mode, packet->base_size, packet->extra_size);
    rig->transmitter = hop_transmitter_create();
    rig->receiver = hop_receiver_create(on_burst, rig);
    rig->burst = calloc(rig->length, sizeof *rig->burst);
    rig->real = calloc(rig->length + 2 * (size_t)MARGIN, sizeof(float));
    rig->imaginary = calloc(rig->length + 2 * (size_t)MARGIN, sizeof(float));
    hop_delay_bank_design(&rig->delays);
    if (rig->transmitter && rig->receiver && rig->burst && rig->real && rig->imaginary)
        return rig;
    hop_ber_rig_destroy(rig);
    return NULL;
}

void hop_ber_rig_send(hop_ber_rig *rig, hop_random random, double snr_db, hop_ber_counts *counts)
{
    rig->heard = false;
    rig->counts = counts;
    hop_receiver_reset(rig->receiver);
    make_burst(rig, &random);
    carry_burst(rig, &random, snr_db);
    if (!rig->heard)
        hop_ber_count_missed(counts, &rig->packet);
}
