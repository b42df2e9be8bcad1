/*
 * The network's fields in the MAC's hello: the free slots, a short field for each scheme that
 * wants one, then the virtual wire's head. A hello must fit one slot, so anything that is long or
 * seldom needed goes in a packet of its own.
 */
#ifndef NET_BEACON_H
#define NET_BEACON_H

#include "core/link.h"

#define HOP_FIELD_BYTES_MAX 15

/* The values go on the air, in three bits. */
typedef enum {
    HOP_FIELD_CELL,
    HOP_FIELD_CLIQUE,
    HOP_FIELD_HIERARCHY,
    HOP_FIELD_HEAD,
    HOP_FIELD_SIGHTING,
    HOP_FIELD_ZONE,
    HOP_FIELD_KINDS
} hop_beacon_field;

typedef struct {
    uint8_t free_slots;
    hop_bytes fields[HOP_FIELD_KINDS]; /* empty where absent */
    hop_bytes wire;
} hop_beacon_parts;

/* Leaves out any field for which there is no room, and then returns false. */
bool hop_beacon_encode(hop_writer *writer, const hop_beacon_parts *parts);

/* Skips fields of kinds that it does not know. */
bool hop_beacon_decode(hop_bytes bytes, hop_beacon_parts *parts);

#endif
