/* Hands each message to the role that it is for, and answers the routers' questions. */
#include "net/cluster/predictive/predictive.h"

#include <stdlib.h>
#include <string.h>

#include "net/cluster/predictive/state.h"

static hop_clusterer *create(hop_node *node)
{
    hop_predictive *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    self->seats.node = node;
    self->serial = (uint8_t)hop_random_bits(&node->random);
    self->born = self->head_heard = node->now;
    self->call_heard = HOP_LONG_AGO;
    self->next_review = node->endpoint ? HOP_NEVER : hop_node_wake(node, node->now);
    return &self->base;
}

static void destroy(hop_clusterer *base)
{
    free(base);
}

static void note_office(hop_predictive *self)
{
    if (hop_clusterer_is_shown(&self->base))
        hop_office_note(&self->office, self->base.node, hop_predictive_head(&self->base));
}

static void on_announcement(hop_predictive *self, hop_node_id from, const hop_announcement *heard)
{
    hop_node *node = self->base.node;
    if (heard->from.head == node->id)
        return;
    if (heard->established && hop_node_within(node, self->born, HOP_FRAMES_HEAD_LISTEN))
        hop_office_join_late(&self->office, node);
    bool is_inside = hop_membership_may_sit(self, heard->from.zone);
    hop_seat_in_zone *seat = is_inside ? hop_seats_hear(&self->seats, from, heard) : NULL;
    if (!heard->acting && (seat || !is_inside))
        hop_gateway_note(&self->gateway, node, &heard->from, &heard->roster, true);
    if (!is_inside)
        hop_trails_note(&self->trails, node, heard->from.head, from);
    if (!seat)
        return;
    hop_seat_relay(&self->seats, seat, from);
    hop_membership_on_announcement(self, seat);
    hop_leader_on_announcement(self, heard);
    hop_seats_publish(&self->seats);
    note_office(self);
}

static void on_letter(hop_predictive *self, hop_node_id from, hop_zone_letter *letter)
{
    hop_node *node = self->base.node;
    const hop_seat_in_zone *seat = hop_seats_under(&self->seats, letter->leader);
    if (!seat || letter->origin == node->id)
        return;
    hop_trails_note(&self->trails, node, letter->origin, from);
    if (letter->leader == node->id)
        hop_leader_on_letter(self, letter);
    else if (++letter->hops < HOP_ZONE_HOPS_NONE)
        hop_seat_send(&self->seats, seat, letter);
}

static bool on_message(hop_clusterer *base, const hop_arrival *arrival)
{
    hop_predictive *self = (hop_predictive *)base;
    const hop_node *node = base->node;
    hop_announcement announcement;
    hop_zone_letter letter;
    if (node->endpoint)
        return true;
    if (hop_announcement_decode(arrival->layers.base, &announcement))
        on_announcement(self, arrival->from, &announcement);
    else if (hop_zone_letter_decode(arrival->layers.base, &letter, node->settings.grid, node->now))
        on_letter(self, arrival->from, &letter);
    else
        return false;
    return true;
}

static bool on_beacon(hop_clusterer *base, hop_node_id from, hop_bytes field)
{
    hop_pulses pulses;
    if (!hop_pulses_decode(field, &pulses))
        return false;
    hop_seats_on_pulses(&((hop_predictive *)base)->seats, from, &pulses);
    return true;
}

/* Each next hop is checked against the neighbour table as it is used. */
static void on_link(hop_clusterer *base, hop_node_id neighbour, bool usable)
{
    (void)base;
    (void)neighbour;
    (void)usable;
}

static void tick(hop_clusterer *base)
{
    hop_predictive *self = (hop_predictive *)base;
    hop_node *node = base->node;
    if (!hop_node_due(node, self->next_review))
        return;
    self->next_review = hop_node_wake(node, hop_node_after(node, HOP_FRAMES_ZONE_REVIEW));
    hop_membership_review(self);
    hop_leader_review(self);
    hop_seats_publish(&self->seats);
    note_office(self);
}

