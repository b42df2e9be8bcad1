#include "net/location/updating.h"

#include "core/numeric.h"

void hop_updating_start(hop_updating *updating)
{
    *updating = (hop_updating){.repaired = HOP_LONG_AGO};
    for (size_t level = 0; level < HOP_COUNT(updating->levels); level++)
        updating->levels[level].reported_at = HOP_LONG_AGO;
}

/* A last cellhead that cannot be placed is taken to lie outside, which costs only an update. */
static bool has_left_roaming_cluster(const hop_site *site, const hop_affiliate *endpoint)
{
    const hop_address *own = hop_site_address(site);
    if (endpoint->previous == HOP_NOBODY || endpoint->roaming_level == 0)
        return true;
    if (endpoint->roaming_level >= own->top)
        return false;
    hop_address last;
    if (!hop_site_sees(site, endpoint->previous, &last))
        return true;
    int common = hop_address_common_level(own, &last);
    return common < 0 || common > endpoint->roaming_level;
}

void hop_updating_on_cell(hop_site *site)
{
    hop_database before = site->databases[0], *cell = &site->databases[0];
    *cell = (hop_database){0};
    size_t count;
    const hop_affiliate *endpoints = hop_cell_affiliates(site->router->cell, &count);
    for (size_t i = 0; i < count; i++) {
        const hop_affiliate *endpoint = &endpoints[i];
        hop_location_record record = {endpoint->id, site->node->id,
                                      HOP_MIN(endpoint->roaming_level, HOP_LEVELS_MAX)};
        hop_cluster_id former;
        hop_database_enter(cell, site->node, record, true, &former);
        hop_association *entry = hop_database_find(cell, endpoint->id);
        if (!entry)
            continue;
        const hop_association *known = hop_database_find(&before, endpoint->id);
        bool has_come = !known || known->affiliation != endpoint->affiliation;
        entry->affiliation = endpoint->affiliation;
        entry->to_report =
            (known && known->to_report) || (has_come && has_left_roaming_cluster(site, endpoint));
    }
    hop_database_clear(&before);
}

/* Sends each child's manager the records that name that child. */
static void cancel_below(hop_site *site, int level, hop_roster *gone)
{
    while (level > 1 && gone->count) {
        hop_cluster_id child = gone->records[0].child;
        hop_dispatch cancel = {hop_site_sibling(site, level - 1, child),
                               {HOP_LOCATION_CANCEL, (uint8_t)(level - 1),
                                .cluster = hop_site_address(site)->at[level]}};
        size_t kept = 0;
        for (size_t i = 0; i < gone->count; i++) {
            if (gone->records[i].child == child)
                hop_dispatch_add(site, &cancel, gone->records[i]);
            else
                gone->records[kept++] = gone->records[i];
        }
        gone->count = kept;
        if (hop_site_has_child(site, level, child))
            hop_dispatch_send(site, &cancel);
    }
}

static void on_cancel(hop_site *site, const hop_roster *cancel)
{
    hop_roster gone = {0};
    for (size_t i = 0; i < cancel->count; i++) {
        hop_association *entry =
            hop_database_find(&site->databases[cancel->level], cancel->records[i].node);
        if (entry && cancel->records[i].child == hop_site_address(site)->at[cancel->level]) {
            entry->cancelled = true;
            entry->heard = site->node->now;
            gone.records[gone.count++] = entry->record;
        }
    }
    cancel_below(site, cancel->level, &gone);
}

static hop_dispatch report_from(const hop_site *site, int level, hop_location_type type)
{
    hop_generic_address parent = hop_site_own(site, level + 1);
    return (hop_dispatch){parent, {type, (uint8_t)(level + 1), .cluster = parent.of.at[level + 1]}};
}

static void add_to_report(hop_site *site, hop_dispatch *report, hop_location_record record)
{
    record.child = report->to.of.at[report->to.level - 1];
    hop_dispatch_add(site, report, record);
}

static void repair_above(hop_site *site, int level, hop_location_record record)
{
    if (level >= hop_site_address(site)->top)
        return;
    hop_dispatch repair = report_from(site, level, HOP_LOCATION_REPAIR);
    add_to_report(site, &repair, record);
    hop_dispatch_send(site, &repair);
}

