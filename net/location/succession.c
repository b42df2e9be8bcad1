#include "net/location/succession.h"

#include "core/numeric.h"

void hop_succession_on_roster(hop_site *site, const hop_roster *roster)
{
    const hop_address *own = hop_site_address(site);
    bool manages = hop_site_manages(site, roster->level);
    bool is_copy = roster->type == HOP_LOCATION_COPY;
    if (roster->level > own->top || own->at[roster->level] != roster->cluster)
        return;
    hop_database *database = &site->databases[roster->level];
    for (size_t i = 0; i < roster->count; i++) {
        hop_location_record record = roster->records[i];
        if (!hop_site_has_child(site, roster->level, record.child))
            continue;
        hop_cluster_id former;
        hop_record_effect effect =
            hop_database_enter(database, site->node, record, is_copy && !manages, &former);
        hop_association *entry = hop_database_find(database, record.node);
        if (entry && effect == HOP_RECORD_ADDED)
            entry->to_report = manages;
    }
}

static void mark_orphans(hop_site *site, int level)
{
    hop_database *database = &site->databases[level];
    for (size_t i = 0; i < database->count; i++) {
        hop_association *entry = &database->entries[i];
        bool orphaned = !hop_site_has_child(site, level, entry->record.child);
        if (orphaned && !entry->orphaned)
            entry->heard = site->node->now;
        entry->orphaned = orphaned;
    }
}

/* Every switch of a lowest cluster has the others in its map, and need not be sent them. */
static bool is_in_map(const hop_association *entry, int level)
{
    return level == 1 && entry->record.node == entry->record.child;
}

/* Hands over the entries that have been orphaned, or else those that have not. */
static void hand_over(hop_site *site, hop_generic_address to, bool orphans)
{
    const hop_database *database = &site->databases[to.level];
    hop_dispatch handover = {
        to, {HOP_LOCATION_HANDOVER, (uint8_t)to.level, .cluster = to.of.at[to.level]}};
    for (size_t i = 0; i < database->count; i++) {
        const hop_association *entry = &database->entries[i];
        if (is_in_map(entry, to.level))
            continue;
        if (orphans ? entry->orphaned && !entry->cancelled
                    : hop_association_is_current(entry, site->node))
            hop_dispatch_add(site, &handover, entry->record);
    }
    hop_dispatch_send(site, &handover);
}

/* A sibling cluster whose leader was lately one of ours has split from us. */
static void follow_splits(hop_site *site, int level)
{
    hop_cluster_map map = hop_hierarchy_map(site->router->clusterer);
    for (size_t i = 0; i < map.count; i++) {
        const hop_cluster_state *state = map.states[i];
        if (state->level != level || state->cluster == map.address.at[level])
            continue;
        hop_association *leader = hop_database_entry(&site->databases[level], state->leader);
        if (leader && leader->orphaned && !leader->cancelled) {
            hand_over(site, hop_site_sibling(site, level, state->cluster), true);
            leader->cancelled = true;
        }
    }
}

/* A backup has no generic address, but our map shows it as a switch or as a cluster's leader. */
static bool find_backup(const hop_site *site, hop_node_id backup, hop_generic_address *to)
{
    to->level = 0;
    if (hop_site_sees(site, backup, &to->of))
        return true;
    hop_cluster_map map = hop_hierarchy_map(site->router->clusterer);
    for (size_t i = 0; i < map.count; i++)
        if (map.states[i]->leader == backup) {
            *to = hop_site_sibling(site, map.states[i]->level, map.states[i]->cluster);
            return true;
        }
    return false;
}

/* False when there is no way to that backup. */
static bool copy_to(hop_site *site, int level, hop_node_id backup, bool whole)
{
    const hop_database *database = &site->databases[level];
    hop_dispatch copy = {.roster = {HOP_LOCATION_COPY, (uint8_t)level,
                                    .cluster = hop_site_address(site)->at[level]}};
    if (backup == HOP_NOBODY || !find_backup(site, backup, &copy.to))
        return false;
    for (size_t i = 0; i < database->count; i++) {
        const hop_association *entry = &database->entries[i];
        if ((whole || entry->to_copy) && !is_in_map(entry, level) &&
            hop_association_is_current(entry, site->node))
            hop_dispatch_add(site, &copy, entry->record);
    }
    hop_dispatch_send(site, &copy);
    return true;
}

/* The lowest switch leads, so the next in line may be a backup at any level below this one. */
static hop_node_id next_in_line(const hop_site *site, int level, hop_node_id after)
{
    hop_node_id next = HOP_NOBODY;
    for (; level > 0; level--)
        for (int rank = 1; rank <= HOP_BACKUPS; rank++) {
            hop_node_id backup = hop_site_server(site, level, rank);
            if (backup > after && backup < next)
                next = backup;
        }
    return next;
}

static void replicate(hop_office *office, hop_site *site, int level)
{
    hop_node *node = site->node;
    if (node->now < office->next_copy)
        return;
    /* The highest databases are the largest, and one switch keeps them all. */
    office->next_copy = hop_node_after(node, HOP_FRAMES_LOCATION_COPY * HOP_MAX(level - 1, 1));
    bool whole = office->next_whole_copy <= node->now;
    if (whole)
        office->next_whole_copy = hop_node_after(node, HOP_FRAMES_LOCATION_REFRESH);
    hop_node_id backup = node->id;
    for (int i = 0; i < HOP_BACKUPS; i++) {
        backup = next_in_line(site, level, backup);
        if (copy_to(site, level, backup, whole || backup != office->backups[i]))
            office->backups[i] = backup;
    }
    hop_database *database = &site->databases[level];
    for (size_t i = 0; i < database->count; i++)
        database->entries[i].to_copy = false;
}

static void review_level(hop_succession *succession, hop_site *site, int level)
{
    hop_office *office = &succession->offices[level];
    const hop_address *own = hop_site_address(site), *last = &succession->address;
    bool manages = hop_site_manages(site, level), exists = level <= own->top;
    mark_orphans(site, level);
    if (office->managed && exists && own->at[level] != last->at[level])
        hand_over(site, (hop_generic_address){*last, level}, true);
    if (office->managed && exists && !manages)
        hand_over(site, hop_site_own(site, level), false);
    if (manages && !office->managed)
        office->next_whole_copy = office->next_copy =
            hop_node_after(site->node, HOP_FRAMES_LOCATION_COPY);
    if (manages) {
        follow_splits(site, level);
        replicate(office, site, level);
    }
    office->managed = manages;
    hop_database_expire(&site->databases[level], site->node);
}

void hop_succession_review(hop_succession *succession, hop_site *site)
{
    for (int level = 1; level <= HOP_LEVELS_MAX; level++)
        review_level(succession, site, level);
    succession->address = *hop_site_address(site);
}
