/*
 * Stragglers: datagrams that reach the place where their destination was, and do not find it. They
 * go to that zone's head, which sends them on to where its member is, or expected to go.
 */
#ifndef NET_ROUTE_PREDICTIVE_STRAGGLER_H
#define NET_ROUTE_PREDICTIVE_STRAGGLER_H

#include "net/route/predictive/course.h"
#include "net/route/router.h"

/* Whether a datagram on that course, whose destination is not near, is a straggler here. */
bool hop_straggler_is_stranded(const hop_router *router, const hop_course *course);

/*
 * The next hop of a course that is HOP_BOUND_FOR_HEAD. At the head that is HOP_NOBODY, and the
 * course is bound for the node once more. If there is no way or no news, it is bound by the
 * backbone.
 */
hop_node_id hop_straggler_steer(const hop_router *router, const hop_errand *errand,
                                hop_course *course);

#endif
