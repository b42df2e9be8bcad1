/*
 * Carries a host's IP packets over the network layer, as a state machine with no I/O.
 *
 * The time never goes back. Only hop_gateway_on_packet and hop_gateway_tick make requests, so a
 * notice may come from within a request. Tick several times a frame, and after notices.
 */
#ifndef LAB_IP_GATEWAY_H
#define LAB_IP_GATEWAY_H

#include "core/app.h"
#include "core/counter.h"
#include "core/time.h"
#include "hw/tun.h"

typedef struct hop_gateway hop_gateway;

typedef struct {
    hop_time frame;                 /* the MAC's frame length, from which timers are scaled */
    uint16_t first_port, last_port; /* the same on every node; at least 256 of them */
    hop_ip_prefixes subnets;        /* for their broadcast addresses */
    uint16_t first_number; /* random, or others would take a restarted node's packets for copies */
} hop_gateway_config;

typedef struct {
    void *context;
    void (*request)(void *context, const hop_app_request *request);
    bool (*deliver)(void *context,
                    hop_bytes packet); /* to the host; false if it will not have it */
    bool (*is_ours)(void *context, const hop_ip_address *address);
    void (*count)(void *context, hop_counter counter);
} hop_gateway_outputs;

/* NULL when out of memory. */
hop_gateway *hop_gateway_create(const hop_gateway_config *config, hop_gateway_outputs outputs);
void hop_gateway_destroy(hop_gateway *gateway);

/* From the host. */
void hop_gateway_on_packet(hop_gateway *gateway, hop_time now, hop_bytes bytes);
void hop_gateway_on_notice(hop_gateway *gateway, hop_time now, const hop_app_notice *notice);
/* The network layer has started afresh, with no circuit or group. */
void hop_gateway_on_restart(hop_gateway *gateway);
void hop_gateway_tick(hop_gateway *gateway, hop_time now);

#endif
