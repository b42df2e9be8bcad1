/* A member's search for the nearest point of the tree, when it first joins and when it starves. */
#ifndef NET_CALL_MULTIPOINT_GRAFT_H
#define NET_CALL_MULTIPOINT_GRAFT_H

#include "net/call/multipoint/tree.h"

typedef struct {
    hop_time due;
    int round;
    bool has_offer;
    bool has_asked;               /* and has not been refused since */
    hop_multipoint_message offer; /* the best so far */
    hop_path refusers;            /* the points that could not open a branch */
    hop_refusal refusal;
} hop_graft;

/* Makes ready for a search, which begins no sooner than that. */
void hop_graft_reset(hop_graft *graft, hop_time due);

/* Goes on with the search. Returns the offer to take up once there is one, and otherwise NULL. */
const hop_multipoint_message *hop_graft_search(hop_graft *graft, hop_call_service *service,
                                               hop_session session, hop_progress progress);

/* An offer or a refusal, whose way leads back to its sender. */
void hop_graft_on_answer(hop_graft *graft, hop_node *node, const hop_multipoint_message *answer);

/* Answers another node's seek or passes it on. False when it makes no sense. */
bool hop_graft_on_seek(hop_session_trees *trees, hop_multipoint_message seek,
                       const hop_flooded *copy);

/* Answers a query, or refers it. */
void hop_graft_on_query(hop_session_trees *trees, hop_multipoint_message query);

#endif
