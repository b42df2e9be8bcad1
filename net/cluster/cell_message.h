/* What endpoints and their switches tell each other. */
#ifndef NET_CLUSTER_CELL_MESSAGE_H
#define NET_CLUSTER_CELL_MESSAGE_H

#include "core/packet.h"
#include "net/message.h"

#define HOP_CELL_MESSAGE_MAX 6

/* The values go on the air. */
typedef enum {
    HOP_CELL_REQUEST = HOP_PART_CELL << 4,
    HOP_CELL_ACCEPT,
    HOP_CELL_REFUSE /* a request, or an affiliation that the switch does not hold */
} hop_cell_message_type;

typedef struct {
    hop_cell_message_type type;
    uint16_t affiliation;
    uint8_t roaming_level; /* these two in a request alone */
    hop_node_id previous;
} hop_cell_message;

/* In the hello of every endpoint, and of no switch. */
typedef struct {
    hop_node_id head;
    uint16_t affiliation;
} hop_cell_field;

void hop_cell_message_encode(hop_writer *writer, const hop_cell_message *message);
bool hop_cell_message_decode(hop_bytes bytes, hop_cell_message *message);

void hop_cell_field_encode(hop_writer *writer, hop_cell_field field);
bool hop_cell_field_decode(hop_bytes bytes, hop_cell_field *field);

#endif
