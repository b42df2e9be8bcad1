/* The stand-in HackRF's sample path: transfers, 8-bit converters, DC, tuning and switching. */
#include "tests/standin/hackrf_model.h"

#include <string.h>

#include "core/numeric.h"

#define NOISE_COUNTS 4.0 /* rms, at the driver's usual gains */
#define USUAL_GAIN_DB 32.0
#define UNIT_POWER_COUNTS 32.0f /* the transmitter's rms for a power of 1 on the air */
#define DC_COUNTS 12.0f

enum { PIECE = 1024, AIR_MARGIN = 200, SLOTS = HACKRF_TRANSFERS + 1 };

hackrf_model hackrf_standin;
static hackrf_model *const model = &hackrf_standin;

__attribute__((constructor)) void hackrf_model_reset(void)
{
    hackrf_model_stop();
    memset(model, 0, sizeof *model);
    model->carrier_hz = 915e6;
    model->switch_least = 5 * HOP_MILLISECOND;
    model->switch_most = 30 * HOP_MILLISECOND;
    model->now = 1000 * HOP_SECOND;
    model->random = hop_random_stream(1, "hackrf", 0);
}

static void complete(int8_t *buffer)
{
    hackrf_transfer transfer = {.buffer = (uint8_t *)buffer,
                                .buffer_length = 2 * HACKRF_MTU,
                                .valid_length = 2 * HACKRF_MTU,
                                .rx_ctx = model->context,
                                .tx_ctx = model->context};
    model->callback(&transfer);
    model->completed++;
}

static void digitise(void *context, const float complex *samples, size_t count)
{
    (void)context;
    float gain =
        (float)(NOISE_COUNTS * sqrt(hop_from_db(model->lna_db + model->vga_db - USUAL_GAIN_DB)));
    for (size_t done = 0, piece = 0; done < count; done += piece) {
        size_t at = (size_t)(model->moved % HACKRF_MTU);
        piece = HOP_MIN(count - done, HACKRF_MTU - at);
        const float *parts = (const float *)(samples + done);
        int8_t *counts = model->transfers[0] + 2 * at;
        for (size_t i = 0; i < 2 * piece; i++) {
            int raised = (int)(parts[i] * gain + DC_COUNTS + 128.5f);
            counts[i] = (int8_t)(HOP_CLAMP(raised, 0, 255) - 128);
        }
        model->moved += (int64_t)piece;
        if (at + piece == HACKRF_MTU)
            complete(model->transfers[0]);
    }
}

static void radiate(void *context, const float complex *samples, size_t count)
{
    (void)context;
    bool audible = false;
    for (size_t i = 0; i < count && !audible; i++)
        audible = fabsf(crealf(samples[i])) + fabsf(cimagf(samples[i])) > 1e-4f;
    if (audible && model->air.transmit)
        model->air.transmit(model->air.context,
                            (hop_device_samples){model->air_next, count, samples});
    model->air_next += (int64_t)count;
}

static int8_t *transfer_at(int64_t sample)
{
    return model->transfers[sample / HACKRF_MTU % SLOTS];
}

static void fill_transfer(void)
{
    complete(transfer_at(model->filled));
    model->filled += HACKRF_MTU;
}

/* A transfer is refilled once its last sample has entered the radio's buffer. */
static void send_piece(void)
{
    const int8_t *counts = transfer_at(model->moved) + 2 * (model->moved % HACKRF_MTU);
    float complex samples[PIECE];
    for (size_t i = 0; i < 2 * (size_t)PIECE; i++)
        ((float *)samples)[i] = (float)counts[i] / UNIT_POWER_COUNTS;
    hop_rate_converter_execute(model->converter, samples, PIECE);
    model->moved += PIECE;
    if ((model->moved + HACKRF_DEVICE_SAMPLES) % HACKRF_MTU == 0)
        fill_transfer();
}

static int64_t air_horizon(void)
{
    return model->present + HACKRF_STEP + AIR_MARGIN;
}

void hackrf_model_step(void)
{
    static const float complex silence[HACKRF_STEP];
    if (model->holdup > 0) {
        model->holdup -= HOP_MILLISECOND;
        model->now += HOP_MILLISECOND;
        return;
    }
    hop_device_samples heard = {model->present, HACKRF_STEP, silence}, received;
    if (model->air.receive && !model->unplugged) {
        /* A slow crystal's millisecond can be a sample short, and must not be made up with another.
         */
        model->unplugged = !model->air.receive(model->air.context, HACKRF_STEP - 1, &received);
        heard = model->unplugged ? heard : received;
    }
    model->present = heard.first + (int64_t)heard.count;
    model->now += hop_from_seconds((double)heard.count / HACKRF_AIR_RATE / (1 + model->ppm * 1e-6));
    if (model->unplugged || model->wedged)
        return;
    if (model->mode == HACKRF_RECEIVING)
        hop_rate_converter_execute(model->converter, heard.samples, heard.count);
    while (model->mode == HACKRF_SENDING && model->air_next < air_horizon())
        send_piece();
}

void hackrf_model_pass(hop_time duration)
{
    for (hop_time end = model->now + duration; model->now < end;)
        hackrf_model_step();
}

void hackrf_model_stop(void)
{
    hop_rate_converter_destroy(model->converter);
    model->converter = NULL;
    model->mode = HACKRF_OFF;
}

bool hackrf_model_start(hackrf_mode mode, hackrf_sample_block_cb_fn callback, void *context)
{
    hackrf_model_stop();
    hackrf_model_pass((hop_time)hop_random_between(&model->random, (double)model->switch_least,
                                                   (double)model->switch_most));
    if (model->unplugged)
        return false;
    double offset_hz = model->carrier_hz - model->frequency_hz * (1 + model->ppm * 1e-6);
    hop_tuning tuning = {model->rate / HACKRF_AIR_RATE, offset_hz / model->rate};
    bool sends = mode == HACKRF_SENDING;
    model->converter = hop_rate_converter_create(sends ? HOP_CONVERT_DOWN : HOP_CONVERT_UP, tuning,
                                                 sends ? radiate : digitise, NULL);
    if (!model->converter)
        return false;
    model->mode = mode;
    model->callback = callback;
    model->context = context;
    model->moved = model->filled = 0;
    model->air_next = air_horizon();
    model->keyings += sends;
    for (int i = 0; sends && i < HACKRF_TRANSFERS; i++)
        fill_transfer();
    return true;
}
