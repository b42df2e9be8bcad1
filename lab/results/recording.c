/* Plays a call out from its deliveries, beside the sound file that it was made from. */
#include "lab/results/recording.h"

#include <stdlib.h>

#include "core/numeric.h"
#include "lab/voice/playout.h"

struct hop_recording {
    const hop_flow_spec *flow;
    hop_audio sent;
    hop_playout *playout;
    double distortion;
};

hop_recording *hop_recording_create(const hop_flow_spec *flow, hop_error *error)
{
    hop_recording *recording = calloc(1, sizeof *recording);
    if (!recording) {
        hop_fail_memory(error);
        return NULL;
    }
    recording->flow = flow;
    if (hop_audio_load(&recording->sent, flow->wav, error))
        recording->playout = hop_playout_create(error);
    if (recording->playout)
        return recording;
    hop_recording_destroy(recording);
    return NULL;
}

void hop_recording_destroy(hop_recording *recording)
{
    if (!recording)
        return;
    hop_playout_destroy(recording->playout);
    hop_audio_free(&recording->sent);
    free(recording);
}

void hop_recording_on_delivered(hop_recording *recording, const hop_event *event)
{
    if (event->node == recording->flow->to)
        hop_playout_on_packet(recording->playout, event->time, event->packet.sequence,
                              event->layers);
}

bool hop_recording_finish(hop_recording *recording, uint64_t packets_sent, hop_time end,
                          hop_error *error)
{
    size_t samples = HOP_MIN(packets_sent * HOP_VOICE_FRAME_SAMPLES, HOP_AUDIO_SAMPLES_MAX);
    if (!hop_audio_set_length(&recording->sent, samples, error) ||
        !hop_playout_finish(recording->playout, hop_earlier(recording->flow->stop, end), error))
        return false;
    recording->distortion = hop_playout_distortion(recording->playout, recording->sent);
    return true;
}

hop_audio hop_recording_sent(const hop_recording *recording)
{
    return recording->sent;
}

hop_audio hop_recording_received(const hop_recording *recording)
{
    return hop_playout_audio(recording->playout);
}

json_t *hop_recording_json(const hop_recording *recording)
{
    hop_playout_counts frames = hop_playout_count(recording->playout);
    return json_pack("{so so so so so so}", "wideband", hop_json_count(frames.wideband),
                     "narrowband", hop_json_count(frames.narrowband), "concealed",
                     hop_json_count(frames.concealed), "late", hop_json_count(frames.late),
                     "skipped", hop_json_count(frames.skipped), "distortion",
                     hop_json_rounded(recording->distortion, 4));
}
