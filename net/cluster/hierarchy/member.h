/* One switch's state in the hierarchy, which the files of this folder share. */
#ifndef NET_CLUSTER_HIERARCHY_MEMBER_H
#define NET_CLUSTER_HIERARCHY_MEMBER_H

#include "net/cluster/clusterer.h"
#include "net/cluster/hierarchy/atlas.h"

/* A neighbouring switch. */
typedef struct {
    hop_node_id id;
    hop_border_notice notice;             /* with no address until one has been heard */
    bool chosen;                          /* by us, to build clusters on */
    bool doubtful;                        /* it has since been too weak for that to go unsaid */
    uint8_t size;                         /* of its level-1 cluster */
    uint8_t notices_missed;               /* hellos in a row that named another notice */
    uint8_t differences[HOP_TOP_MAX + 1]; /* likewise, with a digest unlike ours at each level */
} hop_peer;

typedef enum {
    HOP_TASK_NONE,
    HOP_TASK_BEGIN,   /* a switch with no address */
    HOP_TASK_RECOVER, /* cut off from the greater part of the cluster */
    HOP_TASK_SPLIT,
    HOP_TASK_MERGE,
    HOP_TASK_JOIN,   /* a switch alone in its cluster, beside one with room */
    HOP_TASK_ATTACH, /* a top, beside a taller network */
    HOP_TASK_FOUND,  /* a top, and the lowest of those around */
    HOP_TASK_AWAIT,  /* a top, beside a lower one that should found their parent */
    HOP_TASK_RETIRE, /* a top with one child, and no one outside */
} hop_task;

/* Our part in the cluster that holds us at one level. */
typedef struct {
    bool leading; /* we are the lowest switch that we can reach in it */
    hop_time leading_since;
    bool in_office;            /* we make its link state */
    bool overruled;            /* a lower switch has made one since we did */
    uint8_t promised;          /* its size, as an order or our founding of it should leave it */
    hop_time promised_until;   /* by when its link state will say */
    hop_time sole_voter_until; /* we have split it, and name no voter but ourselves */
    hop_time entered;
    hop_time published;   /* 0 when a link state is owed at once */
    hop_time weighed;     /* when its services were last worked out */
    hop_time stale_since; /* its link state has been out of date since then; or HOP_NEVER */
    hop_task task;
    hop_time task_since;
    float task_waits;  /* from 1 to 2, at random */
    uint8_t foundings; /* counts the ids that we have made at this level */
} hop_tier;

#define HOP_ORDERS_KEPT 32

typedef struct {
    hop_cluster_id cluster;
    uint16_t token;
    hop_time kept_until;
} hop_order_record;

typedef struct {
    hop_clusterer clusterer;
    hop_address address;
    hop_atlas atlas;
    hop_tier tiers[HOP_TOP_MAX + 1];
    hop_time review_due;
    hop_time steady_since; /* when the address last changed */
    uint16_t formed;       /* a bit for each level at which the first formation is over */
    hop_groups groups;     /* whose trees this switch is on */

    size_t peer_count;
    hop_peer *peers[HOP_NEIGHBOURS_MAX];
    hop_border_notice notice;          /* as it would be sent now */
    uint8_t nearest[HOP_GATEWAYS_MAX]; /* the least distance that each border has had */
    hop_time notice_due, notice_sent;
    bool notice_changed;
    hop_time summary_sent;
    hop_time
        air_spent_until; /* when our share of the air will have paid for the link states sent */

    hop_cluster_order order; /* the last that we gave or passed on */
    hop_time order_again;
    hop_order_record orders_heard[HOP_ORDERS_KEPT];
} hop_member;

/* Asks for a fresh look at everything, soon. */
void hop_member_stir(hop_member *member);

/* Works out the address and the map again, after a link state has changed. */
void hop_member_resurvey(hop_member *member);

/* Puts the cluster that we lead at that level under another parent, or under none. */
void hop_member_set_parent(hop_member *member, int level, hop_cluster_id parent);

/* Counts a change at that level, apart from those of the first formation. */
void hop_member_count(hop_member *member, int level, hop_counter counter);

/* The first formation is over at a level once we have stayed a while in one cluster there. */
void hop_member_note_formation(hop_member *member);

/* Of our own cluster at that level; NULL until it has been heard. */
const hop_advert *hop_member_advert(const hop_member *member, int level);

/* The time that news takes to cross a cluster of that level and be summed up, in frames. */
int hop_member_patience(const hop_member *member, int level);

void hop_member_broadcast(hop_member *member, const hop_writer *message);

/* NULL unless we are tied to it. */
const hop_address *hop_peer_address(const hop_member *member, const hop_peer *peer);
hop_peer *hop_member_peer(const hop_member *member, hop_node_id id);

#endif
