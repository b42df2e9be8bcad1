#include "net/cluster/hierarchy/spread.h"

#include "core/numeric.h"

#define DIFFERENCES_TO_REPAIR 2 /* hellos in a row; twice as many while news is coming in */
#define HELLOS_PASSED_OVER 3

static void relay_soon(hop_member *member, hop_relay *relay, bool needed)
{
    hop_node *node = member->clusterer.node;
    uint32_t spread = (uint32_t)hop_node_for_crowd(node, HOP_FRAMES_ADVERT_RELAY);
    hop_time due = hop_node_after(node, (int)hop_random_below(&node->random, spread + 1));
    relay->due = hop_node_wake(node, hop_earlier(relay->due, due));
    relay->needed |= needed;
}

static void note_sender(hop_relay *relay, hop_node_id from)
{
    if (relay->sender_count < HOP_SENDERS_MAX)
        relay->senders[relay->sender_count++] = from;
}

static hop_sheet *store(hop_member *member, const hop_advert *advert)
{
    hop_node *node = member->clusterer.node;
    if (member->atlas.count == HOP_ADVERTS_MAX)
        hop_atlas_expire(&member->atlas, node->now);
    hop_sheet *sheet = hop_atlas_put(&member->atlas, advert, node->now);
    if (sheet)
        hop_member_resurvey(member);
    else
        node->counters[HOP_COUNTER_TABLE_FULL]++;
    return sheet;
}

static void send_advert(hop_member *member, const hop_writer *message)
{
    const hop_node *node = member->clusterer.node;
    hop_time per_slot = hop_node_for_crowd(node, HOP_FRAMES_ADVERT_SLOT) * node->frame;
    hop_time cost =
        per_slot * (hop_time)hop_written(message).size / HOP_MAX(node->slot_room.base_bytes, 1);
    member->air_spent_until = hop_later(member->air_spent_until, node->now) + cost;
    hop_member_broadcast(member, message);
}

/* A link state that waits here, and not in the MAC, may yet be superseded or prove needless. */
static bool has_air(hop_member *member)
{
    hop_node *node = member->clusterer.node;
    return hop_node_due(node, member->air_spent_until - HOP_FRAMES_ADVERT_CREDIT * node->frame);
}

void hop_spread_publish(hop_member *member, const hop_advert *advert)
{
    uint8_t buffer[HOP_HIERARCHY_MESSAGE_MAX];
    hop_writer message = hop_writer_on(buffer, sizeof buffer);
    hop_advert_encode(&message, advert);
    send_advert(member, &message);
    member->clusterer.node->counters[HOP_COUNTER_LINK_STATES]++;

    /* We keep it as the others will, with its services rounded. */
    hop_advert rounded;
    hop_reader reader = hop_reader_on(hop_written(&message));
    hop_read_u8(&reader);
    if (hop_advert_decode(&reader, &rounded))
        store(member, &rounded);
}

static bool is_later(const hop_advert *advert, hop_advert_name than)
{
    int after = hop_serial_after(advert->serial, than.serial);
    return after > 0 || (after == 0 && advert->state.leader < than.leader);
}

/* Someone else has spoken for a cluster that we speak for, or we did ourselves before a restart. */
static void on_rival(hop_member *member, const hop_advert *advert)
{
    hop_tier *tier = &member->tiers[advert->state.level];
    if (advert->state.leader < member->clusterer.node->id) {
        tier->overruled = true;
        tier->in_office = false;
    } else {
        tier->published = tier->stale_since = 0;
    }
}