static void describe(const hop_clusterer *base, hop_cluster_view *view)
{
    const hop_predictive *self = (const hop_predictive *)base;
    view->head = hop_predictive_head(base);
    view->entries =
        (uint32_t)(self->seats.count + self->roll.count + self->trails.count + self->gateway.count);
    for (size_t i = 0; i < self->seats.count; i++) {
        const hop_seat_in_zone *seat = &self->seats.seats[i];
        const hop_zone_roster *roster = &seat->last.roster;
        hop_node_id members[HOP_ZONE_MEMBERS_MAX + 1] = {hop_seat_leader(seat)};
        memcpy(members + 1, roster->ids, roster->count * sizeof *members);
        if (hop_seat_has_head(&self->seats, seat) &&
            (members[0] == base->node->id || hop_zone_roster_has(roster, base->node->id)))
            hop_cluster_view_add(view, members, roster->count + 1u);
    }
}

const hop_clusterer_type hop_predictive_clusterer = {.name = "predictive",
                                                     .part = HOP_PART_ZONE,
                                                     .field = HOP_FIELD_ZONE,
                                                     .uses_positions = true,
                                                     .create = create,
                                                     .destroy = destroy,
                                                     .on_message = on_message,
                                                     .on_beacon = on_beacon,
                                                     .on_link = on_link,
                                                     .tick = tick,
                                                     .describe = describe};

bool hop_predictive_leads(const hop_clusterer *clusterer, hop_zone *zone)
{
    const hop_term *term = &((const hop_predictive *)clusterer)->term;
    if (term->post == HOP_POST_HEAD && zone)
        *zone = term->zone;
    return term->post == HOP_POST_HEAD;
}

hop_node_id hop_predictive_head(const hop_clusterer *clusterer)
{
    const hop_seats *seats = &((const hop_predictive *)clusterer)->seats;
    if (hop_predictive_leads(clusterer, NULL))
        return clusterer->node->id;
    hop_sighting own = hop_foresight_self(clusterer->node->foresight);
    const hop_seat_in_zone *home = own.has_fix ? hop_seats_in(seats, own.zone) : NULL;
    if (home && hop_seat_has_head(seats, home))
        return hop_seat_leader(home);
    for (size_t i = 0; i < seats->count; i++)
        if (hop_seat_has_head(seats, &seats->seats[i]))
            return hop_seat_leader(&seats->seats[i]);
    return HOP_NOBODY;
}

static hop_zone_head head_of(const hop_predictive *self, hop_zone zone)
{
    const hop_node *node = self->base.node;
    const hop_seats *seats = &self->seats;
    const hop_seat_in_zone *seat = hop_seats_in(seats, zone);
    if (seat && hop_seat_has_head(seats, seat))
        return seat->last.from;
    hop_zone_head who = {zone, HOP_NOBODY, hop_zone_centre(node->settings.grid, zone)};
    if (seat)
        return who;
    const hop_zone_news *news = hop_gateway_news_of(&self->gateway, node, zone);
    if (news)
        return news->who;
    for (seat = seats->seats; seat < seats->seats + seats->count; seat++) {
        const hop_zone_adjoining *next = hop_announcement_adjoining(&seat->last, zone);
        if (next && hop_seat_has_head(seats, seat))
            who.head = next->head;
    }
    return who;
}

hop_node_id hop_predictive_head_of(const hop_clusterer *clusterer, hop_zone zone, hop_position *at)
{
    hop_zone_head who = head_of((const hop_predictive *)clusterer, zone);
    if (at)
        *at = who.at;
    return who.head;
}

bool hop_predictive_member(const hop_clusterer *clusterer, hop_node_id id, hop_zone_member *member)
{
    return hop_roll_find(&((const hop_predictive *)clusterer)->roll, clusterer->node, id, member);
}

bool hop_predictive_zone_of(const hop_clusterer *clusterer, hop_node_id id, hop_zone *zone)
{
    const hop_predictive *self = (const hop_predictive *)clusterer;
    hop_zone_member member;
    if (hop_predictive_member(clusterer, id, &member) && member.present)
        return hop_predictive_leads(clusterer, zone);
    const hop_zone_news *news = hop_gateway_listing(&self->gateway, clusterer->node, id);
    if (news)
        *zone = news->who.zone;
    return news != NULL;
}

hop_node_id hop_predictive_next_hop(const hop_clusterer *clusterer, hop_node_id to)
{
    const hop_predictive *self = (const hop_predictive *)clusterer;
    if (hop_neighbours_usable(&clusterer->node->neighbours, to))
        return to;
    const hop_seat_in_zone *seat = hop_seats_under(&self->seats, to);
    return seat ? hop_seat_next_hop(&self->seats, seat)
                : hop_trails_next_hop(&self->trails, clusterer->node, to);
}
