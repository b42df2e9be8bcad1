/*
 * A way to some node, as requests and replies offer it, and the order of such ways.
 *
 * An offer that has crossed a link, or has aged, is always worse than it was, and a node's own
 * route is only ever replaced by a better one. So every next hop holds a better route than the node
 * before it, and there is no loop, whatever is lost, repeated or late.
 */
#ifndef NET_ROUTE_AODV_OFFER_H
#define NET_ROUTE_AODV_OFFER_H

#include "net/route/router.h"

typedef struct {
    uint16_t sequence; /* of the node that it leads to */
    uint8_t grade; /* of the bottleneck's λ = p·t; ways of one grade count as equally stable */
    uint8_t cost;  /* its hops, with a weak link counting as several */
    uint8_t hops;
    uint16_t frames;     /* that it stays valid if it is not used */
    hop_stay bottleneck; /* the node or link on it with the least λ */
} hop_aodv_offer;

/* Whether λ means anything. If not, every way has the same, and this is plain AODV. */
bool hop_aodv_predicts(const hop_router *router);

/* The way from a node to itself. */
hop_aodv_offer hop_aodv_offer_self(const hop_router *router, uint16_t sequence);
/* What a neighbour's offer is worth here. False when it has grown too long. */
bool hop_aodv_offer_extend(hop_aodv_offer *offer, const hop_router *router,
                           const hop_neighbour *from);
/* Makes that the bottleneck, if it has the lesser λ. */
void hop_aodv_offer_narrow(hop_aodv_offer *offer, hop_stay stay);
void hop_aodv_offer_age(hop_aodv_offer *offer, hop_time elapsed);

/* The newer, then the more stable, then the shorter. */
bool hop_aodv_offer_beats(const hop_aodv_offer *offer, const hop_aodv_offer *other);

/* How many grades it lies below the best. */
int hop_aodv_offer_shortfall(const hop_aodv_offer *offer);

#endif
