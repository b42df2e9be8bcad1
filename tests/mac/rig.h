/* What the MAC's tests share: an air, a stand-in for the network layer, and a log of each node. */
#ifndef TESTS_MAC_RIG_H
#define TESTS_MAC_RIG_H

#include "core/numeric.h"
#include "core/random.h"
#include "mac/frame.h"
#include "tests/support/air.h"
#include "tests/support/test.h"

#define RIG_NODES_MAX 60
#define RIG_SAMPLES_MAX 4096
#define MS HOP_MILLISECOND
#define VOICE ((hop_demand){50, 53, .extra_bytes = 24})

typedef struct {
    hop_link links[RIG_NODES_MAX + 1];
    hop_beacon beacon; /* the last; its fields are in `fields` */
    uint8_t fields[HOP_BEACON_FIELDS_MAX];
    unsigned free_slots;
    unsigned outcomes[HOP_RESERVATION_OUTCOMES];
    unsigned failures[HOP_DROP_KINDS], failure_count;
    unsigned downs;
    hop_time down_at, warned_at;

    unsigned packets, full_packets, duplicates, corrupt, bytes;
    unsigned packets_from[RIG_NODES_MAX + 1], packets_on_port[8];
    unsigned delay_count;
    double delays_ms[RIG_SAMPLES_MAX];
    uint8_t seen[(UINT16_MAX + 1) / 8];

    unsigned bursts, control_slots, modes[HOP_MODE_COUNT], tries, warnings;
    unsigned loudest_db; /* the greatest boost of a burst that another node heard */
    hop_time first_try_at, warning_at;

    hop_node_id next_hop; /* unless 0, unicast packets are relayed to it */
} rig_node;

typedef struct {
    test_air *air;
    unsigned count;
    uint16_t next_sequence;
    hop_time sent_at[UINT16_MAX + 1];
    hop_time jammed_phase; /* unless 0, node 2 misses the slot at this time in each frame */
    rig_node nodes[RIG_NODES_MAX + 1];
} test_rig;

/* Nodes are off, and out of each other's range. */
test_rig *rig_create(unsigned count, uint64_t seed);
/* A chain at 20 dB, switched on and settled. */
test_rig *rig_chain(unsigned count, uint64_t seed);
/* Nodes at random in a square, with about `degree` neighbours away from its edges; still off. */
test_rig *rig_scatter(unsigned count, double degree, uint64_t seed);
void rig_settle(test_rig *rig);
void rig_destroy(test_rig *rig);

typedef struct {
    hop_node_id from, to;
    hop_class class;
    uint16_t base_bytes, extra_bytes; /* at least 4 in the base */
    uint8_t port;                     /* 0 stands for 1 */
    hop_time lifetime;                /* 0 stands for a second */
} rig_packet;

/* Sends a packet whose every byte the receiver checks. */
void rig_send(test_rig *rig, rig_packet packet);
/* Sends one at each interval, for that long. */
void rig_stream(test_rig *rig, rig_packet packet, hop_time interval, hop_time duration);
/* Sends a voice packet every 20 ms. */
void rig_talk(test_rig *rig, hop_node_id from, hop_node_id to, hop_time duration);

void rig_reserve(test_rig *rig, hop_node_id before, hop_node_id node, hop_node_id to, uint8_t port);
void rig_release(test_rig *rig, hop_node_id node, hop_node_id to, uint8_t port);

bool rig_is_up(const test_rig *rig, hop_node_id node, hop_node_id neighbour);
uint64_t rig_counter(const test_rig *rig, hop_node_id node, hop_counter counter);
hop_slots rig_slots(const test_rig *rig, hop_node_id node);
/* The true time at which that slot of the frame next starts. */
hop_time rig_slot_time(const test_rig *rig, hop_node_id node, hop_slots slot);
double rig_delay_ms(test_rig *rig, hop_node_id node, double quantile);
/* How far apart two nodes would start the same slot. */
double rig_timing_error_us(const test_rig *rig, hop_node_id a, hop_node_id b);

#endif
