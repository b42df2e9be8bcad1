/*
 * Routes are built in epochs. Any node may begin the next one, and all follow: each boundary node
 * then announces its own clusters, and passes on the others' with the distance raised.
 */
#include "net/route/clique/clique_router.h"

#include <stdlib.h>

#include "core/numeric.h"
#include "net/cluster/clique/clique.h"
#include "net/route/clique/news.h"

#define EPOCH_TARGETS 64 /* beyond so many nodes, epochs are spaced out in proportion */

typedef struct {
    hop_router base;
    hop_clique_tables tables;
    hop_news news;
    uint64_t digest; /* of the clusters and endpoints that we gave in this epoch */
    hop_time epoch_began, next_epoch, next_ageing, next_giving_up;
} clique_router;

/* A switch announces the endpoints that it hears as if they were one more of its clusters. */
static hop_members endpoints_in_reach(const hop_node *node, hop_node_id *room)
{
    size_t count = 0;
    for (size_t i = 0; i < node->neighbours.count && !node->endpoint; i++) {
        const hop_neighbour *neighbour = node->neighbours.entries[i];
        if (neighbour->endpoint && neighbour->link.state == HOP_LINK_UP)
            room[count++] = neighbour->link.neighbour;
    }
    return (hop_members){room, count};
}

static uint64_t digest_of(const clique_router *router)
{
    hop_node_id room[HOP_NEIGHBOURS_MAX];
    return hop_cliques_digest(router->base.clusterer) +
           hop_members_name(endpoints_in_reach(router->base.node, room));
}

static void enter_epoch(clique_router *router, uint16_t epoch)
{
    hop_node *node = router->base.node;
    hop_clique_tables_begin_epoch(&router->tables, epoch);

    hop_cluster_view view;
    hop_cluster_view_clear(&view);
    router->base.clusterer->type->describe(router->base.clusterer, &view);
    hop_node_id room[HOP_NEIGHBOURS_MAX];
    hop_cluster_view_add(&view, room, endpoints_in_reach(node, room).count);
    const hop_node_id *members = view.members;
    for (size_t i = 0; i < view.count; members += view.sizes[i++])
        hop_clique_tables_add_own(&router->tables, (hop_members){members, view.sizes[i]});
    hop_news_begin_epoch(&router->news, view.count > 1);

    router->digest = digest_of(router);
    router->epoch_began = node->now;
    hop_time rest = hop_random_jitter(&node->random, HOP_FRAMES_CLIQUE_EPOCH_MAX * node->frame);
    router->next_epoch = hop_node_wake(node, node->now + rest);
}

static void want_epoch(clique_router *router)
{
    hop_node *node = router->base.node;
    size_t crowd = HOP_MAX(router->tables.target_count, EPOCH_TARGETS);
    hop_time pause = HOP_FRAMES_CLIQUE_EPOCH * node->frame * (hop_time)crowd / EPOCH_TARGETS;
    router->next_epoch =
        hop_node_wake(node, hop_earlier(router->next_epoch, router->epoch_began + pause));
}

static hop_next_hops next_hops(hop_router *base, hop_node_id to)
{
    return hop_clique_tables_next_hops(&((clique_router *)base)->tables, to);
}

/* Tells those who wait of the routes that have come, and of those that have not in time. */
static void answer_seekers(clique_router *router)
{
    hop_node *node = router->base.node;
    hop_clique_tables *tables = &router->tables;
    if (router->next_giving_up == HOP_NEVER)
        return;
    router->next_giving_up = HOP_NEVER;
    for (size_t i = 0; i < tables->target_count; i++) {
        hop_target *target = tables->targets[i];
        if (!target->sought_until)
            continue;
        bool found = next_hops(&router->base, tables->ids[i]).count > 0;
        if (found || hop_node_due(node, target->sought_until)) {
            target->sought_until = 0;
            node->counters[HOP_COUNTER_PARTITIONS] += !found;
            hop_router_announce(&router->base, (hop_route_news){tables->ids[i], found});
        } else {
            router->next_giving_up = hop_earlier(router->next_giving_up, target->sought_until);
        }
    }
}

static void seek(hop_router *base, hop_node_id to, hop_seek how)
{
    clique_router *router = (clique_router *)base;
    if (how == HOP_SEEK_ANY && next_hops(base, to).count)
        return;
    hop_target *target = hop_clique_tables_target(&router->tables, to);
    if (!target || target->sought_until)
        return;
    target->sought_until =
        hop_node_wake(base->node, hop_node_after(base->node, HOP_FRAMES_CLIQUE_SEEK));
    router->next_giving_up = hop_earlier(router->next_giving_up, target->sought_until);
    want_epoch(router);
}

