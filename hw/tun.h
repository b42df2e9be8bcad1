/* A TUN interface: the host's IP packets, one at a time. It goes when its process does. */
#ifndef HW_TUN_H
#define HW_TUN_H

#include "core/error.h"
#include "hw/ip_address.h"

#define HOP_TUN_MTU 1500
#define HOP_TUN_ADDRESSES_MAX 16

typedef struct hop_tun hop_tun;

typedef struct {
    const hop_ip_prefix *items;
    size_t count;
} hop_ip_prefixes;

typedef struct {
    const char *name;
    hop_ip_prefixes addresses;
    const char *netns; /* NULL: the process's own namespace */
} hop_tun_config;

/* Whether this process has the privilege to open it. Changes nothing. */
bool hop_tun_check(const hop_tun_config *config, hop_error *error);

/* The configuration must outlive the interface. */
hop_tun *hop_tun_open(const hop_tun_config *config, hop_error *error);
void hop_tun_close(hop_tun *tun);

/* Never waits: false when there is no packet. One lasts until the next call. */
bool hop_tun_read(hop_tun *tun, hop_bytes *packet);
/* False when the host would not take it, as when the interface is down. */
bool hop_tun_write(hop_tun *tun, hop_bytes packet);

/* Whether the interface has the address now, whoever added it. */
bool hop_tun_has_address(const hop_tun *tun, const hop_ip_address *address);

#endif
