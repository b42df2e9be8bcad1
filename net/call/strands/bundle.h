/* The carriers of one direction of a call, here called strands, kept as far apart as can be. */
#ifndef NET_CALL_STRANDS_BUNDLE_H
#define NET_CALL_STRANDS_BUNDLE_H

#include "net/call/service.h"
#include "net/call/strands/message.h"

typedef enum { HOP_STRAND_SOUND, HOP_STRAND_WEAK, HOP_STRAND_BROKEN } hop_strand_health;

typedef struct {
    hop_stream id;
    hop_path path;
    hop_strand_health health;
    hop_carrier_trouble trouble;
    bool loaded;    /* it has had the call's packets since it was last relieved of them */
    hop_time spoke; /* when it was last given anything to carry */
} hop_strand;

/* Zeroed, it holds nothing and may be closed. */
typedef struct {
    hop_call_service *service;
    hop_node_id to;
    hop_strand_label label;
    hop_demand demand; /* of the whole call */

    hop_strand strands[HOP_PATHS_MAX + 1]; /* the first is the working one */
    size_t count;
    bool changed; /* since the paths were last reported */

    hop_stream probe;    /* a carrier being set up; port 0 for none */
    hop_time next_probe; /* HOP_NEVER while nothing is amiss */
    hop_time offered;    /* the application's last packet */
    unsigned rounds;     /* that have gained nothing */
    size_t neighbours;   /* usable ones, at the last look */
    hop_refusal refusal; /* of the last probe; HOP_REFUSAL_KINDS for none */
} hop_bundle;

/* Learns how the strands stand, takes in a probe that has opened, and picks the working strand. */
void hop_bundle_review(hop_bundle *bundle);

/* Closes strands that add nothing, and seeks better ones. */
void hop_bundle_improve(hop_bundle *bundle);

/* A probe that is due leaves with a packet, so that its slots fall just after the call's. */
void hop_bundle_on_offer(hop_bundle *bundle);

/* Begins to seek strands for `to`, `label` and `demand`. */
void hop_bundle_open(hop_bundle *bundle);
void hop_bundle_close(hop_bundle *bundle);

/* Whether the strands have room for the whole call. */
bool hop_bundle_suffices(const hop_bundle *bundle);

/* Emits the paths of the call with that name, if they have changed. */
void hop_bundle_report(hop_bundle *bundle, hop_stream call);

#endif
