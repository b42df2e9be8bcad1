/* Nodes, streams and packets, as every layer names them. */
#ifndef CORE_PACKET_H
#define CORE_PACKET_H

#include <stdbool.h>
#include <stdint.h>

#include "core/bytes.h"

typedef uint16_t hop_node_id;

#define HOP_NODE_MAX 65000
#define HOP_NOBODY 0xfffe
#define HOP_EVERYONE 0xffff

#define HOP_PAYLOAD_MAX 1500  /* an application's bytes, in each layer */
#define HOP_DIRECTIONS_MAX 96 /* bytes of a route that a packet carries */
#define HOP_PACKET_MAX (HOP_PAYLOAD_MAX + HOP_DIRECTIONS_MAX + 32) /* with the network's header */
#define HOP_PATH_MAX 64
#define HOP_PRIORITY_MAX 3
#define HOP_CARRIER_FIRST_PORT 0xf000 /* these are for circuits that the stack opens for itself */

/* A call or a run of datagrams. The source picks a port, from 1, that it is not using already. */
typedef struct {
    hop_node_id source;
    uint16_t port;
} hop_stream;

/* An application's packet. Port 0 stands for none: a packet that the stack made for itself. */
typedef struct {
    hop_stream stream;
    uint16_t sequence;
} hop_packet_id;

/* The base layer stands alone. The extra layer adds to it, and is empty when absent or lost. */
typedef struct {
    hop_bytes base;
    hop_bytes extra;
} hop_layers;

typedef struct {
    uint8_t length;
    hop_node_id nodes[HOP_PATH_MAX];
} hop_path;

/* How a call follows an endpoint that moves. */
typedef enum {
    HOP_ROAMING_EXTEND,
    HOP_ROAMING_TREE,
    HOP_ROAMING_COPY,
    HOP_ROAMING_KINDS
} hop_roaming;

/* The word for it in flowgraphs. NULL for HOP_ROAMING_KINDS. */
static inline const char *hop_roaming_name(size_t roaming)
{
    static const char *const names[HOP_ROAMING_KINDS + 1] = {"extend", "tree", "copy"};
    return names[roaming];
}

/* The most that a circuit carries. */
typedef struct {
    float rate; /* packets a second */
    uint16_t base_bytes;
    uint16_t extra_bytes;
    uint16_t max_delay_ms; /* from end to end; 0 for no bound */
    uint8_t priority;      /* 0 to HOP_PRIORITY_MAX, the most urgent */
    hop_roaming roaming;
    float min_rate; /* that will do where there is no room for `rate`; 0 when nothing less will */
} hop_demand;

static inline float hop_demand_least_rate(hop_demand demand)
{
    return demand.min_rate > 0 ? demand.min_rate : demand.rate;
}

static inline bool hop_stream_equal(hop_stream a, hop_stream b)
{
    return a.source == b.source && a.port == b.port;
}

static inline bool hop_stream_is_carrier(hop_stream stream)
{
    return stream.port >= HOP_CARRIER_FIRST_PORT;
}

static inline bool hop_packet_id_equal(hop_packet_id a, hop_packet_id b)
{
    return a.sequence == b.sequence && hop_stream_equal(a.stream, b.stream);
}

static inline bool hop_layers_fit_payload(hop_layers layers)
{
    return layers.base.size <= HOP_PAYLOAD_MAX && layers.extra.size <= HOP_PAYLOAD_MAX;
}

/* Copies both layers into a buffer that has room for them, and returns the copy. */
hop_layers hop_layers_copy(uint8_t *buffer, hop_layers layers);

/* Where the id is, or would go, in a list kept in order. */
static inline size_t hop_id_place(const hop_node_id *ids, size_t count, hop_node_id id)
{
    size_t low = 0;
    while (count > 0) {
        size_t half = count / 2;
        bool beyond = ids[low + half] < id;
        low += beyond ? count - half : 0;
        count = half;
    }
    return low;
}

/* The node's place on the path, or -1. */
int hop_path_find(const hop_path *path, hop_node_id node);
/* What follows the node; all of it when the node is not on it. */
hop_path hop_path_after(const hop_path *path, hop_node_id node);
/* False when the path is full. */
bool hop_path_append(hop_path *path, hop_node_id node);

void hop_write_stream(hop_writer *writer, hop_stream stream);
void hop_write_packet_id(hop_writer *writer, hop_packet_id id);
void hop_write_layers(hop_writer *writer, hop_layers layers);
void hop_write_path(hop_writer *writer, const hop_path *path);
void hop_write_demand(hop_writer *writer, hop_demand demand);

hop_stream hop_read_stream(hop_reader *reader);
hop_packet_id hop_read_packet_id(hop_reader *reader);
hop_layers hop_read_layers(hop_reader *reader);
hop_path hop_read_path(hop_reader *reader);
/* Fails the reader on a rate that is not a positive number, or is below the minimum. */
hop_demand hop_read_demand(hop_reader *reader);

#endif
