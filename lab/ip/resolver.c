#include "lab/ip/resolver.h"

#define FORMAT_VERSION 1
#define MESSAGE_MAX 19

#define FRAMES_QUERY 25 /* between the queries of a search */
#define QUERIES_MAX 6
#define FRAMES_DOUBT 1000 /* an address in use is asked for again, while it still serves */
#define FRAMES_KNOWN 1500

typedef enum { QUERY, REPLY, MESSAGE_KINDS } message_kind;

static void send_message(hop_outlet *outlet, message_kind kind, hop_node_id to,
                         const hop_ip_address *address)
{
    uint8_t buffer[MESSAGE_MAX];
    hop_writer writer = hop_writer_on(buffer, sizeof buffer);
    hop_write_u8(&writer, FORMAT_VERSION);
    hop_write_u8(&writer, (uint8_t)kind);
    hop_write_u8(&writer, address->version);
    hop_write_bytes(&writer, hop_ip_address_bytes(address));
    hop_outlet_send(outlet, to == HOP_EVERYONE ? HOP_APP_MULTICAST : HOP_APP_DATAGRAM,
                    HOP_LANE_RESOLVER, to, hop_written(&writer));
}

static bool decode(hop_bytes message, message_kind *kind, hop_ip_address *address)
{
    hop_reader reader = hop_reader_on(message);
    uint8_t version = hop_read_u8(&reader);
    *kind = hop_read_below(&reader, MESSAGE_KINDS);
    *address = hop_read_ip_address(&reader, hop_read_u8(&reader));
    return version == FORMAT_VERSION && hop_reader_done(&reader) && hop_ip_is_unicast(address);
}

static hop_binding *find_in(hop_binding *list, size_t count, const hop_ip_address *address)
{
    for (size_t i = 0; i < count; i++)
        if (hop_ip_address_equal(&list[i].address, address))
            return &list[i];
    return NULL;
}

hop_node_id hop_resolver_find(hop_resolver *resolver, const hop_outlet *outlet,
                              const hop_ip_address *address)
{
    const hop_binding *entry = find_in(resolver->known, resolver->known_count, address);
    return entry && !hop_outlet_elapsed(outlet, entry->time, FRAMES_KNOWN) ? entry->node
                                                                           : HOP_NOBODY;
}

bool hop_resolver_is_seeking(hop_resolver *resolver, const hop_ip_address *address)
{
    return find_in(resolver->sought, resolver->sought_count, address) != NULL;
}

static void query(hop_outlet *outlet, hop_binding *search)
{
    search->time = outlet->now;
    search->queries++;
    hop_outlet_count(outlet, HOP_COUNTER_IP_QUERIES);
    send_message(outlet, QUERY, HOP_EVERYONE, &search->address);
}

void hop_resolver_seek(hop_resolver *resolver, hop_outlet *outlet, const hop_ip_address *address)
{
    const hop_binding *entry = find_in(resolver->known, resolver->known_count, address);
    if ((entry && !hop_outlet_elapsed(outlet, entry->time, FRAMES_DOUBT)) ||
        hop_resolver_is_seeking(resolver, address) ||
        resolver->sought_count == HOP_RESOLVER_SEARCHES_MAX)
        return;
    hop_binding *search = &resolver->sought[resolver->sought_count++];
    *search = (hop_binding){.address = *address};
    query(outlet, search);
}

/* A free entry, or else the one confirmed longest ago. */
static hop_binding *make_room(hop_resolver *resolver)
{
    if (resolver->known_count < HOP_RESOLVER_ENTRIES_MAX)
        return &resolver->known[resolver->known_count++];
    hop_binding *oldest = resolver->known;
    for (size_t i = 1; i < resolver->known_count; i++)
        if (resolver->known[i].time < oldest->time)
            oldest = &resolver->known[i];
    return oldest;
}

void hop_resolver_learn(hop_resolver *resolver, const hop_outlet *outlet,
                        const hop_ip_address *address, hop_node_id node)
{
    if (!hop_ip_is_unicast(address) || node > HOP_NODE_MAX)
        return;
    hop_binding *entry = find_in(resolver->known, resolver->known_count, address);
    *(entry ? entry : make_room(resolver)) = (hop_binding){*address, node, outlet->now, 0};
    hop_binding *search = find_in(resolver->sought, resolver->sought_count, address);
    if (search)
        *search = resolver->sought[--resolver->sought_count];
}

bool hop_resolver_on_message(hop_resolver *resolver, const hop_outlet *outlet, hop_node_id from,
                             hop_bytes message)
{
    message_kind kind;
    hop_ip_address address;
    if (!decode(message, &kind, &address))
        return false;
    if (kind == REPLY)
        hop_resolver_learn(resolver, outlet, &address, from);
    else if (resolver->owed_count < HOP_RESOLVER_REPLIES_MAX &&
             outlet->outputs.is_ours(outlet->outputs.context, &address))
        resolver->owed[resolver->owed_count++] = (hop_binding){.address = address, .node = from};
    return true;
}

void hop_resolver_tick(hop_resolver *resolver, hop_outlet *outlet)
{
    while (resolver->owed_count) {
        hop_binding reply = resolver->owed[--resolver->owed_count];
        send_message(outlet, REPLY, reply.node, &reply.address);
    }
    for (size_t i = resolver->sought_count; i-- > 0;) {
        hop_binding *search = &resolver->sought[i];
        if (!hop_outlet_elapsed(outlet, search->time, FRAMES_QUERY))
            continue;
        if (search->queries < QUERIES_MAX)
            query(outlet, search);
        else
            *search = resolver->sought[--resolver->sought_count];
    }
}
