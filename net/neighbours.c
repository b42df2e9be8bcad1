#include "net/neighbours.h"

#include <stdlib.h>
#include <string.h>

/* Where the id is, or would go. */
static size_t place_of(const hop_neighbours *table, hop_node_id id)
{
    size_t low = 0;
    for (size_t high = table->count; low < high;) {
        size_t middle = (low + high) / 2;
        if (table->entries[middle]->link.neighbour < id)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static hop_neighbour *find(const hop_neighbours *table, hop_node_id id)
{
    size_t place = place_of(table, id);
    if (place < table->count && table->entries[place]->link.neighbour == id)
        return table->entries[place];
    return NULL;
}

static hop_neighbour *insert(hop_neighbours *table, hop_node_id id)
{
    hop_neighbour *entry = table->count < HOP_NEIGHBOURS_MAX ? calloc(1, sizeof *entry) : NULL;
    if (!entry)
        return NULL;
    size_t place = place_of(table, id);
    for (size_t i = table->count++; i > place; i--)
        table->entries[i] = table->entries[i - 1];
    table->entries[place] = entry;
    return entry;
}

static void erase(hop_neighbours *table, size_t place)
{
    free(table->entries[place]);
    for (table->count--; place < table->count; place++)
        table->entries[place] = table->entries[place + 1];
}

void hop_neighbours_clear(hop_neighbours *table)
{
    for (size_t i = 0; i < table->count; i++)
        free(table->entries[i]);
    table->count = 0;
}

bool hop_neighbours_on_link(hop_neighbours *table, const hop_link *link)
{
    hop_neighbour *entry = find(table, link->neighbour);
    if (link->state == HOP_LINK_GONE) {
        if (entry)
            erase(table, place_of(table, link->neighbour));
        return true;
    }
    if (!entry)
        entry = insert(table, link->neighbour);
    if (entry)
        entry->link = *link;
    return entry != NULL;
}

void hop_neighbours_on_beacon(hop_neighbours *table, const hop_beacon *beacon, uint8_t free_slots)
{
    hop_neighbour *entry = find(table, beacon->from);
    if (!entry)
        return;
    entry->free_slots = free_slots;
    entry->far_count = beacon->link_count;
    memcpy(entry->far, beacon->links, beacon->link_count * sizeof *entry->far);
}

const hop_neighbour *hop_neighbours_usable(const hop_neighbours *table, hop_node_id id)
{
    const hop_neighbour *entry = find(table, id);
    return entry && entry->link.state == HOP_LINK_UP ? entry : NULL;
}

const hop_link_quality *hop_neighbour_hears(const hop_neighbour *neighbour, hop_node_id id)
{
    for (int i = 0; i < neighbour->far_count; i++)
        if (neighbour->far[i].node == id)
            return &neighbour->far[i].heard;
    return NULL;
}
