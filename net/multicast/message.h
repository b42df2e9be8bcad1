/* Multicast's messages. The paper's join (MJM) is our announcement when flooded, and our join when
 * not. */
#ifndef NET_MULTICAST_MESSAGE_H
#define NET_MULTICAST_MESSAGE_H

#include "core/packet.h"
#include "net/message.h"

typedef struct {
    hop_message_type type;
    uint16_t group;
    bool relays;      /* JOIN: the sender has branches of its own */
    hop_packet_id id; /* DATA, as are the rest */
    uint8_t stray;    /* hops for which black nodes off the tree relay it too */
    hop_layers payload;
} hop_multicast_message;

void hop_multicast_encode(hop_writer *writer, const hop_multicast_message *message);
bool hop_multicast_decode(hop_layers layers, hop_multicast_message *message);

#endif
