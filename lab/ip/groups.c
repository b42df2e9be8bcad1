#include "lab/ip/groups.h"

#include "lab/ip/reports.h"

#define FIRST_GROUP 0xf000 /* above those of flows */
#define IPV6_LINK_SCOPE 2

/* These pace the host, and not the air, so they do not scale with the frame. */
#define QUERY_INTERVAL (10 * HOP_SECOND)
#define MEMBERSHIP_LIFE (6 * QUERY_INTERVAL)

/*
 * Hosts join groups of link scope unasked, and each tree costs announcements for as long as it has
 * a member. So these are flooded, as a switch does with 224.0.0.0/24 (RFC 4541), and cost nothing
 * while they are silent.
 */
static bool is_flooded(const hop_ip_address *address)
{
    const uint8_t *bytes = address->bytes;
    if (address->version == 4)
        return bytes[0] == 224 && bytes[1] == 0 && bytes[2] == 0;
    static const hop_ip_address site_routers = {6, {0xff, 0x05, [15] = 2}};
    return (bytes[1] & 0x0f) <= IPV6_LINK_SCOPE || hop_ip_address_equal(address, &site_routers);
}

hop_node_id hop_ip_group_of(const hop_ip_address *address)
{
    if (is_flooded(address))
        return HOP_EVERYONE;
    uint32_t folded = 0;
    for (hop_reader reader = hop_reader_on(hop_ip_address_bytes(address)); reader.rest.size;)
        folded += hop_read_u16(&reader);
    return (hop_node_id)(FIRST_GROUP + folded % (HOP_NOBODY - FIRST_GROUP));
}

static void leave(hop_ip_groups *groups, const hop_outlet *outlet, size_t place)
{
    hop_node_id group = hop_ip_group_of(&groups->members[place].address);
    groups->members[place] = groups->members[--groups->count];
    for (size_t i = 0; i < groups->count; i++)
        if (hop_ip_group_of(&groups->members[i].address) == group)
            return;
    hop_outlet_request(outlet, (hop_app_request){HOP_APP_LEAVE, .to = group});
}

void hop_ip_groups_on_interest(hop_ip_groups *groups, const hop_outlet *outlet,
                               const hop_ip_address *address, bool listens)
{
    if (!hop_ip_is_multicast(address) || is_flooded(address))
        return;
    size_t place = 0;
    while (place < groups->count && !hop_ip_address_equal(&groups->members[place].address, address))
        place++;
    if (!listens) {
        if (place < groups->count)
            leave(groups, outlet, place);
    } else if (place == HOP_IP_GROUPS_MAX) {
        hop_outlet_count(outlet, HOP_COUNTER_TABLE_FULL);
    } else {
        groups->count += place == groups->count;
        groups->members[place] = (hop_ip_membership){*address, outlet->now};
        hop_outlet_request(outlet, (hop_app_request){HOP_APP_JOIN, .to = hop_ip_group_of(address)});
    }
}

void hop_ip_groups_tick(hop_ip_groups *groups, const hop_outlet *outlet)
{
    if (outlet->now < groups->next_query)
        return;
    groups->next_query = outlet->now + QUERY_INTERVAL;
    for (size_t i = groups->count; i-- > 0;)
        if (outlet->now - groups->members[i].reported >= MEMBERSHIP_LIFE)
            leave(groups, outlet, i);
    if (groups->count == 0)
        return;
    outlet->outputs.deliver(outlet->outputs.context, hop_ip_general_query(4));
    outlet->outputs.deliver(outlet->outputs.context, hop_ip_general_query(6));
}
