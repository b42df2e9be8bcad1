/* An IPv4 or IPv6 address, alone or with the length of its subnet's prefix. */
#ifndef HW_IP_ADDRESS_H
#define HW_IP_ADDRESS_H

#include "core/bytes.h"

typedef struct {
    uint8_t version;   /* 4 or 6 */
    uint8_t bytes[16]; /* IPv4 leaves the last twelve zero */
} hop_ip_address;

typedef struct {
    hop_ip_address address;
    uint8_t length;
} hop_ip_prefix;

hop_bytes hop_ip_address_bytes(const hop_ip_address *address);
bool hop_ip_address_equal(const hop_ip_address *a, const hop_ip_address *b);
bool hop_ip_is_multicast(const hop_ip_address *address);
/* Whether it can name one host on a link: not unspecified, loopback, multicast or all ones. */
bool hop_ip_is_unicast(const hop_ip_address *address);
/* Whether it is the IPv4 broadcast address of that subnet. */
bool hop_ip_is_broadcast_of(const hop_ip_address *address, const hop_ip_prefix *subnet);

/* Fails the reader on a version other than 4 and 6. */
hop_ip_address hop_read_ip_address(hop_reader *reader, unsigned version);

/* Reads "10.77.0.4/24" or "fd77::4/64". */
bool hop_ip_prefix_parse(const char *text, hop_ip_prefix *prefix);

#endif
