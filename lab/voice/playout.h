/* The listener's end of a call: a jitter buffer and a decoder, and a record of what they played. */
#ifndef LAB_VOICE_PLAYOUT_H
#define LAB_VOICE_PLAYOUT_H

#include "lab/voice/audio.h"
#include "lab/voice/codec.h"

typedef struct hop_playout hop_playout;

/* In frames of 20 ms. The first three add up to the length of the audio. */
typedef struct {
    uint64_t wideband;
    uint64_t narrowband; /* played from the base layer alone */
    uint64_t concealed;  /* made up, because the packet was lost or had not come yet */
    uint64_t late;       /* came, but too late to be played */
    uint64_t skipped;    /* quiet, and left out to shorten the delay */
} hop_playout_counts;

hop_playout *hop_playout_create(hop_error *error);
void hop_playout_destroy(hop_playout *playout);

/* Takes the call's packets in order of arrival. Their sequence starts from 0, and may wrap. */
void hop_playout_on_packet(hop_playout *playout, hop_time arrival, uint16_t sequence,
                           hop_layers layers);

/*
 * Plays on until the caller stops talking, which is not HOP_NEVER, and then what is still waiting.
 * False when memory ran out at any point in the call.
 */
bool hop_playout_finish(hop_playout *playout, hop_time stop, hop_error *error);

/* What was played, from the place of packet 0; empty if nothing came. The playout owns it. */
hop_audio hop_playout_audio(const hop_playout *playout);
hop_playout_counts hop_playout_count(const hop_playout *playout);

/* Of what was played, as distortion.h defines it. A frame spent waiting stands for the one due. */
double hop_playout_distortion(const hop_playout *playout, hop_audio said);

#endif
