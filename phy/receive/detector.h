/* Finds the places in a stream that look like a preamble, at any level and carrier offset. */
#ifndef PHY_RECEIVE_DETECTOR_H
#define PHY_RECEIVE_DETECTOR_H

#include "phy/kernels/kernels.h"

#define HOP_DETECTOR_TAPS 11  /* the middle of the pulse, which has nearly all its energy */
#define HOP_DETECTOR_RIVALS 8 /* a peak must beat this many samples on each side */

/* One scan judges HOP_SCAN_STEP samples, and reads a little before them and a preamble after. */
#define HOP_SCAN_STEP (HOP_SEARCH_SCORES - 2 * HOP_DETECTOR_RIVALS)
#define HOP_SCAN_BEFORE (HOP_DETECTOR_RIVALS + HOP_DETECTOR_TAPS / 2)
#define HOP_SCAN_AFTER (HOP_SEARCH_SPAN + HOP_DETECTOR_TAPS - HOP_SCAN_BEFORE)

typedef struct {
    const hop_kernels *kernels;
    float taps[HOP_DETECTOR_TAPS];
    hop_search_turns turns;
    HOP_SIGNAL_STORE(HOP_SEARCH_SPAN) filtered;
    float scores[HOP_SEARCH_SCORES];
} hop_detector;

/* Where a preamble's first symbol may have its centre. */
typedef struct {
    size_t sample; /* among those judged */
    float fraction;
} hop_candidate;

void hop_detector_init(hop_detector *detector, const hop_kernels *kernels);

/* `samples` begins HOP_SCAN_BEFORE samples before the first to be judged. Gives the earliest. */
bool hop_detector_scan(hop_detector *detector, hop_signal samples, hop_candidate *candidate);

/* Where the parabola through three evenly spaced values peaks, within one step of the middle. */
float hop_peak_offset(float before, float middle, float after);

#endif
