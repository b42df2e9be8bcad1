/* MMWN's cells: each endpoint affiliates with one switch, its cellhead. */
#ifndef NET_CLUSTER_CELL_H
#define NET_CLUSTER_CELL_H

#include "net/node.h"

typedef struct hop_cell hop_cell;

typedef struct {
    hop_node_id id;
    uint8_t roaming_level;
    uint16_t affiliation; /* rises from the endpoint's start, so that the latest can be told */
    hop_node_id previous; /* its last cellhead, or HOP_NOBODY */
} hop_affiliate;

/* NULL when out of memory. */
hop_cell *hop_cell_create(hop_node *node);
void hop_cell_destroy(hop_cell *cell);

/* These two return false when the bytes make no sense. A switch's hello lacks the field. */
bool hop_cell_on_message(hop_cell *cell, const hop_arrival *arrival);
bool hop_cell_on_beacon(hop_cell *cell, hop_node_id from, hop_bytes field);

/* For any change in a link, its quality included. */
void hop_cell_on_link(hop_cell *cell, hop_node_id neighbour);
void hop_cell_tick(hop_cell *cell);

/* An endpoint's switch, or HOP_NOBODY while it has none. A switch is its own cellhead. */
hop_node_id hop_cell_head(const hop_cell *cell);

/* A switch's endpoints, in order of id. They last until the cell next works. */
const hop_affiliate *hop_cell_affiliates(const hop_cell *cell, size_t *count);

/* Changes whenever either of those does. */
uint32_t hop_cell_epoch(const hop_cell *cell);

#endif
