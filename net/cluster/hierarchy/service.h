/* The algebra of services: of one radio link, of a chain, of a choice; and their wire form. */
#ifndef NET_CLUSTER_HIERARCHY_SERVICE_H
#define NET_CLUSTER_HIERARCHY_SERVICE_H

#include "net/cluster/hierarchy/link_state.h"
#include "net/node.h"

#define HOP_SERVICE_BYTES 4

/* Of going nowhere: it adds nothing to a chain. A switch's generic paths have it. */
#define HOP_SERVICE_IDEAL ((hop_service){.reservable = UINT8_MAX, .unused = UINT8_MAX})

typedef enum { HOP_OUTWARD, HOP_INWARD } hop_link_direction;

/* Over the neighbour's last few hellos, which the neighbour table keeps. */
hop_service hop_service_of_link(const hop_node *node, const hop_neighbour *neighbour,
                                hop_link_direction direction);

/* Of a neighbour's own link, as far as its last hello shows it. */
hop_service hop_service_of_far_link(const hop_neighbour *neighbour, hop_link_quality link);

/* One, and then the other. */
hop_service hop_service_chain(hop_service first, hop_service second);

/* Where either may be taken: the quicker one, with the capacity of the wider. */
hop_service hop_service_either(hop_service a, hop_service b);

/* Across a cluster, between two places among its gateways: its virtual link, listed or implied. */
hop_service hop_service_through(const hop_cluster_state *state, size_t from, size_t to);

/* Whether it has changed enough, since it was last told, to be worth the air. */
bool hop_service_is_news(hop_service told, hop_service now);

/* The delay of a hop or more is kept to within 5%. */
void hop_write_service(hop_writer *writer, hop_service service);
hop_service hop_read_service(hop_reader *reader);

/* A state's virtual links. Read them after its gateways: an end that is none fails the reader. */
void hop_write_virtual_links(hop_writer *writer, const hop_cluster_state *state);
void hop_read_virtual_links(hop_reader *reader, hop_cluster_state *state);

#endif
