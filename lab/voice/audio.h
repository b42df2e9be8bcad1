/* Sound as the voice codec takes it, 16 kHz mono, and the files that hold it. */
#ifndef LAB_VOICE_AUDIO_H
#define LAB_VOICE_AUDIO_H

#include <stdint.h>
#include <stdio.h>

#include "core/error.h"

#define HOP_AUDIO_RATE 16000
#define HOP_AUDIO_SAMPLES_MAX ((size_t)3600 * HOP_AUDIO_RATE) /* no more is read, or recorded */

typedef struct {
    int16_t *samples;
    size_t count;
} hop_audio;

/* Reads any file that libsndfile knows, mixed to mono and resampled. It is never empty. */
bool hop_audio_load(hop_audio *audio, const char *path, hop_error *error);
void hop_audio_free(hop_audio *audio);

/* Cuts loaded audio to that many samples, or loops it as a call does: what a flow sent. */
bool hop_audio_set_length(hop_audio *audio, size_t count, hop_error *error);

/* A 16-bit WAV file in memory, for the caller to free. */
uint8_t *hop_audio_to_wav(hop_audio audio, size_t *size, hop_error *error);

/* The same to a stream, which need not seek. */
bool hop_audio_write_wav(hop_audio audio, FILE *out, hop_error *error);

#endif
