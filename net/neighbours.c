#include "net/neighbours.h"

#include <stdlib.h>
#include <string.h>

#include "core/numeric.h"

#define FADING_LEVELS 3

hop_neighbour *hop_neighbours_find(const hop_neighbours *table, hop_node_id id)
{
    size_t place = hop_id_place(table->ids, table->count, id);
    if (place < table->count && table->ids[place] == id)
        return table->entries[place];
    return NULL;
}

static hop_neighbour *insert(hop_neighbours *table, hop_node_id id)
{
    hop_neighbour *entry = table->count < HOP_NEIGHBOURS_MAX ? calloc(1, sizeof *entry) : NULL;
    if (!entry)
        return NULL;
    entry->sighting = HOP_NO_SIGHTING;
    size_t place = hop_id_place(table->ids, table->count, id);
    for (size_t i = table->count++; i > place; i--) {
        table->ids[i] = table->ids[i - 1];
        table->entries[i] = table->entries[i - 1];
    }
    table->ids[place] = id;
    table->entries[place] = entry;
    return entry;
}

static void erase(hop_neighbours *table, size_t place)
{
    free(table->entries[place]);
    for (table->count--; place < table->count; place++) {
        table->ids[place] = table->ids[place + 1];
        table->entries[place] = table->entries[place + 1];
    }
}

void hop_neighbours_clear(hop_neighbours *table)
{
    for (size_t i = 0; i < table->count; i++)
        free(table->entries[i]);
    table->count = 0;
}

bool hop_neighbours_on_link(hop_neighbours *table, const hop_link *link)
{
    hop_neighbour *entry = hop_neighbours_find(table, link->neighbour);
    if (link->state == HOP_LINK_GONE) {
        if (entry)
            erase(table, hop_id_place(table->ids, table->count, link->neighbour));
        return true;
    }
    if (!entry)
        entry = insert(table, link->neighbour);
    if (entry)
        entry->link = *link;
    return entry != NULL;
}

bool hop_neighbours_on_beacon(hop_neighbours *table, const hop_beacon *beacon,
                              const hop_beacon_parts *parts)
{
    hop_neighbour *entry = hop_neighbours_find(table, beacon->from);
    if (!entry)
        return false;
    bool changed = entry->far_count != beacon->link_count;
    for (int i = 0; i < beacon->link_count && !changed; i++)
        changed = entry->far[i].node != beacon->links[i].node ||
                  (entry->far[i].heard.quality >= HOP_QUALITY_FIT) !=
                      (beacon->links[i].heard.quality >= HOP_QUALITY_FIT);
    entry->introduced = true;
    entry->endpoint = parts->fields[HOP_FIELD_CELL].size > 0;
    entry->free_slots = parts->free_slots;
    entry->far_count = beacon->link_count;
    memcpy(entry->far, beacon->links, beacon->link_count * sizeof *entry->far);
    return changed;
}

void hop_neighbours_sample(hop_neighbours *table, hop_node_id id, uint8_t our_slots)
{
    hop_neighbour *entry = hop_neighbours_find(table, id);
    if (!entry)
        return;
    memmove(entry->samples + 1, entry->samples, sizeof entry->samples - sizeof *entry->samples);
    entry->samples[0] = (hop_link_sample){entry->link, our_slots, entry->free_slots};
    if (entry->sample_count < HOP_LINK_SAMPLES)
        entry->sample_count++;
}

const hop_neighbour *hop_neighbours_usable(const hop_neighbours *table, hop_node_id id)
{
    const hop_neighbour *entry = hop_neighbours_find(table, id);
    return entry && entry->link.state == HOP_LINK_UP ? entry : NULL;
}

const hop_link_quality *hop_neighbour_hears(const hop_neighbour *neighbour, hop_node_id id)
{
    for (int i = 0; i < neighbour->far_count; i++)
        if (neighbour->far[i].node == id)
            return &neighbour->far[i].heard;
    return NULL;
}

bool hop_neighbour_is_switch(const hop_neighbour *neighbour)
{
    return neighbour->link.state == HOP_LINK_UP && neighbour->introduced && !neighbour->endpoint;
}

bool hop_neighbour_may_carry(const hop_neighbour *neighbour, hop_node_id destination)
{
    return !neighbour->endpoint || neighbour->link.neighbour == destination;
}

uint8_t hop_neighbour_quality(const hop_neighbour *neighbour)
{
    return HOP_MIN(neighbour->link.in.quality, neighbour->link.out.quality);
}

/* A link that was always near the threshold wavers about it. One that has fallen there is fading.
 */
bool hop_neighbour_is_fit(const hop_neighbour *neighbour)
{
    const hop_neighbour_role *role = &neighbour->role;
    if (neighbour->link.state != HOP_LINK_UP || !role->known || role->silent)
        return false;
    bool wavers = role->was_fit && role->peak < HOP_QUALITY_FIT + FADING_LEVELS;
    return role->names_us || hop_neighbour_quality(neighbour) + wavers >= HOP_QUALITY_FIT;
}
