#include "net/cluster/hierarchy/message.h"

#include "net/cluster/hierarchy/service.h"

#define LOPSIDED 0x80u /* beside a gateway's level: its two generic paths differ */

void hop_hierarchy_hello_encode(hop_writer *writer, const hop_hierarchy_hello *hello)
{
    hop_write_u8(writer, hello->notice);
    hop_write_u8(writer, hello->size);
    hop_write_bytes(writer, (hop_bytes){hello->digests, hello->levels});
}

bool hop_hierarchy_hello_decode(hop_reader *reader, hop_hierarchy_hello *hello)
{
    hello->notice = hop_read_u8(reader);
    hello->size = hop_read_u8(reader);
    for (hello->levels = 0; reader->rest.size && !reader->failed && hello->levels <= HOP_TOP_MAX;)
        hello->digests[hello->levels++] = hop_read_u8(reader);
    return hop_reader_done(reader);
}

void hop_border_notice_encode(hop_writer *writer, const hop_border_notice *notice)
{
    hop_write_u8(writer, HOP_MESSAGE_HIERARCHY_NOTICE);
    hop_write_u8(writer, notice->serial);
    hop_write_address(writer, &notice->address);
    hop_write_u8(writer, notice->border_count);
    for (size_t i = 0; i < notice->border_count; i++) {
        const hop_border *border = &notice->borders[i];
        hop_write_u8(writer, border->peer_level);
        hop_write_u16(writer, border->peer);
        hop_write_u16(writer, border->id);
        hop_write_u8(writer, border->distance);
    }
    for (size_t i = 0; i < notice->tie_count; i++)
        hop_write_u16(writer, notice->ties[i]);
}

bool hop_border_notice_decode(hop_reader *reader, hop_border_notice *notice)
{
    notice->serial = hop_read_u8(reader);
    notice->address = hop_read_address(reader);
    notice->border_count = hop_read_below(reader, HOP_GATEWAYS_MAX + 1);
    for (size_t i = 0; i < notice->border_count; i++) {
        hop_border *border = &notice->borders[i];
        border->peer_level = hop_read_below(reader, HOP_TOP_MAX + 1);
        border->peer = hop_read_u16(reader);
        border->id = hop_read_u16(reader);
        border->distance = hop_read_below(reader, UINT8_MAX);
    }
    notice->tie_count = 0;
    while (reader->rest.size && !reader->failed && notice->tie_count < HOP_GATEWAYS_MAX)
        notice->ties[notice->tie_count++] = hop_read_u16(reader);
    return hop_reader_done(reader) && notice->address.top <= HOP_TOP_MAX;
}

static bool is_lopsided(const hop_gateway *gateway)
{
    uint8_t bytes[2][HOP_SERVICE_BYTES];
    hop_writer inward = hop_writer_on(bytes[0], HOP_SERVICE_BYTES);
    hop_writer outward = hop_writer_on(bytes[1], HOP_SERVICE_BYTES);
    hop_write_service(&inward, gateway->inward);
    hop_write_service(&outward, gateway->outward);
    return !hop_bytes_equal(hop_written(&inward), hop_written(&outward));
}

/* A link between siblings needs no id, and a switch has no interior. */
static void write_gateway(hop_writer *writer, const hop_gateway *gateway, int level)
{
    bool lopsided = level > 0 && is_lopsided(gateway);
    hop_write_u8(writer, (uint8_t)(gateway->peer_level | (lopsided ? LOPSIDED : 0)));
    hop_write_u16(writer, gateway->peer);
    if (gateway->peer_level > 0)
        hop_write_u16(writer, gateway->id);
    hop_write_service(writer, gateway->across);
    if (level > 0)
        hop_write_service(writer, gateway->inward);
    if (lopsided)
        hop_write_service(writer, gateway->outward);
}

static hop_gateway read_gateway(hop_reader *reader, int level)
{
    uint8_t heading = hop_read_u8(reader);
    hop_gateway gateway = {.peer_level = (uint8_t)(heading & ~LOPSIDED)};
    gateway.peer = hop_read_u16(reader);
    gateway.id = gateway.peer_level > 0 ? hop_read_u16(reader) : 0;
    gateway.across = hop_read_service(reader);
    gateway.inward = level > 0 ? hop_read_service(reader) : HOP_SERVICE_IDEAL;
    gateway.outward = heading & LOPSIDED ? hop_read_service(reader) : gateway.inward;
    reader->failed |= gateway.peer_level < level || gateway.peer_level > HOP_TOP_MAX;
    return gateway;
}

static void write_voters(hop_writer *writer, const hop_voters *voters)
{
    hop_write_u8(writer, voters->count);
    for (size_t i = 0; i < voters->count; i++)
        hop_write_u16(writer, voters->switches[i]);
}

static hop_voters read_voters(hop_reader *reader)
{
    hop_voters voters = {.count = hop_read_below(reader, HOP_CHILDREN_MAX + 1)};
    for (size_t i = 0; i < voters.count; i++)
        voters.switches[i] = hop_read_u16(reader);
    return voters;
}

