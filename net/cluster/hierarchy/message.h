/* What switches tell each other to keep up the hierarchy. */
#ifndef NET_CLUSTER_HIERARCHY_MESSAGE_H
#define NET_CLUSTER_HIERARCHY_MESSAGE_H

#include "net/beacon.h"
#include "net/cluster/hierarchy/link_state.h"
#include "net/cluster/hierarchy/split.h"
#include "net/message.h"

#define HOP_NO_CLUSTER 0xffff
#define HOP_TOP_MAX (HOP_FIELD_BYTES_MAX - 3) /* so that a hello has a digest for every level */
#define HOP_ADVERTS_MAX 160                   /* link states that one switch holds */
#define HOP_HIERARCHY_MESSAGE_MAX 1200

enum {
    HOP_MESSAGE_HIERARCHY_NOTICE = HOP_PART_HIERARCHY << 4,
    HOP_MESSAGE_HIERARCHY_ASK, /* for the notice; there is nothing more in it */
    HOP_MESSAGE_HIERARCHY_ADVERT,
    HOP_MESSAGE_HIERARCHY_SUMMARY,
    HOP_MESSAGE_HIERARCHY_ORDER,
};

/* The field in a switch's hello. */
typedef struct {
    uint8_t notice; /* the serial of its latest notice, which also salts the digests */
    uint8_t size;   /* of its level-1 cluster */
    uint8_t levels;
    uint8_t digests[HOP_TOP_MAX + 1]; /* of the link states that it believes, by level */
} hop_hierarchy_hello;

/* A border switch's part in a virtual gateway. */
typedef struct {
    uint8_t peer_level;
    hop_cluster_id peer;
    uint16_t id;
    uint8_t distance; /* in hops within the gateway, from the switch that chose the id */
} hop_border;

/* From a switch to its neighbours. */
typedef struct {
    uint8_t serial;
    hop_address address;
    uint8_t border_count;
    hop_border borders[HOP_GATEWAYS_MAX];
    uint8_t tie_count;
    hop_node_id ties[HOP_GATEWAYS_MAX]; /* neighbours on weak links that it has chosen */
} hop_border_notice;

/* A level-1 cluster's switches when it was last at rest. The first led it, and breaks a tie. */
typedef struct {
    uint8_t count;
    hop_node_id switches[HOP_CHILDREN_MAX];
} hop_voters;

/* A link state as it travels. It is also how a cluster's switches learn of its parent. */
typedef struct {
    uint16_t serial;
    hop_cluster_id parent; /* HOP_NO_CLUSTER at the top */
    hop_cluster_state state;
    hop_voters voters; /* at level 1 only */
} hop_advert;

typedef struct {
    uint8_t level;
    hop_cluster_id cluster;
    uint16_t serial;
    hop_node_id leader; /* of two that use one serial, the lower prevails */
} hop_advert_name;

/* What a switch holds at some levels. The neighbour that gets it sends whatever is missing. */
typedef struct {
    uint16_t levels; /* a bit for each */
    uint8_t count;
    hop_advert_name held[HOP_ADVERTS_MAX];
} hop_advert_summary;

typedef struct {
    hop_cluster_id child, parent;
} hop_transfer;

/* A leader's word to its cluster, in a split or a merge: which children go where. */
typedef struct {
    uint8_t level;
    hop_cluster_id cluster;
    uint16_t token;  /* tells one order from another */
    bool founds;     /* the parents are new clusters */
    uint8_t staying; /* children that it does not name */
    uint8_t count;
    hop_transfer transfers[HOP_CHILDREN_MAX];
} hop_cluster_order;

static inline hop_advert_name hop_advert_name_of(const hop_advert *advert)
{
    const hop_cluster_state *state = &advert->state;
    return (hop_advert_name){state->level, state->cluster, advert->serial, state->leader};
}

/* An encoder writes the message's type. A decoder begins after it, and refuses nonsense. */
void hop_hierarchy_hello_encode(hop_writer *writer, const hop_hierarchy_hello *hello);
bool hop_hierarchy_hello_decode(hop_reader *reader, hop_hierarchy_hello *hello);
void hop_border_notice_encode(hop_writer *writer, const hop_border_notice *notice);
bool hop_border_notice_decode(hop_reader *reader, hop_border_notice *notice);
void hop_advert_encode(hop_writer *writer, const hop_advert *advert);
bool hop_advert_decode(hop_reader *reader, hop_advert *advert);
void hop_advert_summary_encode(hop_writer *writer, const hop_advert_summary *summary);
bool hop_advert_summary_decode(hop_reader *reader, hop_advert_summary *summary);
void hop_cluster_order_encode(hop_writer *writer, const hop_cluster_order *order);
bool hop_cluster_order_decode(hop_reader *reader, hop_cluster_order *order);

#endif
