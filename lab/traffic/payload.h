/* What one flow's packets hold: speech from its file, or seeded random bytes. */
#ifndef LAB_TRAFFIC_PAYLOAD_H
#define LAB_TRAFFIC_PAYLOAD_H

#include "lab/flowgraph/flowgraph.h"

typedef struct hop_payload hop_payload;

hop_payload *hop_payload_create(const hop_flowgraph *flowgraph, size_t flow, hop_error *error);
void hop_payload_destroy(hop_payload *payload);

/* The next packet's layers, which last until the next call. */
hop_layers hop_payload_next(hop_payload *payload);

#endif
