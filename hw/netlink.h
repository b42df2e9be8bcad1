/* The few things that we ask of the kernel's routing socket. A failure leaves its cause in errno.
 */
#ifndef HW_NETLINK_H
#define HW_NETLINK_H

#include "hw/ip_address.h"

/* A descriptor, or -1. It stays with the network namespace in which it was opened. */
int hop_netlink_open(void);

/* Interfaces go by index. The alias is free text, which `ip link` shows. */
bool hop_netlink_bring_up(int netlink, unsigned interface, uint32_t mtu, const char *alias);
bool hop_netlink_has_alias(int netlink, unsigned interface, const char *alias);

bool hop_netlink_add_address(int netlink, unsigned interface, const hop_ip_prefix *prefix);
bool hop_netlink_has_address(int netlink, unsigned interface, const hop_ip_address *address);

#endif
