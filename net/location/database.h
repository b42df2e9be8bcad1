/* One level's location database: for each node in the cluster, the child that holds it. */
#ifndef NET_LOCATION_DATABASE_H
#define NET_LOCATION_DATABASE_H

#include "net/location/message.h"
#include "net/node.h"

#define HOP_DATABASE_MAX 16384

/* The paper's association. */
typedef struct {
    hop_location_record record;
    uint16_t affiliation; /* at level 0 only */
    bool to_report;       /* the manager above has yet to hear of it */
    bool to_copy;         /* and the backups */
    bool cancelled;       /* kept a little, so that late word of the node does not bring it back */
    bool orphaned;        /* its child is not in the cluster */
    hop_time heard;       /* or when it was cancelled or orphaned */
} hop_association;

typedef struct {
    hop_association *entries; /* in order of node */
    size_t count, capacity;
} hop_database;

/* What a record did to a database. */
typedef enum {
    HOP_RECORD_IGNORED,
    HOP_RECORD_CONFIRMED,
    HOP_RECORD_ADDED,
    HOP_RECORD_MOVED /* from one child to another, so that this is the lowest common cluster */
} hop_record_effect;

void hop_database_clear(hop_database *database);

/* The node's entry, sound or not, or NULL. */
hop_association *hop_database_entry(const hop_database *database, hop_node_id node);

/* NULL unless the node has an entry that is neither cancelled nor orphaned. */
hop_association *hop_database_find(const hop_database *database, hop_node_id node);

/*
 * News of an arrival prevails over any entry. Other word yields to one that is cancelled, or is
 * still being refreshed. `former` is given the child that a node has moved from.
 */
hop_record_effect hop_database_enter(hop_database *database, hop_node *node,
                                     hop_location_record record, bool is_news,
                                     hop_cluster_id *former);

/* Whether the entry is sound, and its last refresh has not gone missing. */
bool hop_association_is_current(const hop_association *entry, const hop_node *node);

void hop_database_expire(hop_database *database, const hop_node *node);

#endif