void hop_advert_encode(hop_writer *writer, const hop_advert *advert)
{
    const hop_cluster_state *state = &advert->state;
    hop_write_u8(writer, HOP_MESSAGE_HIERARCHY_ADVERT);
    hop_write_u8(writer, state->level);
    hop_write_u16(writer, state->cluster);
    hop_write_u16(writer, advert->serial);
    hop_write_u16(writer, advert->parent);
    if (state->level > 0) {
        hop_write_u16(writer, state->leader);
        hop_write_u8(writer, state->size);
    }
    if (state->level == 1)
        write_voters(writer, &advert->voters);
    hop_write_u8(writer, state->gateway_count);
    for (size_t i = 0; i < state->gateway_count; i++)
        write_gateway(writer, &state->gateways[i], state->level);
    if (state->level > 0)
        hop_write_virtual_links(writer, state);
    hop_write_groups(writer, &state->groups);
}

bool hop_advert_decode(hop_reader *reader, hop_advert *advert)
{
    hop_cluster_state *state = &advert->state;
    *state = (hop_cluster_state){.level = hop_read_below(reader, HOP_TOP_MAX + 1)};
    state->cluster = hop_read_u16(reader);
    advert->serial = hop_read_u16(reader);
    advert->parent = hop_read_u16(reader);
    state->leader = state->level > 0 ? hop_read_u16(reader) : state->cluster;
    state->size = state->level > 0 ? hop_read_u8(reader) : 1;
    advert->voters = state->level == 1 ? read_voters(reader) : (hop_voters){0};
    state->gateway_count = hop_read_below(reader, HOP_GATEWAYS_MAX + 1);
    for (size_t i = 0; i < state->gateway_count; i++)
        state->gateways[i] = read_gateway(reader, state->level);
    if (state->level > 0)
        hop_read_virtual_links(reader, state);
    state->groups = hop_read_groups(reader);
    return hop_reader_done(reader) && state->leader <= HOP_NODE_MAX &&
           state->cluster != HOP_NO_CLUSTER &&
           (state->level < HOP_TOP_MAX || advert->parent == HOP_NO_CLUSTER);
}

void hop_advert_summary_encode(hop_writer *writer, const hop_advert_summary *summary)
{
    hop_write_u8(writer, HOP_MESSAGE_HIERARCHY_SUMMARY);
    hop_write_u16(writer, summary->levels);
    hop_write_u8(writer, summary->count);
    for (size_t i = 0; i < summary->count; i++) {
        hop_write_u8(writer, summary->held[i].level);
        hop_write_u16(writer, summary->held[i].cluster);
        hop_write_u16(writer, summary->held[i].serial);
        if (summary->held[i].level > 0)
            hop_write_u16(writer, summary->held[i].leader);
    }
}

bool hop_advert_summary_decode(hop_reader *reader, hop_advert_summary *summary)
{
    summary->levels = hop_read_u16(reader);
    summary->count = hop_read_below(reader, HOP_ADVERTS_MAX + 1);
    for (size_t i = 0; i < summary->count; i++) {
        hop_advert_name *name = &summary->held[i];
        name->level = hop_read_below(reader, HOP_TOP_MAX + 1);
        name->cluster = hop_read_u16(reader);
        name->serial = hop_read_u16(reader);
        name->leader = name->level > 0 ? hop_read_u16(reader) : name->cluster;
    }
    return hop_reader_done(reader);
}

void hop_cluster_order_encode(hop_writer *writer, const hop_cluster_order *order)
{
    hop_write_u8(writer, HOP_MESSAGE_HIERARCHY_ORDER);
    hop_write_u8(writer, order->level);
    hop_write_u16(writer, order->cluster);
    hop_write_u16(writer, order->token);
    hop_write_u8(writer, order->founds);
    hop_write_u8(writer, order->staying);
    hop_write_u8(writer, order->count);
    for (size_t i = 0; i < order->count; i++) {
        hop_write_u16(writer, order->transfers[i].child);
        hop_write_u16(writer, order->transfers[i].parent);
    }
}

bool hop_cluster_order_decode(hop_reader *reader, hop_cluster_order *order)
{
    order->level = hop_read_below(reader, HOP_TOP_MAX + 1);
    order->cluster = hop_read_u16(reader);
    order->token = hop_read_u16(reader);
    order->founds = hop_read_below(reader, 2);
    order->staying = hop_read_u8(reader);
    order->count = hop_read_below(reader, HOP_CHILDREN_MAX + 1);
    for (size_t i = 0; i < order->count; i++) {
        order->transfers[i].child = hop_read_u16(reader);
        order->transfers[i].parent = hop_read_u16(reader);
        reader->failed |= order->transfers[i].parent == HOP_NO_CLUSTER;
    }
    return hop_reader_done(reader) && order->level > 0;
}
