/* One end of one flow. Like a layer, it is handed the time and what arrives, and does no I/O. */
#ifndef LAB_TRAFFIC_APPLICATION_H
#define LAB_TRAFFIC_APPLICATION_H

#include "lab/traffic/traffic.h"

/* A call stays open this long after its stop, for packets that a repair is holding. */
#define HOP_CALL_LINGER (500 * HOP_MILLISECOND)

typedef struct hop_application hop_application;

typedef struct {
    /* Takes one step, at the time `due`, and sets that anew. */
    void (*step)(hop_application *application);

    /* These may be NULL. `on_delivered` makes no request, but may bring `due` forward. */
    void (*on_delivered)(hop_application *application, hop_time now, hop_bytes payload);
    void (*on_narrowed)(hop_application *application);
    void (*on_restart)(hop_application *application, hop_time now);
    void (*release)(hop_application *application);

    bool lasts; /* it must hear of restarts even when it has no step left */
} hop_application_kind;

/* A kind of application begins its own structure with this one. */
struct hop_application {
    const hop_application_kind *kind;
    const hop_flow_spec *spec;
    uint16_t port;
    hop_node_id peer;
    hop_time due;
    uint64_t offered;
    hop_traffic_callback *callback;
    void *context;
    hop_application *prev, *next;
};

/* Allocates `size` bytes of zeros that begin with the source's end of a flow, due at its start. */
void *hop_application_create(size_t size, const hop_application_kind *kind,
                             const hop_flowgraph *flowgraph, size_t flow, hop_error *error);
void hop_application_destroy(hop_application *application);

/* Asks something of the network layer. Packets are numbered in turn. */
void hop_application_request(hop_application *application, hop_app_request_kind kind,
                             hop_layers layers);

/* Packets at a constant rate or at Poisson times, by any service but a file's. */
hop_application *hop_source_create(const hop_flowgraph *flowgraph, size_t flow, hop_error *error);

hop_application *hop_member_create(const hop_flowgraph *flowgraph, size_t flow, hop_error *error);

/* In a multipoint call: its initiator, the initiator's naming of a member, and a member. */
hop_application *hop_initiator_create(const hop_flowgraph *flowgraph, size_t flow,
                                      hop_error *error);
hop_application *hop_naming_create(const hop_flowgraph *flowgraph, size_t flow, hop_error *error);
hop_application *hop_entrant_create(const hop_flowgraph *flowgraph, size_t flow, hop_error *error);

hop_application *hop_file_sender_create(const hop_flowgraph *flowgraph, size_t flow,
                                        hop_error *error);
hop_application *hop_file_receiver_create(const hop_flowgraph *flowgraph, size_t flow,
                                          hop_error *error);

#endif
