/*
 * One hop along a course. A packet goes to a neighbour that is nearer to the target than it has yet
 * been. Where there is none, it searches the backbone, depth first, for a node that has one.
 */
#ifndef NET_ROUTE_PREDICTIVE_STEERING_H
#define NET_ROUTE_PREDICTIVE_STEERING_H

#include "net/route/predictive/course.h"
#include "net/route/router.h"

/* Our position or, without a fix, that of the neighbour heard best. False when there is neither. */
bool hop_steering_origin(const hop_node *node, hop_position *at);

/*
 * The next hop, with the course made ready for it, or HOP_NOBODY when the search is over.
 * `backbone` is the backbone router, which knows who is within two hops. `errand->to` may be
 * HOP_NOBODY. A search visits at most `reach` nodes. A circuit's keeps no trail, since it has a
 * path and goes back by refusals.
 */
hop_node_id hop_steer(hop_router *backbone, const hop_errand *errand, hop_course *course,
                      size_t reach);

/* A guess at the hops from here to there. */
uint8_t hop_steering_hops(const hop_node *node, hop_position target);

#endif
