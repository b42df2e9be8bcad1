#include "net/cluster/predictive/roll.h"

#include "core/numeric.h"

#define REPORTS_MISSED 2 /* before a member is taken to have gone, whatever it foretold */

static size_t place_of(const hop_roll *roll, hop_node_id id)
{
    size_t place = 0;
    while (place < roll->count && roll->entries[place].id != id)
        place++;
    return place;
}

/* The room of the member that left first, or else new room. NULL when all are present. */
static hop_roll_entry *make_room(hop_roll *roll, const hop_node *node)
{
    hop_roll_entry *oldest = roll->entries;
    for (size_t i = 1; i < roll->count; i++)
        if (roll->entries[i].until < oldest->until)
            oldest = &roll->entries[i];
    bool is_forgotten =
        roll->count && !hop_node_within(node, oldest->until, HOP_FRAMES_ZONE_DEPARTED);
    if (!is_forgotten && roll->count < HOP_COUNT(roll->entries))
        return &roll->entries[roll->count++];
    return oldest->until <= node->now ? oldest : NULL;
}

void hop_roll_hear(hop_roll *roll, hop_node *node, hop_zone zone, const hop_zone_letter *letter)
{
    const hop_zone_report *report = &letter->report;
    const hop_sighting *sighting = &report->sighting;
    size_t place = place_of(roll, letter->origin);
    hop_roll_entry *entry = place < roll->count ? &roll->entries[place] : NULL;
    bool is_inside =
        !sighting->has_fix || (report->stay_seconds > 0 &&
                               hop_zone_holds(node->settings.grid, zone, sighting->motion.at));
    bool is_admitted = letter->type == HOP_ZONE_JOIN && is_inside &&
                       report->stay_seconds >= hop_leaving_seconds(node) / 2;
    bool stays = is_admitted || (is_inside && entry && entry->until > node->now);
    if (!entry) {
        if (!is_admitted)
            return;
        if (!(entry = make_room(roll, node))) {
            node->counters[HOP_COUNTER_TABLE_FULL]++;
            return;
        }
        *entry = (hop_roll_entry){.id = letter->origin};
    }
    double seconds = fmin(report->stay_seconds, REPORTS_MISSED * report->next_seconds);
    entry->until =
        stays ? hop_node_after(node, HOP_FRAMES_ZONE_GRACE) + hop_from_seconds(seconds) : node->now;
    entry->merit = letter->merit;
    entry->member.gateway = report->gateway;
    entry->member.sighting = *sighting;
    if (report->has_outlook || !sighting->has_fix)
        entry->member.outlook = report->outlook;
}

void hop_roll_dismiss(hop_roll *roll, const hop_node *node)
{
    for (size_t i = 0; i < roll->count; i++)
        roll->entries[i].until = hop_earlier(roll->entries[i].until, node->now);
}

bool hop_roll_find(const hop_roll *roll, const hop_node *node, hop_node_id id,
                   hop_zone_member *member)
{
    size_t place = place_of(roll, id);
    if (place == roll->count ||
        !hop_node_within(node, roll->entries[place].until, HOP_FRAMES_ZONE_DEPARTED))
        return false;
    *member = roll->entries[place].member;
    member->present = roll->entries[place].until > node->now;
    return true;
}

void hop_roll_call(const hop_roll *roll, const hop_node *node, hop_zone_roster *roster,
                   hop_shortlist *best)
{
    roster->count = 0;
    best->count = 0;
    for (size_t i = 0; i < roll->count; i++) {
        const hop_roll_entry *entry = &roll->entries[i];
        if (entry->until > node->now) {
            roster->ids[roster->count++] = entry->id;
            hop_shortlist_add(best, (hop_bid){entry->id, entry->merit});
        }
    }
}

void hop_trails_note(hop_trails *trails, const hop_node *node, hop_node_id to, hop_node_id via)
{
    hop_trail *trail = trails->trails, *oldest = trail, *end = trail + trails->count;
    for (; trail < end && trail->to != to; trail++)
        if (trail->heard < oldest->heard)
            oldest = trail;
    if (trail == end && trails->count == HOP_COUNT(trails->trails))
        trail = oldest;
    trails->count += trail == end;
    *trail = (hop_trail){to, via, node->now};
}

hop_node_id hop_trails_next_hop(const hop_trails *trails, const hop_node *node, hop_node_id to)
{
    for (const hop_trail *trail = trails->trails; trail < trails->trails + trails->count; trail++)
        if (trail->to == to && hop_node_within(node, trail->heard, HOP_FRAMES_ZONE_TRAIL) &&
            hop_neighbours_usable(&node->neighbours, trail->via))
            return trail->via;
    return HOP_NOBODY;
}
