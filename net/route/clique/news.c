#include "net/route/clique/news.h"

#include "core/numeric.h"

#define NEWS_BYTES 72 /* what one slot holds; a larger cluster goes alone */
#define MESSAGES_AT_ONCE 4
#define PROBES 4
#define LATE_MAX 8 /* a serial this far behind is a straggler, not a fresh start */
#define WAIT_NEIGHBOURS_MAX 16

void hop_news_start(hop_news *news, hop_clique_tables *tables)
{
    *news = (hop_news){.tables = tables,
                       .serial = (uint8_t)hop_random_bits(&tables->node->random),
                       .span = HOP_NEWS_AFRESH,
                       .next_telling = HOP_NEVER,
                       .next_probe = HOP_NEVER};
}

/* Waits a little, so that one message holds what several neighbours have told. */
void hop_news_plan(hop_news *news)
{
    hop_node *node = news->tables->node;
    if (!news->boundary || news->next_telling != HOP_NEVER)
        return;
    hop_time wait = hop_node_for_crowd(node, HOP_FRAMES_CLIQUE_GATHER) * node->frame;
    news->next_telling = hop_node_wake(node, node->now + hop_random_jitter(&node->random, wait));
}

void hop_news_begin_epoch(hop_news *news, bool boundary)
{
    news->boundary = boundary;
    news->span = HOP_NEWS_AFRESH;
    hop_news_plan(news);
}

static void plan_probe(hop_news *news, int frames)
{
    hop_node *node = news->tables->node;
    news->next_probe =
        hop_node_wake(node, hop_earlier(news->next_probe, hop_node_after(node, frames)));
}

void hop_news_probe(hop_news *news)
{
    news->probes = 0;
    plan_probe(news, HOP_FRAMES_CLIQUE_GATHER);
}

/* The nearest cluster is told first, so that its members' distances never seem too great. */
static hop_cluster_route *nearest_unsent(const hop_clique_tables *tables)
{
    hop_cluster_route *nearest = NULL;
    for (size_t i = 0; i < tables->route_count; i++) {
        hop_cluster_route *route = tables->routes[i];
        if (route->unsent && (!nearest || route->distance.cost < nearest->distance.cost))
            nearest = route;
    }
    return nearest;
}

static void add_items(hop_news *news, hop_writer *message)
{
    hop_clique_tables *tables = news->tables;
    for (hop_cluster_route *route; (route = nearest_unsent(tables));) {
        hop_writer longer = *message;
        hop_news_item item = {route->distance, hop_cluster_route_members(route)};
        hop_news_item_encode(&longer, tables->epoch, item);
        if (longer.size > NEWS_BYTES && message->size > HOP_NEWS_HEADING_BYTES)
            return;
        route->unsent = false;
        route->serial = news->serial + 1;
        if (hop_clique_tables_commit(tables, route))
            *message = longer;
    }
}

static void tell(hop_news *news)
{
    uint8_t buffer[NEWS_BYTES + 2 * HOP_MEMBERS_BYTES_MAX + 8];
    hop_writer message = hop_writer_on(buffer, sizeof buffer);
    hop_news_heading_encode(&message, (hop_news_heading){(uint8_t)(news->serial + 1),
                                                         (uint8_t)news->span, news->tables->epoch});
    if (news->boundary)
        add_items(news, &message);
    hop_node_send_control(news->tables->node, HOP_EVERYONE, &message);
    news->serial++;
    news->span = news->boundary ? 1 : HOP_NEWS_AFRESH;
}

static void tell_unsent(hop_news *news)
{
    news->next_telling = HOP_NEVER;
    tell(news);
    for (int i = 1; i < MESSAGES_AT_ONCE && news->boundary && nearest_unsent(news->tables); i++)
        tell(news);
    if (nearest_unsent(news->tables))
        hop_news_plan(news);
    news->probes = 0;
    news->next_probe = HOP_NEVER;
    plan_probe(news, HOP_FRAMES_CLIQUE_PROBE);
}

static void probe(hop_news *news)
{
    tell(news);
    news->next_probe = HOP_NEVER;
    if (news->boundary && ++news->probes < PROBES)
        plan_probe(news, HOP_FRAMES_CLIQUE_PROBE << news->probes);
}

void hop_news_on_retell(hop_news *news, hop_retell request)
{
    hop_clique_tables *tables = news->tables;
    uint8_t missed = (uint8_t)(news->serial - request.after);
    int span = request.everything ? HOP_NEWS_AFRESH : HOP_MIN(missed + 1, HOP_NEWS_AFRESH);
    for (size_t i = 0; i < tables->route_count; i++)
        tables->routes[i]->unsent |=
            span == HOP_NEWS_AFRESH || news->serial - tables->routes[i]->serial < missed;
    news->span = HOP_MAX(news->span, span);
    if (news->boundary)
        hop_news_plan(news);
    else
        hop_news_probe(news);
}

static hop_teller *find_teller(hop_news *news, hop_node_id id)
{
    for (size_t i = 0; i < news->teller_count; i++)
        if (news->tellers[i].id == id)
            return &news->tellers[i];
    return NULL;
}

/* The more neighbours, the likelier that another has told us the same, or the next epoch will. */
static void plan_request(hop_node *node, hop_teller *teller)
{
    int neighbours = (int)HOP_MIN(node->neighbours.count, WAIT_NEIGHBOURS_MAX);
    hop_time wait = (HOP_FRAMES_CLIQUE_RETELL * node->frame) * (neighbours + 1);
    teller->next_request = hop_node_wake(node, node->now + hop_random_jitter(&node->random, wait));
}

void hop_news_on_heading(hop_news *news, hop_node_id from, hop_news_heading heading)
{
    hop_teller *teller = find_teller(news, from);
    if (!teller)
        return;
    bool following = !teller->missing.everything;
    if (following && (uint8_t)(teller->missing.after - heading.serial) < LATE_MAX)
        return;
    if (heading.span == HOP_NEWS_AFRESH ||
        (following && (uint8_t)(heading.serial - teller->missing.after) <= heading.span)) {
        teller->missing = (hop_retell){.after = heading.serial};
        teller->next_request = HOP_NEVER;
    } else if (teller->next_request == HOP_NEVER) {
        plan_request(news->tables->node, teller);
    }
}

void hop_news_on_link(hop_news *news, hop_node_id neighbour, bool usable)
{
    hop_teller *teller = find_teller(news, neighbour);
    if (teller)
        *teller = news->tellers[--news->teller_count];
    if (!usable || news->teller_count == HOP_NEIGHBOURS_MAX)
        return;
    news->tellers[news->teller_count++] = (hop_teller){neighbour, {.everything = true}, HOP_NEVER};
    if (news->boundary) {
        news->probes = 0;
        plan_probe(news, HOP_FRAMES_CLIQUE_PROBE);
    }
}

static void ask(hop_node *node, hop_teller *teller)
{
    uint8_t buffer[HOP_CONTROL_MAX];
    hop_writer message = hop_writer_on(buffer, sizeof buffer);
    hop_retell_encode(&message, teller->missing);
    hop_node_send_control(node, teller->id, &message);
    plan_request(node, teller);
}

void hop_news_tick(hop_news *news)
{
    hop_node *node = news->tables->node;
    if (hop_node_due(node, news->next_telling))
        tell_unsent(news);
    if (hop_node_due(node, news->next_probe))
        probe(news);
    for (size_t i = 0; i < news->teller_count; i++)
        if (hop_node_due(node, news->tellers[i].next_request))
            ask(node, &news->tellers[i]);
}
