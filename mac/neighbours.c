/* A sorted array of neighbours, each with the sorted list of its own. */
#include "mac/neighbours.h"

#include <stdlib.h>
#include <string.h>

unsigned hop_neighbour_place(const hop_neighbours_heard *table, hop_node_id id)
{
    unsigned low = 0;
    for (unsigned high = table->count; low < high;) {
        unsigned middle = (low + high) / 2;
        if (table->ids[middle] < id)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

hop_neighbour *hop_neighbour_find(const hop_neighbours_heard *table, hop_node_id id)
{
    unsigned at = hop_neighbour_place(table, id);
    return at < table->count && table->ids[at] == id ? table->entries[at] : NULL;
}

hop_neighbour *hop_neighbour_add(hop_neighbours_heard *table, hop_node_id id)
{
    hop_neighbour *neighbour =
        table->count < HOP_NEIGHBOURS_MAX ? calloc(1, sizeof *neighbour) : NULL;
    if (!neighbour)
        return NULL;
    unsigned at = table->count++;
    for (; at > 0 && table->ids[at - 1] > id; at--) {
        table->ids[at] = table->ids[at - 1];
        table->entries[at] = table->entries[at - 1];
    }
    table->ids[at] = neighbour->id = id;
    table->entries[at] = neighbour;
    return neighbour;
}

void hop_neighbour_remove(hop_neighbours_heard *table, hop_neighbour *neighbour)
{
    table->count--;
    for (unsigned at = hop_neighbour_place(table, neighbour->id); at < table->count; at++) {
        table->ids[at] = table->ids[at + 1];
        table->entries[at] = table->entries[at + 1];
    }
    hop_inbox_clear(&neighbour->inbox);
    free(neighbour);
}

static bool same_contenders(const hop_hello_link *a, const hop_hello_link *b, unsigned count)
{
    for (unsigned i = 0; i < count; i++)
        if (a[i].node != b[i].node || a[i].load != b[i].load)
            return false;
    return true;
}

bool hop_neighbour_learn_links(hop_neighbour *neighbour, const hop_hello *hello)
{
    hop_hello_link *links = neighbour->links;
    unsigned first = 0;
    while (first < neighbour->link_count && links[first].node < hello->lowest)
        first++;
    unsigned end = first;
    while (end < neighbour->link_count && links[end].node <= hello->highest)
        end++;
    unsigned count = hello->link_count;
    unsigned after = neighbour->link_count - end;
    bool changed = end - first != count || !same_contenders(links + first, hello->links, count);
    if (first + count + after > HOP_NEIGHBOURS_MAX)
        first = after = 0; /* more than it can have, so the rest is stale */
    memmove(links + first + count, links + end, after * sizeof *links);
    memcpy(links + first, hello->links, count * sizeof *links);
    neighbour->link_count = (uint8_t)(first + count + after);
    return changed;
}
