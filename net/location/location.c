/* Wires location management's parts together, and hands each message to the one that it is for. */
#include "net/location/location.h"

#include <stdlib.h>

#include "net/location/finding.h"
#include "net/location/lookups.h"
#include "net/location/succession.h"
#include "net/location/updating.h"

struct hop_location {
    hop_site site;
    hop_updating updating;
    hop_succession succession;
    hop_finding finding;
    hop_lookups lookups;
    uint32_t cell_epoch;
    hop_time next_review;
};

hop_location *hop_location_create(hop_router *router, hop_post *post)
{
    hop_location *location = calloc(1, sizeof *location);
    if (location) {
        location->site = (hop_site){.router = router, .post = post};
        location->next_review = HOP_LONG_AGO;
        hop_updating_start(&location->updating);
    }
    return location;
}

void hop_location_destroy(hop_location *location)
{
    for (int level = 0; location && level <= HOP_LEVELS_MAX; level++)
        hop_database_clear(&location->site.databases[level]);
    free(location);
}

/* Every call begins here, since the router and the cell may have changed since the last. */
static hop_site *site_of(hop_location *location)
{
    hop_site *site = &location->site;
    const hop_cell *cell = site->router->cell;
    site->node = site->router->node;
    if (cell && hop_cell_epoch(cell) != location->cell_epoch) {
        location->cell_epoch = hop_cell_epoch(cell);
        hop_updating_on_cell(site);
        hop_lookups_on_cell(&location->lookups, site);
    }
    return site;
}

const hop_address *hop_location_of(hop_location *location, hop_node_id node)
{
    return hop_lookups_use(&location->lookups, site_of(location), node);
}

void hop_location_seek(hop_location *location, hop_node_id node, bool stale)
{
    hop_lookups_seek(&location->lookups, site_of(location), node, stale);
}

bool hop_location_is_seeking(const hop_location *location, hop_node_id node)
{
    return hop_lookups_is_seeking(&location->lookups, node);
}

size_t hop_location_entries(const hop_location *location)
{
    size_t count = location->lookups.count + location->finding.count;
    for (int level = 0; level <= HOP_LEVELS_MAX; level++)
        count += location->site.databases[level].count;
    return count;
}

static bool on_roster(hop_location *location, hop_bytes message)
{
    hop_roster roster;
    if (!hop_roster_decode(message, &roster))
        return false;
    if (roster.type == HOP_LOCATION_COPY || roster.type == HOP_LOCATION_HANDOVER)
        hop_succession_on_roster(site_of(location), &roster);
    else
        hop_updating_on_roster(site_of(location), &roster);
    return true;
}

static bool on_query(hop_location *location, hop_bytes message)
{
    hop_site *site = site_of(location);
    hop_location_query query;
    if (!hop_location_query_decode(message, &query))
        return false;
    if (hop_finding_on_query(&location->finding, site, query) && query.type >= HOP_LOCATION_SEARCH)
        hop_updating_repair(&location->updating, site, query.target);
    return true;
}

static bool on_answer(hop_location *location, hop_bytes message)
{
    hop_location_answer answer;
    if (!hop_location_answer_decode(message, &answer))
        return false;
    hop_lookups_on_answer(&location->lookups, site_of(location), &answer);
    return true;
}

bool hop_location_on_letter(hop_location *location, const hop_address *from, hop_bytes letter)
{
    if (!on_roster(location, letter) && !on_query(location, letter) && !on_answer(location, letter))
        return false;
    hop_lookups_learn(&location->lookups, site_of(location), from->at[0], from);
    return true;
}

bool hop_location_on_flood(hop_location *location, const hop_flooded *copy)
{
    hop_bytes message = copy->arrival.layers.base;
    if (!copy->first)
        return true;
    if (!on_query(location, message) && !on_answer(location, message))
        return false;
    hop_flood_pass_on(location->site.router->flood, copy, (hop_packet_id){0}, copy->arrival.layers);
    return true;
}

void hop_location_tick(hop_location *location)
{
    hop_site *site = site_of(location);
    hop_node *node = site->node;
    if (node->endpoint)
        return;
    hop_lookups_tick(&location->lookups, site);
    if (!hop_node_due(node, location->next_review))
        return;
    location->next_review = hop_node_wake(node, hop_node_after(node, HOP_FRAMES_LOCATION_REVIEW));
    hop_succession_review(&location->succession, site);
    hop_updating_review(&location->updating, site);
    hop_finding_review(&location->finding, site);
}
