/* Single measurements of the real modem. The functions fail only for want of memory. */
#ifndef LAB_FRAME_MEASURE_EXPERIMENT_H
#define LAB_FRAME_MEASURE_EXPERIMENT_H

#include "lab/frame/curves.h"

/* What an experiment turns. The level is in dB, and all but the first have little noise. */
typedef enum {
    HOP_VARY_NOISE,    /* Es/N0 */
    HOP_VARY_BURST,    /* the signal over another burst that covers it */
    HOP_VARY_TONE,     /* the signal over a tone */
    HOP_VARY_PREAMBLE, /* the signal over another burst that covers only its preamble */
    HOP_VARY_ERASURE,  /* the payload's length over that of its tail under a stronger burst */
    HOP_VARY_CARRIER,  /* not dB: minus the offset, in percent of the symbol rate */
} hop_variable;

typedef enum { HOP_WATCH_OPENING, HOP_WATCH_BASE, HOP_WATCH_EXTRA } hop_watched;

typedef struct {
    hop_header header;
    hop_variable variable;
    hop_watched watched; /* among the bursts in which the parts before it passed */
    size_t trials;
    uint64_t seed;
} hop_experiment;

bool hop_measure_curve(const hop_experiment *experiment, hop_curve *curve);
bool hop_measure_accuracy(double snr_db, size_t trials, uint64_t seed, hop_accuracy *accuracy);

#endif
