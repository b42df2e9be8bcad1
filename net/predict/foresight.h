/*
 * What a node knows and expects of positions: its own from its fixes, and its neighbours' from
 * their hellos (`hop_neighbour.sighting`). With no predictor, it knows where everyone is and
 * expects nothing: every stay is the prior, outlooks are empty, and links never expire.
 */
#ifndef NET_PREDICT_FORESIGHT_H
#define NET_PREDICT_FORESIGHT_H

#include "net/node.h"
#include "net/predict/predictor.h"

typedef struct hop_foresight hop_foresight;

/* The predictor may be NULL, and is the caller's. NULL when out of memory. */
hop_foresight *hop_foresight_create(hop_node *node, hop_predictor *predictor);
void hop_foresight_destroy(hop_foresight *foresight);

void hop_foresight_on_fix(hop_foresight *foresight, hop_position at);
/* False when the field makes no sense. */
bool hop_foresight_on_beacon(hop_foresight *foresight, hop_node_id from, hop_bytes field);
/* Before the neighbour table hears of it. */
void hop_foresight_on_link(hop_foresight *foresight, const hop_link *link);
void hop_foresight_tick(hop_foresight *foresight);

bool hop_foresight_predicts(const hop_foresight *foresight);

/* The node itself, as of now. */
hop_sighting hop_foresight_self(const hop_foresight *foresight);

/* These two are for a node with a fix. The zone may be any that holds it. */
hop_stay hop_foresight_stay_in(const hop_foresight *foresight, hop_zone zone);
hop_outlook hop_foresight_outlook(const hop_foresight *foresight);

/* How far links have been seen to reach, in metres; 0 before there has been one. */
double hop_foresight_reach(const hop_foresight *foresight);

/* When the neighbour will be out of reach if both keep their courses, or HOP_NEVER. */
hop_time hop_foresight_link_expiry(const hop_foresight *foresight, const hop_neighbour *neighbour);
/* The same for the link between two neighbours, taken to reach as far as our own do. */
hop_time hop_foresight_expiry_between(const hop_foresight *foresight, const hop_neighbour *a,
                                      const hop_neighbour *b);

#endif
