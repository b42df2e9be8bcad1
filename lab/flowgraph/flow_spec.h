/* A flowgraph's traffic. */
#ifndef LAB_FLOWGRAPH_FLOW_SPEC_H
#define LAB_FLOWGRAPH_FLOW_SPEC_H

#include "core/packet.h"
#include "core/time.h"

typedef enum { HOP_SERVICE_CIRCUIT, HOP_SERVICE_DATAGRAM, HOP_SERVICE_VOICE } hop_service;

const char *hop_service_name(hop_service service);

/* Flow i is the stream {from, port i + 1}. */
typedef struct {
    hop_node_id from, to;
    hop_service service;
    hop_demand demand; /* for voice, the codec's */
    hop_time start;
    hop_time stop;   /* no packet is offered at or after it; may be HOP_NEVER */
    const char *wav; /* voice: a path that opens from the working folder */
    bool drawn;      /* by `calls`, after the flows that the file lists */
} hop_flow_spec;

#endif
