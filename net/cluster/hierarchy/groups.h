/* The multicast groups that a link state lists as present. */
#ifndef NET_CLUSTER_HIERARCHY_GROUPS_H
#define NET_CLUSTER_HIERARCHY_GROUPS_H

#include "core/packet.h"

#define HOP_LISTED_GROUPS_MAX 16

typedef struct {
    uint8_t count;
    uint16_t numbers[HOP_LISTED_GROUPS_MAX]; /* in order */
} hop_groups;

/* False when there is no room. */
bool hop_groups_add(hop_groups *groups, uint16_t group);
bool hop_groups_has(const hop_groups *groups, uint16_t group);
bool hop_groups_equal(const hop_groups *a, const hop_groups *b);

/* They end a message, and have no count, so that none take no bytes. */
void hop_write_groups(hop_writer *writer, const hop_groups *groups);
hop_groups hop_read_groups(hop_reader *reader);

#endif
