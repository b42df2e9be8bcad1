#include "net/route/reversal/destinations.h"

#include <stdlib.h>

#include "core/numeric.h"

static hop_destination *find(const hop_destinations *table, hop_node_id id)
{
    for (size_t i = 0; i < table->count; i++)
        if (table->entries[i]->graph.destination == id)
            return table->entries[i];
    return NULL;
}

/* A free entry or, in a full table, the one that has been left alone longest. */
static hop_destination *make_room(hop_destinations *table, hop_node *node)
{
    if (table->count < HOP_DESTINATIONS_MAX) {
        hop_destination *entry = malloc(sizeof *entry);
        if (entry)
            table->entries[table->count++] = entry;
        return entry;
    }
    node->counters[HOP_COUNTER_TABLE_FULL]++;
    hop_destination *oldest = table->entries[0];
    for (size_t i = 1; i < table->count; i++) {
        hop_destination *entry = table->entries[i];
        if (entry->used != oldest->used ? entry->used < oldest->used
                                        : entry->touched < oldest->touched)
            oldest = entry;
    }
    return oldest;
}

hop_destination *hop_destinations_touch(hop_destinations *table, hop_node *node, hop_node_id id)
{
    hop_destination *entry = find(table, id);
    if (!entry) {
        entry = make_room(table, node);
        if (!entry)
            return NULL;
        *entry = (hop_destination){.graph = {.destination = id, .announced = HOP_HEIGHT_NONE},
                                   .replied = HOP_HEIGHT_NONE,
                                   .next_try = HOP_NEVER};
        entry->used = entry->rebuilt = entry->partitioned = HOP_LONG_AGO;
        entry->replied_at = entry->queried_at = entry->owed_until = HOP_LONG_AGO;
    }
    entry->touched = node->now;
    hop_node_wake(node, hop_node_after(node, HOP_FRAMES_ROUTE_IDLE));
    return entry;
}

bool hop_destination_first_sight(hop_destination *entry, const hop_query *query)
{
    uint32_t key = (uint32_t)query->origin << 16 | query->serial;
    for (size_t i = 0; i < HOP_MIN(entry->seen_count, HOP_QUERIES_REMEMBERED); i++)
        if (entry->seen[i] == key)
            return false;
    entry->seen[entry->seen_count++ % HOP_QUERIES_REMEMBERED] = key;
    return true;
}

void hop_destinations_age(hop_destinations *table, hop_node *node)
{
    size_t kept = 0;
    for (size_t i = 0; i < table->count; i++) {
        hop_destination *entry = table->entries[i];
        if (hop_node_expired(node, entry->touched, HOP_FRAMES_ROUTE_IDLE)) {
            entry->graph.link_count = 0;
            entry->routed = false;
        }
        if (hop_node_expired(node, entry->touched, HOP_FRAMES_HEIGHT))
            free(entry);
        else
            table->entries[kept++] = entry;
    }
    table->count = kept;
}

void hop_destinations_clear(hop_destinations *table)
{
    for (size_t i = 0; i < table->count; i++)
        free(table->entries[i]);
    table->count = 0;
}

static size_t add_route(const hop_graph *graph, const hop_node *node, hop_route *route)
{
    hop_next_hops next = hop_graph_next_hops(graph, &node->neighbours);
    if (next.count == 0)
        return 0;
    *route = (hop_route){graph->destination, next.hops[0].node, next.hops[0].hops};
    return 1;
}

size_t hop_destinations_routes(const hop_destinations *table, const hop_node *node, hop_route *list,
                               size_t capacity)
{
    size_t count = 0;
    for (size_t i = 0; i < table->count && count < capacity; i++)
        count += add_route(&table->entries[i]->graph, node, list + count);
    for (size_t i = 0; i < node->neighbours.count && count < capacity; i++) {
        hop_graph direct = {.destination = node->neighbours.entries[i]->link.neighbour};
        if (!find(table, direct.destination))
            count += add_route(&direct, node, list + count);
    }
    return count;
}
