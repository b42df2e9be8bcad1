/* What the hierarchy router knows, in terms of joints. */
#ifndef NET_CALL_COMPONENTS_COURSE_H
#define NET_CALL_COMPONENTS_COURSE_H

#include "net/call/components/message.h"
#include "net/call/service.h"

typedef struct {
    hop_way_outcome outcome;
    hop_node_id joint; /* where the route leaves our cluster, or the switch across the gateway */
    bool is_last;      /* the joint is the destination, or its cellhead */
    hop_directions directions; /* for the joint to refine */
} hop_course;

hop_course hop_course_plan(hop_router *router, const hop_errand *errand,
                           const hop_directions *given);

/* Hops to a switch that needs no lookup, keeping off `shunned`, which may be NULL. 0 for none. */
int hop_course_hops(hop_router *router, hop_node_id to, const hop_path *shunned);

/* Adds the other switches of our cluster that border on that neighbour's, if it is a stranger. */
void hop_course_add_peers(const hop_router *router, hop_node_id neighbour, hop_path *peers);

void hop_joint_write(hop_call_service *service, hop_node_id to, const hop_joint_letter *letter);

/* For letters that only save time, and so are not worth a search for a switch that may be dead. */
void hop_joint_write_if_near(hop_call_service *service, hop_node_id to,
                             const hop_joint_letter *letter);

#endif
