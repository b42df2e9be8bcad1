/* Where other nodes were last known to be, and how this node's search for each of them stands. */
#ifndef NET_ROUTE_PREDICTIVE_PLACES_H
#define NET_ROUTE_PREDICTIVE_PLACES_H

#include "net/node.h"
#include "net/route/predictive/course.h"

#define HOP_PLACES_MAX 512

typedef struct {
    hop_node_id node;
    hop_time touched;
    hop_position at;
    hop_time seen; /* there; HOP_LONG_AGO when its position is not known */

    /* Our own queries. */
    int tries; /* since the last answer */
    hop_time asked;
    hop_time next_try; /* HOP_NEVER unless packets wait for the answer */

    /* When each of these last happened. */
    hop_time stuck;    /* positions led nowhere from here */
    hop_time diverted; /* a packet for it came by the backbone */
    hop_time troubled; /* a circuit found no way to it */
} hop_place;

typedef struct {
    size_t count;
    hop_place entries[HOP_PLACES_MAX];
} hop_places;

/* NULL when there is no entry. */
const hop_place *hop_places_find(const hop_places *places, hop_node_id id);

/* Finds the entry or makes one, in place of the least used when the table is full. */
hop_place *hop_places_use(hop_places *places, hop_node *node, hop_node_id id);
void hop_places_age(hop_places *places, hop_node *node);

/* Keeps the position, unless a later one is known. */
void hop_place_note(hop_place *place, hop_position at, hop_time seen);

/* Whether it was seen within that many frames. `place` may be NULL. */
bool hop_place_is_known(const hop_place *place, const hop_node *node, int frames);

/* A new course for it. */
hop_course hop_place_course(const hop_place *place, const hop_node *node);

/* Starts a course afresh if we have clearly later news than it has. `place` may be NULL. */
void hop_place_correct(const hop_place *place, const hop_node *node, hop_course *course);

#endif
