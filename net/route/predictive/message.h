/* The location service's messages. Each tells every node that it passes where its origin is. */
#ifndef NET_ROUTE_PREDICTIVE_MESSAGE_H
#define NET_ROUTE_PREDICTIVE_MESSAGE_H

#include "net/message.h"
#include "net/route/predictive/course.h"

typedef enum {
    HOP_MESSAGE_POSITION_UPDATE = HOP_PART_ROUTER << 4, /* to a server */
    HOP_MESSAGE_POSITION_COPY,                          /* from it to its neighbours */
    HOP_MESSAGE_POSITION_QUERY,                         /* by way of a server, to the node sought */
    HOP_MESSAGE_POSITION_ANSWER,
} hop_position_message_type;

typedef struct {
    hop_position_message_type type;
    hop_node_id origin;
    hop_position at;

    /* A copy has none of these. */
    hop_node_id to; /* HOP_NOBODY in an update */
    uint8_t level;  /* of the square whose server a query is to try */
    uint8_t hops_left;
    hop_course course;
} hop_position_message;

void hop_position_message_encode(hop_writer *writer, const hop_position_message *message);
bool hop_position_message_decode(hop_bytes bytes, hop_position_message *message);

#endif
