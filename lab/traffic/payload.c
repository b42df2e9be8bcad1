/* Fills packets. A sound file shorter than its call starts again. */
#include "lab/traffic/payload.h"

#include <stdlib.h>

#include "core/random.h"
#include "lab/voice/audio.h"
#include "lab/voice/codec.h"

struct hop_payload {
    hop_voice_encoder *encoder; /* NULL but for voice */
    hop_audio speech;
    size_t position;
    hop_voice_frame frame;

    hop_random random;
    size_t base_size, extra_size;
    uint8_t bytes[];
};

static bool start_speech(hop_payload *payload, const char *path, hop_error *error)
{
    if (!hop_audio_load(&payload->speech, path, error))
        return false;
    payload->encoder = hop_voice_encoder_create(error);
    return payload->encoder;
}

hop_payload *hop_payload_create(const hop_flowgraph *flowgraph, size_t flow, hop_error *error)
{
    const hop_flow_spec *spec = &flowgraph->flows[flow];
    hop_payload *payload =
        calloc(1, sizeof *payload + spec->demand.base_bytes + spec->demand.extra_bytes);
    if (!payload) {
        hop_fail_memory(error);
        return NULL;
    }
    payload->random = hop_random_stream(flowgraph->seed, "payload", flow);
    payload->base_size = spec->demand.base_bytes;
    payload->extra_size = spec->demand.extra_bytes;
    if (spec->service == HOP_SERVICE_VOICE && !start_speech(payload, spec->wav, error)) {
        hop_payload_destroy(payload);
        return NULL;
    }
    return payload;
}

void hop_payload_destroy(hop_payload *payload)
{
    if (!payload)
        return;
    hop_voice_encoder_destroy(payload->encoder);
    hop_audio_free(&payload->speech);
    free(payload);
}

static hop_layers next_speech(hop_payload *payload)
{
    int16_t samples[HOP_VOICE_FRAME_SAMPLES];
    for (size_t i = 0; i < HOP_VOICE_FRAME_SAMPLES; i++) {
        samples[i] = payload->speech.samples[payload->position];
        payload->position = (payload->position + 1) % payload->speech.count;
    }
    payload->frame = hop_voice_encode(payload->encoder, samples);
    return hop_voice_layers(&payload->frame);
}

static hop_layers next_random(hop_payload *payload)
{
    for (size_t i = 0; i < payload->base_size + payload->extra_size; i++)
        payload->bytes[i] = (uint8_t)hop_random_bits(&payload->random);
    return (hop_layers){{payload->bytes, payload->base_size},
                        {payload->bytes + payload->base_size, payload->extra_size}};
}

hop_layers hop_payload_next(hop_payload *payload)
{
    return payload->encoder ? next_speech(payload) : next_random(payload);
}
