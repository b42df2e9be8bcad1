/* Route-directed forwarding: a router may put a route in a datagram or a circuit's request. */
#ifndef NET_ROUTE_DIRECTIONS_H
#define NET_ROUTE_DIRECTIONS_H

#include "core/packet.h"
#include "core/time.h"

/* Only the router that wrote them can read them. */
typedef struct {
    uint8_t size;
    uint8_t bytes[HOP_DIRECTIONS_MAX];
} hop_directions;

/* What a route is wanted for. */
typedef struct {
    hop_node_id to;
    const hop_demand *demand; /* a circuit's; NULL for a datagram */
    float delay_spent_ms;     /* of the demand's max_delay_ms, on the way here */
    const hop_path *visited;  /* nodes that it must not cross again; may be NULL */
    const hop_path *tried;    /* neighbours that must not be the next hop; may be NULL */
    hop_time waited;          /* since the directions came */
} hop_errand;

typedef enum {
    HOP_WAY_FOUND,
    HOP_WAY_UNKNOWN,    /* seek one, and wait for news */
    HOP_WAY_TOO_NARROW, /* there are routes, and none has the capacity */
    HOP_WAY_TOO_SLOW,   /* or none keeps within the bound on delay */
    HOP_WAY_DEAD_END,   /* there is none from here, and none to wait for */
    HOP_WAY_HOP_BY_HOP, /* any of the router's next hops will do, with these directions */
} hop_way_outcome;

typedef struct {
    hop_way_outcome outcome;
    hop_node_id via;
    uint8_t hops;              /* from here, as far as is known */
    float delay_ms;            /* of the first hop */
    hop_directions directions; /* for `via` to follow */
} hop_way;

void hop_write_directions(hop_writer *writer, const hop_directions *directions);
hop_directions hop_read_directions(hop_reader *reader);

#endif
