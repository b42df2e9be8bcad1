/* Datagrams: forwarded hop by hop as the router says, and held for a while when it cannot. */
#ifndef NET_DATAGRAM_H
#define NET_DATAGRAM_H

#include "net/route/router.h"

typedef struct hop_datagrams hop_datagrams;

hop_datagrams *hop_datagrams_create(hop_node *node, hop_router *router);
void hop_datagrams_destroy(hop_datagrams *service);

/* Letters are the stack's own datagrams, on port 0. */
typedef struct {
    void *context;
    void (*on_letter)(void *context, hop_node_id from, hop_bytes letter);
} hop_letter_sink;

void hop_datagrams_set_sink(hop_datagrams *service, hop_letter_sink sink);
void hop_datagrams_write(hop_datagrams *service, hop_node_id to, hop_bytes letter);

void hop_datagrams_on_app(hop_datagrams *service, const hop_app_request *request);

/* False when the packet makes no sense. */
bool hop_datagrams_on_packet(hop_datagrams *service, const hop_arrival *arrival);
void hop_datagrams_on_failure(hop_datagrams *service, const hop_failure *failure);
void hop_datagrams_on_route(hop_datagrams *service, hop_route_news news);
void hop_datagrams_tick(hop_datagrams *service);

#endif
