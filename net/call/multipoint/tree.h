/*
 * A node's part in one session's tree: the carriers that feed it, the packets that it has had
 * lately, and the branches that begin here. Every relay has one, since any may become a branch
 * point.
 */
#ifndef NET_CALL_MULTIPOINT_TREE_H
#define NET_CALL_MULTIPOINT_TREE_H

#include "net/call/multipoint/post.h"
#include "net/circuit/reorder.h"
#include "net/window.h"

#define HOP_TREES_MAX 32
#define HOP_FEEDS_MAX 8
#define HOP_BRANCHES_MAX 24

/* A carrier of the session that passes this node or ends at it. */
typedef struct {
    hop_stream carrier;
    bool ends_here;
    bool closing; /* its source has said farewell */
    bool spare;   /* it ends here, and we have asked to leave it */
    int lateness; /* how much more often it has brought a copy than a new packet */
    int offers;   /* made to shorten it */
    hop_time heard, next_note, next_offer;
} hop_feed;

typedef struct {
    hop_node_id to;
    hop_stream carrier;
    bool open;
    hop_path way;         /* to its far end, for a refusal */
    hop_held *backlog;    /* the next packet to send, in the history; NULL once it has caught up */
    hop_time backlog_due; /* when that may go */
    hop_time since, renewed;
    hop_time retired; /* HOP_NEVER while its far end wants it */
    hop_time next_farewell;
} hop_branch;

typedef struct hop_session_tree {
    struct hop_session_tree *prev, *next;
    hop_call_service *service;
    hop_node *node;
    hop_session session;
    hop_demand demand;
    uint8_t rank; /* of the branches that begin here */
    bool hosted;  /* by this node, which still has need of the entry */
    bool ended;
    hop_time since;

    hop_time fed; /* its last new packet or pulse; HOP_NEVER before the first */
    hop_progress progress;
    hop_window seen;
    hop_hold history;

    bool listening; /* this node is a receiver */
    bool has_listened;
    hop_reorder reorder;

    hop_feed feeds[HOP_FEEDS_MAX];
    size_t feed_count;
    int shortcuts; /* taken so far */
    hop_time next_shortcut;

    hop_branch branches[HOP_BRANCHES_MAX];
    size_t branch_count;
} hop_session_tree;

typedef struct {
    hop_call_service *service;
    hop_session_tree *first;
    size_t count;
} hop_session_trees;

/* For any session of a group, only one that is fed will do. */
hop_session_tree *hop_session_tree_find(const hop_session_trees *trees, hop_session session);
/* Adds it if it is not there. NULL when there is no room. */
hop_session_tree *hop_session_tree_get(hop_session_trees *trees, hop_session session);
void hop_session_tree_remove(hop_session_trees *trees, hop_session_tree *tree);

bool hop_session_tree_is_root(const hop_session_tree *tree);

/* In frames: how long the initiator may be silent, and how long a node waits before it starves. */
int hop_session_tree_pulse(const hop_session_tree *tree);
int hop_session_tree_patience(const hop_session_tree *tree);
bool hop_session_tree_is_fed(const hop_session_tree *tree);

/* What to ask a new branch point for. */
hop_progress hop_session_tree_progress(const hop_session_tree *tree);

/* Whether a branch may begin here for a node that has got so far, without closing a loop. */
bool hop_session_tree_can_feed(const hop_session_tree *tree, hop_progress other);

/* Marks a packet, and says whether it is new. */
bool hop_session_tree_admit(hop_session_tree *tree, uint16_t sequence);
/* Puts a new packet in the history, and delivers it to a receiver. NULL when out of memory. */
hop_held *hop_session_tree_keep(hop_session_tree *tree, hop_packet_id id, hop_layers layers);
/* The first packet in the history that the node lacks, or NULL. */
hop_held *hop_session_tree_recall(hop_session_tree *tree, hop_progress other);

/* Starts deliveries, from that point if it is known, but never again with the same packet. */
void hop_session_tree_listen(hop_session_tree *tree, hop_progress from);
void hop_session_tree_stop_listening(hop_session_tree *tree);

#endif
