#include "net/location/site.h"

#include <stdlib.h>

const hop_address *hop_site_address(const hop_site *site)
{
    static const hop_address none;
    const hop_address *address = hop_hierarchy_address(site->router->clusterer);
    return address ? address : &none;
}

hop_node_id hop_site_server(const hop_site *site, int level, int rank)
{
    if (level > hop_site_address(site)->top)
        return HOP_NOBODY;
    if (level == 0)
        return rank == 0 ? site->node->id : HOP_NOBODY;
    return hop_hierarchy_leader(site->router->clusterer, level, rank);
}

bool hop_site_manages(const hop_site *site, int level)
{
    return hop_site_server(site, level, 0) == site->node->id;
}

bool hop_site_has_child(const hop_site *site, int level, hop_cluster_id child)
{
    const hop_address *own = hop_site_address(site);
    if (level < 1 || level > own->top)
        return false;
    hop_cluster_map map = hop_hierarchy_map(site->router->clusterer);
    for (size_t i = 0; i < map.count; i++)
        if (map.states[i]->level == level - 1 && map.states[i]->cluster == child)
            return true;
    return own->at[level - 1] == child;
}

hop_generic_address hop_site_own(const hop_site *site, int level)
{
    return (hop_generic_address){*hop_site_address(site), level};
}

hop_generic_address hop_site_sibling(const hop_site *site, int level, hop_cluster_id cluster)
{
    hop_generic_address sibling = hop_site_own(site, level);
    if (sibling.of.at[level] == cluster)
        return sibling;
    /* Nothing is known of its insides, and our own ids there would name a way back to us. */
    for (int below = 0; below < level; below++)
        sibling.of.at[below] = HOP_NOBODY;
    sibling.of.at[level] = cluster;
    return sibling;
}

bool hop_site_hosts(const hop_site *site, hop_node_id node, hop_location_answer *answer)
{
    const hop_association *entry = hop_database_find(&site->databases[0], node);
    *answer = (hop_location_answer){node, entry ? entry->affiliation : 0, *hop_site_address(site)};
    return answer->address.top && (entry || node == site->node->id);
}

bool hop_site_sees(const hop_site *site, hop_node_id node, hop_address *address)
{
    *address = *hop_site_address(site);
    if (hop_database_find(&site->databases[0], node))
        return address->top > 0;
    const hop_address *heard = hop_neighbours_usable(&site->node->neighbours, node)
                                   ? hop_hierarchy_neighbour(site->router->clusterer, node)
                                   : NULL;
    if (heard && heard->top) {
        *address = *heard;
        return true;
    }
    address->at[0] = node;
    return hop_site_has_child(site, 1, node);
}

static void post(hop_site *site, const hop_generic_address *to, const hop_writer *letter)
{
    if (to->level == 0)
        hop_post_to_switch(site->post, &to->of, hop_written(letter));
    else
        hop_post_to_leader(site->post, &to->of, to->level, hop_written(letter));
}

static void flood(hop_site *site, const hop_writer *message)
{
    hop_flood_start(site->router->flood, (hop_flood_reach){.hops = HOP_FLOOD_HOPS_MAX},
                    (hop_packet_id){0}, (hop_layers){.base = hop_written(message)});
}

static uint64_t rank_of(const hop_location_record *record)
{
    return (uint64_t)record->child << 24 | (uint64_t)record->roaming_level << 16 | record->node;
}

static int by_run(const void *a, const void *b)
{
    return (rank_of(a) > rank_of(b)) - (rank_of(a) < rank_of(b));
}

static hop_counter counter_of(hop_location_type type)
{
    switch (type) {
    case HOP_LOCATION_REFRESH:
        return HOP_COUNTER_LOCATION_REFRESHES;
    case HOP_LOCATION_REPAIR:
        return HOP_COUNTER_LOCATION_REPAIRS;
    case HOP_LOCATION_CANCEL:
        return HOP_COUNTER_LOCATION_CANCELS;
    case HOP_LOCATION_COPY:
        return HOP_COUNTER_LOCATION_COPIES;
    case HOP_LOCATION_HANDOVER:
        return HOP_COUNTER_LOCATION_HANDOVERS;
    default:
        return HOP_COUNTER_LOCATION_UPDATES;
    }
}

void hop_dispatch_send(hop_site *site, hop_dispatch *dispatch)
{
    hop_roster *roster = &dispatch->roster;
    if (roster->count == 0)
        return;
    qsort(roster->records, roster->count, sizeof roster->records[0], by_run);
    uint8_t buffer[HOP_LETTER_MAX];
    hop_writer letter = hop_writer_on(buffer, sizeof buffer);
    hop_roster_encode(&letter, roster);
    post(site, &dispatch->to, &letter);
    site->node->counters[counter_of(roster->type)]++;
    roster->count = 0;
}

void hop_dispatch_add(hop_site *site, hop_dispatch *dispatch, hop_location_record record)
{
    dispatch->roster.records[dispatch->roster.count++] = record;
    if (dispatch->roster.count == HOP_ROSTER_MAX)
        hop_dispatch_send(site, dispatch);
}

void hop_site_send_query(hop_site *site, hop_generic_address to, const hop_location_query *query)
{
    uint8_t buffer[HOP_CONTROL_MAX];
    hop_writer letter = hop_writer_on(buffer, sizeof buffer);
    hop_location_query_encode(&letter, query);
    post(site, &to, &letter);
    site->node->counters[HOP_COUNTER_LOCATION_QUERIES]++;
}

void hop_site_page(hop_site *site, int level, const hop_location_query *query)
{
    uint8_t buffer[HOP_CONTROL_MAX];
    hop_writer page = hop_writer_on(buffer, sizeof buffer);
    hop_location_query_encode(&page, query);
    if (level < hop_site_address(site)->top)
        hop_post_to_cluster(site->post, level, hop_written(&page));
    else
        flood(site, &page);
    bool is_page = query->type == HOP_LOCATION_PAGE;
    site->node->counters[is_page ? HOP_COUNTER_LOCATION_PAGES : HOP_COUNTER_LOCATION_SEARCHES]++;
}

void hop_site_send_answer(hop_site *site, const hop_address *to, const hop_location_answer *answer)
{
    uint8_t buffer[HOP_CONTROL_MAX];
    hop_writer letter = hop_writer_on(buffer, sizeof buffer);
    hop_location_answer_encode(&letter, answer);
    if (to)
        hop_post_to_switch(site->post, to, hop_written(&letter));
    else
        flood(site, &letter);
}
