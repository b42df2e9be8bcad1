#include "net/circuit/capacity.h"

#include "core/numeric.h"
#include "net/circuit/message.h"

#define NEWS_BYTES 6

static float load_of(hop_demand demand)
{
    return demand.rate * (float)(HOP_CIRCUIT_HEADER_BYTES + demand.base_bytes + demand.extra_bytes);
}

static bool is_about(const hop_capacity_note *note, hop_node_id neighbour, hop_node_id destination)
{
    return note->neighbour == neighbour && note->destination == destination;
}

/* Replaces the note on the same link and destination or, failing that, the oldest. */
static void store(hop_capacity *capacity, hop_node *node, hop_capacity_note note)
{
    hop_capacity_note *place = &capacity->notes[0];
    for (size_t i = 0; i < HOP_CAPACITY_NOTES; i++) {
        hop_capacity_note *other = &capacity->notes[i];
        bool same = is_about(other, note.neighbour, note.destination);
        if (same || other->until < place->until)
            place = other;
        if (same)
            break;
    }
    if (place->until > node->now && !is_about(place, note.neighbour, note.destination))
        node->counters[HOP_COUNTER_TABLE_FULL]++;
    *place = note;
    place->until = hop_node_after(node, HOP_FRAMES_CAPACITY);
}

void hop_capacity_on_accept(hop_capacity *capacity, hop_node *node, hop_node_id neighbour,
                            hop_node_id destination, uint8_t free_slots)
{
    store(capacity, node, (hop_capacity_note){neighbour, destination, .free_slots = free_slots});
}

static hop_layers news_of(uint8_t *buffer, hop_node_id destination, uint8_t free_slots)
{
    hop_writer writer = hop_writer_on(buffer, NEWS_BYTES);
    hop_circuit_message_encode(&writer, &(hop_circuit_message){HOP_MESSAGE_CIRCUIT_CAPACITY,
                                                               {destination, 0},
                                                               .free_slots = free_slots});
    return (hop_layers){.base = hop_written(&writer)};
}

/* Every node relays it, since each tells its neighbours of the room by way of itself. */
void hop_capacity_flood(hop_node *node, hop_flood *flood)
{
    uint8_t buffer[NEWS_BYTES];
    if (node->settings.circuits.capacity_news == HOP_NEWS_BY_FLOOD)
        hop_flood_start(flood, (hop_flood_reach){HOP_PATH_MAX, true}, (hop_packet_id){0},
                        news_of(buffer, node->id, UINT8_MAX));
}

bool hop_capacity_on_flood(hop_capacity *capacity, hop_node *node, hop_flood *flood,
                           const hop_flooded *copy)
{
    hop_circuit_message news;
    if (!hop_circuit_message_decode(copy->arrival.layers, &news) ||
        news.type != HOP_MESSAGE_CIRCUIT_CAPACITY)
        return false;
    hop_node_id destination = news.circuit.source;
    hop_capacity_on_accept(capacity, node, copy->arrival.from, destination, news.free_slots);
    uint8_t buffer[NEWS_BYTES];
    hop_flood_pass_on(flood, copy, (hop_packet_id){0},
                      news_of(buffer, destination, HOP_MIN(news.free_slots, node->free_slots)));
    return true;
}

void hop_capacity_on_refusal(hop_capacity *capacity, hop_node *node, hop_node_id neighbour,
                             hop_node_id destination, hop_demand demand)
{
    const hop_neighbour *entry = hop_neighbours_usable(&node->neighbours, neighbour);
    if (entry)
        store(capacity, node,
              (hop_capacity_note){neighbour, destination, .free_slots = entry->free_slots,
                                  .blocked = true, .refused_load = load_of(demand)});
}

int hop_capacity_via(const hop_capacity *capacity, const hop_node *node,
                     const hop_neighbour *neighbour, hop_node_id destination, hop_demand demand)
{
    bool by_flood = node->settings.circuits.capacity_news == HOP_NEWS_BY_FLOOD;
    int advertised = by_flood ? HOP_SLOTS_MAX : neighbour->free_slots;
    for (size_t i = 0; i < HOP_CAPACITY_NOTES; i++) {
        const hop_capacity_note *note = &capacity->notes[i];
        if (note->until <= node->now || !is_about(note, neighbour->link.neighbour, destination))
            continue;
        if (!note->blocked)
            return HOP_MIN(note->free_slots, advertised);
        if (neighbour->free_slots <= note->free_slots && load_of(demand) >= note->refused_load)
            return -1;
    }
    return advertised;
}