static void follow_epoch(clique_router *router, uint16_t epoch)
{
    hop_node *node = router->base.node;
    if (hop_serial_after(epoch, router->tables.epoch) > 0 || router->next_epoch == HOP_NEVER)
        enter_epoch(router, epoch);
    else if (epoch != router->tables.epoch &&
             !hop_node_within(node, router->epoch_began, HOP_FRAMES_CLIQUE_EPOCH))
        hop_news_probe(&router->news);
}

static bool on_news(clique_router *router, hop_node_id from, hop_reader reader)
{
    hop_node_id room[HOP_PLACES_MAX];
    hop_news_heading heading = hop_news_heading_decode(&reader);
    hop_reader trial = reader;
    while (trial.rest.size && !trial.failed)
        hop_news_item_decode(&trial, heading.epoch, room);
    const hop_neighbour *teller = hop_neighbours_usable(&router->base.node->neighbours, from);
    if (trial.failed || !teller)
        return !trial.failed;

    follow_epoch(router, heading.epoch);
    hop_news_on_heading(&router->news, from, heading);
    while (reader.rest.size) {
        hop_news_item item = hop_news_item_decode(&reader, heading.epoch, room);
        if (hop_clique_tables_hear(&router->tables, teller, item))
            hop_news_plan(&router->news);
    }
    answer_seekers(router);
    return true;
}

static bool on_message(hop_router *base, const hop_arrival *arrival, const hop_flooded *copy)
{
    clique_router *router = (clique_router *)base;
    hop_reader reader = hop_reader_on(arrival->layers.base);
    uint8_t type = hop_read_u8(&reader);
    if (copy)
        return false;
    if (type == HOP_MESSAGE_CLIQUE_NEWS)
        return on_news(router, arrival->from, reader);
    hop_retell request = hop_retell_decode(&reader);
    if (type != HOP_MESSAGE_CLIQUE_RETELL || !hop_reader_done(&reader))
        return false;
    hop_news_on_retell(&router->news, request);
    return true;
}

static void on_link(hop_router *base, hop_node_id neighbour, bool usable)
{
    clique_router *router = (clique_router *)base;
    hop_news_on_link(&router->news, neighbour, usable);
    if (usable)
        answer_seekers(router);
    else if (hop_clique_tables_lose(&router->tables, neighbour))
        want_epoch(router);
}

static void tick(hop_router *base)
{
    clique_router *router = (clique_router *)base;
    hop_node *node = base->node;
    if (digest_of(router) != router->digest)
        want_epoch(router);
    if (hop_node_due(node, router->next_epoch)) {
        enter_epoch(router, (uint16_t)(router->tables.epoch + 1));
        node->counters[HOP_COUNTER_CLIQUE_EPOCHS]++;
        if (!router->news.boundary)
            hop_news_probe(&router->news);
    }
    hop_news_tick(&router->news);
    if (hop_node_due(node, router->next_giving_up))
        answer_seekers(router);
    if (hop_node_due(node, router->next_ageing)) {
        hop_clique_tables_age(&router->tables);
        router->next_ageing = hop_node_wake(node, hop_node_after(node, HOP_FRAMES_CLIQUE_AGEING));
    }
}

static size_t add_route(const hop_clique_tables *tables, hop_node_id to, hop_route *route)
{
    hop_next_hops next = hop_clique_tables_next_hops(tables, to);
    *route = (hop_route){to, next.hops[0].node, next.hops[0].hops};
    return next.count > 0;
}

static size_t routes(const hop_router *base, hop_route *list, size_t capacity)
{
    const hop_clique_tables *tables = &((const clique_router *)base)->tables;
    const hop_neighbours *neighbours = &base->node->neighbours;
    hop_members targets = {tables->ids, tables->target_count};
    size_t count = 0;
    for (size_t i = 0; i < targets.count && count < capacity; i++)
        count += add_route(tables, targets.ids[i], &list[count]);
    for (size_t i = 0; i < neighbours->count && count < capacity; i++)
        if (hop_members_find(targets, neighbours->ids[i]) == HOP_NO_PLACE)
            count += add_route(tables, neighbours->ids[i], &list[count]);
    return count;
}

static hop_router *create(hop_node *node)
{
    clique_router *router = calloc(1, sizeof *router);
    if (!router)
        return NULL;
    router->tables.node = node;
    router->next_epoch = router->next_giving_up = HOP_NEVER;
    hop_news_start(&router->news, &router->tables);
    return &router->base;
}

static void destroy(hop_router *base)
{
    hop_clique_tables_clear(&((clique_router *)base)->tables);
    free(base);
}

const hop_router_type hop_clique_router = {
    .name = "clique",
    .clusterer = &hop_clique_clusterer,
    .create = create,
    .destroy = destroy,
    .next_hops = next_hops,
    .seek = seek,
    .on_message = on_message,
    .on_link = on_link,
    .tick = tick,
    .routes = routes,
};