void hop_spread_on_advert(hop_member *member, hop_node_id from, const hop_advert *advert)
{
    const hop_address *address = &member->address;
    int level = advert->state.level;
    if (!address->top || level > address->top)
        return;
    hop_sheet *sheet = hop_atlas_find(&member->atlas, level, advert->state.cluster);
    if (sheet && !is_later(advert, hop_advert_name_of(&sheet->advert))) {
        if (!is_later(&sheet->advert, hop_advert_name_of(advert)))
            note_sender(&sheet->relay, from);
        return;
    }
    bool is_ours = advert->state.cluster == address->at[level];
    bool is_sibling = level < address->top && advert->parent == address->at[level + 1];
    bool concerns_us = is_ours || is_sibling || (sheet && sheet->believed);
    if (!concerns_us && !sheet)
        return;
    /* Those under the old parent must hear of a move, though it no longer concerns them. */
    bool moved = is_ours && sheet && sheet->advert.parent != advert->parent;
    hop_relay owed = sheet ? sheet->relay : (hop_relay){0};
    bool urgent =
        is_ours && (!sheet || moved || sheet->advert.state.leader != advert->state.leader);
    if (is_ours && member->tiers[level].in_office)
        on_rival(member, advert);
    sheet = store(member, advert);
    if (sheet && concerns_us) {
        note_sender(&sheet->relay, from);
        relay_soon(member, &sheet->relay, moved || (owed.needed && owed.urgent));
        sheet->relay.urgent = urgent || owed.urgent;
    }
}

static bool has_heard(const hop_member *member, const hop_relay *relay, hop_node_id id)
{
    const hop_neighbours *neighbours = &member->clusterer.node->neighbours;
    for (size_t i = 0; i < relay->sender_count; i++) {
        const hop_neighbour *sender = hop_neighbours_find(neighbours, relay->senders[i]);
        const hop_link_quality *link = sender ? hop_neighbour_hears(sender, id) : NULL;
        if (relay->senders[i] == id || (link && link->quality >= HOP_QUALITY_STURDY))
            return true;
    }
    return false;
}

static bool is_wanted(const hop_member *member, const hop_sheet *sheet)
{
    int scope = sheet->advert.state.level + 1;
    for (size_t i = 0; i < member->peer_count; i++) {
        const hop_peer *peer = member->peers[i];
        int common = hop_address_common_level(&member->address, &peer->notice.address);
        if (common >= 0 && common <= scope && hop_peer_address(member, peer) &&
            !has_heard(member, &sheet->relay, peer->id))
            return true;
    }
    return false;
}

static uint8_t digest_of(const hop_member *member, int level, uint8_t salt)
{
    return (uint8_t)hop_hash(member->atlas.digests[level], salt);
}

static void send_summary(hop_member *member, hop_node_id to, uint16_t levels)
{
    hop_advert_summary summary = {.levels = levels};
    for (size_t i = 0; i < member->atlas.count; i++) {
        const hop_advert *advert = &member->atlas.sheets[i]->advert;
        int level = advert->state.level;
        if (levels >> level & 1 && (member->atlas.sheets[i]->believed ||
                                    advert->parent == hop_parent_in(&member->address, level)))
            summary.held[summary.count++] = hop_advert_name_of(advert);
    }
    uint8_t buffer[HOP_HIERARCHY_MESSAGE_MAX];
    hop_writer message = hop_writer_on(buffer, sizeof buffer);
    hop_advert_summary_encode(&message, &summary);
    hop_node_send_control(member->clusterer.node, to, &message);
    member->summary_sent = member->clusterer.node->now;
    member->clusterer.node->counters[HOP_COUNTER_LINK_STATE_REPAIRS]++;
}

/* A difference is most often news on its way, so it must last, unless we know next to nothing. */
static bool needs_repair(const hop_member *member, int level, int hellos)
{
    size_t known = hop_atlas_level(&member->atlas, level).count;
    if (known == 0 || (known == 1 && level < member->address.top))
        return hellos > 0;
    const hop_node *node = member->clusterer.node;
    int lull = hop_node_for_crowd(node, HOP_FRAMES_ADVERT_LULL);
    if (!hop_node_within(node, member->atlas.changed[level], lull))
        return hellos >= DIFFERENCES_TO_REPAIR;
    return hellos >= 2 * DIFFERENCES_TO_REPAIR &&
           !hop_node_within(node, member->summary_sent, 4 * lull);
}

