/* The clique router's messages. */
#ifndef NET_ROUTE_CLIQUE_MESSAGE_H
#define NET_ROUTE_CLIQUE_MESSAGE_H

#include "net/cluster/clique/members.h"
#include "net/message.h"

/* The values go on the air. */
enum { HOP_MESSAGE_CLIQUE_NEWS = HOP_PART_ROUTER << 4, HOP_MESSAGE_CLIQUE_RETELL };

#define HOP_NEWS_HEADING_BYTES 5
#define HOP_NEWS_AFRESH 255 /* a span: no earlier message is needed */

/* A later epoch is nearer, whatever its cost. */
typedef struct {
    uint16_t epoch;
    uint8_t cost; /* a weak link counts for more than a hop */
    uint8_t hops;
} hop_route_length;

/* News is a heading, and any number of items. */
typedef struct {
    uint8_t serial;
    uint8_t span; /* it follows on from the message that many before it */
    uint16_t epoch;
} hop_news_heading;

/* From the sender to the nearest node that has a link to every member. */
typedef struct {
    hop_route_length distance;
    hop_members members;
} hop_news_item;

/* Asks a neighbour for its news again. */
typedef struct {
    bool everything;
    uint8_t after; /* otherwise, the serial of the last message that came in order */
} hop_retell;

void hop_news_heading_encode(hop_writer *writer, hop_news_heading heading);
void hop_news_item_encode(hop_writer *writer, uint16_t epoch, hop_news_item item);
void hop_retell_encode(hop_writer *writer, hop_retell request);

/* The first and last begin after the message's type. `room` is for HOP_PLACES_MAX ids. */
hop_news_heading hop_news_heading_decode(hop_reader *reader);
hop_news_item hop_news_item_decode(hop_reader *reader, uint16_t epoch, hop_node_id *room);
hop_retell hop_retell_decode(hop_reader *reader);

#endif