static void on_report(hop_site *site, const hop_roster *report)
{
    hop_database *database = &site->databases[report->level];
    bool is_news = report->type != HOP_LOCATION_REFRESH;
    hop_roster gone = {0};
    for (size_t i = 0; i < report->count; i++) {
        hop_location_record record = report->records[i], former = record;
        hop_record_effect effect =
            hop_database_enter(database, site->node, record, is_news, &former.child);
        hop_association *entry = hop_database_find(database, record.node);
        if (effect == HOP_RECORD_MOVED)
            gone.records[gone.count++] = former;
        if (report->type == HOP_LOCATION_REPAIR)
            repair_above(site, report->level, record);
        else if (entry && effect == HOP_RECORD_ADDED)
            entry->to_report = is_news || report->level >= record.roaming_level;
    }
    cancel_below(site, report->level, &gone);
}

void hop_updating_on_roster(hop_site *site, const hop_roster *roster)
{
    const hop_address *own = hop_site_address(site);
    bool is_cancel = roster->type == HOP_LOCATION_CANCEL;
    int level = roster->level + is_cancel;
    if (level > own->top || own->at[level] != roster->cluster)
        return;
    if (is_cancel)
        on_cancel(site, roster);
    else
        on_report(site, roster);
}

/* The link states name a lowest cluster's switches, so those need send no updates of their own. */
static void enter_switches(hop_site *site)
{
    hop_database *database = &site->databases[1];
    hop_cluster_map map = hop_hierarchy_map(site->router->clusterer);
    for (size_t i = 0; i < map.count && map.states[i]->level == 0; i++) {
        hop_node_id id = map.states[i]->cluster;
        hop_cluster_id former;
        hop_record_effect effect = hop_database_enter(
            database, site->node, (hop_location_record){id, id, 0}, false, &former);
        hop_association *entry = hop_database_find(database, id);
        if (entry && effect == HOP_RECORD_ADDED)
            entry->to_report = true;
    }
}

static hop_standing standing_at(const hop_site *site, int level)
{
    const hop_address *own = hop_site_address(site);
    if (level >= own->top || !hop_site_manages(site, level))
        return (hop_standing){0};
    return (hop_standing){true, own->at[level], own->at[level + 1],
                          hop_site_server(site, level + 1, 0)};
}

static bool same_standing(hop_standing a, hop_standing b)
{
    return a.has_parent == b.has_parent && a.cluster == b.cluster && a.parent == b.parent &&
           a.parent_manager == b.parent_manager;
}

/* Reports the entries that are news, or with `whole` every one that is current. */
static void report(hop_site *site, int level, hop_location_type type, bool whole)
{
    hop_database *database = &site->databases[level];
    hop_dispatch dispatch = report_from(site, level, type);
    for (size_t i = 0; i < database->count; i++) {
        hop_association *entry = &database->entries[i];
        bool is_current = level == 0 || hop_association_is_current(entry, site->node);
        if (is_current && (whole || entry->to_report)) {
            add_to_report(site, &dispatch, entry->record);
            entry->to_report = false;
        }
    }
    hop_dispatch_send(site, &dispatch);
}

static void review_level(hop_reporting *reporting, hop_site *site, int level)
{
    hop_node *node = site->node;
    hop_standing standing = standing_at(site, level);
    bool is_steady = same_standing(standing, reporting->seen);
    reporting->seen = standing;
    if (!standing.has_parent && is_steady)
        reporting->reported = standing;
    if (!standing.has_parent || !is_steady)
        return;

    bool has_changed = !same_standing(standing, reporting->reported);
    if (!has_changed)
        report(site, level, HOP_LOCATION_UPDATE, false);
    if ((!has_changed && node->now < reporting->next_refresh) ||
        hop_node_within(node, reporting->reported_at, HOP_FRAMES_LOCATION_DAMPING))
        return;
    report(site, level, has_changed ? HOP_LOCATION_UPDATE : HOP_LOCATION_REFRESH, true);
    reporting->reported = standing;
    reporting->reported_at = node->now;
    reporting->next_refresh =
        node->now + hop_random_jitter(&node->random, HOP_FRAMES_LOCATION_REFRESH * node->frame);
}

void hop_updating_review(hop_updating *updating, hop_site *site)
{
    if (hop_site_manages(site, 1))
        enter_switches(site);
    for (int level = 0; level < HOP_LEVELS_MAX; level++)
        review_level(&updating->levels[level], site, level);
}

void hop_updating_repair(hop_updating *updating, hop_site *site, hop_node_id node)
{
    if (hop_node_within(site->node, updating->repaired, HOP_FRAMES_LOCATION_DAMPING))
        return;
    updating->repaired = site->node->now;
    const hop_association *entry = hop_database_find(&site->databases[0], node);
    repair_above(site, 0, entry ? entry->record : (hop_location_record){.node = node});
}
