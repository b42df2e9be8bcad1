/* IGMP versions 1 to 3 (RFC 2236, RFC 3376) and MLD versions 1 and 2 (RFC 2710, RFC 3810). */
#include "lab/ip/reports.h"

#include <netinet/icmp6.h>
#include <netinet/igmp.h>

#define IGMP_V3_REPORT 0x22
#define MLD_V2_REPORT 143

enum { IS_INCLUDE = 1, IS_EXCLUDE, TO_INCLUDE, TO_EXCLUDE, ALLOW_SOURCES };

bool hop_ip_is_link_talk(const hop_ip_packet *packet)
{
    if (packet->source.version == 4)
        return packet->protocol == IPPROTO_IGMP;
    if (packet->protocol != IPPROTO_ICMPV6 || packet->body.size == 0)
        return false;
    uint8_t type = packet->body.data[0];
    return (type >= MLD_LISTENER_QUERY && type <= ND_REDIRECT) || type == MLD_V2_REPORT;
}

/* Any interest in a group is a join: the host filters by source. */
static void read_record(hop_reader *reader, unsigned version, hop_ip_interest *on_interest,
                        void *context)
{
    uint8_t type = hop_read_u8(reader);
    size_t further_words = hop_read_u8(reader), sources = hop_read_u16(reader);
    hop_ip_address group = hop_read_ip_address(reader, version);
    hop_read_bytes(reader, sources * hop_ip_address_bytes(&group).size + 4 * further_words);
    if (!reader->failed && type >= IS_INCLUDE && type <= ALLOW_SOURCES)
        on_interest(context, &group, sources || (type != IS_INCLUDE && type != TO_INCLUDE));
}

bool hop_ip_read_report(const hop_ip_packet *packet, hop_ip_interest *on_interest, void *context)
{
    unsigned version = packet->source.version;
    hop_reader reader = hop_reader_on(packet->body);
    uint8_t type = hop_read_u8(&reader);
    hop_read_bytes(&reader, 3); /* code and checksum */
    bool joins = type == IGMP_V1_MEMBERSHIP_REPORT || type == IGMP_V2_MEMBERSHIP_REPORT ||
                 type == MLD_LISTENER_REPORT;
    if (type == IGMP_V3_REPORT || type == MLD_V2_REPORT) {
        for (unsigned left = hop_read_u32(&reader) & UINT16_MAX; left && !reader.failed; left--)
            read_record(&reader, version, on_interest, context);
    } else if (joins || type == IGMP_V2_LEAVE_GROUP || type == MLD_LISTENER_REDUCTION) {
        hop_read_bytes(&reader, version == 6 ? 4 : 0); /* MLD's response delay */
        hop_ip_address group = hop_read_ip_address(&reader, version);
        if (!reader.failed)
            on_interest(context, &group, joins);
    }
    return !reader.failed;
}

/* clang-format off */
static const uint8_t igmp_query[] = {
    0x46, 0xc0, 0, 36, 0, 0, 0x40, 0, 1, IPPROTO_IGMP, 0x04, 0x13,
    0, 0, 0, 0, 224, 0, 0, 1,                 /* from nobody to all hosts */
    0x94, 4, 0, 0,                            /* router alert */
    IGMP_MEMBERSHIP_QUERY, 10, 0xec, 0xeb,    /* tenths of a second to answer in; checksum */
    0, 0, 0, 0, 2, 10, 0, 0,                  /* any group; robustness; seconds between queries */
};
static const uint8_t mld_query[76] = {
    0x60, 0, 0, 0, 0, 36, IPPROTO_HOPOPTS, 1,
    0xfe, 0x80, [23] = 1, 0xff, 0x02, [39] = 1,  /* from fe80::1 to all nodes */
    IPPROTO_ICMPV6, 0, 5, 2, 0, 0, 1, 0,         /* router alert */
    MLD_LISTENER_QUERY, 0, 0x7a, 0x31, 3, 0xe8,  /* checksum; 1000 ms to answer in */
    [72] = 2, 10,
};
/* clang-format on */

hop_bytes hop_ip_general_query(unsigned version)
{
    return version == 4 ? (hop_bytes){igmp_query, sizeof igmp_query}
                        : (hop_bytes){mld_query, sizeof mld_query};
}
