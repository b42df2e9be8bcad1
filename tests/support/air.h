/*
 * A small air for tests: real MACs with clocks of their own, and bursts that collide, fade and get
 * lost by simple rules. Nodes have the ids 1 to count. Times are true times, unless said otherwise.
 */
#ifndef TESTS_SUPPORT_AIR_H
#define TESTS_SUPPORT_AIR_H

#include "mac/mac.h"

#define AIR_SILENT (-100.0f) /* the SNR between nodes that do not hear each other */
#define AIR_PIPE_DELAY (500 * HOP_MICROSECOND) /* of each request, and of each reception */

typedef struct test_air test_air;

/* Any hook may be NULL. They may call air_request. An event's times are on its node's clock. */
typedef struct {
    void *context;
    void (*notice)(void *context, hop_node_id node, const hop_notice *notice);
    void (*event)(void *context, const hop_event *event);
    /* Asked for each burst that a node would hear; true makes it miss that burst. */
    bool (*jam)(void *context, hop_node_id from, hop_node_id to, const hop_burst *burst);
} air_hooks;

/* 1 ms slots, 20 a frame, 30 us of guard, 4 ms of lead; 88 and 40 bytes in a layered slot. */
hop_slot_plan air_plan(void);

/* All nodes are off, none hears another, and clocks have random origins and up to 20 ppm. */
test_air *air_create(unsigned count, uint64_t seed, air_hooks hooks);
void air_destroy(test_air *air);

/* What nodes are switched on with: merging, adaptation and a warning at 13 dB, unless changed. */
hop_mac_config *air_config(test_air *air);
/* Only while the node is off. */
void air_set_clock(test_air *air, hop_node_id node, hop_time offset, double ppm);

void air_switch_on(test_air *air, hop_node_id node);
void air_switch_all_on(test_air *air);
void air_switch_off(test_air *air, hop_node_id node);

void air_set_snr(test_air *air, hop_node_id from, hop_node_id to, float snr_db);
/* Both ways. */
void air_link(test_air *air, hop_node_id a, hop_node_id b, float snr_db);
/* Of every link. It is 0.5 us, or 150 m, unless changed. */
void air_set_delay(test_air *air, hop_time delay);
/* How late each burst seems to each receiver, at random. It is within one sample unless changed. */
void air_set_timing_error(test_air *air, hop_time least, hop_time most);
/* The chance that a receiver misses a burst for no reason. */
void air_set_loss(test_air *air, double probability);
/* Each burst of that node is heard so many more times, with a new id wherever its own stood. */
void air_set_babble(test_air *air, hop_node_id node, unsigned copies);

/* Copies the request, whose deadline is on the node's clock. A node that is off ignores it. */
void air_request(test_air *air, hop_node_id node, const hop_request *request);
/* Gives the node a pulse now, as the start of that second. */
void air_pulse(test_air *air, hop_node_id node, uint32_t second);
void air_run(test_air *air, hop_time duration);

hop_time air_now(const test_air *air);
/* What the node's clock reads now. */
hop_time air_clock(const test_air *air, hop_node_id node);
hop_time air_true_time(const test_air *air, hop_node_id node, hop_time reading);

/* NULL while the node is off. */
const hop_mac *air_mac(const test_air *air, hop_node_id node);
/* Receptions lost to another burst, the receiver's own included. */
uint64_t air_collisions(const test_air *air);

#endif
