/* The predictive router's directions: where a packet is bound, and how its journey stands. */
#ifndef NET_ROUTE_PREDICTIVE_COURSE_H
#define NET_ROUTE_PREDICTIVE_COURSE_H

#include "core/position.h"
#include "net/route/directions.h"

#define HOP_TRAIL_MAX 42

/* The values go on the air. */
typedef enum {
    HOP_BOUND_NOWHERE,  /* there are no directions yet */
    HOP_BOUND_FOR_NODE, /* for its last known position, which a relay may know better */
    HOP_BOUND_FOR_PLACE,
    HOP_BOUND_BY_BACKBONE, /* positions were of no use, and the course has no other field */
    HOP_BOUND_FOR_HEAD,    /* of the zone where the node was, and is not */
    HOP_BOUND_KINDS
} hop_bound;

/* A depth-first search for a way out of a void: the way back, and after it the dead ends. */
typedef struct {
    uint8_t count, depth;
    hop_node_id nodes[HOP_TRAIL_MAX];
} hop_trail;

typedef struct {
    hop_bound bound;
    hop_position target;
    double age;     /* seconds since the node was there */
    double nearest; /* the least distance to the target so far, in whole metres, or INFINITY */
    hop_trail trail;
} hop_course;

static inline hop_course hop_course_for(hop_bound bound, hop_position target, double age)
{
    return (hop_course){bound, target, age, .nearest = INFINITY};
}

hop_directions hop_course_encode(const hop_course *course);
/* False, and a course bound nowhere, when the directions make no sense. */
bool hop_course_decode(const hop_directions *directions, hop_course *course);

/* The node's place on the trail, or -1. */
int hop_trail_find(const hop_trail *trail, hop_node_id node);
/* Makes that node the end of the way back. False when it is new and the trail has `most` nodes. */
bool hop_trail_visit(hop_trail *trail, hop_node_id node, size_t most);
/* Makes the last node a dead end, and returns the one before it, or HOP_NOBODY. */
hop_node_id hop_trail_retreat(hop_trail *trail);

#endif
