/*
 * One node's part in one group's tree. A member that knows of no root becomes one, and announces
 * itself over the backbone; the lowest id prevails. Members join toward it through their attachment
 * points. All of it is renewed as time goes by, so the tree follows the nodes as they move.
 */
#ifndef NET_MULTICAST_TREE_H
#define NET_MULTICAST_TREE_H

#include "net/flood.h"

#define HOP_BRANCHES_MAX HOP_NEIGHBOURS_MAX

/* A neighbour that has joined through this node: a local member, or the paper's VAP_down. */
typedef struct {
    hop_node_id neighbour;
    bool relays;
    hop_time heard;
} hop_branch;

/* A neighbour from which the root's announcement came. */
typedef struct {
    hop_node_id via;
    uint8_t hops_left;
} hop_way_up;

typedef struct {
    hop_node *node;
    hop_flood *flood;
    const hop_backbone *backbone;
    uint16_t group;
    bool receives;    /* an application here has joined */
    hop_time sent_at; /* a source is a member too, for a while */

    hop_node_id root; /* HOP_NOBODY when none is known */
    hop_time root_heard;
    hop_time next_announcement;
    hop_way_up up, spare; /* the paper's VAP_up, and the next best */
    hop_time settled_at;  /* copies of the last announcement have had time to come */
    bool passed_on;       /* so our attachment point's way up may lie through us */

    hop_node_id parent; /* that we have joined through */
    bool joined_as_relay;
    hop_time next_join;
    size_t branch_count;
    hop_branch branches[HOP_BRANCHES_MAX];
} hop_tree;

hop_tree hop_tree_start(hop_node *node, hop_flood *flood, const hop_backbone *backbone,
                        uint16_t group);

void hop_tree_on_announcement(hop_tree *tree, const hop_flooded *copy);
void hop_tree_on_join(hop_tree *tree, hop_node_id from, bool relays);
void hop_tree_on_leave(hop_tree *tree, hop_node_id from);

/* Joins, leaves, prunes and announces as is due. False when nothing of the group is left here. */
bool hop_tree_review(hop_tree *tree);

#endif
