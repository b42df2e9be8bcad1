#include "net/flood.h"

#include <stdlib.h>

#include "net/echo.h"
#include "net/streams.h"

struct hop_flood {
    hop_node *node;
    const hop_backbone *backbone;
    bool always_plain;
    uint16_t serial;
    hop_streams seen;
    hop_echoes echoes;
};

hop_flood *hop_flood_create(hop_node *node, const hop_backbone *backbone, bool always_plain)
{
    hop_flood *flood = calloc(1, sizeof *flood);
    if (flood) {
        flood->node = node;
        flood->backbone = backbone;
        flood->always_plain = always_plain;
        flood->serial = (uint16_t)hop_random_bits(&node->random);
    }
    return flood;
}

void hop_flood_destroy(hop_flood *flood)
{
    if (flood)
        hop_echoes_clear(&flood->echoes);
    free(flood);
}

static hop_packet_id key_of(const hop_flooded *copy)
{
    return (hop_packet_id){{copy->origin, 0}, copy->serial};
}

/* The backbone has few loops, so one lost broadcast would cut off all that lies beyond it. */
static void await_relays(hop_flood *flood, const hop_flooded *copy, const hop_send *send)
{
    const hop_neighbours *table = &flood->node->neighbours;
    hop_awaited awaited = {0};
    for (size_t i = 0; i < table->count; i++) {
        hop_node_id id = table->ids[i];
        if (table->entries[i]->role.black && hop_neighbour_is_fit(table->entries[i]) &&
            id != copy->arrival.from && id != copy->origin)
            hop_awaited_add(&awaited, id);
    }
    hop_echoes_await(&flood->echoes, flood->node, key_of(copy), &awaited, send);
}

static void send_copy(hop_flood *flood, const hop_flooded *copy, hop_packet_id id,
                      hop_layers payload)
{
    uint8_t buffer[HOP_PACKET_MAX];
    hop_writer base = hop_writer_on(buffer, sizeof buffer);
    hop_write_u8(&base, HOP_MESSAGE_FLOOD);
    hop_write_u16(&base, copy->origin);
    hop_write_u16(&base, copy->serial);
    hop_write_u8(&base, (uint8_t)(copy->reach.plain << 7 | (copy->reach.hops - 1)));
    hop_write_bytes(&base, payload.base);
    if (base.failed)
        return;
    hop_send send = hop_broadcast_of(id, (hop_layers){hop_written(&base), payload.extra});
    hop_node_broadcast(flood->node, send);
    flood->node->counters[HOP_COUNTER_FLOOD_TRANSMISSIONS]++;
    if (copy->reach.hops > 1 && !copy->reach.plain)
        await_relays(flood, copy, &send);
}

uint16_t hop_flood_start(hop_flood *flood, hop_flood_reach reach, hop_packet_id id,
                         hop_layers payload)
{
    reach.plain |= flood->always_plain;
    hop_flooded copy = {flood->node->id, ++flood->serial, reach, .arrival.from = HOP_NOBODY};
    flood->node->counters[HOP_COUNTER_FLOODS]++;
    send_copy(flood, &copy, id, payload);
    return copy.serial;
}

bool hop_flood_receive(hop_flood *flood, const hop_arrival *arrival, hop_flooded *copy)
{
    hop_reader reader = hop_reader_on(arrival->layers.base);
    hop_read_u8(&reader);
    copy->origin = hop_read_u16(&reader);
    copy->serial = hop_read_u16(&reader);
    uint8_t reach = hop_read_u8(&reader);
    copy->reach = (hop_flood_reach){reach & HOP_FLOOD_HOPS_MAX, reach >> 7};
    copy->arrival = *arrival;
    copy->arrival.layers.base = hop_read_rest(&reader);
    if (reader.failed)
        return false;
    copy->first = copy->origin != flood->node->id &&
                  hop_streams_admit(&flood->seen, flood->node, key_of(copy));
    if (!copy->first)
        hop_echoes_hear(&flood->echoes, key_of(copy), arrival->from);
    return true;
}

bool hop_flood_pass_on(hop_flood *flood, const hop_flooded *copy, hop_packet_id id,
                       hop_layers payload)
{
    bool is_relay = copy->reach.plain || hop_backbone_colour(flood->backbone) == HOP_BLACK ||
                    !hop_backbone_is_sound(flood->backbone);
    if (!copy->first || copy->reach.hops == 0 || !is_relay || flood->node->endpoint)
        return false;
    send_copy(flood, copy, id, payload);
    return true;
}

void hop_flood_tick(hop_flood *flood)
{
    flood->node->counters[HOP_COUNTER_FLOOD_TRANSMISSIONS] +=
        hop_echoes_tick(&flood->echoes, flood->node);
}
