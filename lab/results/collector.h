/* Turns the events of all nodes into a run's results. Nothing flows back from it. */
#ifndef LAB_RESULTS_COLLECTOR_H
#define LAB_RESULTS_COLLECTOR_H

#include <jansson.h>
#include <stdio.h>

#include "core/event.h"
#include "lab/capture/wish.h"
#include "lab/node/scenario.h"
#include "net/net.h"

typedef struct hop_collector hop_collector;

/* A node's network layer as the run ends. */
typedef struct {
    hop_node_id id;
    const hop_node_id *neighbours;
    size_t neighbour_count;
    const hop_route *routes;
    size_t route_count;
    size_t circuit_count;
    bool backbone;
    const hop_cluster_view *clusters; /* may be NULL */
} hop_node_state;

hop_collector *hop_collector_create(const hop_flowgraph *flowgraph, const hop_world *world,
                                    hop_error *error);
void hop_collector_destroy(hop_collector *collector);

/* Keeps the results to what `count` nodes, from that place in the list, can see for themselves. */
bool hop_collector_go_on_air(hop_collector *collector, size_t first, size_t count,
                             hop_error *error);

/* Begins those captures in the folder, before the first event. The scenario must outlive it. */
bool hop_collector_capture(hop_collector *collector, const hop_scenario *scenario,
                           hop_capture_wish wish, const char *folder, hop_error *error);

/* Events come in order of time, and all their times are true time. */
void hop_collector_on_event(hop_collector *collector, const hop_event *event);

/* Has the collector keep what only the report needs. The frame channel has no samples. */
void hop_collector_watch(hop_collector *collector, bool has_samples);

/*
 * Glimpses come encoded, in order of time with the events, from the node at that place in the
 * flowgraph's list. False for a malformed one.
 */
bool hop_collector_on_net_glimpse(hop_collector *collector, hop_time time, size_t node,
                                  hop_reader *body);
bool hop_collector_on_mac_glimpse(hop_collector *collector, hop_time time, size_t node,
                                  hop_reader *body);
bool hop_collector_on_control_glimpse(hop_collector *collector, hop_time time, size_t node,
                                      hop_reader *body);

/* Adds one layer's counters, indexed by hop_counter, when that layer stops. */
void hop_collector_on_counters(hop_collector *collector, hop_node_id node,
                               const uint64_t *counters);
void hop_collector_on_state(hop_collector *collector, const hop_node_state *state);
void hop_collector_on_slots(hop_collector *collector, hop_node_id id, const hop_slot_table *table);

/*
 * Ends the run as hop_collector_finish does, and prints the live view's data, which has no sound.
 * It leaves the captures' files alone, so a forked copy of the collector may do it.
 */
bool hop_collector_print_view(hop_collector *collector, hop_time end, bool is_last, FILE *out);

/* Ends the run, at its duration or where it was interrupted. The calls below come after it. */
bool hop_collector_finish(hop_collector *collector, hop_time end, hop_error *error);

const json_t *hop_collector_result(const hop_collector *collector);
bool hop_collector_print_json(const hop_collector *collector, FILE *out, hop_error *error);
void hop_collector_print_table(const hop_collector *collector, FILE *out);

/* Writes result.json, report.html and the audio and files received into a folder that exists. */
bool hop_collector_save(const hop_collector *collector, const char *folder, hop_error *error);
bool hop_collector_save_captures(const hop_collector *collector, hop_error *error);

#endif
