/* What the gateway reads from an IP packet's headers. */
#ifndef LAB_IP_PACKET_H
#define LAB_IP_PACKET_H

#include "hw/ip_address.h"

#define HOP_IP_EXPEDITED 46 /* the DSCP of Expedited Forwarding (RFC 3246) */

typedef struct {
    hop_bytes whole;
    hop_ip_address source, destination;
    uint8_t dscp;
    uint8_t protocol; /* past any hop-by-hop options */
    hop_bytes body;   /* empty in an IPv4 fragment */
} hop_ip_packet;

/* False unless the version, the lengths and IPv4's checksum hold, and it fits the network. */
bool hop_ip_packet_parse(hop_bytes bytes, hop_ip_packet *packet);

/* The same for every packet of one connection. */
uint64_t hop_ip_packet_flow(const hop_ip_packet *packet);

/* RFC 1071, over an even number of bytes. Zero when they include their own correct checksum. */
uint16_t hop_ip_checksum(hop_bytes bytes);

#endif
