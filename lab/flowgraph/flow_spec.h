/* A flowgraph's traffic. */
#ifndef LAB_FLOWGRAPH_FLOW_SPEC_H
#define LAB_FLOWGRAPH_FLOW_SPEC_H

#include "core/app.h"
#include "core/time.h"

#define HOP_FILE_BYTES_MAX (256 << 20)
#define HOP_FILE_HEADER_BYTES 9 /* before the file's bytes in each datagram */

typedef enum {
    HOP_SERVICE_CIRCUIT,
    HOP_SERVICE_DATAGRAM,
    HOP_SERVICE_VOICE,
    HOP_SERVICE_FILE,
    HOP_SERVICE_MULTICAST,
    HOP_SERVICE_FLOOD
} hop_service;

typedef enum { HOP_ARRIVALS_CONSTANT, HOP_ARRIVALS_POISSON } hop_arrivals;

typedef enum { HOP_HEADING_DOWN, HOP_HEADING_UP, HOP_HEADING_BOTH } hop_heading;
typedef enum { HOP_JOINED_BY_SENDER, HOP_JOINED_BY_RECEIVER } hop_joiner;

/* A multipoint call has an entry for each receiver, and then one for each member that sends. */
typedef struct {
    bool is_part, is_up;
    hop_node_id member;
    hop_heading heading;
    hop_joiner joined_by;
    uint16_t first;       /* the call's first entry, whose port the initiator uses */
    hop_time start, stop; /* of the whole call */
} hop_multipoint_spec;

extern const hop_demand hop_voice_demand;

const char *hop_service_name(hop_service service);

/*
 * Flow i is the stream {from, port i + 1}. A file's acknowledgements are {to, port i + 1}. A flow
 * to many has an entry for each receiver, and they share the stream of the first. A two-way call
 * has an entry for each direction, the caller's first.
 */
typedef struct {
    hop_node_id from, to;
    hop_service service;
    hop_arrivals arrivals;
    hop_demand demand; /* for voice, the codec's; for a file, only the bytes of it in a datagram */
    hop_call_form form;
    bool drawn;         /* by `calls`, after the flows that the file lists */
    hop_time max_delay; /* also in the demand; 0 for no bound */
    hop_time start;
    hop_time stop;        /* no packet is offered at or after it; may be HOP_NEVER */
    hop_time join, leave; /* to many: when this member does */
    const char *wav;      /* voice: a path that opens from the working folder */
    const char *file;     /* file: such a path, or NULL for random bytes */
    uint32_t size;        /* of that file */
    uint16_t group;       /* to many: HOP_EVERYONE for a flood */
    uint16_t entries;     /* in the first of a listed flow's entries, their count */
    hop_multipoint_spec multipoint;
} hop_flow_spec;

static inline hop_direction hop_flow_direction(const hop_flow_spec *flow)
{
    return (hop_direction)(flow->multipoint.heading + 1);
}

/* Whether it needs a circuit, and so may be refused. */
static inline bool hop_flow_is_call(const hop_flow_spec *flow)
{
    return flow->service == HOP_SERVICE_CIRCUIT || flow->service == HOP_SERVICE_VOICE;
}

static inline bool hop_flow_is_to_many(const hop_flow_spec *flow)
{
    return flow->service == HOP_SERVICE_MULTICAST || flow->service == HOP_SERVICE_FLOOD ||
           (flow->multipoint.is_part && !flow->multipoint.is_up);
}

#endif
