/*
 * What nodes tell of themselves for the report, and only in a run that has one. Like events, these
 * only leave a node.
 */
#ifndef LAB_RESULTS_GLIMPSE_H
#define LAB_RESULTS_GLIMPSE_H

#include "core/link.h"
#include "lab/flowgraph/flowgraph.h"
#include "net/cluster/view.h"

#define HOP_GLIMPSE_HOPS_MAX 128
#define HOP_GLIMPSE_SYMBOLS_MAX 256
#define HOP_GLIMPSE_SYMBOL_SCALE 50 /* the size of a symbol with no noise */

/* Every node that is on gives its glimpses at each multiple of this, in true time. */
hop_time hop_glimpse_interval(const hop_flowgraph *flowgraph);

typedef enum { HOP_GRADE_GOOD, HOP_GRADE_WEAK, HOP_GRADE_ONE_WAY, HOP_GRADE_KINDS } hop_link_grade;

typedef struct {
    hop_node_id neighbour;
    uint8_t snr_db; /* of its worse direction */
    hop_link_grade grade;
} hop_glimpsed_link;

typedef struct {
    hop_stream circuit;
    hop_node_id next;
} hop_glimpsed_hop;

/* What a network layer believes. */
typedef struct {
    bool backbone;
    uint8_t link_count, hop_count;
    hop_glimpsed_link links[HOP_NEIGHBOURS_MAX];
    hop_glimpsed_hop hops[HOP_GLIMPSE_HOPS_MAX];
    hop_cluster_view clusters;
} hop_net_glimpse;

/* The first data symbols of a burst, as its decoder saw them. */
typedef struct {
    uint16_t count;
    int8_t parts[2 * HOP_GLIMPSE_SYMBOLS_MAX]; /* I, then Q */
} hop_symbols;

typedef struct {
    hop_node_id from;
    hop_mode mode;
    float snr_db;
    bool addressed; /* it held a packet for this receiver */
    bool had_extra, extra_passed;
    hop_symbols symbols; /* none when no burst was heard */
} hop_glimpsed_burst;

typedef struct {
    hop_slot_table held;
    uint32_t control_slots, data_slots; /* in which it sent during its latest frame, a bit each */
    hop_glimpsed_burst burst;           /* the most telling that it heard since its last glimpse */
} hop_mac_glimpse;

/* Layered bursts tell most, then those meant for their receiver, then weak ones. */
bool hop_burst_tells_more(const hop_glimpsed_burst *burst, const hop_glimpsed_burst *other);

/* A circuit's control message, as its sender hands it to the MAC or its receiver is handed it. */
typedef struct {
    hop_stream circuit;
    uint8_t type; /* a hop_message_type */
    hop_node_id peer;
    bool heard;
} hop_control_glimpse;

void hop_net_glimpse_encode(hop_writer *writer, const hop_net_glimpse *glimpse);
bool hop_net_glimpse_decode(hop_reader *reader, hop_net_glimpse *glimpse);
void hop_symbols_encode(hop_writer *writer, const hop_symbols *symbols);
bool hop_symbols_decode(hop_reader *reader, hop_symbols *symbols);
void hop_mac_glimpse_encode(hop_writer *writer, const hop_mac_glimpse *glimpse);
bool hop_mac_glimpse_decode(hop_reader *reader, hop_mac_glimpse *glimpse);
void hop_control_glimpse_encode(hop_writer *writer, const hop_control_glimpse *glimpse);
bool hop_control_glimpse_decode(hop_reader *reader, hop_control_glimpse *glimpse);

#endif
