/* The nodes that the virtual wire has told of: each one's latest message, and the ways to it. */
#ifndef NET_BACKBONE_SOURCES_H
#define NET_BACKBONE_SOURCES_H

#include "net/backbone/message.h"
#include "net/node.h"

#define HOP_SOURCES_MAX 512

/* A neighbour by which a source's messages come. */
typedef struct {
    hop_node_id via; /* HOP_NOBODY when there is none */
    uint8_t hops;
    uint8_t sequence;
    hop_time heard; /* starts the stale timer */
} hop_wire_gateway;

typedef struct {
    hop_wire_message message;
    hop_time heard, forwarded;
    uint8_t hops; /* the fewest by which that message has come */
    bool due;     /* to be forwarded */
    bool again;   /* news, to be forwarded once more where there is room */
    bool doubted; /* it was a neighbour, and has not been heard of since it fell silent */
    hop_wire_gateway primary, secondary;
} hop_source;

typedef struct {
    hop_node_id id;
    uint16_t place; /* plus one; 0 where free */
} hop_source_key;

typedef struct {
    size_t count, capacity;
    hop_source *entries;
    hop_source_key *index; /* open addressing, twice the capacity: surveys look up little else */
} hop_sources;

/* What a message changed. */
typedef enum {
    HOP_WIRE_DUPLICATE,
    HOP_WIRE_REFRESH, /* it is new, or has come by a shorter way */
    HOP_WIRE_NEWS,    /* and it changes what is known of the backbone */
} hop_wire_effect;

void hop_sources_clear(hop_sources *table);

/* The entry lasts until the next call that changes the table. */
hop_source *hop_sources_find(const hop_sources *table, hop_node_id id);

hop_wire_effect hop_sources_hear(hop_sources *table, hop_node *node,
                                 const hop_wire_message *message, hop_node_id via, uint8_t hops);

/* Removes the routes by way of that neighbour. A secondary route takes its primary's place. */
void hop_sources_lose_gateway(hop_sources *table, hop_node_id via);
void hop_source_lose_gateway(hop_source *source, hop_node_id via);

bool hop_gateway_is_fresh(const hop_node *node, const hop_wire_gateway *gateway);

/* Forgets the sources that have long been silent. Says whether a black one was among them. */
bool hop_sources_age(hop_sources *table, const hop_node *node);

#endif
