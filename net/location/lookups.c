#include "net/location/lookups.h"

#include "core/numeric.h"

#define SETBACKS_MAX 5 /* doublings of the rest between lookups */

static hop_lookup *find(hop_lookups *lookups, hop_node_id node)
{
    for (size_t i = 0; i < lookups->count; i++)
        if (lookups->entries[i].known.target == node)
            return &lookups->entries[i];
    return NULL;
}

static hop_lookup *make_room(hop_lookups *lookups, hop_node *node)
{
    if (lookups->count < HOP_LOOKUPS_MAX)
        return &lookups->entries[lookups->count++];
    node->counters[HOP_COUNTER_TABLE_FULL]++;
    hop_lookup *oldest = &lookups->entries[0];
    for (size_t i = 1; i < lookups->count; i++)
        if (lookups->entries[i].used < oldest->used)
            oldest = &lookups->entries[i];
    return oldest;
}

static hop_lookup *find_or_add(hop_lookups *lookups, hop_site *site, hop_node_id node)
{
    hop_lookup *entry = find(lookups, node);
    if (!entry) {
        entry = make_room(lookups, site->node);
        *entry = (hop_lookup){.known.target = node};
        entry->used = entry->learnt = entry->rest_until = HOP_LONG_AGO;
    }
    return entry;
}

static bool is_looking(const hop_lookup *entry)
{
    return entry->step >= HOP_LOOKUP_QUERY;
}

static void take_step(hop_lookup *entry, hop_site *site, hop_lookup_step step)
{
    hop_node *node = site->node;
    const hop_address *own = hop_site_address(site);
    hop_location_query query = {.target = entry->known.target, .asker = *own};
    if (step == HOP_LOOKUP_CHECK) {
        query.type = HOP_LOCATION_CHECK;
        hop_site_send_query(site, (hop_generic_address){entry->known.address, 0}, &query);
    } else if (step == HOP_LOOKUP_QUERY) {
        query.type = HOP_LOCATION_ASCEND;
        query.level = 1;
        hop_site_send_query(site, hop_site_own(site, 1), &query);
        node->counters[HOP_COUNTER_LOOKUPS]++;
    } else {
        query.type = step == HOP_LOOKUP_SEARCH ? HOP_LOCATION_SEARCH : HOP_LOCATION_APPEAL;
        hop_site_page(site, own->top, &query);
    }
    entry->step = step;
    entry->wanted = false;
    entry->asked_from = *own;
    /* Each level's managers are farther apart than those of the last. */
    int levels = HOP_MAX(own->top + 1, own->top * own->top / 2);
    int wait = hop_node_for_crowd(node, HOP_FRAMES_LOOKUP_LEVEL * levels);
    if (step == HOP_LOOKUP_APPEAL)
        wait = HOP_MAX(wait, HOP_FRAMES_LOCATION_REMAINS); /* for as long as it is kept */
    entry->step_ends = hop_node_wake(node, hop_node_after(node, wait));
}

static void rest(hop_lookup *entry, const hop_node *node, bool in_vain)
{
    entry->setbacks = in_vain ? HOP_MIN(entry->setbacks + 1, SETBACKS_MAX) : 0;
    entry->rest_until = hop_node_after(node, HOP_FRAMES_LOOKUP_REST << entry->setbacks);
}

static void give_up(hop_lookup *entry, hop_site *site)
{
    entry->step = HOP_LOOKUP_IDLE;
    entry->known.address = (hop_address){0};
    rest(entry, site->node, true);
    site->node->counters[HOP_COUNTER_LOOKUPS_FAILED]++;
    hop_router_announce(site->router, (hop_route_news){entry->known.target, false});
}

static void accept(hop_lookup *entry, hop_site *site, const hop_address *address)
{
    bool is_new = !hop_address_equal(address, &entry->known.address);
    bool was_looking = is_looking(entry);
    entry->known.address = *address;
    entry->learnt = site->node->now;
    entry->step = HOP_LOOKUP_IDLE;
    entry->wanted = false;
    if (was_looking)
        site->node->counters[HOP_COUNTER_LOOKUPS_ANSWERED]++;
    if (!was_looking && !is_new)
        return;
    rest(entry, site->node, !is_new);
    if (entry->used != HOP_LONG_AGO)
        hop_router_announce(site->router, (hop_route_news){entry->known.target, true});
}

/* What this switch can see for itself needs no lookup. */
static bool look_around(hop_lookup *entry, hop_site *site)
{
    hop_address address;
    if (!hop_site_sees(site, entry->known.target, &address))
        return false;
    if (is_looking(entry))
        accept(entry, site, &address);
    entry->known.address = address;
    entry->learnt = site->node->now;
    entry->asked_from = (hop_address){0};
    entry->step = HOP_LOOKUP_IDLE;
    return true;
}

