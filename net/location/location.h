/* MMWN's location management: from a node's id to its address, for switches and endpoints alike. */
#ifndef NET_LOCATION_LOCATION_H
#define NET_LOCATION_LOCATION_H

#include "net/route/hierarchy/post.h"
#include "net/route/router.h"

typedef struct hop_location hop_location;

/* It tells of a node found, or given up, with hop_router_announce. NULL when out of memory. */
hop_location *hop_location_create(hop_router *router, hop_post *post);
void hop_location_destroy(hop_location *location);

/*
 * The last known address, or NULL; an endpoint's is its cellhead's. It lasts until the next call.
 * Also says that the node is of interest, so that its address is kept fresh.
 */
const hop_address *hop_location_of(hop_location *location, hop_node_id node);

/* May be called as often as there is need. `stale` says that the known address has failed. */
void hop_location_seek(hop_location *location, hop_node_id node, bool stale);

/* Whether a lookup for that node is under way. */
bool hop_location_is_seeking(const hop_location *location, hop_node_id node);

/* In the databases, their copies, the cache and the list of clients. */
size_t hop_location_entries(const hop_location *location);

/* A letter of HOP_PART_LOCATION, and its sender's address. False when it makes no sense. */
bool hop_location_on_letter(hop_location *location, const hop_address *from, hop_bytes letter);

/* Each copy of a flood of HOP_PART_LOCATION, at endpoints too. It is passed on from here. */
bool hop_location_on_flood(hop_location *location, const hop_flooded *copy);

void hop_location_tick(hop_location *location);

#endif
