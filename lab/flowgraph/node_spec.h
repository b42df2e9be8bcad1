/* A flowgraph's nodes. */
#ifndef LAB_FLOWGRAPH_NODE_SPEC_H
#define LAB_FLOWGRAPH_NODE_SPEC_H

#include "core/packet.h"
#include "hw/tun.h"
#include "lab/mobility/track.h"
#include "mac/key.h"

typedef enum { HOP_ROLE_SWITCH, HOP_ROLE_ENDPOINT } hop_role;

/* Apps on other hosts. */
typedef struct {
    const char *address; /* NULL when there may be none */
    const char *key_file;
    uint8_t (*clients)[HOP_KEY_BYTES]; /* their public keys */
    size_t client_count;
} hop_remote_apps;

typedef struct {
    hop_node_id id;
    hop_role role;
    uint8_t roaming_level;
    hop_track track;
    double ppm; /* its crystal's error, which moves both its carrier and its sample clock */
    bool pps;
    bool fix;           /* it knows where it is */
    uint16_t gpsd;      /* its port; 0 when not given */
    const char *trie;   /* its file; NULL when not given */
    const char *device; /* its SoapySDR device line; NULL when not given */
    hop_time power_on;
    hop_time power_off; /* HOP_NEVER when not given */
    hop_tun_config tun; /* its name is NULL when not given */
    hop_remote_apps apps;
} hop_node_spec;

#endif
