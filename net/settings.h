/* What every node of a network is told alike: a flowgraph's `network` section. */
#ifndef NET_SETTINGS_H
#define NET_SETTINGS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum { HOP_FLOODING_BACKBONE, HOP_FLOODING_PLAIN } hop_flooding;

/* Sizes are in children: switches at level 1, clusters above it. */
typedef struct {
    uint8_t split;     /* N_split: a larger cluster splits */
    uint8_t merge;     /* N_merge: a smaller one merges */
    uint8_t preferred; /* N_pref */
} hop_hierarchy_settings;

typedef enum { HOP_NEWS_BY_NEIGHBOURS, HOP_NEWS_BY_FLOOD } hop_capacity_news;
typedef enum { HOP_HANDOFF_BY_CAPACITY, HOP_HANDOFF_AT_RANDOM } hop_handoff_choice;

typedef struct {
    hop_capacity_news capacity_news;
    hop_handoff_choice handoff_choice;
    uint8_t local_hops;  /* the longest local reroute */
    bool early_data;     /* data follows a set-up, without waiting for the accept */
    uint8_t stretch;     /* hops that a route may gain before it is shortened */
    uint8_t branches;    /* of an endpoint's connection tree */
    double branch_share; /* of the call's rate, which an idle one holds */
    bool components;     /* under `hierarchy`, a call is made of component circuits */
} hop_circuit_settings;

typedef struct {
    const char *routing;    /* one of hop_router_name's */
    const char *clustering; /* one of hop_clusterer_name's; NULL is "none" */
    hop_flooding flooding;
    uint8_t wire_hops; /* 1 to 15: how far the virtual wire carries a node's messages */
    uint8_t cell_size; /* the most endpoints that one switch accepts */
    bool keep_heads;   /* a baseline clusterer's heads stay in office until two of them meet */
    double grid;       /* metres between the centres of virtual clusters */
    bool prediction;
    hop_hierarchy_settings hierarchy;
    hop_circuit_settings circuits;
} hop_net_settings;

/* The routers' names in turn, the default first, then NULL. */
const char *hop_router_name(size_t index);

/* Whether the router of that name takes calls with a bound on delay. */
bool hop_router_bounds_delay(const char *name);

/* Whether the router or the clusterer wants to know where nodes are. */
bool hop_net_uses_positions(const hop_net_settings *settings);

/* The clusterers' names likewise, "none" first. */
const char *hop_clusterer_name(size_t index);

#endif