/* Or a neighbour that cannot help might take every turn, its hellos always coming first. */
static bool has_waited_longest(const hop_member *member, const hop_peer *peer, int level)
{
    for (size_t i = 0; i < member->peer_count; i++)
        if (member->peers[i]->differences[level] > peer->differences[level] + HELLOS_PASSED_OVER &&
            hop_peer_address(member, member->peers[i]))
            return false;
    return true;
}

void hop_spread_on_hello(hop_member *member, hop_peer *peer, const hop_hierarchy_hello *hello)
{
    hop_node *node = member->clusterer.node;
    const hop_address *theirs = hop_peer_address(member, peer);
    int common = theirs ? hop_address_common_level(&member->address, theirs) : -1;
    bool may_ask =
        !hop_node_within(node, member->summary_sent, hop_node_for_crowd(node, HOP_FRAMES_REPAIR));
    uint16_t levels = 0;
    for (int level = 0; level <= member->address.top; level++) {
        bool differs = common > 0 && level >= common - 1 && level < hello->levels &&
                       hello->digests[level] != digest_of(member, level, hello->notice);
        uint8_t *hellos = &peer->differences[level];
        *hellos = differs ? (uint8_t)HOP_MIN(*hellos + 1, UINT8_MAX) : 0;
        if (may_ask && needs_repair(member, level, *hellos) &&
            has_waited_longest(member, peer, level)) {
            levels |= (uint16_t)(1u << level);
            *hellos = 0;
        }
    }
    if (levels)
        send_summary(member, peer->id, levels);
}

static bool is_missing(const hop_advert_summary *summary, const hop_sheet *sheet)
{
    const hop_advert *advert = &sheet->advert;
    for (size_t i = 0; i < summary->count; i++)
        if (summary->held[i].level == advert->state.level &&
            summary->held[i].cluster == advert->state.cluster)
            return is_later(advert, summary->held[i]);
    return sheet->believed && summary->levels >> advert->state.level & 1;
}

void hop_spread_on_summary(hop_member *member, const hop_advert_summary *summary)
{
    for (size_t i = 0; i < member->atlas.count; i++)
        if (is_missing(summary, member->atlas.sheets[i]))
            relay_soon(member, &member->atlas.sheets[i]->relay, true);
}

static void set_hello(hop_member *member)
{
    hop_hierarchy_hello hello = {.notice = member->notice.serial,
                                 .size = (uint8_t)hop_atlas_level(&member->atlas, 0).count,
                                 .levels = (uint8_t)(member->address.top + 1)};
    for (int level = 0; level < hello.levels; level++)
        hello.digests[level] = digest_of(member, level, hello.notice);
    uint8_t buffer[HOP_FIELD_BYTES_MAX];
    hop_writer field = hop_writer_on(buffer, sizeof buffer);
    hop_hierarchy_hello_encode(&field, &hello);
    hop_node_set_field(member->clusterer.node, HOP_FIELD_HIERARCHY, hop_written(&field));
}

void hop_spread_tick(hop_member *member)
{
    hop_node *node = member->clusterer.node;
    for (size_t i = 0; i < member->atlas.count; i++) {
        hop_sheet *sheet = member->atlas.sheets[i];
        if (!hop_node_due(node, sheet->relay.due) || !(sheet->relay.urgent || has_air(member)))
            continue;
        if (sheet->relay.needed || is_wanted(member, sheet)) {
            uint8_t buffer[HOP_HIERARCHY_MESSAGE_MAX];
            hop_writer message = hop_writer_on(buffer, sizeof buffer);
            hop_advert_encode(&message, &sheet->advert);
            send_advert(member, &message);
            node->counters[HOP_COUNTER_LINK_STATE_RELAYS]++;
        }
        sheet->relay = (hop_relay){.due = HOP_NEVER};
    }
    if (member->notice.address.top)
        set_hello(member);
}
