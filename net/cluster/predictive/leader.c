/*
 * A leader's side: how a node comes to lead a zone, what it announces, and how it hands over.
 * A head stays in office until its successor is heard, so a planned change leaves no gap.
 */
#include "net/cluster/predictive/state.h"

#include "core/numeric.h"

static bool is_inside(const hop_node *node, hop_zone zone)
{
    hop_sighting own = hop_foresight_self(node->foresight);
    return own.has_fix && hop_zone_holds(node->settings.grid, zone, own.motion.at);
}

static bool is_leaving(const hop_node *node, hop_zone zone)
{
    return hop_foresight_stay_in(node->foresight, zone).seconds <= hop_leaving_seconds(node);
}

static uint16_t merit_in(const hop_node *node, hop_zone zone)
{
    double grid = node->settings.grid;
    hop_position at = hop_foresight_self(node->foresight).motion.at;
    return hop_merit(hop_foresight_stay_in(node->foresight, zone), hop_leaving_seconds(node),
                     hop_distance(at, hop_zone_centre(grid, zone)), hop_zone_radius(grid));
}

uint16_t hop_leader_merit(const hop_predictive *self, hop_zone zone)
{
    const hop_node *node = self->base.node;
    bool stands =
        self->term.post != HOP_POST_HEAD && is_inside(node, zone) && !is_leaving(node, zone);
    return stands ? merit_in(node, zone) : HOP_NO_MERIT;
}

static void name_deputies(const hop_term *term, const hop_node *node, const hop_shortlist *members,
                          hop_announcement *own)
{
    /* Until the members have joined, the deputies are those that came with the office. */
    bool is_new = hop_node_within(node, term->began, HOP_FRAMES_ZONE_JOIN);
    for (size_t i = 0; i < HOP_ZONE_DEPUTIES; i++) {
        if (term->saying == HOP_ZONE_SUCCESSOR)
            own->deputies[i] = hop_shortlist_at(&term->bids, i + 1);
        else if (is_new && term->deputies[0] != HOP_NOBODY)
            own->deputies[i] = term->deputies[i];
        else
            own->deputies[i] = hop_shortlist_at(members, i);
    }
    if (term->saying == HOP_ZONE_SUCCESSOR)
        own->other = hop_shortlist_at(&term->bids, 0);
    else
        own->other = is_new ? term->predecessor : HOP_NOBODY;
}

static void announce(hop_predictive *self)
{
    hop_node *node = self->base.node;
    hop_term *term = &self->term;
    self->serial++;
    hop_announcement own = {
        .type = term->saying,
        .from = {term->zone, node->id, hop_foresight_self(node->foresight).motion.at},
        .serial = self->serial,
        .relay = {node->id, self->serial},
        .acting = term->post == HOP_POST_CONVENER,
        .established = hop_office_election_is_over(&self->office, node),
        .merit = merit_in(node, term->zone),
        .stay_seconds = hop_foresight_stay_in(node->foresight, term->zone).seconds};
    hop_shortlist members;
    hop_roll_call(&self->roll, node, &own.roster, &members);
    name_deputies(term, node, &members, &own);
    hop_gateway_list(&self->gateway, node, &own);
    hop_seats_announce(&self->seats, &own);

    /* Never late, since the deputies count intervals; a little early, to fall out of step. */
    int frames = term->saying == HOP_ZONE_HELLO ? HOP_FRAMES_ZONE_HELLO : HOP_FRAMES_ZONE_AGAIN;
    frames -= HOP_FRAMES_ZONE_REVIEW + (int)hop_random_below(&node->random, HOP_FRAMES_ZONE_REVIEW);
    term->announce_at = hop_node_after(node, frames);
}

static void say(hop_predictive *self, hop_zone_message_type type)
{
    self->term.saying = type;
    self->term.since = self->base.node->now;
    if (type == HOP_ZONE_CHANGEOVER)
        self->term.bids.count = 0;
    announce(self);
}

static void step_down(hop_predictive *self)
{
    hop_node *node = self->base.node;
    hop_seat_in_zone *seat = hop_seats_under(&self->seats, node->id);
    if (seat)
        hop_seats_leave(&self->seats, seat);
    hop_roll_dismiss(&self->roll, node);
    self->term.post = HOP_POST_NONE;
}

static void begin_term(hop_predictive *self, hop_post post, hop_zone zone, hop_node_id predecessor,
                       hop_node_id first, hop_node_id second)
{
    self->term = (hop_term){.post = post,
                            .zone = zone,
                            .began = self->base.node->now,
                            .predecessor = predecessor,
                            .deputies = {first, second}};
    say(self, post == HOP_POST_HEAD ? HOP_ZONE_HELLO : HOP_ZONE_CHANGEOVER);
}

void hop_leader_on_announcement(hop_predictive *self, const hop_announcement *heard)
{
    hop_node *node = self->base.node;
    hop_zone zone = heard->from.zone;
    if (heard->acting)
        self->call_heard = node->now;
    if (self->term.post != HOP_POST_NONE && hop_zone_equal(zone, self->term.zone))
        step_down(self);
    if (heard->type == HOP_ZONE_SUCCESSOR && heard->other == node->id &&
        self->term.post != HOP_POST_HEAD && is_inside(node, zone)) {
        node->counters[HOP_COUNTER_HEAD_HANDOVERS] += !heard->acting;
        begin_term(self, HOP_POST_HEAD, zone, heard->from.head, heard->deputies[0],
                   heard->deputies[1]);
    }
}

