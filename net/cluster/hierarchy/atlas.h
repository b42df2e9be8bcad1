/*
 * The link states that a switch holds. It believes those that are joined to its own clusters by
 * gateways that both sides name. The rest are kept a while, and are no part of the map.
 */
#ifndef NET_CLUSTER_HIERARCHY_ATLAS_H
#define NET_CLUSTER_HIERARCHY_ATLAS_H

#include "core/time.h"
#include "net/cluster/hierarchy/message.h"

#define HOP_SENDERS_MAX 6

/* A broadcast that may have to be passed on. */
typedef struct {
    hop_time due; /* HOP_NEVER when there is nothing to send */
    bool needed;  /* whatever the neighbours may have heard */
    bool urgent;  /* it changes who is in a cluster or leads it, and does not wait its turn */
    uint8_t sender_count;
    hop_node_id senders[HOP_SENDERS_MAX];
} hop_relay;

typedef struct {
    hop_advert advert;
    hop_time heard;
    hop_time trusted; /* when it was last heard or believed */
    bool believed;
    hop_relay relay;
} hop_sheet;

typedef struct {
    size_t count;
    hop_sheet *sheets[HOP_ADVERTS_MAX]; /* in order of level, then of cluster */
    const hop_cluster_state *believed[HOP_ADVERTS_MAX];
    size_t starts[HOP_TOP_MAX + 2]; /* of each level among those */
    uint64_t digests[HOP_TOP_MAX + 1];
    hop_time changed[HOP_TOP_MAX + 1]; /* when each of those last did */
    uint64_t roster;                   /* a digest of which switches are believed */
    hop_time regrouped;                /* when that last changed */
} hop_atlas;

/* Some clusters of one level, in order. */
typedef struct {
    size_t count;
    const hop_cluster_state *const *states;
} hop_siblings;

void hop_atlas_clear(hop_atlas *atlas);
hop_sheet *hop_atlas_find(const hop_atlas *atlas, int level, hop_cluster_id cluster);

/* Takes the place of any other for that cluster. NULL when there is no room. */
hop_sheet *hop_atlas_put(hop_atlas *atlas, const hop_advert *advert, hop_time now);

/* Forgets those that have not been believed since then. */
void hop_atlas_expire(hop_atlas *atlas, hop_time then);

/* Works out afresh what is believed at that address. */
void hop_atlas_survey(hop_atlas *atlas, const hop_address *address, hop_time now);

/* What is believed at that level: our own cluster and its siblings. */
hop_siblings hop_atlas_level(const hop_atlas *atlas, int level);

/* Whether each of two siblings names the other. */
bool hop_clusters_adjoin(const hop_cluster_state *a, const hop_cluster_state *b);

/* The parent of that level's cluster, or HOP_NO_CLUSTER. */
static inline hop_cluster_id hop_parent_in(const hop_address *address, int level)
{
    return level < address->top ? address->at[level + 1] : HOP_NO_CLUSTER;
}

#endif
