/* The messages of location management. */
#ifndef NET_LOCATION_MESSAGE_H
#define NET_LOCATION_MESSAGE_H

#include "net/cluster/address.h"
#include "net/message.h"

#define HOP_ROSTER_MAX 64 /* records in one message */

typedef enum {
    /* Rosters. */
    HOP_LOCATION_UPDATE = HOP_PART_LOCATION << 4, /* up: these have come */
    HOP_LOCATION_REFRESH,                         /* up: these are still here */
    HOP_LOCATION_REPAIR,                          /* up to the top: a query missed these */
    HOP_LOCATION_CANCEL,                          /* down: these have left */
    HOP_LOCATION_COPY,                            /* to a backup */
    HOP_LOCATION_HANDOVER,                        /* to a successor */

    /* Queries. */
    HOP_LOCATION_ASCEND,
    HOP_LOCATION_DESCEND,
    HOP_LOCATION_CHECK, /* straight to the last known address */
    HOP_LOCATION_PAGE,
    HOP_LOCATION_SEARCH, /* a page of the whole network, after the managers have failed */
    HOP_LOCATION_APPEAL, /* a search whose answer is flooded too */

    HOP_LOCATION_ANSWER
} hop_location_type;

typedef struct {
    hop_node_id node;
    hop_cluster_id child; /* the cluster, one level down, that holds it */
    uint8_t roaming_level;
} hop_location_record;

typedef struct {
    hop_location_type type;
    uint8_t level;          /* of the database that it is for */
    hop_cluster_id cluster; /* at that level; in a cancel, the sender's, one level higher */
    size_t count;
    hop_location_record records[HOP_ROSTER_MAX];
} hop_roster;

typedef struct {
    hop_location_type type;
    hop_node_id target;
    uint8_t level;         /* of the database that it is for */
    uint8_t summit;        /* the level at which it turned down */
    uint8_t roaming_level; /* the target's, once it has turned */
    hop_address asker;
} hop_location_query;

typedef struct {
    hop_node_id target;
    uint16_t affiliation; /* an endpoint's count, by which the later of two answers is told */
    hop_address address;  /* none: the target is not where it was thought to be */
} hop_location_answer;

/* Records that follow one another with the same child and roaming level take two bytes each. */
void hop_roster_encode(hop_writer *writer, const hop_roster *roster);
bool hop_roster_decode(hop_bytes bytes, hop_roster *roster);

void hop_location_query_encode(hop_writer *writer, const hop_location_query *query);
bool hop_location_query_decode(hop_bytes bytes, hop_location_query *query);

void hop_location_answer_encode(hop_writer *writer, const hop_location_answer *answer);
bool hop_location_answer_decode(hop_bytes bytes, hop_location_answer *answer);

#endif
