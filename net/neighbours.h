/* The one neighbour table, fed by the MAC's link notices and by beacons. */
#ifndef NET_NEIGHBOURS_H
#define NET_NEIGHBOURS_H

#include "core/link.h"

typedef struct {
    hop_link link;
    uint8_t free_slots; /* as its last beacon said */
    uint8_t far_count;
    hop_far_link far[HOP_NEIGHBOURS_MAX];
} hop_neighbour;

typedef struct {
    hop_neighbour *entries[HOP_NEIGHBOURS_MAX]; /* in order of id */
    size_t count;
} hop_neighbours;

void hop_neighbours_clear(hop_neighbours *table);

/* False when there is no room for a new neighbour. */
bool hop_neighbours_on_link(hop_neighbours *table, const hop_link *link);
void hop_neighbours_on_beacon(hop_neighbours *table, const hop_beacon *beacon, uint8_t free_slots);

/* The neighbour, if the link to it works both ways; otherwise NULL. */
const hop_neighbour *hop_neighbours_usable(const hop_neighbours *table, hop_node_id id);

/* How the neighbour hears one of its own neighbours, or NULL when that is none of them. */
const hop_link_quality *hop_neighbour_hears(const hop_neighbour *neighbour, hop_node_id id);

#endif
