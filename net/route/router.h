/* A router answers one question: toward this destination, which next hops, best first? */
#ifndef NET_ROUTE_ROUTER_H
#define NET_ROUTE_ROUTER_H

#include "net/cluster/cell.h"
#include "net/cluster/clusterer.h"
#include "net/flood.h"
#include "net/route/directions.h"

#define HOP_NEXT_HOPS_MAX 8
#define HOP_ROUTE_NEWS_MAX 64

typedef struct {
    hop_node_id node;
    uint8_t hops;
    bool detour; /* free of loops, but no nearer to the destination than we are */
} hop_next_hop;

typedef struct {
    size_t count;
    hop_next_hop hops[HOP_NEXT_HOPS_MAX];
} hop_next_hops;

typedef enum {
    HOP_SEEK_ANY,     /* there is no next hop */
    HOP_SEEK_ANOTHER, /* the next hops are no good: look for one more, and keep these meanwhile */
    HOP_SEEK_AFRESH   /* the same, but look for every way there is, since a circuit is choosy */
} hop_seek;

/* There are new next hops toward a destination, or the router has given up on it. */
typedef struct {
    hop_node_id to;
    bool reachable;
} hop_route_news;

typedef struct hop_router hop_router;

typedef struct {
    const char *name;
    const hop_clusterer_type *clusterer; /* that it is built on; may be NULL */
    bool uses_positions;                 /* so the node has its foresight */
    bool plans_routes;  /* whole ones, by `direct`, and so can keep to a bound on delay */
    bool reports_calls; /* every call's destination sends QoS reports */
    hop_router *(*create)(hop_node *node);
    bool (*start)(
        hop_router *router); /* once it has its parts; may be NULL; false without memory */
    void (*destroy)(hop_router *router);

    /* Also tells the router that the route is in use. */
    hop_next_hops (*next_hops)(hop_router *router, hop_node_id to);

    /*
     * NULL unless routes travel in packets. Follows and refines the directions that came with the
     * packet, and plans afresh where there are none or they have failed. After a failed hop they
     * are those that were written for that hop. Datagrams and new circuits
     * then go by this alone, unless it says HOP_WAY_HOP_BY_HOP.
     */
    hop_way (*direct)(hop_router *router, const hop_errand *errand, const hop_directions *given);

    /* May be called as often as there is need: the router paces its own messages. */
    void (*seek)(hop_router *router, hop_node_id to, hop_seek how);

    /* Whether an answer is awaited that may outlast HOP_FRAMES_HOLD. May be NULL. */
    bool (*is_seeking)(const hop_router *router, hop_node_id to);

    /* This node is the source of a datagram, and no mere relay. May be NULL. */
    void (*on_own_datagram)(hop_router *router, hop_node_id to);

    /* That next hop has led round a loop. NULL for a router whose routes cannot. */
    void (*shun)(hop_router *router, hop_node_id to, hop_node_id via);

    /* `copy` is NULL unless the message came in a flood. False when it makes no sense. */
    bool (*on_message)(hop_router *router, const hop_arrival *arrival, const hop_flooded *copy);
    /* One of its messages has come back from the MAC. NULL if its timers see to that. */
    void (*on_failure)(hop_router *router, const hop_failure *failure);
    void (*on_link)(hop_router *router, hop_node_id neighbour, bool usable);
    void (*tick)(hop_router *router);

    /* The best route to each destination that it knows, in any order. */
    size_t (*routes)(const hop_router *router, hop_route *routes, size_t capacity);

    /* What it keeps beyond its clusterer's tables, for a view of the clusters. May be NULL. */
    size_t (*entries)(const hop_router *router);
} hop_router_type;

/* The first member of every router's own state. */
struct hop_router {
    const hop_router_type *type;
    hop_node *node;
    hop_backbone *backbone;
    hop_flood *flood;
    hop_clusterer *clusterer;
    hop_cell *cell;
    hop_route_news news[HOP_ROUTE_NEWS_MAX];
    size_t news_count;
};

/* NULL when there is no such router. */
const hop_router_type *hop_router_named(const char *name);

/* `parts` gives its type and what it works with. NULL when out of memory. */
hop_router *hop_router_create(const hop_router *parts);

/* News is queued, so that those who wait for it never call into a router that is at work. */
void hop_router_announce(hop_router *router, hop_route_news news);
bool hop_router_take_news(hop_router *router, hop_route_news *news);

#endif
