#include "net/circuit/capacity.h"

#include "core/numeric.h"

static float load_of(hop_demand demand)
{
    return demand.rate * (float)(HOP_CIRCUIT_HEADER_BYTES + demand.base_bytes + demand.extra_bytes);
}

static bool is_about(const hop_capacity_note *note, hop_node_id neighbour, hop_node_id destination)
{
    return note->neighbour == neighbour && note->destination == destination;
}

/* Replaces the note on the same link and destination or, failing that, the oldest. */
static void store(hop_capacity *capacity, const hop_node *node, hop_capacity_note note)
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
    *place = note;
    place->until = hop_node_after(node, HOP_FRAMES_CAPACITY);
}

void hop_capacity_on_accept(hop_capacity *capacity, const hop_node *node, hop_node_id neighbour,
                            hop_node_id destination, uint8_t free_slots)
{
    store(capacity, node, (hop_capacity_note){neighbour, destination, .free_slots = free_slots});
}

void hop_capacity_on_refusal(hop_capacity *capacity, const hop_node *node, hop_node_id neighbour,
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
    for (size_t i = 0; i < HOP_CAPACITY_NOTES; i++) {
        const hop_capacity_note *note = &capacity->notes[i];
        if (note->until <= node->now || !is_about(note, neighbour->link.neighbour, destination))
            continue;
        if (!note->blocked)
            return HOP_MIN(note->free_slots, neighbour->free_slots);
        if (neighbour->free_slots <= note->free_slots && load_of(demand) >= note->refused_load)
            return -1;
    }
    return neighbour->free_slots;
}
