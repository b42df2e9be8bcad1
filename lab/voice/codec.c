/* At quality 8 a Speex wideband frame is 364 narrowband bits, then 192 high-band bits. */
#include "lab/voice/codec.h"

#include <speex/speex.h>
#include <stdlib.h>
#include <string.h>

#define QUALITY 8
#define BASE_BITS 364
#define EXTRA_BITS 192

/* Each part opens with a wideband flag and its sub-mode: 0 0110 for the base, 1 011 for the extra.
 */
#define BASE_HEADER 0x6
#define BASE_HEADER_BITS 5
#define EXTRA_HEADER 0xb
#define EXTRA_HEADER_BITS 4

typedef struct {
    void *state;
    SpeexBits bits;
    char buffer[2 * sizeof(hop_voice_frame)];
} speex_coder;

struct hop_voice_encoder {
    speex_coder speex;
};

struct hop_voice_decoder {
    speex_coder speex;
};

hop_layers hop_voice_layers(const hop_voice_frame *frame)
{
    return (hop_layers){{frame->base, sizeof frame->base}, {frame->extra, sizeof frame->extra}};
}

static bool start_coder(speex_coder *coder, void *(*init)(const SpeexMode *))
{
    speex_bits_init_buffer(&coder->bits, coder->buffer, sizeof coder->buffer);
    coder->state = init(speex_lib_get_mode(SPEEX_MODEID_WB));
    return coder->state;
}

hop_voice_encoder *hop_voice_encoder_create(hop_error *error)
{
    hop_voice_encoder *encoder = calloc(1, sizeof *encoder);
    if (!encoder || !start_coder(&encoder->speex, speex_encoder_init)) {
        free(encoder);
        hop_fail_memory(error);
        return NULL;
    }
    spx_int32_t quality = QUALITY;
    speex_encoder_ctl(encoder->speex.state, SPEEX_SET_QUALITY, &quality);
    return encoder;
}

void hop_voice_encoder_destroy(hop_voice_encoder *encoder)
{
    if (encoder)
        speex_encoder_destroy(encoder->speex.state);
    free(encoder);
}

/* Moves bits out to whole bytes, first bit highest, and pads the last byte with zeros. */
static void take_bits(SpeexBits *bits, uint8_t *bytes, int count)
{
    for (; count > 0; count -= 8) {
        int width = count < 8 ? count : 8;
        *bytes++ = (uint8_t)(speex_bits_unpack_unsigned(bits, width) << (8 - width));
    }
}

static void put_bits(SpeexBits *bits, const uint8_t *bytes, int count)
{
    for (; count > 0; count -= 8) {
        int width = count < 8 ? count : 8;
        speex_bits_pack(bits, *bytes++ >> (8 - width), width);
    }
}

hop_voice_frame hop_voice_encode(hop_voice_encoder *encoder,
                                 const int16_t samples[HOP_VOICE_FRAME_SAMPLES])
{
    SpeexBits *bits = &encoder->speex.bits;
    int16_t scratch[HOP_VOICE_FRAME_SAMPLES]; /* Speex may write over its input */
    memcpy(scratch, samples, sizeof scratch);
    speex_bits_reset(bits);
    speex_encode_int(encoder->speex.state, scratch, bits);
    speex_bits_rewind(bits);

    hop_voice_frame frame;
    take_bits(bits, frame.base, BASE_BITS);
    take_bits(bits, frame.extra, EXTRA_BITS);
    return frame;
}

hop_voice_decoder *hop_voice_decoder_create(hop_error *error)
{
    hop_voice_decoder *decoder = calloc(1, sizeof *decoder);
    if (!decoder || !start_coder(&decoder->speex, speex_decoder_init)) {
        free(decoder);
        hop_fail_memory(error);
        return NULL;
    }
    return decoder;
}

void hop_voice_decoder_destroy(hop_voice_decoder *decoder)
{
    if (decoder)
        speex_decoder_destroy(decoder->speex.state);
    free(decoder);
}

/* Speex prints a complaint about any other header, so such a layer must not reach it. */
static hop_voice_quality quality_of(hop_layers layers)
{
    if (layers.base.size != HOP_VOICE_BASE_BYTES ||
        layers.base.data[0] >> (8 - BASE_HEADER_BITS) != BASE_HEADER)
        return HOP_VOICE_CONCEALED;
    if (layers.extra.size != HOP_VOICE_EXTRA_BYTES ||
        layers.extra.data[0] >> (8 - EXTRA_HEADER_BITS) != EXTRA_HEADER)
        return HOP_VOICE_NARROWBAND;
    return HOP_VOICE_WIDEBAND;
}

hop_voice_quality hop_voice_decode(hop_voice_decoder *decoder, hop_layers layers,
                                   int16_t samples[HOP_VOICE_FRAME_SAMPLES])
{
    hop_voice_quality quality = quality_of(layers);
    SpeexBits *bits = NULL; /* asks Speex to conceal */
    if (quality != HOP_VOICE_CONCEALED) {
        bits = &decoder->speex.bits;
        speex_bits_reset(bits);
        put_bits(bits, layers.base.data, BASE_BITS);
        if (quality == HOP_VOICE_WIDEBAND)
            put_bits(bits, layers.extra.data, EXTRA_BITS);
        speex_bits_rewind(bits);
    }
    speex_decode_int(decoder->speex.state, bits, samples);
    return quality;
}
