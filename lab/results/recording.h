/* The sound of one voice flow: what the caller said, and what the listener heard. */
#ifndef LAB_RESULTS_RECORDING_H
#define LAB_RESULTS_RECORDING_H

#include "core/event.h"
#include "lab/flowgraph/flowgraph.h"
#include "lab/results/figures.h"
#include "lab/voice/audio.h"

typedef struct hop_recording hop_recording;

hop_recording *hop_recording_create(const hop_flow_spec *flow, hop_error *error);
void hop_recording_destroy(hop_recording *recording);

void hop_recording_on_delivered(hop_recording *recording, const hop_event *event);

/* The calls below come after this one. */
bool hop_recording_finish(hop_recording *recording, uint64_t packets_sent, hop_time end,
                          hop_error *error);

hop_audio hop_recording_sent(const hop_recording *recording);
hop_audio hop_recording_received(const hop_recording *recording);

/* A flow's `voice`. */
json_t *hop_recording_json(const hop_recording *recording);

#endif
