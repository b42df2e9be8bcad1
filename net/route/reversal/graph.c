#include "net/route/reversal/graph.h"

#include "core/numeric.h"

void hop_graph_undirect(hop_graph *graph, hop_node_id neighbour)
{
    size_t kept = 0;
    for (size_t i = 0; i < graph->link_count; i++)
        if (graph->links[i].neighbour != neighbour)
            graph->links[kept++] = graph->links[i];
    graph->link_count = kept;
}

/* Inserts into a list kept lowest first, from whose end the highest falls when it is full. */
static void insert(hop_graph_link *links, size_t *count, size_t capacity, hop_graph_link link)
{
    size_t place = *count;
    for (; place > 0 && hop_height_below(link.height, links[place - 1].height); place--)
        if (place < capacity)
            links[place] = links[place - 1];
    if (place < capacity)
        links[place] = link;
    *count = HOP_MIN(*count + 1, capacity);
}

void hop_graph_direct(hop_graph *graph, hop_node_id neighbour, const hop_reply *reply)
{
    hop_graph_undirect(graph, neighbour);
    insert(graph->links, &graph->link_count, HOP_COUNT(graph->links),
           (hop_graph_link){neighbour, reply->height, reply->hops});
}

/* Turns a neighbour's height into ours by way of it. False when the link does not work. */
static bool add_link(hop_graph_link *link, const hop_neighbours *neighbours)
{
    const hop_neighbour *neighbour = hop_neighbours_usable(neighbours, link->neighbour);
    if (!neighbour)
        return false;
    int cost = link->height.cost + hop_link_cost(neighbour->link.out);
    link->height.cost = (uint8_t)cost;
    link->hops++;
    return cost < HOP_COST_NONE;
}

/* Our height by way of each downstream link, lowest first. */
static size_t ways_down(const hop_graph *graph, const hop_neighbours *neighbours,
                        hop_graph_link *ways)
{
    size_t count = 0;
    for (size_t i = 0; i < graph->link_count; i++) {
        hop_graph_link way = graph->links[i];
        if (hop_height_below(way.height, graph->announced) && add_link(&way, neighbours))
            insert(ways, &count, HOP_NEXT_HOPS_MAX, way);
    }
    return count;
}

hop_next_hops hop_graph_next_hops(const hop_graph *graph, const hop_neighbours *neighbours)
{
    /* Whatever its last reply said, the destination is at the bottom of the newest epoch. */
    hop_graph with_destination = *graph;
    hop_graph_undirect(&with_destination, graph->destination);
    hop_graph_link ways[HOP_NEXT_HOPS_MAX];
    size_t count = ways_down(&with_destination, neighbours, ways);
    hop_graph_link direct = {graph->destination, {count ? ways[0].height.epoch : 0, 0}, 0};
    if (add_link(&direct, neighbours))
        insert(ways, &count, HOP_NEXT_HOPS_MAX, direct);

    hop_next_hops next = {.count = count};
    for (size_t i = 0; i < count; i++)
        next.hops[i] = (hop_next_hop){ways[i].neighbour, ways[i].hops,
                                      hop_height_below(ways[0].height, ways[i].height)};
    return next;
}

hop_reply hop_graph_offer(const hop_graph *graph, const hop_neighbours *neighbours)
{
    hop_graph_link ways[HOP_NEXT_HOPS_MAX];
    if (ways_down(graph, neighbours, ways) == 0)
        return (hop_reply){graph->destination, HOP_HEIGHT_NONE, 0};
    return (hop_reply){graph->destination, ways[0].height, ways[0].hops};
}

hop_height hop_graph_next_epoch(const hop_graph *graph)
{
    hop_height lowest = graph->announced;
    if (graph->link_count)
        lowest = hop_height_lower(lowest, graph->links[0].height);
    return (hop_height){lowest.cost == HOP_COST_NONE ? 0 : lowest.epoch, 0};
}
