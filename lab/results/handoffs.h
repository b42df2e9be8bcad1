/* The faults on one flow's circuit, each followed from its trigger to the delivery that ends it. */
#ifndef LAB_RESULTS_HANDOFFS_H
#define LAB_RESULTS_HANDOFFS_H

#include "lab/results/ledger.h"
#include "lab/results/links.h"

/* What the collector knows of the network as a whole. */
typedef struct {
    const hop_flowgraph *flowgraph;
    const hop_world *world;
    hop_air *air;
    hop_links *links;
} hop_scene;

/* All zeros is a flow with no faults yet. */
typedef struct {
    struct hop_fault *open;   /* those that an event may still change */
    struct hop_fault *closed; /* and the rest */
} hop_handoffs;

void hop_handoffs_clear(hop_handoffs *handoffs);

/* These three return false when out of memory. */
bool hop_handoffs_on_fault(hop_handoffs *handoffs, const hop_event *event, const hop_scene *scene,
                           const hop_ledger *ledger);
bool hop_handoffs_on_rejoined(hop_handoffs *handoffs, const hop_event *event,
                              const hop_scene *scene, const hop_entry *packet, hop_node_id to);
bool hop_handoffs_on_delivered(hop_handoffs *handoffs, const hop_scene *scene,
                               const hop_entry *packet, hop_node_id to);

void hop_handoffs_on_outlasted(hop_handoffs *handoffs, const hop_event *event);

/* Packets are settled, delivered or not, in the order offered. */
void hop_handoffs_on_settled(hop_handoffs *handoffs, const hop_entry *packet);

/* Adds entries for a result's `handoffs` or, if not `mended`, its `unmended_faults`. */
json_t *hop_handoffs_append_json(json_t *list, const hop_handoffs *handoffs, size_t flow,
                                 bool mended);

#endif
