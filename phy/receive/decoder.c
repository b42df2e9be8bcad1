/* Decodes the base, and with its help the extra layer. What is decoded sharpens the estimates. */
#include "phy/receive/decoder.h"

#include "core/numeric.h"
#include "phy/waveform.h"

#define RETRIES 2
#define DECLINE_DB 1.0f  /* from the opening's SNR to the payload's: three deviations of chance */
#define OVERFIT_DB 0.4f  /* what following a steady channel closely may seem to gain */
#define HOPELESS_DB 2.0f /* below a layer's needed SNR, where a better phase cannot save it */

static hop_planes planes_of(hop_soft (*store)[HOP_DATA_MAX])
{
    return (hop_planes){{store[0], store[1], store[2]}};
}

static float snr_db(const hop_payload *payload)
{
    return (float)hop_to_db(payload->signal / payload->noise);
}

static hop_modem_layer decode_layer(hop_attempt *self, hop_layer_decoder *decoder,
                                    const hop_layer_shape *shape)
{
    decoder->kernels = self->payload.kernels;
    hop_scramble(planes_of(self->on_air), planes_of(self->heard),
                 shape->first_plane + shape->planes, shape->symbols);
    return hop_layer_decode(decoder, shape, planes_of(self->heard), planes_of(self->believed));
}

static hop_modem_layer decode_base(hop_attempt *self, const hop_layout *layout)
{
    hop_payload *payload = &self->payload;
    payload->kernels->demodulate(layout->constellation, hop_payload_precision(payload),
                                 HOP_SIGNAL(payload->symbols), planes_of(self->on_air),
                                 layout->data_symbols);
    return decode_layer(self, &self->base, &layout->base);
}

/* Puts the base decoder's beliefs on the air's planes, and from them the third bit of `layered`. */
static void believe_base(hop_attempt *self, const hop_layout *layout)
{
    hop_payload *payload = &self->payload;
    hop_scramble(planes_of(self->believed), planes_of(self->on_air), layout->base.planes,
                 layout->data_symbols);
    if (layout->base.planes < layout->constellation.bits)
        payload->kernels->demodulate_third(layout->constellation, hop_payload_precision(payload),
                                           HOP_SIGNAL(payload->symbols), planes_of(self->on_air),
                                           layout->data_symbols);
}

static void expect_beliefs(hop_attempt *self, const hop_layout *layout)
{
    believe_base(self, layout);
    self->payload.kernels->modulate(layout->constellation, planes_of(self->on_air),
                                    HOP_SIGNAL(self->payload.expected), layout->data_symbols);
}

static hop_modem_layer decode_base_with_retries(hop_attempt *self, const hop_acquisition *burst)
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

static void attempt(hop_attempt *self, hop_sampler *sampler, const hop_acquisition *burst,
                    hop_channel_kind kind, hop_modem_report *report)
{
    const hop_layout *layout = &burst->layout;
    hop_payload *payload = &self->payload;
    hop_payload_recover(payload, sampler, burst, kind);
    *report = (hop_modem_report){.samples = layout->samples,
                                 .mode = burst->header.mode,
                                 .base = decode_base_with_retries(self, burst)};
    if (report->base.passed) {
        expect_beliefs(self, layout);
        hop_payload_measure(payload);
    }
    if (layout->extra.size) {
        if (report->base.passed) {
            hop_payload_refine(payload);
            believe_base(self, layout);
        }
        report->extra = decode_layer(self, &self->extra, &layout->extra);
    }
    double radians = sampler->frequency + hop_payload_frequency(payload) / HOP_SAMPLES_PER_SYMBOL;
    report->carrier_offset = (float)(radians / (2 * M_PI));
    report->snr_db = snr_db(payload);
}

/* Whether the channel seems to have moved, or a layer was lost that a closer track might save. */
static bool may_be_fading(const hop_payload *payload, const hop_modem_report *report)
{
    const hop_header *header = &payload->burst->header;
    float opening_db = (float)-hop_to_db(payload->burst->noise);
    if (payload->jammed || report->snr_db < opening_db - DECLINE_DB)
        return true;
    float hope_db = fmaxf(opening_db, report->snr_db) + HOPELESS_DB;
    if (!report->base.passed)
        return hope_db > hop_base_snr_db(header->mode, header->theta_degrees);
    return header->extra_size && !report->extra.passed &&
           hope_db > hop_extra_snr_db(header->theta_degrees);
}

static bool is_better(const hop_modem_report *fading, const hop_modem_report *steady)
{
    if (fading->base.passed != steady->base.passed)
        return fading->base.passed;
    if (fading->extra.passed != steady->extra.passed)
        return fading->extra.passed;
    return fading->snr_db > steady->snr_db + OVERFIT_DB;
}

void hop_decode(hop_decoder *decoder, hop_sampler *sampler, const hop_acquisition *burst,
                hop_modem_report *report)
{
    attempt(&decoder->steady, sampler, burst, HOP_STEADY, report);
    decoder->better = &decoder->steady;
    if (!may_be_fading(&decoder->steady.payload, report))
        return;
    hop_modem_report second;
    attempt(&decoder->fading, sampler, burst, HOP_FADING, &second);
    if (!is_better(&second, report))
        return;
    *report = second;
    decoder->better = &decoder->fading;
}
