/* Sends one burst through the real modem, with noise and perhaps an intruder, and says what came.
 */
#ifndef LAB_FRAME_MEASURE_PROBE_H
#define LAB_FRAME_MEASURE_PROBE_H

#include "core/random.h"
#include "lab/frame/curves.h"

typedef enum { HOP_NO_INTRUDER, HOP_INTRUDING_BURST, HOP_INTRUDING_TONE } hop_intruder_kind;

/* Another burst's payload, or a tone, at a random frequency within the signal's band. */
typedef struct {
    hop_intruder_kind kind;
    double snr_db;
    double from, until; /* symbols from the burst's first sample */
} hop_intruder;

typedef struct {
    double snr_db;
    double carrier_offset; /* cycles a symbol */
    hop_intruder intruder;
} hop_trial;

typedef struct {
    bool heard, passed[HOP_LAYER_KINDS];
    double snr_db;
    double timing_error;  /* samples */
    double carrier_error; /* cycles a symbol */
} hop_trial_result;

typedef struct hop_probe hop_probe;

/* NULL when out of memory. The header must be a possible one. */
hop_probe *hop_probe_create(const hop_header *header);
void hop_probe_destroy(hop_probe *probe);

/* The data, noise, delay and phase come from `random`. */
hop_trial_result hop_probe_send(hop_probe *probe, const hop_trial *trial, hop_random *random);

#endif
