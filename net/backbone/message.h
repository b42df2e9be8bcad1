/*
 * The virtual wire's messages. A node's own (the paper's VWM at hop count 0) rides in its hellos.
 * A wire packet repeats it, and adds the messages that a black node forwards.
 */
#ifndef NET_BACKBONE_MESSAGE_H
#define NET_BACKBONE_MESSAGE_H

#include "core/packet.h"

#define HOP_WIRE_LINKS_MAX 12
#define HOP_WIRE_HOPS_MAX 15

typedef enum { HOP_WHITE, HOP_GREEN, HOP_BLACK, HOP_COLOURS } hop_colour;

/* What a source says of itself, to all within the hop limit. */
typedef struct {
    hop_node_id source;
    uint8_t sequence;
    uint8_t hop_limit;
    hop_colour colour;
    bool leaving;   /* black, and about to resign */
    uint8_t degree; /* a forwarded message keeps it only for a black source */
    uint8_t link_count;
    hop_node_id links[HOP_WIRE_LINKS_MAX]; /* a black source's black neighbours, in order of id */
} hop_wire_message;

/* What only neighbours hear. The link qualities go beside it, in the MAC's part of the hello. */
typedef struct {
    uint8_t transmission;   /* the transmitter's sequence number */
    hop_node_id attachment; /* its attachment point (VAP), or HOP_NOBODY */
    hop_wire_message own;
} hop_wire_head;

void hop_wire_head_encode(hop_writer *writer, const hop_wire_head *head);
bool hop_wire_head_decode(hop_reader *reader, hop_node_id sender, hop_wire_head *head);

/* `hops` is how far the message had come when the forwarder got it. */
void hop_wire_forwarded_encode(hop_writer *writer, const hop_wire_message *message, uint8_t hops);
bool hop_wire_forwarded_decode(hop_reader *reader, hop_wire_message *message, uint8_t *hops);

/* Whether two messages of one source describe the backbone alike. */
bool hop_wire_same_backbone(const hop_wire_message *a, const hop_wire_message *b);

#endif
