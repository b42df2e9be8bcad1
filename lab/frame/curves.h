/* What the real modem does, as measured figures, and the curve of any burst from between them. */
#ifndef LAB_FRAME_CURVES_H
#define LAB_FRAME_CURVES_H

#include "phy/format.h"

/* Where the parts of a burst begin, in symbols from its first sample. */
#define HOP_PREAMBLE_AT ((double)HOP_PULSE_REACH / HOP_SAMPLES_PER_SYMBOL)
#define HOP_HEADER_AT (HOP_PREAMBLE_AT + HOP_PREAMBLE_SYMBOLS)
#define HOP_PAYLOAD_AT (HOP_PREAMBLE_AT + HOP_OPENING_SYMBOLS)

/* The chance of passing is the normal distribution's, at (level - middle) / spread. */
typedef struct {
    float middle, spread;
} hop_curve;

double hop_curve_chance(hop_curve curve, double level);

/* How much harm interference does, beside noise of the same Es/N0. */
typedef struct {
    float burst, tone;
} hop_harm;

typedef struct {
    hop_harm harm;
    float erasure; /* the share of a strong codeword that can be blotted out */
} hop_tolerance;

/* What the receiver reports of a burst of HOP_REFERENCE_SYMBOLS: a mean, and three deviations. */
typedef struct {
    float snr_bias_db, snr_spread_db;
    float timing_spread;  /* samples */
    float carrier_spread; /* cycles in a million symbols */
} hop_accuracy;

#define HOP_CURVE_SIZES 8
#define HOP_CURVE_THETAS 3
#define HOP_CURVE_STRETCHES 3
#define HOP_ACCURACY_LEVELS 12
#define HOP_REFERENCE_BYTES 64 /* in qpsk-1/2 */
#define HOP_REFERENCE_SYMBOLS 753

/* A layer's stretch is the symbols that it has, over those that it needs. */
static const double hop_curve_stretches[HOP_CURVE_STRETCHES] = {1, 1.4, 2.8};
static const double hop_curve_thetas[HOP_CURVE_THETAS] = {5, 15, 22.5};
static const double hop_accuracy_levels_db[HOP_ACCURACY_LEVELS] = {-2, 1,  4,  8,  14, 20,
                                                                   25, 30, 35, 40, 50, 70};

/* The bytes at which a rate is measured: each fills one codeword, and some flank a change of code.
 */
void hop_curve_sizes(hop_rate rate, size_t sizes[HOP_CURVE_SIZES]);

typedef enum { HOP_BASE_LAYER, HOP_EXTRA_LAYER, HOP_LAYER_KINDS } hop_layer_kind;

/* Levels are Es/N0 in dB. A layer's curve is for bursts that were heard up to that layer. */
typedef struct {
    hop_curve opening; /* detection and header */
    hop_harm opening_harm;
    float preamble_margin_db; /* how much more interference the preamble alone can bear */
    hop_curve carrier;        /* the level is minus the offset, in percent of the symbol rate */
    hop_tolerance base_tolerance[HOP_MODE_COUNT], extra_tolerance;
    hop_curve plain[HOP_MODE_COUNT][HOP_CURVE_SIZES]; /* every mode but `layered` */
    hop_curve layered[HOP_LAYER_KINDS][HOP_CURVE_THETAS][HOP_CURVE_STRETCHES][HOP_CURVE_SIZES];
    hop_accuracy accuracy[HOP_ACCURACY_LEVELS];
} hop_curves;

extern const hop_curves hop_measured_curves;

/* A layer passes when each of its codewords does. They follow one another on the air. */
typedef struct {
    size_t codewords; /* 0 for a missing layer */
    hop_curve curve;  /* of one codeword */
    hop_tolerance tolerance;
} hop_layer_curve;

hop_layer_curve hop_layer_curve_of(const hop_curves *curves, const hop_header *header,
                                   const hop_layout *layout, hop_layer_kind kind);

hop_accuracy hop_accuracy_at(const hop_curves *curves, double snr_db);

#endif