static void begin_if_wanted(hop_lookup *entry, hop_site *site)
{
    if (entry->wanted && hop_site_address(site)->top && hop_node_due(site->node, entry->rest_until))
        take_step(entry, site, HOP_LOOKUP_QUERY);
}

/* A check also renews our place among the node's clients, which lapses when we move. */
static bool needs_check(const hop_lookup *entry, const hop_site *site)
{
    const hop_address *own = hop_site_address(site);
    bool is_client = hop_address_equal(own, &entry->asked_from);
    int interval = is_client ? HOP_FRAMES_LOCATION_CHECK : HOP_FRAMES_LOCATION_DAMPING;
    return entry->step == HOP_LOOKUP_IDLE && own->top && entry->known.address.top &&
           !hop_node_within(site->node, entry->learnt, interval);
}

const hop_address *hop_lookups_use(hop_lookups *lookups, hop_site *site, hop_node_id node)
{
    hop_lookup *entry = find_or_add(lookups, site, node);
    entry->used = site->node->now;
    if (!look_around(entry, site) && needs_check(entry, site))
        take_step(entry, site, HOP_LOOKUP_CHECK);
    return entry->known.address.top ? &entry->known.address : NULL;
}

void hop_lookups_seek(hop_lookups *lookups, hop_site *site, hop_node_id node, bool stale)
{
    hop_lookup *entry = find_or_add(lookups, site, node);
    entry->used = site->node->now;
    if (look_around(entry, site) || is_looking(entry) || (entry->known.address.top && !stale))
        return;
    entry->wanted = true;
    begin_if_wanted(entry, site);
}

bool hop_lookups_is_seeking(const hop_lookups *lookups, hop_node_id node)
{
    for (size_t i = 0; i < lookups->count; i++)
        if (lookups->entries[i].known.target == node)
            return is_looking(&lookups->entries[i]);
    return false;
}

void hop_lookups_learn(hop_lookups *lookups, hop_site *site, hop_node_id node,
                       const hop_address *address)
{
    if (address->top && (lookups->count < HOP_LOOKUPS_MAX || find(lookups, node)))
        accept(find_or_add(lookups, site, node), site, address);
}

/* An endpoint's old cellhead may answer too, until it notices that the endpoint has gone. */
static bool is_superseded(const hop_lookup *entry, const hop_node *node,
                          const hop_location_answer *answer)
{
    return hop_serial_after(answer->affiliation, entry->known.affiliation) < 0 &&
           hop_node_within(node, entry->learnt, HOP_FRAMES_LOCATION_REMAINS);
}

void hop_lookups_on_answer(hop_lookups *lookups, hop_site *site, const hop_location_answer *answer)
{
    hop_node *node = site->node;
    hop_lookup *entry = find(lookups, answer->target);
    if (!entry)
        return;
    if (!answer->address.top &&
        (entry->step == HOP_LOOKUP_CHECK || entry->step == HOP_LOOKUP_QUERY))
        entry->step_ends = hop_node_wake(node, node->now);
    if (is_superseded(entry, node, answer))
        return;
    if (answer->address.top) {
        entry->known.affiliation = answer->affiliation;
        accept(entry, site, &answer->address);
    } else if (entry->step == HOP_LOOKUP_IDLE &&
               hop_node_within(node, entry->used, HOP_FRAMES_LOCATION_REMAINS)) {
        entry->wanted = true;
        begin_if_wanted(entry, site);
    }
}

/* Two of an endpoint's past cellheads must never each believe that it is with the other. */
void hop_lookups_on_cell(hop_lookups *lookups, hop_site *site)
{
    for (size_t i = 0; i < lookups->count; i++)
        if (hop_database_find(&site->databases[0], lookups->entries[i].known.target))
            look_around(&lookups->entries[i], site);
}

static void advance(hop_lookup *entry, hop_site *site)
{
    if (entry->step == HOP_LOOKUP_IDLE)
        begin_if_wanted(entry, site);
    else if (!hop_node_due(site->node, entry->step_ends) || look_around(entry, site) ||
             !hop_site_address(site)->top)
        return;
    else if (entry->step == HOP_LOOKUP_APPEAL)
        give_up(entry, site);
    else
        take_step(entry, site, entry->step + 1);
}

void hop_lookups_tick(hop_lookups *lookups, hop_site *site)
{
    for (size_t i = lookups->count; i-- > 0;) {
        hop_lookup *entry = &lookups->entries[i];
        hop_time touched = hop_later(entry->used, entry->learnt);
        if (hop_node_within(site->node, touched, HOP_FRAMES_LOCATION_CACHE))
            advance(entry, site);
        else
            *entry = lookups->entries[--lookups->count];
    }
}
