/* Finds the node that has an IP address, by asking over the air. Zeroed, it knows none. */
#ifndef LAB_IP_RESOLVER_H
#define LAB_IP_RESOLVER_H

#include "lab/ip/outlet.h"

#define HOP_RESOLVER_ENTRIES_MAX 256
#define HOP_RESOLVER_SEARCHES_MAX 16 /* so that a scan of a subnet cannot fill the air */
#define HOP_RESOLVER_REPLIES_MAX 16

typedef struct {
    hop_ip_address address;
    hop_node_id node;
    hop_time time; /* when it was last confirmed; in a search, last asked for */
    unsigned queries;
} hop_binding;

typedef struct {
    hop_binding known[HOP_RESOLVER_ENTRIES_MAX];
    hop_binding sought[HOP_RESOLVER_SEARCHES_MAX];
    hop_binding owed[HOP_RESOLVER_REPLIES_MAX]; /* our address, and who asked for it */
    size_t known_count, sought_count, owed_count;
} hop_resolver;

/* HOP_NOBODY when it is not known. */
hop_node_id hop_resolver_find(hop_resolver *resolver, const hop_outlet *outlet,
                              const hop_ip_address *address);
/* Begins a search, unless the address was confirmed lately or too many are under way. */
void hop_resolver_seek(hop_resolver *resolver, hop_outlet *outlet, const hop_ip_address *address);
bool hop_resolver_is_seeking(hop_resolver *resolver, const hop_ip_address *address);

void hop_resolver_learn(hop_resolver *resolver, const hop_outlet *outlet,
                        const hop_ip_address *address, hop_node_id node);
/* False when it makes no sense. */
bool hop_resolver_on_message(hop_resolver *resolver, const hop_outlet *outlet, hop_node_id from,
                             hop_bytes message);
void hop_resolver_tick(hop_resolver *resolver, hop_outlet *outlet);

#endif
