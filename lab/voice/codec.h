/* Speex wideband over two layers: 0 to 4 kHz in the base, 4 to 8 kHz in the extra. */
#ifndef LAB_VOICE_CODEC_H
#define LAB_VOICE_CODEC_H

#include "core/error.h"
#include "core/packet.h"
#include "core/time.h"

#define HOP_VOICE_FRAME (20 * HOP_MILLISECOND)
#define HOP_VOICE_FRAME_SAMPLES 320
#define HOP_VOICE_DELAY_SAMPLES 223 /* through the encoder and the decoder */
#define HOP_VOICE_BASE_BYTES 46
#define HOP_VOICE_EXTRA_BYTES 24

typedef struct {
    uint8_t base[HOP_VOICE_BASE_BYTES];
    uint8_t extra[HOP_VOICE_EXTRA_BYTES];
} hop_voice_frame;

hop_layers hop_voice_layers(const hop_voice_frame *frame);

typedef struct hop_voice_encoder hop_voice_encoder;

hop_voice_encoder *hop_voice_encoder_create(hop_error *error);
void hop_voice_encoder_destroy(hop_voice_encoder *encoder);
hop_voice_frame hop_voice_encode(hop_voice_encoder *encoder,
                                 const int16_t samples[HOP_VOICE_FRAME_SAMPLES]);

typedef enum { HOP_VOICE_CONCEALED, HOP_VOICE_NARROWBAND, HOP_VOICE_WIDEBAND } hop_voice_quality;

typedef struct hop_voice_decoder hop_voice_decoder;

hop_voice_decoder *hop_voice_decoder_create(hop_error *error);
void hop_voice_decoder_destroy(hop_voice_decoder *decoder);

/* Always gives a frame of sound. A layer that is empty, or is not this codec's, counts as lost. */
hop_voice_quality hop_voice_decode(hop_voice_decoder *decoder, hop_layers layers,
                                   int16_t samples[HOP_VOICE_FRAME_SAMPLES]);

#endif
