/* Compares short spectra and not waveforms, since neither the codec nor the ear keeps the phase. */
#include "lab/voice/distortion.h"

#include <math.h>

#include "core/numeric.h"
#include "lab/voice/codec.h"

#define SAMPLES HOP_VOICE_FRAME_SAMPLES
#define BIN_HZ (HOP_AUDIO_RATE / SAMPLES)
#define BINS (SAMPLES / 2)
#define LOUDNESS_EXPONENT 0.23 /* of a band's power */

/* The Bark scale, to the nearest bin. */
static const int band_edges_hz[] = {100,  200,  300,  400,  500,  650,  750,
                                    900,  1100, 1250, 1500, 1700, 2000, 2300,
                                    2700, 3150, 3700, 4400, 5300, 6400, 7700};
#define BANDS (HOP_COUNT(band_edges_hz) - 1)

typedef struct {
    double window[SAMPLES];
    double feedback[BINS]; /* of Goertzel's recurrence */
} analyser;

static void start_analyser(analyser *ear)
{
    for (int i = 0; i < SAMPLES; i++)
        ear->window[i] = pow(sin(M_PI * i / SAMPLES), 2);
    for (int bin = 0; bin < BINS; bin++)
        ear->feedback[bin] = 2 * cos(2 * M_PI * bin / SAMPLES);
}

/* Of the frame that begins at sample `first`. There is silence on both sides of the audio. */
static void measure_loudness(const analyser *ear, hop_audio audio, int64_t first,
                             double loudness[BANDS])
{
    double last[BINS] = {0}, before[BINS] = {0};
    for (int i = 0; i < SAMPLES; i++) {
        int64_t at = first + i;
        double sample = at >= 0 && at < (int64_t)audio.count ? audio.samples[at] : 0;
        for (int bin = 0; bin < BINS; bin++) {
            double next = ear->window[i] * sample + ear->feedback[bin] * last[bin] - before[bin];
            before[bin] = last[bin];
            last[bin] = next;
        }
    }
    for (size_t band = 0; band < BANDS; band++) {
        double power = 0;
        for (int bin = band_edges_hz[band] / BIN_HZ; bin < band_edges_hz[band + 1] / BIN_HZ; bin++)
            power += last[bin] * last[bin] + before[bin] * before[bin] -
                     ear->feedback[bin] * last[bin] * before[bin];
        loudness[band] = pow(fmax(power, 0), LOUDNESS_EXPONENT);
    }
}

double hop_voice_distortion(hop_audio said, hop_audio heard, const uint32_t *turns)
{
    analyser ear;
    start_analyser(&ear);
    double difference = 0, whole = 0;
    for (size_t frame = 0; frame < heard.count / SAMPLES; frame++) {
        double meant[BANDS], got[BANDS];
        measure_loudness(&ear, said, (int64_t)turns[frame] * SAMPLES - HOP_VOICE_DELAY_SAMPLES,
                         meant);
        measure_loudness(&ear, heard, (int64_t)frame * SAMPLES, got);
        for (size_t band = 0; band < BANDS; band++) {
            difference += fabs(got[band] - meant[band]);
            whole += meant[band];
        }
    }
    return whole > 0 ? difference / whole : NAN;
}
