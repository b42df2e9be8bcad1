#include "net/route/backbone/cache.h"

#include "core/numeric.h"

#define QUIET_COST 2 /* in hops, for a neighbour that has missed hellos and may have left */

hop_cached *hop_cache_find(hop_cache *cache, hop_node_id destination)
{
    for (size_t i = 0; i < cache->count; i++)
        if (cache->entries[i].destination == destination)
            return &cache->entries[i];
    return NULL;
}

static hop_cached *make_room(hop_cache *cache, hop_node *node)
{
    if (cache->count < HOP_CACHE_MAX)
        return &cache->entries[cache->count++];
    node->counters[HOP_COUNTER_TABLE_FULL]++;
    hop_cached *oldest = &cache->entries[0];
    for (size_t i = 1; i < cache->count; i++)
        if (cache->entries[i].used < oldest->used)
            oldest = &cache->entries[i];
    return oldest;
}

hop_cached *hop_cache_use(hop_cache *cache, hop_node *node, hop_node_id destination)
{
    hop_cached *entry = hop_cache_find(cache, destination);
    if (!entry) {
        entry = make_room(cache, node);
        *entry = (hop_cached){.destination = destination, .via = HOP_NOBODY, .next_try = HOP_NEVER};
        entry->cached = entry->shunned_at = entry->asked = entry->partitioned = HOP_LONG_AGO;
        entry->ways_heard = entry->asked_every_way = HOP_LONG_AGO;
    }
    entry->used = node->now;
    return entry;
}

void hop_cache_age(hop_cache *cache, hop_node *node)
{
    for (size_t i = cache->count; i-- > 0;)
        if (hop_node_expired(node, cache->entries[i].used, HOP_FRAMES_CACHE))
            cache->entries[i] = cache->entries[--cache->count];
}

void hop_cached_shun(hop_cached *entry, const hop_node *node, hop_node_id via)
{
    if (!hop_node_within(node, entry->shunned_at, HOP_FRAMES_SHUN))
        entry->shunned_count = 0;
    entry->shunned[entry->shunned_count++ % HOP_SHUNNED_MAX] = via;
    entry->shunned_at = node->now;
    if (entry->via == via)
        entry->via = HOP_NOBODY;
}

bool hop_cached_has_ways(const hop_cached *entry, const hop_node *node)
{
    return hop_node_within(node, entry->ways_heard, HOP_FRAMES_EVERY_WAY);
}

static bool is_shunned(const hop_node *node, const hop_cached *entry, hop_node_id via)
{
    if (!entry || !hop_node_within(node, entry->shunned_at, HOP_FRAMES_SHUN))
        return false;
    for (size_t i = 0; i < HOP_MIN(entry->shunned_count, HOP_SHUNNED_MAX); i++)
        if (entry->shunned[i] == via)
            return true;
    return false;
}

/* Next hops in order of cost, the first found coming first among equals. */
typedef struct {
    const hop_node *node;
    hop_node_id destination;
    const hop_cached *entry;
    hop_next_hops next;
    int costs[HOP_NEXT_HOPS_MAX];
} ranking;

static void consider(ranking *ranks, hop_node_id via, uint8_t hops, int cost)
{
    const hop_neighbour *neighbour = hop_neighbours_usable(&ranks->node->neighbours, via);
    if (!neighbour || neighbour->role.silent ||
        !hop_neighbour_may_carry(neighbour, ranks->destination) ||
        is_shunned(ranks->node, ranks->entry, via))
        return;
    cost += hop_link_cost(neighbour->link.out) - 1;
    if (!hop_node_within(ranks->node, neighbour->role.heard,
                         hop_node_for_crowd(ranks->node, HOP_FRAMES_QUIET)))
        cost += QUIET_COST;
    hop_next_hops *next = &ranks->next;
    for (size_t i = 0; i < next->count; i++)
        if (next->hops[i].node == via)
            return;
    size_t place = HOP_MIN(next->count, HOP_NEXT_HOPS_MAX - 1);
    if (next->count == HOP_NEXT_HOPS_MAX && cost >= ranks->costs[place])
        return;
    next->count = place + 1;
    for (; place > 0 && cost < ranks->costs[place - 1]; place--) {
        next->hops[place] = next->hops[place - 1];
        ranks->costs[place] = ranks->costs[place - 1];
    }
    next->hops[place] = (hop_next_hop){.node = via, .hops = hops};
    ranks->costs[place] = cost;
}

/* Hellos tell of nodes two hops away sooner than the wire does, and of more ways to them. */
static void consider_common_neighbours(ranking *ranks, hop_node_id destination, bool black)
{
    const hop_neighbours *table = &ranks->node->neighbours;
    for (size_t i = 0; i < table->count; i++) {
        const hop_neighbour *neighbour = table->entries[i];
        const hop_link_quality *far =
            neighbour->role.black == black ? hop_neighbour_hears(neighbour, destination) : NULL;
        if (far)
            consider(ranks, neighbour->link.neighbour, 2, 1 + hop_link_cost(*far));
    }
}

static void consider_gateways(ranking *ranks, const hop_source *source, int least_cost)
{
    /* The secondary may be shorter, but it is older news, so it never goes ahead on that count. */
    const hop_wire_gateway *gateways[] = {&source->primary, &source->secondary};
    for (size_t i = 0; i < HOP_COUNT(gateways); i++) {
        if (!hop_gateway_is_fresh(ranks->node, gateways[i]))
            continue;
        least_cost = HOP_MAX(least_cost, gateways[i]->hops);
        consider(ranks, gateways[i]->via, gateways[i]->hops, least_cost);
    }
}

hop_next_hops hop_cache_next_hops(const hop_node *node, const hop_sources *sources,
                                  const hop_cached *entry, hop_node_id destination)
{
    ranking ranks = {.node = node, .destination = destination};
    consider(&ranks, destination, 1, 1);
    ranks.entry = entry;
    bool has_ways = entry && hop_cached_has_ways(entry, node);
    for (size_t i = 0; has_ways && i < entry->way_count; i++)
        consider(&ranks, entry->ways[i].node, entry->ways[i].hops, entry->ways[i].hops);
    consider_common_neighbours(&ranks, destination, true);
    consider_common_neighbours(&ranks, destination, false);

    /* Whichever of the wire and a response spoke last is believed first, and a flooded one always.
     */
    const hop_source *source = hop_sources_find(sources, destination);
    bool has_cached = entry && entry->via != HOP_NOBODY;
    bool cached_later = has_cached && (has_ways || !source || entry->cached > source->heard);
    if (cached_later)
        consider(&ranks, entry->via, entry->hops, entry->hops);
    if (source)
        consider_gateways(&ranks, source, cached_later ? entry->hops : 0);
    if (has_cached && !cached_later)
        consider(&ranks, entry->via, entry->hops, HOP_MAX(entry->hops, source->hops + 1));

    for (size_t i = 0; i < ranks.next.count; i++)
        ranks.next.hops[i].detour = ranks.costs[i] > ranks.costs[0];
    return ranks.next;
}
