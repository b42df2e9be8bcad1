/* The inside of a collector, shared by the files that fill it, sum it up and save it. */
#ifndef LAB_RESULTS_COLLECTION_H
#define LAB_RESULTS_COLLECTION_H

#include "lab/capture/captures.h"
#include "lab/results/collector.h"
#include "lab/results/film.h"
#include "lab/results/flow.h"
#include "lab/results/recording.h"
#include "lab/results/signalling.h"
#include "lab/results/timing.h"
#include "lab/results/transfer.h"
#include "lab/results/witness.h"

#define HOP_RESULT_VERSION 1
#define HOP_FLOW_TIMELINES_MAX 64

typedef struct {
    hop_flow_account *account;
    hop_recording *recording; /* NULL but for voice */
    hop_transfer *transfer;   /* NULL but for a file */
} hop_collected_flow;

struct hop_collector {
    hop_scene scene;
    hop_witness *witness;   /* on the air it takes every event; otherwise NULL */
    hop_captures *captures; /* may be NULL */
    hop_timing_account *timing;
    hop_collected_flow *flows;
    json_t **states; /* by the node's place in the flowgraph; NULL where none was given */
    hop_slot_table *slot_tables; /* likewise; empty where none was given */
    uint64_t counters[HOP_COUNTER_KINDS];
    bool watched, has_samples;
    hop_film film;
    hop_signalling signalling;
    bool out_of_memory;
    hop_time next_sweep;
    hop_time end;
    json_t *result;
};

/* Closes every account but the recordings. */
void hop_collector_settle(hop_collector *collector, hop_time end);

/* These return NULL when out of memory. */
json_t *hop_node_state_json(const hop_flowgraph *flowgraph, const hop_node_state *state);
json_t *hop_result_json(const hop_collector *collector);
json_t *hop_report_data_json(const hop_collector *collector);

/* The place of a circuit's flow in the flowgraph's list, or null for a circuit of no flow. */
json_t *hop_flow_of_json(const hop_flowgraph *flowgraph, hop_stream circuit);

#endif
