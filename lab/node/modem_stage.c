#include "lab/node/modem_stage.h"

#include <stdlib.h>

#include "core/numeric.h"
#include "lab/results/glimpse.h"
#include "phy/receive/receiver.h"

struct hop_modem_stage {
    const hop_scenario *scenario;
    size_t node;
    hop_clock clock;
    double sample_rate;
    float theta_degrees;
    double headroom_db; /* a real radio takes no burst of a mean power above 1 */
    hop_message_sink output;
    hop_capture_order *capture;

    hop_receiver *receiver;
    int64_t origin; /* the first sample that the receiver took since it last started */
    int64_t next;
    bool failed;
    hop_error *error; /* of the call under way */

    hop_transmitter *transmitter;
    size_t capacity;
    float complex samples[];
};

static hop_bytes bytes_if_passed(const hop_modem_layer *layer)
{
    return layer->passed ? (hop_bytes){layer->data, layer->size} : (hop_bytes){0};
}

static hop_bit_count count_if_passed(const hop_modem_layer *layer)
{
    return layer->passed ? (hop_bit_count){layer->channel_bits, layer->channel_errors}
                         : (hop_bit_count){0};
}

static void give(hop_modem_stage *stage, hop_message_kind kind, hop_time time,
                 const hop_writer *body)
{
    hop_message message = {kind, time, stage->node, hop_written(body)};
    if (!stage->failed)
        stage->failed = !stage->output.post(stage->output.context, &message, stage->error);
}

static int8_t quantise(float part)
{
    return (int8_t)lroundf(fminf(fmaxf(HOP_GLIMPSE_SYMBOL_SCALE * part, -INT8_MAX), INT8_MAX));
}

static void give_symbols(hop_modem_stage *stage, hop_time time)
{
    hop_sample received[HOP_GLIMPSE_SYMBOLS_MAX];
    hop_symbols symbols;
    symbols.count = (uint16_t)hop_receiver_symbols(stage->receiver, received, HOP_COUNT(received));
    for (size_t i = 0; i < symbols.count; i++) {
        symbols.parts[2 * i] = quantise(crealf(received[i]));
        symbols.parts[2 * i + 1] = quantise(cimagf(received[i]));
    }
    uint8_t buffer[HOP_MESSAGE_BODY_MAX];
    hop_writer body = hop_writer_on(buffer, sizeof buffer);
    hop_symbols_encode(&body, &symbols);
    give(stage, HOP_MESSAGE_SYMBOLS, time, &body);
}

static void on_report(void *context, const hop_modem_report *report)
{
    hop_modem_stage *stage = context;
    hop_reception reception = {
        .start = hop_from_seconds(((double)stage->origin + report->sample) / stage->sample_rate),
        .duration = hop_from_seconds((double)report->samples / stage->sample_rate),
        .mode = report->mode,
        .snr_db = report->snr_db,
        .cfo_hz = (float)(report->carrier_offset * stage->sample_rate),
        .layers = {bytes_if_passed(&report->base), bytes_if_passed(&report->extra)},
        .had_extra = report->extra.size > 0,
        .base_count = count_if_passed(&report->base),
        .extra_count = count_if_passed(&report->extra),
    };
    uint8_t buffer[HOP_MESSAGE_BODY_MAX];
    hop_writer body = hop_writer_on(buffer, sizeof buffer);
    hop_reception_encode(&body, &reception);
    hop_time end = hop_clock_true_time(stage->clock, reception.start + reception.duration);
    give(stage, HOP_MESSAGE_RECEPTION, end, &body);
    if (report->base.passed && hop_scenario_is_watched(stage->scenario))
        give_symbols(stage, end);
}

hop_modem_stage *hop_modem_stage_create(const hop_scenario *scenario, size_t node,
                                        hop_message_sink output, hop_error *error)
{
    const hop_radio_spec *radio = &scenario->flowgraph->radio;
    double sample_rate = radio->profile.symbol_rate * HOP_SAMPLES_PER_SYMBOL;
    size_t capacity =
        (size_t)ceil(hop_to_seconds(HOP_SPAN_MAX * scenario->plan.slot) * sample_rate);
    hop_modem_stage *stage = calloc(1, sizeof *stage + capacity * sizeof *stage->samples);
    if (stage) {
        stage->scenario = scenario;
        stage->node = node;
        stage->clock = hop_scenario_clock(scenario, node);
        stage->sample_rate = sample_rate;
        stage->theta_degrees = (float)radio->theta_degrees;
        stage->headroom_db = scenario->on_air ? floor(radio->power_boost_db) : 0;
        stage->output = output;
        stage->capture = scenario->capture;
        stage->capacity = capacity;
        stage->receiver = hop_receiver_create(on_report, stage);
        stage->transmitter = hop_transmitter_create();
        if (stage->receiver && stage->transmitter)
            return stage;
    }
    hop_modem_stage_destroy(stage);
    hop_fail_memory(error);
    return NULL;
}

void hop_modem_stage_destroy(hop_modem_stage *stage)
{
    if (!stage)
        return;
    if (stage->receiver)
        hop_receiver_destroy(stage->receiver);
    if (stage->transmitter)
        hop_transmitter_destroy(stage->transmitter);
    free(stage);
}

bool hop_modem_stage_receive(hop_modem_stage *stage, hop_device_samples received, hop_error *error)
{
    if (received.count == 0)
        return true;
    hop_capture_samples(stage->capture, stage->node, received);
    if (received.first != stage->next) {
        hop_receiver_reset(stage->receiver);
        stage->origin = received.first;
    }
    stage->next = received.first + (int64_t)received.count;
    stage->error = error;
    hop_receiver_execute(stage->receiver, received.samples, received.count);
    return !stage->failed;
}

bool hop_modem_stage_modulate(hop_modem_stage *stage, const hop_message *message,
                              hop_device_samples *samples, hop_error *error)
{
    hop_reader body = hop_reader_on(message->body);
    hop_burst burst;
    if (message->kind != HOP_MESSAGE_BURST || !hop_burst_decode(&body, &burst))
        return hop_message_fail(message, error);
    hop_bytes base = burst.layers.base, extra = burst.layers.extra;
    size_t count = hop_burst_samples(burst.mode, base.size, extra.size);
    if (count == 0 || count > stage->capacity)
        return hop_fail(error, HOP_FAILED, "a %s burst cannot carry %zu + %zu bytes",
                        hop_mode_name(burst.mode), base.size, extra.size);
    hop_modem_packet packet = {burst.mode, stage->theta_degrees, base.data,
                               base.size,  extra.data,           extra.size};
    hop_transmitter_execute(stage->transmitter, &packet, stage->samples);
    float gain = (float)sqrt(hop_from_db(burst.boost_db - stage->headroom_db));
    for (size_t i = 0; burst.boost_db != stage->headroom_db && i < count; i++)
        stage->samples[i] *= gain;
    int64_t first = llround(hop_to_seconds(burst.start) * stage->sample_rate);
    *samples = (hop_device_samples){first, count, stage->samples};
    return true;
}
