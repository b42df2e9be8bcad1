/* Scores every sample with the search kernel, and picks the peaks. */
#include "phy/receive/detector.h"

#include "core/numeric.h"
#include "phy/waveform.h"

#define OFFSET_SPACING (1.0 / 128) /* cycles a symbol: half the preamble's resolution */

/* Noise passes about once in 10,000 samples. A preamble at 0 dB scores about 0.45. */
#define SCORE_NEEDED 0.18f

void hop_detector_init(hop_detector *detector, const hop_kernels *kernels)
{
    const hop_pulse *pulse = hop_pulse_delayed(0);
    detector->kernels = kernels;
    for (size_t i = 0; i < HOP_DETECTOR_TAPS; i++) {
        size_t tap = i + HOP_PULSE_REACH - HOP_DETECTOR_TAPS / 2;
        detector->taps[i] = (tap % 2 ? pulse->odd : pulse->even)[tap / 2];
    }
    for (size_t pair = 0; pair < HOP_SEARCH_PAIRS; pair++) {
        for (size_t group = 0; group < HOP_GROUPS / 2; group++) {
            double cycles =
                ((double)pair + 0.5) * OFFSET_SPACING * ((double)group + 0.5) * HOP_GROUP_SYMBOLS;
            detector->turns.cosines[pair][group] = (float)cos(2 * M_PI * cycles);
            detector->turns.sines[pair][group] = (float)sin(2 * M_PI * cycles);
        }
    }
}

float hop_peak_offset(float before, float middle, float after)
{
    float curvature = 2 * middle - before - after;
    if (!(curvature > 0))
        return 0;
    float offset = (after - before) / (2 * curvature);
    return HOP_CLAMP(offset, -1, 1);
}

static bool is_peak(const float *score)
{
    for (ptrdiff_t distance = 1; distance <= HOP_DETECTOR_RIVALS; distance++)
        if (score[-distance] >= *score || score[distance] > *score)
            return false;
    return true;
}

bool hop_detector_scan(hop_detector *detector, hop_signal samples, hop_candidate *candidate)
{
    hop_signal filtered = HOP_SIGNAL(detector->filtered);
    detector->kernels->filter(samples, detector->taps, HOP_DETECTOR_TAPS, filtered, HOP_SEARCH_SPAN,
                              false);
    detector->kernels->search(filtered, &detector->turns, detector->scores);

    const float *scores = detector->scores + HOP_DETECTOR_RIVALS;
    int passing = 0;
    for (size_t i = 0; i < HOP_SCAN_STEP; i++)
        passing += scores[i] > SCORE_NEEDED;
    for (size_t i = 0; passing && i < HOP_SCAN_STEP; i++) {
        const float *score = scores + i;
        if (*score > SCORE_NEEDED && is_peak(score)) {
            *candidate = (hop_candidate){
                i, hop_peak_offset(sqrtf(score[-1]), sqrtf(score[0]), sqrtf(score[1]))};
            return true;
        }
    }
    return false;
}
