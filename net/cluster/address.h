/* A place in MMWN's hierarchy. */
#ifndef NET_CLUSTER_ADDRESS_H
#define NET_CLUSTER_ADDRESS_H

#include "core/packet.h"

#define HOP_LEVELS_MAX 15

/* At level 0, a switch's id. */
typedef uint16_t hop_cluster_id;

typedef struct {
    uint8_t top; /* the level of the universal cluster; 0 in no address at all */
    hop_cluster_id at[HOP_LEVELS_MAX + 1]; /* by level: the switch, its cluster, and so on up */
} hop_address;

/* The level of the lowest cluster that holds both, 0 for one switch; -1 when they name none. */
int hop_address_common_level(const hop_address *a, const hop_address *b);
bool hop_address_equal(const hop_address *a, const hop_address *b);

void hop_write_address(hop_writer *writer, const hop_address *address);
hop_address hop_read_address(hop_reader *reader);

#endif
