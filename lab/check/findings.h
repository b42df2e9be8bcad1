/* What a flowgraph implies, worked out without running it. */
#ifndef LAB_CHECK_FINDINGS_H
#define LAB_CHECK_FINDINGS_H

#include <stdio.h>

#include "core/slot_plan.h"
#include "lab/check/connectivity.h"

#define HOP_CODED_MODES                                                                            \
    (HOP_MODE_LAYERED + 1) /* the uncoded ones are only for checks on theory                       \
                            */

typedef struct {
    const hop_flowgraph *flowgraph;
    hop_slot_plan plan;
    hop_connectivity start;
    size_t listed_flows; /* those before the calls that were drawn */
} hop_findings;

typedef enum { HOP_ENDS_CONNECTED, HOP_ENDS_APART, HOP_ENDS_OFF, HOP_ENDS_KINDS } hop_ends;

/* Also reads each flow's sound or file, and fails on one that a run could not use. */
bool hop_findings_make(hop_findings *found, const hop_flowgraph *flowgraph, hop_error *error);
void hop_findings_clear(hop_findings *found);

/* The slots a frame that one hop of such a call takes, and how many fit; 0 if it is too large. */
unsigned hop_findings_slots(const hop_findings *found, hop_demand demand);
unsigned hop_findings_calls_that_fit(const hop_findings *found, hop_demand demand);
unsigned hop_findings_voice_calls(const hop_findings *found);

/* Of a sender that puts so many bytes into every slot. */
double hop_findings_bit_rate(const hop_findings *found, unsigned bytes);

/* How far path loss leaves that SNR: 0 if nowhere, and NAN if distance does not set the SNR. */
double hop_findings_range_m(const hop_findings *found, double snr_db);

/* These are as of time 0. */
double hop_findings_mean_neighbours(const hop_findings *found);
hop_ends hop_findings_ends(const hop_findings *found, const hop_flow_spec *flow);

void hop_findings_print_text(const hop_findings *found, FILE *out);
bool hop_findings_print_json(const hop_findings *found, FILE *out, hop_error *error);

#endif
