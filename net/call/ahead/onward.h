/* A head's part in a route built ahead: a carrier from it to the destination, while packets come.
 */
#ifndef NET_CALL_AHEAD_ONWARD_H
#define NET_CALL_AHEAD_ONWARD_H

#include "net/call/service.h"

#define HOP_ONWARD_MAX 16

typedef struct {
    hop_stream in, out; /* `out` has port 0 if there was no room for it */
    hop_time fed;
} hop_onward_leg;

/* Zeroed, it is empty. */
typedef struct {
    hop_onward_leg legs[HOP_ONWARD_MAX];
    size_t count;
} hop_onward;

/* The carrier ends here, and the packet is for another node. */
void hop_onward_on_packet(hop_onward *onward, hop_call_service *service, const hop_carrier *carrier,
                          hop_packet_id id, hop_layers layers);

void hop_onward_tick(hop_onward *onward, hop_call_service *service);

#endif
