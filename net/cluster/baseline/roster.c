/*
 * Reports go inward and rosters outward. Every hello carries a digest of the sender's roster, so a
 * roster is sent only while someone lacks it.
 */
#include "net/cluster/baseline/roster.h"

#include <string.h>

#include "core/numeric.h"

#define REPORTS_MISSED 3 /* before a head forgets an outer member */

static bool has(const hop_members *members, hop_node_id id)
{
    size_t place = hop_id_place(members->ids, members->count, id);
    return place < members->count && members->ids[place] == id;
}

static void add(hop_members *members, hop_node *node, hop_node_id id)
{
    if (id == HOP_NOBODY || has(members, id))
        return;
    if (members->count == HOP_MEMBERS_MAX) {
        node->counters[HOP_COUNTER_TABLE_FULL]++;
        return;
    }
    hop_node_id *place = members->ids + hop_id_place(members->ids, members->count, id);
    memmove(place + 1, place, (size_t)(members->ids + members->count++ - place) * sizeof id);
    *place = id;
}

static uint16_t digest_of(const hop_members *members)
{
    uint64_t digest = 0;
    for (size_t i = 0; i < members->count; i++)
        digest = hop_hash(digest + 1, members->ids[i]);
    return (uint16_t)digest;
}

static void begin_afresh(hop_roster *roster)
{
    const hop_election *election = roster->election;
    roster->head = election->own.head.id;
    roster->members.count = roster->outer_count = roster->reported = 0;
    roster->spread_at = roster->reported_at = HOP_LONG_AGO;
    if (roster->head == HOP_NOBODY)
        return;
    add(&roster->members, election->node, election->node->id);
    add(&roster->members, election->node, election->own.via);
    add(&roster->members, election->node, roster->head);
}

void hop_roster_start(hop_roster *roster, const hop_election *election)
{
    roster->election = election;
    begin_afresh(roster);
}

static void on_report(hop_roster *roster, hop_node_id from, const hop_members *members)
{
    hop_node *node = roster->election->node;
    for (size_t i = roster->outer_count; i-- > 0;)
        if (roster->outer[i].via == from)
            roster->outer[i] = roster->outer[--roster->outer_count];
    for (size_t i = 0; i < members->count; i++) {
        if (roster->outer_count < HOP_COUNT(roster->outer))
            roster->outer[roster->outer_count++] =
                (hop_outer_member){members->ids[i], from, node->now};
        else
            node->counters[HOP_COUNTER_TABLE_FULL]++;
    }
}

void hop_roster_on_message(hop_roster *roster, hop_node_id from, const hop_head_message *message)
{
    const hop_head_field *own = &roster->election->own;
    if (message->head != roster->head)
        return;
    if (message->type == HOP_HEAD_REPORT && own->seat == HOP_SEAT_HEAD)
        on_report(roster, from, &message->members);
    else if (message->type == HOP_HEAD_ROSTER && from == own->via &&
             has(&message->members, own->own.id))
        roster->members = message->members;
}

/* Whether the peer reaches our head through us. */
static bool follows(const hop_roster *roster, const hop_head_field *peer)
{
    return peer && peer->head.id == roster->head && peer->via == roster->election->node->id;
}

static hop_members followers_of(const hop_roster *roster)
{
    const hop_election *election = roster->election;
    hop_members followers = {0};
    for (size_t i = 0; i < election->peer_count; i++)
        if (follows(roster, &election->peers[i]))
            add(&followers, election->node, election->peers[i].own.id);
    return followers;
}

static void compile(hop_roster *roster)
{
    const hop_election *election = roster->election;
    hop_node *node = election->node;
    roster->members = followers_of(roster);
    add(&roster->members, node, node->id);
    for (size_t i = roster->outer_count; i-- > 0;) {
        hop_outer_member *member = &roster->outer[i];
        if (!hop_node_within(node, member->heard, REPORTS_MISSED * HOP_FRAMES_REPORT))
            *member = roster->outer[--roster->outer_count];
        else if (follows(roster, hop_election_peer(election, member->via)))
            add(&roster->members, node, member->id);
    }
}

static void tell(const hop_roster *roster, hop_head_message_type type, const hop_members *members)
{
    uint8_t buffer[HOP_MEMBERS_BYTES_MAX];
    hop_writer writer = hop_writer_on(buffer, sizeof buffer);
    hop_head_message_encode(&writer, &(hop_head_message){type, roster->head, *members});
    hop_node_send_control(roster->election->node,
                          type == HOP_HEAD_REPORT ? roster->head : HOP_EVERYONE, &writer);
}

static bool is_too_soon(const hop_node *node, hop_time last)
{
    return hop_node_within(node, last, hop_node_for_crowd(node, HOP_FRAMES_ROSTER));
}

static void report(hop_roster *roster)
{
    hop_node *node = roster->election->node;
    hop_members followers = followers_of(roster);
    uint16_t digest = digest_of(&followers);
    bool due = digest != roster->reported ||
               (followers.count && !hop_node_within(node, roster->reported_at, HOP_FRAMES_REPORT));
    for (size_t i = 0; i < followers.count; i++)
        due |= !has(&roster->members, followers.ids[i]);
    if (!due || is_too_soon(node, roster->reported_at))
        return;
    tell(roster, HOP_HEAD_REPORT, &followers);
    roster->reported = digest;
    roster->reported_at = node->now;
}

static void spread(hop_roster *roster, uint16_t digest)
{
    const hop_election *election = roster->election;
    bool lacked = false;
    for (size_t i = 0; i < election->peer_count; i++) {
        const hop_head_field *peer = &election->peers[i];
        lacked |=
            follows(roster, peer) && peer->roster != digest && has(&roster->members, peer->own.id);
    }
    if (!lacked || is_too_soon(election->node, roster->spread_at))
        return;
    tell(roster, HOP_HEAD_ROSTER, &roster->members);
    roster->spread_at = election->node->now;
}

uint16_t hop_roster_review(hop_roster *roster)
{
    const hop_head_field *own = &roster->election->own;
    if (own->head.id != roster->head)
        begin_afresh(roster);
    if (own->seat == HOP_SEAT_HEAD)
        compile(roster);
    else if (own->seat == HOP_SEAT_INNER)
        report(roster);
    uint16_t digest = digest_of(&roster->members);
    spread(roster, digest);
    return digest;
}
