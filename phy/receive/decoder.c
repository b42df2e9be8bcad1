/* Decodes the base, and with its help the extra layer. What is decoded sharpens the estimates. */
#include "phy/receive/decoder.h"

#include "core/numeric.h"
#include "phy/waveform.h"

#define RETRIES 2
#define HOPELESS_DB 2.0f /* below a layer's needed SNR, where a better phase cannot save it */

static hop_planes planes_of(hop_soft (*store)[HOP_DATA_MAX])
{
    return (hop_planes){{store[0], store[1], store[2]}};
}

static float snr_db(const hop_payload *payload)
{
    return (float)hop_to_db(payload->amplitude * payload->amplitude / payload->noise);
}

static hop_modem_layer decode_layer(hop_decoder *self, hop_layer_decoder *decoder,
                                    const hop_layer_shape *shape)
{
    decoder->kernels = self->payload.kernels;
    hop_scramble(planes_of(self->on_air), planes_of(self->heard),
                 shape->first_plane + shape->planes, shape->symbols);
    return hop_layer_decode(decoder, shape, planes_of(self->heard), planes_of(self->believed));
}

static hop_modem_layer decode_base(hop_decoder *self, const hop_layout *layout)
{
    hop_payload *payload = &self->payload;
    payload->kernels->demodulate(layout->constellation, hop_payload_precision(payload),
                                 HOP_SIGNAL(payload->symbols), planes_of(self->on_air),
                                 layout->data_symbols);
    return decode_layer(self, &self->base, &layout->base);
}

/* Puts the base decoder's beliefs on the air's planes, and from them the third bit of `layered`. */
static void believe_base(hop_decoder *self, const hop_layout *layout)
{
    hop_payload *payload = &self->payload;
    hop_scramble(planes_of(self->believed), planes_of(self->on_air), layout->base.planes,
                 layout->data_symbols);
    if (layout->base.planes < layout->constellation.bits)
        payload->kernels->demodulate_third(layout->constellation, hop_payload_precision(payload),
                                           HOP_SIGNAL(payload->symbols), planes_of(self->on_air),
                                           layout->data_symbols);
}

static void expect_beliefs(hop_decoder *self, const hop_layout *layout)
{
    believe_base(self, layout);
    self->payload.kernels->modulate(layout->constellation, planes_of(self->on_air),
                                    HOP_SIGNAL(self->payload.expected), layout->data_symbols);
}

static hop_modem_layer decode_base_with_retries(hop_decoder *self, const hop_acquisition *burst)
{
    hop_modem_layer base = decode_base(self, &burst->layout);
    float needed_db = hop_base_snr_db(burst->header.mode, burst->header.theta_degrees);
    if (burst->layout.base.rate == HOP_UNCODED || snr_db(&self->payload) < needed_db - HOPELESS_DB)
        return base;
    for (unsigned retry = 0; retry < RETRIES && !base.passed; retry++) {
        expect_beliefs(self, &burst->layout);
        hop_payload_refine(&self->payload);
        base = decode_base(self, &burst->layout);
    }
    return base;
}

void hop_decode(hop_decoder *decoder, hop_sampler *sampler, const hop_acquisition *burst,
                hop_modem_report *report)
{
    const hop_layout *layout = &burst->layout;
    hop_payload *payload = &decoder->payload;
    hop_payload_recover(payload, sampler, burst);
    *report = (hop_modem_report){.samples = layout->samples,
                                 .mode = burst->header.mode,
                                 .base = decode_base_with_retries(decoder, burst)};
    if (report->base.passed) {
        expect_beliefs(decoder, layout);
        hop_payload_measure(payload);
    }
    if (layout->extra.size) {
        if (report->base.passed) {
            hop_payload_refine(payload);
            believe_base(decoder, layout);
        }
        report->extra = decode_layer(decoder, &decoder->extra, &layout->extra);
    }
    double radians = sampler->frequency + hop_payload_frequency(payload) / HOP_SAMPLES_PER_SYMBOL;
    report->carrier_offset = (float)(radians / (2 * M_PI));
    report->snr_db = snr_db(payload);
}
