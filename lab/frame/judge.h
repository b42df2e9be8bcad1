/* Decides what a receiver makes of one burst, from its SNR and what else is on the air. */
#ifndef LAB_FRAME_JUDGE_H
#define LAB_FRAME_JUDGE_H

#include "core/burst.h"
#include "core/random.h"
#include "lab/frame/curves.h"
#include "lab/world/world.h"

/* What all receivers of a burst share. */
typedef struct {
    hop_layout layout;
    hop_layer_curve layers[HOP_LAYER_KINDS];
    bool layered;
} hop_burst_form;

/* False when no burst can have that header. */
bool hop_burst_form_of(const hop_header *header, hop_burst_form *form);

/* From that symbol until the next step, other bursts add up to that Es/N0. */
typedef struct {
    double from, power;
} hop_interference_step;

/* A burst at a receiver. Ratios are linear. */
typedef struct {
    const hop_burst_form *form;
    double snr;
    double carrier_offset; /* cycles a symbol */
    hop_jamming jamming;
    const hop_interference_step *steps; /* in order; there is none before the first */
    size_t step_count;
    uint64_t key; /* of its draws */
} hop_exposure;

typedef struct {
    bool passed[HOP_LAYER_KINDS];
    hop_bit_count counts[HOP_LAYER_KINDS];
    double snr_db;
    double timing_error;   /* samples */
    double carrier_offset; /* cycles a symbol */
} hop_verdict;

#define HOP_RAW_LEVELS 200

/* Bit error rates before decoding, by SNR: for 1, 2 and 3 plain bits, then `layered`'s two. */
typedef struct {
    float raw_ber[HOP_PLANES_MAX + HOP_LAYER_KINDS][HOP_RAW_LEVELS];
} hop_judge;

void hop_judge_init(hop_judge *judge, double theta_degrees);

/* Below this SNR no burst is ever found. */
double hop_least_audible_snr(void);

/* Whether the receiver finds the burst and reads its header. */
bool hop_judge_opening(const hop_exposure *exposure);

/* Of a burst that was found. */
hop_verdict hop_judge_payload(const hop_judge *judge, const hop_exposure *exposure);

#endif
