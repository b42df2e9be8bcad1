/* The SigMF metadata of a node's samples: one annotation for each burst at its antenna. */
#ifndef LAB_CAPTURE_ANNOTATIONS_H
#define LAB_CAPTURE_ANNOTATIONS_H

#include <stdio.h>

#include "lab/capture/bursts.h"

typedef struct {
    hop_node_id node;
    hop_clock clock;
    double rate_hz;
    int64_t first_sample; /* on the node's clock, at the start of the run */
    int64_t end_sample;   /* in the file; annotations stop there */
    int64_t latest;       /* where the last one starts, or -1 */
} hop_annotations;

/* Errors stay in the stream. hop_sigmf_end closes the list. */
hop_annotations hop_annotations_begin(FILE *out, const hop_scenario *scenario, size_t node);
void hop_annotations_add(hop_annotations *annotations, FILE *out, const hop_captured_burst *burst);
void hop_annotations_stop_at(hop_annotations *annotations, hop_time end);

#endif
