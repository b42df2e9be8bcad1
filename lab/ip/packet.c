#include "lab/ip/packet.h"

#include <netinet/ip.h>

#include "core/packet.h"
#include "core/random.h"

#define PORTS_BYTES 4

uint16_t hop_ip_checksum(hop_bytes bytes)
{
    uint32_t sum = 0;
    for (hop_reader reader = hop_reader_on(bytes); reader.rest.size >= 2;) {
        sum += hop_read_u16(&reader);
        sum = (sum & UINT16_MAX) + (sum >> 16);
    }
    return (uint16_t)~sum;
}

/* RFC 791. */
static bool parse_four(hop_ip_packet *packet)
{
    hop_reader reader = hop_reader_on(packet->whole);
    size_t header_size = (size_t)(hop_read_u8(&reader) & 0x0f) * 4;
    packet->dscp = hop_read_u8(&reader) >> 2;
    size_t size = hop_read_u16(&reader);
    bool is_fragment = hop_read_u32(&reader) & (IP_MF | IP_OFFMASK);
    hop_read_u8(&reader); /* time to live */
    packet->protocol = hop_read_u8(&reader);
    hop_read_u16(&reader); /* checksum */
    packet->source = hop_read_ip_address(&reader, 4);
    packet->destination = hop_read_ip_address(&reader, 4);
    if (size != packet->whole.size || header_size < sizeof(struct ip) || header_size > size)
        return false;
    if (!is_fragment)
        packet->body = (hop_bytes){packet->whole.data + header_size, size - header_size};
    return hop_ip_checksum((hop_bytes){packet->whole.data, header_size}) == 0;
}

/* RFC 8200. */
static bool parse_six(hop_ip_packet *packet)
{
    hop_reader reader = hop_reader_on(packet->whole);
    packet->dscp = hop_read_u32(&reader) >> 22 & 0x3f;
    size_t payload_size = hop_read_u16(&reader);
    packet->protocol = hop_read_u8(&reader);
    hop_read_u8(&reader); /* hop limit */
    packet->source = hop_read_ip_address(&reader, 6);
    packet->destination = hop_read_ip_address(&reader, 6);
    if (payload_size != reader.rest.size)
        return false;
    if (packet->protocol == IPPROTO_HOPOPTS) {
        packet->protocol = hop_read_u8(&reader);
        size_t further_words = hop_read_u8(&reader);
        hop_read_bytes(&reader, 6 + 8 * further_words);
    }
    packet->body = hop_read_rest(&reader);
    return !reader.failed;
}

bool hop_ip_packet_parse(hop_bytes bytes, hop_ip_packet *packet)
{
    *packet = (hop_ip_packet){.whole = bytes};
    if (bytes.size == 0 || bytes.size > HOP_PAYLOAD_MAX)
        return false;
    unsigned version = bytes.data[0] >> 4;
    return version == 4 ? parse_four(packet) : version == 6 && parse_six(packet);
}

static uint64_t hash_bytes(uint64_t key, hop_bytes bytes)
{
    for (size_t i = 0; i < bytes.size; i++)
        key = hop_hash(key, bytes.data[i]);
    return key;
}

uint64_t hop_ip_packet_flow(const hop_ip_packet *packet)
{
    uint64_t hash = hash_bytes(packet->protocol, hop_ip_address_bytes(&packet->destination));
    bool has_ports = packet->protocol == IPPROTO_TCP || packet->protocol == IPPROTO_UDP;
    if (has_ports && packet->body.size >= PORTS_BYTES)
        hash = hash_bytes(hash, (hop_bytes){packet->body.data, PORTS_BYTES});
    return hash;
}
