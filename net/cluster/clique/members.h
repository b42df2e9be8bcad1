/* A cluster is known by its members. */
#ifndef NET_CLUSTER_CLIQUE_MEMBERS_H
#define NET_CLUSTER_CLIQUE_MEMBERS_H

#include "net/cluster/clique/set.h"

#define HOP_MEMBERS_BYTES_MAX (1 + 3 * HOP_PLACES_MAX)

/* In order of id. The ids belong to someone else. */
typedef struct {
    const hop_node_id *ids;
    size_t count;
} hop_members;

/* By size, and then lexicographically, with the sign that strcmp would give. */
int hop_members_compare(hop_members a, hop_members b);

/* A hash, which stands for the cluster in a message. */
uint32_t hop_members_name(hop_members members);

/* The node's place in the list, or HOP_NO_PLACE. */
int hop_members_find(hop_members members, hop_node_id id);

void hop_write_members(hop_writer *writer, hop_members members);
/* Into `room`. Fails the reader on a list that is empty, too long or out of order. */
hop_members hop_read_members(hop_reader *reader, hop_node_id *room, size_t capacity);

#endif
