/*
 * The grid location service (GLS). A node tells its servers where it is. A query tries the sought
 * node's servers in ever larger squares about the asker, until it meets a node that knows. It then
 * goes to the sought node, which answers.
 */
#ifndef NET_ROUTE_PREDICTIVE_LOCATOR_H
#define NET_ROUTE_PREDICTIVE_LOCATOR_H

#include "net/route/predictive/message.h"
#include "net/route/predictive/places.h"
#include "net/route/predictive/squares.h"
#include "net/route/router.h"

/* What the server of one level was last told. */
typedef struct {
    hop_position at, server_point;
    hop_time renew_at;
    int interval; /* in frames; 0 before the first update */
} hop_registration;

typedef struct {
    hop_router *router;   /* which announces answers */
    hop_router *backbone; /* the backbone router */
    hop_places places;
    hop_registration registrations[HOP_SQUARE_LEVELS];
    hop_time review_at;
    unsigned reviews;
} hop_locator;

/* Sends a query, unless this node has no position to be answered at. Says whether it did. */
bool hop_locator_ask(hop_locator *locator, hop_place *place);

/* `failed` is the neighbour that this node could not pass it to, or HOP_NOBODY if it has come. */
void hop_locator_handle(hop_locator *locator, hop_position_message *message, hop_node_id failed);

void hop_locator_tick(hop_locator *locator);

#endif
