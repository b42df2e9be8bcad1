#include "net/location/finding.h"

#include "core/numeric.h"

/* Says whether the client had not asked lately. */
static bool note_client(hop_finding *finding, hop_node *node, const hop_address *address,
                        const hop_location_answer *told)
{
    size_t i = 0;
    while (i < finding->count && (finding->clients[i].address.at[0] != address->at[0] ||
                                  finding->clients[i].told.target != told->target))
        i++;
    if (i == HOP_CLIENTS_MAX) {
        node->counters[HOP_COUNTER_TABLE_FULL]++;
        return true;
    }
    bool is_new = i == finding->count ||
                  !hop_node_within(node, finding->clients[i].asked, HOP_FRAMES_LOCATION_REMAINS);
    finding->count = HOP_MAX(finding->count, i + 1);
    finding->clients[i] = (hop_client){*address, *told, node->now, HOP_LONG_AGO};
    return is_new;
}

static void say_unknown(hop_site *site, const hop_location_query *query)
{
    hop_site_send_answer(site, &query->asker, &(hop_location_answer){.target = query->target});
}

/* Passes the query to the manager above that level. */
static void ascend(hop_site *site, hop_location_query query, int level)
{
    if (level >= hop_site_address(site)->top) {
        say_unknown(site, &query);
        return;
    }
    query.type = HOP_LOCATION_ASCEND;
    query.level = (uint8_t)(level + 1);
    hop_site_send_query(site, hop_site_own(site, query.level), &query);
}

/*
 * The pointers have run out. A roaming endpoint is paged. Any other node has left, and only a
 * manager above the one that turned the query down can know better.
 */
static void at_dead_end(hop_site *site, hop_location_query query)
{
    if (query.roaming_level == 0) {
        ascend(site, query, query.summit);
        return;
    }
    query.type = HOP_LOCATION_PAGE;
    hop_site_page(site, HOP_MAX(query.roaming_level, query.level), &query);
}

static void descend(hop_site *site, hop_location_query query, hop_location_record record)
{
    query.type = HOP_LOCATION_DESCEND;
    query.roaming_level = record.roaming_level;
    query.level--;
    hop_site_send_query(site, hop_site_sibling(site, query.level, record.child), &query);
}

static void follow_pointers(hop_site *site, hop_location_query query)
{
    int top = hop_site_address(site)->top;
    const hop_association *entry = hop_database_find(&site->databases[query.level], query.target);
    bool points = entry && hop_site_has_child(site, query.level, entry->record.child);
    if (query.type == HOP_LOCATION_DESCEND) {
        if (points)
            descend(site, query, entry->record);
        else
            at_dead_end(site, query);
        return;
    }
    /* Cancels miss the entries that an endpoint leaves behind inside its roaming cluster. */
    query.summit = query.level;
    if (points && query.level >= HOP_MIN(entry->record.roaming_level, top))
        descend(site, query, entry->record);
    else
        ascend(site, query, query.level);
}

static void keep_page(hop_finding *finding, hop_node *node, hop_location_query query)
{
    hop_kept_page *page = &finding->pages[finding->pages_heard++ % HOP_PAGES_KEPT];
    if (page->query.asker.top && hop_node_within(node, page->heard, HOP_FRAMES_LOCATION_REMAINS))
        node->counters[HOP_COUNTER_TABLE_FULL]++;
    *page = (hop_kept_page){query, node->now};
}

bool hop_finding_on_query(hop_finding *finding, hop_site *site, hop_location_query query)
{
    hop_location_answer answer;
    if (hop_site_hosts(site, query.target, &answer)) {
        hop_site_send_answer(site, query.type == HOP_LOCATION_APPEAL ? NULL : &query.asker,
                             &answer);
        return note_client(finding, site->node, &query.asker, &answer);
    }
    if (!hop_site_address(site)->top)
        return false;
    if (query.type >= HOP_LOCATION_PAGE)
        keep_page(finding, site->node, query);
    else if (query.type == HOP_LOCATION_CHECK)
        ascend(site, query, 0);
    else
        follow_pointers(site, query);
    return false;
}

/* False when the client is to be forgotten. */
static bool keep_informed(hop_client *client, hop_site *site)
{
    hop_node *node = site->node;
    hop_location_answer answer;
    if (!hop_node_within(node, client->asked, HOP_FRAMES_LOCATION_CLIENT))
        return false;
    if (!hop_site_hosts(site, client->told.target, &answer)) {
        answer.address = (hop_address){0};
        hop_site_send_answer(site, &client->address, &answer);
        return false;
    }
    if (!hop_address_equal(&answer.address, &client->told.address) &&
        !hop_node_within(node, client->told_at, HOP_FRAMES_LOCATION_DAMPING)) {
        hop_site_send_answer(site, &client->address, &answer);
        client->told = answer;
        client->told_at = node->now;
    }
    return true;
}

static void answer_kept_pages(hop_finding *finding, hop_site *site)
{
    for (size_t i = 0; i < HOP_PAGES_KEPT; i++) {
        hop_kept_page *page = &finding->pages[i];
        hop_location_answer answer;
        if (page->query.asker.top && hop_site_hosts(site, page->query.target, &answer) &&
            hop_node_within(site->node, page->heard, HOP_FRAMES_LOCATION_REMAINS)) {
            hop_finding_on_query(finding, site, page->query);
            page->query.asker.top = 0;
        }
    }
}

void hop_finding_review(hop_finding *finding, hop_site *site)
{
    answer_kept_pages(finding, site);
    const hop_address *own = hop_site_address(site);
    bool is_steady = own->top && hop_address_equal(own, &finding->seen);
    finding->seen = *own;
    for (size_t i = finding->count; is_steady && i-- > 0;)
        if (!keep_informed(&finding->clients[i], site))
            finding->clients[i] = finding->clients[--finding->count];
}
