/* Joins each burst that was sent with what became of it at every node within earshot. */
#ifndef LAB_CAPTURE_BURSTS_H
#define LAB_CAPTURE_BURSTS_H

#include "core/event.h"
#include "lab/node/scenario.h"

/* The values go in pcap files. */
typedef enum {
    HOP_OUTCOME_HEARD,
    HOP_OUTCOME_BASE_ONLY,
    HOP_OUTCOME_DISCARDED, /* the base layer passed, and the MAC would not take it */
    HOP_OUTCOME_DAMAGED,   /* the header passed, and the base layer did not */
    HOP_OUTCOME_MISSED,
    HOP_OUTCOME_SENDING,
    HOP_OUTCOME_OFF,
    HOP_OUTCOME_RUN_ENDED,
    HOP_OUTCOME_KINDS
} hop_outcome;

const char *hop_outcome_name(hop_outcome outcome);

/* A burst at one node. A level that is not known is NAN. */
typedef struct {
    hop_node_id node;
    hop_outcome outcome;
    bool base_passed, extra_passed;
    hop_time start;
    float snr_db;         /* as its modem measured it */
    float channel_snr_db; /* the truth, with fading and boost, against noise alone */
    hop_node_id rival;    /* who sent the strongest burst that overlapped it here, or HOP_NOBODY */
    float rival_snr_db;
} hop_burst_fate;

typedef struct {
    hop_node_id sender;     /* HOP_NOBODY when it is not known */
    bool as_received;       /* no sending of it is on record, so this is one receiver's copy */
    bool sender_went_off;   /* before its end */
    hop_time length;        /* of its samples */
    hop_burst_summary sent; /* its duration is of whole slots */
    const hop_burst_fate *fates;
    size_t fate_count;
} hop_captured_burst;

typedef struct {
    void (*take)(void *context, const hop_captured_burst *burst);
    void *context;
} hop_burst_sink;

typedef struct hop_burst_log hop_burst_log;

/* The sink gets the bursts in order of their start, each once nobody can still hear it. */
hop_burst_log *hop_burst_log_create(const hop_scenario *scenario, hop_burst_sink sink,
                                    hop_error *error);
void hop_burst_log_destroy(hop_burst_log *log);

/* Takes any event. False when out of memory. */
bool hop_burst_log_on_event(hop_burst_log *log, const hop_event *event);

/* Gives the sink the bursts that are left. */
void hop_burst_log_finish(hop_burst_log *log, hop_time end);

#endif
