/* The letter in which one end of a call tells the other its outlook, and the label on a carrier. */
#ifndef NET_CALL_AHEAD_MESSAGE_H
#define NET_CALL_AHEAD_MESSAGE_H

#include "core/packet.h"
#include "net/predict/forecast.h"

#define HOP_PROSPECT_BYTES_MAX (10 + HOP_OUTLOOK_BYTES_MAX)

typedef struct {
    uint16_t serial;
    hop_position at;
    hop_node_id next_head; /* of the zone that the writer will most likely enter, or HOP_NOBODY */
    hop_outlook outlook;
} hop_prospect;

void hop_prospect_encode(hop_writer *writer, const hop_prospect *prospect, hop_time now);
bool hop_prospect_decode(hop_bytes letter, hop_prospect *prospect, hop_time now);

/* The call that a carrier serves, whether on the way to the head or from it. */
typedef struct {
    uint16_t call;
    hop_node_id destination;
} hop_ahead_label;

uint64_t hop_ahead_label_pack(hop_ahead_label label);
hop_ahead_label hop_ahead_label_unpack(uint64_t packed);

#endif
