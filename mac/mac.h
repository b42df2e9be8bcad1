/*
 * A masterless multi-hop TDMA MAC, as a state machine with no I/O.
 *
 * Hand it each message with the time, which never goes back, and call hop_mac_tick at
 * hop_mac_deadline. It answers through its outputs, from within those calls, so an output must not
 * call the MAC back.
 */
#ifndef MAC_MAC_H
#define MAC_MAC_H

#include "core/burst.h"
#include "core/event.h"
#include "core/link.h"
#include "core/slot_plan.h"
#include "mac/key.h"

typedef struct hop_mac hop_mac;

typedef struct {
    hop_node_id id;
    uint64_t seed;
    hop_slot_plan plan;
    bool merging;       /* false: a layered burst counts only if both layers pass */
    bool adapt;         /* false: a sender never changes mode */
    bool mode_is_fixed; /* without `adapt`: datagrams go in `fixed_mode` alone */
    hop_mode fixed_mode;
    float warning_snr_db;    /* a link whose smoothed SNR falls below this is weak */
    unsigned boost_limit_db; /* over the usual power, on a link under a call */
    const hop_key *key;      /* NULL for none. The plan's room must leave out the seal's bytes */
    hop_time date;           /* with a key: the host's idea of the time since 2020 began */
} hop_mac_config;

typedef struct {
    void *context;
    void (*transmit)(void *context, const hop_burst *burst); /* at least the lead time ahead */
    void (*notify)(void *context, const hop_notice *notice);
    hop_event_sink events;
} hop_mac_outputs;

/* Switches a MAC on. NULL when out of memory. */
hop_mac *hop_mac_create(const hop_mac_config *config, hop_mac_outputs outputs, hop_time now);
void hop_mac_destroy(hop_mac *mac);

void hop_mac_on_reception(hop_mac *mac, hop_time now, const hop_reception *reception);
void hop_mac_on_request(hop_mac *mac, hop_time now, const hop_request *request);

/*
 * A pulse per second, which came at `edge` on this node's clock. `second` is the GPS receiver's
 * count of it, from an epoch that all nodes share. Pulses may stop and resume at any time.
 */
void hop_mac_on_pulse(hop_mac *mac, hop_time now, hop_time edge, uint32_t second);

/* When hop_mac_tick next has work. Any call above may change it. */
hop_time hop_mac_deadline(const hop_mac *mac);
void hop_mac_tick(hop_mac *mac, hop_time now);

/* Indexed by hop_counter. */
const uint64_t *hop_mac_counters(const hop_mac *mac);

hop_slot_table hop_mac_slot_table(const hop_mac *mac);

/* Slots a frame that one hop of such a circuit takes on a strong link; 0 when it cannot fit. */
unsigned hop_mac_slots_needed(const hop_slot_plan *plan, hop_demand demand);

/* Slots a frame that circuits may take, within any two hops. */
unsigned hop_mac_reservable_slots(const hop_slot_plan *plan);

#endif
