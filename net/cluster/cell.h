/* MMWN's cells: each endpoint affiliates with one switch, its cellhead. */
#ifndef NET_CLUSTER_CELL_H
#define NET_CLUSTER_CELL_H

#include "net/node.h"

typedef struct hop_cell hop_cell;

typedef struct {
    hop_node_id id;
    uint8_t roaming_level;
    uint16_t affiliation; /* counts the endpoint's affiliations, so that the latest can be told */
    hop_node_id previous; /* its last cellhead, or HOP_NOBODY */
} hop_affiliate;

/* An endpoint's switch, or HOP_NOBODY while it has none. A switch is its own cellhead. */
hop_node_id hop_cell_head(const hop_cell *cell);

/* A switch's endpoints, in order of id. They last until the cell next works. */
const hop_affiliate *hop_cell_affiliates(const hop_cell *cell, size_t *count);

/* Changes whenever either of those does. */
uint32_t hop_cell_epoch(const hop_cell *cell);

#endif
