/*
 * The network layer: neighbours, routes, datagrams and circuits, as a state machine with no I/O.
 *
 * Hand it each message with the time, which never goes back, and call hop_net_tick at
 * hop_net_deadline. It answers through its outputs, from within those calls.
 */
#ifndef NET_NET_H
#define NET_NET_H

#include "core/app.h"
#include "core/event.h"
#include "core/link.h"
#include "net/cluster/view.h"
#include "net/predict/sighting.h"
#include "net/settings.h"

#define HOP_CIRCUIT_HEADER_BYTES 7 /* added to the base layer of each packet of a circuit */

typedef struct hop_net hop_net;

typedef struct {
    hop_node_id id;
    uint64_t seed;
    hop_time frame; /* the MAC's frame length, from which every timer is scaled */
    hop_net_settings settings;
    bool endpoint; /* it relays nothing for others */
    uint8_t roaming_level;
    hop_burst_room slot_room; /* of one layered slot, by which a router sizes a call */
    struct hop_predictor
        *predictor; /* the caller's, to outlast a restart; NULL for no prediction */
} hop_net_config;

typedef struct {
    void *context;
    void (*request)(void *context, const hop_request *request);
    void (*notify)(void *context, const hop_app_notice *notice);
    hop_event_sink events;
} hop_net_outputs;

typedef struct {
    hop_node_id to;
    hop_node_id via;
    uint8_t hops;
} hop_route;

/* A circuit that a node carries or is setting up, for people to see. */
typedef struct {
    hop_stream id;
    hop_node_id destination;
    hop_node_id previous, next; /* HOP_NOBODY at the ends */
    bool is_open;
    float rate;
    hop_time ends;        /* when the first hop from here on is expected to, or HOP_NEVER */
    const hop_path *path; /* lasts until the network layer next works */
} hop_circuit_view;

/* NULL when out of memory, or when there is no such router. */
hop_net *hop_net_create(const hop_net_config *config, hop_net_outputs outputs, hop_time now);
void hop_net_destroy(hop_net *net);

void hop_net_on_notice(hop_net *net, hop_time now, const hop_notice *notice);
void hop_net_on_app(hop_net *net, hop_time now, const hop_app_request *request);
/* Where the node is. After five seconds without one, it no longer knows. */
void hop_net_on_fix(hop_net *net, hop_time now, hop_position at);

/* When hop_net_tick next has work. Any call above may change it. */
hop_time hop_net_deadline(const hop_net *net);
void hop_net_tick(hop_net *net, hop_time now);

/* Indexed by hop_counter. */
const uint64_t *hop_net_counters(const hop_net *net);
/* Counts one outcome on behalf of what stands above the network layer. */
void hop_net_count(hop_net *net, hop_counter counter);

/* These fill at most `capacity` entries, in order of id, and return how many. */
size_t hop_net_neighbours(const hop_net *net, hop_node_id *neighbours, size_t capacity);
size_t hop_net_links(const hop_net *net, hop_link *links, size_t capacity); /* one-way ones too */
size_t hop_net_routes(const hop_net *net, hop_route *routes, size_t capacity);

/* Where the node believes that it is. It has no fix unless a scheme uses positions. */
hop_sighting hop_net_sighting(const hop_net *net);

/* Whether this node is black. */
bool hop_net_is_backbone(const hop_net *net);

/* A green node's attachment point; a black node itself; HOP_NOBODY for a white one. */
hop_node_id hop_net_attachment(const hop_net *net);

/* Those of `settings.clustering`, or failing that the router's. An endpoint has only a head. */
void hop_net_clusters(const hop_net *net, hop_cluster_view *view);

/* The one whose clusters those are, or NULL. To be read through its own header. */
const struct hop_clusterer *hop_net_clusterer(const hop_net *net);

/* To be read through net/cluster/cell.h. */
const struct hop_cell *hop_net_cell(const hop_net *net);

/* Entries in the connectivity table: the circuits that this node carries or is setting up. */
size_t hop_net_circuit_count(const hop_net *net);

/* Each of those in turn, from 0. False beyond the last. */
bool hop_net_circuit(const hop_net *net, size_t index, hop_circuit_view *view);

#endif
