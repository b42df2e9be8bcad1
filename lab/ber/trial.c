/* Sends one burst at a time through the channel's kernels, and compares what comes out. */
#include "lab/ber/trial.h"

#include <stdlib.h>

#include "core/numeric.h"
#include "core/random.h"
#include "lab/channel/kernels.h"

#define CARRIER_OFFSET_MAX (0.04 / HOP_SAMPLES_PER_SYMBOL) /* cycles a sample */
#define CLOCK_OFFSET_MAX 40e-6
#define DELAY_MAX 256          /* samples; the least is half of it */
#define MARGIN (2 * DELAY_MAX) /* zeros on each side of the burst */

typedef struct {
    hop_modem_packet packet;
    uint8_t data[2 * HOP_MODEM_BYTES_MAX];
    hop_transmitter *transmitter;
    hop_receiver *receiver;
    hop_delay_bank delays;
    size_t length;
    float complex *burst;
    float *real, *imaginary;
    bool heard;
    hop_ber_point point;
} test_set;

static void count_layer(hop_layer_errors *errors, const hop_modem_layer *layer, const uint8_t *sent)
{
    uint64_t wrong = 0;
    for (size_t i = 0; i < layer->size; i++)
        wrong += (uint64_t)__builtin_popcount(layer->data[i] ^ sent[i]);
    errors->bits += 8 * layer->size;
    errors->bit_errors += wrong;
    errors->lost += layer->size && (wrong || !layer->passed);
    errors->channel_bits += layer->channel_bits;
    errors->channel_errors += layer->channel_errors;
}

static void count_missed_layer(hop_layer_errors *errors, size_t size)
{
    errors->bits += 8 * size;
    errors->bit_errors += 4 * size;
    errors->lost += size > 0;
}

static void on_burst(void *context, const hop_modem_report *report)
{
    test_set *set = context;
    const hop_modem_packet *sent = &set->packet;
    if (set->heard || report->mode != sent->mode || report->base.size != sent->base_size ||
        report->extra.size != sent->extra_size)
        return;
    set->heard = true;
    count_layer(&set->point.base, &report->base, sent->base);
    count_layer(&set->point.extra, &report->extra, sent->extra);
}

static void make_burst(test_set *set, hop_random *random)
{
    for (size_t i = 0; i < set->packet.base_size + set->packet.extra_size; i++)
        set->data[i] = (uint8_t)hop_random_bits(random);
    hop_transmitter_execute(set->transmitter, &set->packet, set->burst);
    for (size_t i = 0; i < set->length; i++) {
        set->real[MARGIN + i] = crealf(set->burst[i]);
        set->imaginary[MARGIN + i] = cimagf(set->burst[i]);
    }
}

static void carry_burst(test_set *set, hop_random *random, double snr_db)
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
    for (size_t first = 0; first < set->length + DELAY_MAX + HOP_TILE; first += HOP_TILE) {
        hop_tile delayed, arrived = {0};
        float complex samples[HOP_TILE];
        hop_tile_source source = {set->real, set->imaginary, MARGIN - delay + (double)first * step,
                                  step};
        kernels->resample(&set->delays, source, &delayed);
        kernels->mix(&delayed, (hop_tile_gain){.start = (float complex)gain, .turn = &turn},
                     &arrived);
        kernels->add_noise(&arrived, noise_key, (int64_t)first, samples);
        hop_receiver_execute(set->receiver, samples, HOP_TILE);
        gain *= tile_turn;
    }
    hop_receiver_flush(set->receiver);
}

static void destroy(test_set *set)
{
    hop_transmitter_destroy(set->transmitter);
    hop_receiver_destroy(set->receiver);
    free(set->burst);
    free(set->real);
    free(set->imaginary);
    free(set);
}

static test_set *create(const hop_modem_packet *packet)
{
    test_set *set = calloc(1, sizeof *set);
    if (!set)
        return NULL;
    set->packet = *packet;
    set->packet.base = set->data;
    set->packet.extra = set->data + packet->base_size;
    set->length = hop_burst_samples(packet->mode, packet->base_size, packet->extra_size);
    set->transmitter = hop_transmitter_create();
    set->receiver = hop_receiver_create(on_burst, set);
    set->burst = calloc(set->length, sizeof *set->burst);
    set->real = calloc(set->length + 2 * (size_t)MARGIN, sizeof(float));
    set->imaginary = calloc(set->length + 2 * (size_t)MARGIN, sizeof(float));
    hop_delay_bank_design(&set->delays);
    if (set->transmitter && set->receiver && set->burst && set->real && set->imaginary)
        return set;
    destroy(set);
    return NULL;
}

bool hop_ber_measure(const hop_ber_trial *trial, double snr_db, hop_ber_point *point,
                     hop_error *error)
{
    test_set *set = create(&trial->packet);
    if (!set)
        return hop_fail_memory(error);
    for (size_t index = 0; index < trial->packets; index++) {
        hop_random random = hop_random_stream(trial->seed, "ber", index);
        set->heard = false;
        make_burst(set, &random);
        carry_burst(set, &random, snr_db);
        if (!set->heard) {
            set->point.missed++;
            count_missed_layer(&set->point.base, set->packet.base_size);
            count_missed_layer(&set->point.extra, set->packet.extra_size);
        }
    }
    *point = set->point;
    destroy(set);
    return true;
}
