/* What one node can tell of the backbone round it, from its neighbours and the virtual wire. */
#ifndef NET_BACKBONE_SURVEY_H
#define NET_BACKBONE_SURVEY_H

#include "net/backbone/wire.h"

/*
 * If no green node sees a gap, the black nodes are connected: each green node's black neighbours
 * are joined, and so are those of any two green neighbours.
 */
typedef enum {
    HOP_GAP_NONE,
    HOP_GAP_NARROW, /* two black neighbours are not joined: this node alone would close it */
    HOP_GAP_WIDE,   /* a green neighbour hangs on a part that is not joined to ours */
} hop_gap;

/* For a green node. */
hop_gap hop_survey_gap(const hop_wire *wire);

/*
 * For a black node: whether its neighbours would all be covered, and closely joined, without it.
 * It does not count on a node that is leaving, unless it is leaving too and has the better claim.
 */
bool hop_survey_is_redundant(const hop_wire *wire);

/* Whether a neighbour can be heard, but is not known to be joined to this node by fit links. */
bool hop_survey_is_outlier(const hop_wire *wire, const hop_neighbour *neighbour);

#endif
