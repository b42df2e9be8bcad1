/* Carries servers' messages over the hierarchy, to a switch or to a generic address. */
#ifndef NET_ROUTE_HIERARCHY_POST_H
#define NET_ROUTE_HIERARCHY_POST_H

#include "net/cluster/hierarchy/hierarchy.h"
#include "net/route/router.h"

#define HOP_LETTER_MAX 512 /* bytes */

typedef struct hop_post hop_post;

/* Takes each letter for this switch, with its sender's address. False when it makes no sense. */
typedef bool hop_addressee(hop_router *router, const hop_address *from, hop_bytes letter);

/* NULL when out of memory. */
hop_post *hop_post_create(hop_router *router, hop_addressee *addressee);
void hop_post_destroy(hop_post *post);

/* As a router's. */
bool hop_post_on_message(hop_post *post, const hop_arrival *arrival, const hop_flooded *copy);
void hop_post_on_failure(hop_post *post, const hop_failure *failure);
void hop_post_tick(hop_post *post);

/*
 * Each letter begins with its message type. It is tried hop by hop, and may yet be lost. One for
 * this very switch is handed back at the next tick, never from within the call.
 */

/* To the switch at that address or, where the address has gone stale, as near to it as can be. */
void hop_post_to_switch(hop_post *post, const hop_address *to, hop_bytes letter);

/* To whoever leads the cluster at that level of the address when the letter gets there. */
void hop_post_to_leader(hop_post *post, const hop_address *of, int level, hop_bytes letter);

/* To every other switch of our own cluster at that level. */
void hop_post_to_cluster(hop_post *post, int level, hop_bytes letter);

#endif