void hop_leader_on_letter(hop_predictive *self, const hop_zone_letter *letter)
{
    hop_node *node = self->base.node;
    hop_term *term = &self->term;
    if (letter->type == HOP_ZONE_NEWS)
        hop_gateway_note(&self->gateway, node, &letter->news, &letter->roster, false);
    else if (letter->type == HOP_ZONE_BID && term->saying == HOP_ZONE_CHANGEOVER)
        hop_shortlist_add(&term->bids, (hop_bid){letter->origin, letter->merit});
    else if (letter->type != HOP_ZONE_BID && term->post == HOP_POST_HEAD)
        hop_roll_hear(&self->roll, node, term->zone, letter);
}

static void count_bids(hop_predictive *self)
{
    hop_node *node = self->base.node;
    hop_term *term = &self->term;
    hop_shortlist *bids = &term->bids;
    if (term->post == HOP_POST_HEAD) {
        say(self,
            bids->count && is_leaving(node, term->zone) ? HOP_ZONE_SUCCESSOR : HOP_ZONE_HELLO);
        return;
    }
    hop_shortlist_add(bids, (hop_bid){node->id, merit_in(node, term->zone)});
    if (hop_shortlist_at(bids, 0) == node->id)
        begin_term(self, HOP_POST_HEAD, term->zone, HOP_NOBODY, hop_shortlist_at(bids, 1),
                   hop_shortlist_at(bids, 2));
    else
        say(self, HOP_ZONE_SUCCESSOR);
}

static void lead(hop_predictive *self)
{
    hop_node *node = self->base.node;
    const hop_term *term = &self->term;
    if (!hop_node_within(node, term->since, HOP_FRAMES_ZONE_BIDDING)) {
        if (term->saying == HOP_ZONE_CHANGEOVER)
            count_bids(self);
        else if (term->saying == HOP_ZONE_SUCCESSOR || is_leaving(node, term->zone))
            say(self, HOP_ZONE_CHANGEOVER);
    }
    if (node->now >= term->announce_at)
        announce(self);
}

static bool deputise(hop_predictive *self)
{
    static const int waits[] = {HOP_FRAMES_ZONE_FIRST_DEPUTY, HOP_FRAMES_ZONE_SECOND_DEPUTY};
    hop_node *node = self->base.node;
    for (size_t i = 0; i < self->seats.count; i++) {
        const hop_seat_in_zone *seat = &self->seats.seats[i];
        const hop_announcement *last = &seat->last;
        for (size_t rank = 0; rank < HOP_ZONE_DEPUTIES; rank++) {
            if (last->deputies[rank] != node->id ||
                hop_node_within(node, seat->heard, waits[rank]) ||
                hop_leader_merit(self, last->from.zone) == HOP_NO_MERIT)
                continue;
            node->counters[HOP_COUNTER_HEAD_TAKEOVERS]++;
            begin_term(self, HOP_POST_HEAD, last->from.zone, last->from.head,
                       rank == 0 ? last->deputies[1] : HOP_NOBODY, HOP_NOBODY);
            return true;
        }
    }
    return false;
}

/* The node's greatest merit in any zone, and that zone. */
static uint16_t best_zone(const hop_predictive *self, hop_zone *best)
{
    const hop_node *node = self->base.node;
    hop_zone zones[HOP_ZONES_AT_MAX];
    size_t count =
        hop_zones_at(node->settings.grid, hop_foresight_self(node->foresight).motion.at, zones);
    uint16_t most = HOP_NO_MERIT;
    for (size_t i = 0; i < count; i++) {
        uint16_t merit = hop_leader_merit(self, zones[i]);
        if (merit > most) {
            most = merit;
            *best = zones[i];
        }
    }
    return most;
}

static bool has_company(const hop_node *node, hop_zone zone)
{
    for (size_t i = 0; i < node->neighbours.count; i++) {
        const hop_neighbour *neighbour = node->neighbours.entries[i];
        const hop_sighting *seen = &neighbour->sighting;
        if (hop_neighbour_is_switch(neighbour) &&
            (!seen->has_fix || hop_zone_holds(node->settings.grid, zone, seen->motion.at)))
            return true;
    }
    return false;
}

/* With no head at all, a node calls an election. If it is alone, or none comes of it, it serves. */
static void fill_vacancy(hop_predictive *self)
{
    hop_node *node = self->base.node;
    if (hop_node_within(node, self->head_heard, HOP_FRAMES_ZONE_CONVENE) ||
        hop_node_within(node, self->call_heard, HOP_FRAMES_ZONE_OVERDUE))
        return;
    hop_zone zone = {0};
    if (best_zone(self, &zone) == HOP_NO_MERIT)
        return;
    if (has_company(node, zone))
        begin_term(self, HOP_POST_CONVENER, zone, HOP_NOBODY, HOP_NOBODY, HOP_NOBODY);
    else if (!hop_node_within(node, self->head_heard, HOP_FRAMES_ZONE_ALONE))
        begin_term(self, HOP_POST_HEAD, zone, HOP_NOBODY, HOP_NOBODY, HOP_NOBODY);
}

void hop_leader_review(hop_predictive *self)
{
    if (self->term.post != HOP_POST_NONE && !is_inside(self->base.node, self->term.zone))
        step_down(self);
    if (self->term.post != HOP_POST_NONE)
        lead(self);
    else if (!deputise(self))
        fill_vacancy(self);
}
