/* The route cache, and all else that the backbone router keeps for each destination in use. */
#ifndef NET_ROUTE_BACKBONE_CACHE_H
#define NET_ROUTE_BACKBONE_CACHE_H

#include "net/backbone/sources.h"
#include "net/route/router.h"

#define HOP_CACHE_MAX 256
#define HOP_SHUNNED_MAX 4

typedef struct {
    hop_node_id destination;
    hop_time used;

    hop_node_id via; /* from a response; HOP_NOBODY when there is none */
    uint8_t hops;
    hop_time cached;

    /* From the last flooded response. */
    hop_next_hop ways[HOP_NEXT_HOPS_MAX];
    uint8_t way_count;
    uint16_t ways_serial;
    hop_time ways_heard;

    /* Next hops that have lately sent this destination's packets back, or round a loop. */
    hop_node_id shunned[HOP_SHUNNED_MAX];
    size_t shunned_count;
    hop_time shunned_at;

    /* Our own search. */
    uint8_t last_hops; /* of the last route that we had; 0 when none */
    int tries;
    hop_time next_try, asked, asked_every_way, partitioned;
} hop_cached;

typedef struct {
    size_t count;
    hop_cached entries[HOP_CACHE_MAX];
} hop_cache;

hop_cached *hop_cache_find(hop_cache *cache, hop_node_id destination);

/* Finds the entry or makes one, in place of the least used when the cache is full. */
hop_cached *hop_cache_use(hop_cache *cache, hop_node *node, hop_node_id destination);
void hop_cache_age(hop_cache *cache, hop_node *node);

/* Whether a flooded response has come lately. */
bool hop_cached_has_ways(const hop_cached *entry, const hop_node *node);

void hop_cached_shun(hop_cached *entry, const hop_node *node, hop_node_id via);

/* The ways to a destination, from the neighbours, the wire and the entry, which may be NULL. */
hop_next_hops hop_cache_next_hops(const hop_node *node, const hop_sources *sources,
                                  const hop_cached *entry, hop_node_id destination);

#endif
