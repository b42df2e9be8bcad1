/* A member's side: it joins, bids, reports ever more seldom, and says when it has left. */
#include "net/cluster/predictive/state.h"

#include "core/numeric.h"

bool hop_membership_may_sit(const hop_predictive *self, hop_zone zone)
{
    const hop_node *node = self->base.node;
    hop_sighting own = hop_foresight_self(node->foresight);
    return !own.has_fix || hop_zone_holds(node->settings.grid, zone, own.motion.at);
}

static hop_zone_letter letter_for(const hop_predictive *self, const hop_seat_in_zone *seat,
                                  hop_zone_message_type type)
{
    return (hop_zone_letter){.type = type,
                             .leader = hop_seat_leader(seat),
                             .origin = self->base.node->id,
                             .merit = hop_leader_merit(self, seat->last.from.zone)};
}

static hop_zone_report describe_self(const hop_predictive *self, hop_zone zone)
{
    const hop_node *node = self->base.node;
    hop_zone_report report = {.gateway = hop_gateway_serves(&self->gateway, node, zone),
                              .sighting = hop_foresight_self(node->foresight),
                              .stay_seconds = HOP_STAY_PRIOR.seconds};
    if (report.sighting.has_fix) {
        report.stay_seconds = hop_membership_may_sit(self, zone)
                                  ? hop_foresight_stay_in(node->foresight, zone).seconds
                                  : 0;
        report.has_outlook = true;
        report.outlook = hop_foresight_outlook(node->foresight);
    }
    return report;
}

/* Twice the last interval, but not past the end of its own stay or its head's. */
static int stretched(const hop_node *node, const hop_seat_in_zone *seat, double stay_seconds)
{
    double stay = fmin(stay_seconds, seat->last.stay_seconds) / hop_to_seconds(node->frame);
    double frames = fmin(2 * seat->reporting.frames, stay);
    return (int)HOP_CLAMP(frames, HOP_FRAMES_ZONE_REPORT, HOP_FRAMES_ZONE_REPORT_MAX);
}

/* An outlook goes again shortly before it runs out, and when what comes next has changed. */
static bool is_outlook_due(const hop_node *node, const hop_reporting *told, hop_zone foretold)
{
    hop_time runs_out = told->outlook_sent + HOP_OUTLOOK_SECONDS * HOP_SECOND;
    return hop_node_after(node, HOP_FRAMES_ZONE_REPORT_MAX + HOP_FRAMES_ZONE_GRACE) >= runs_out ||
           !hop_zone_equal(foretold, told->foretold);
}

static void report(hop_predictive *self, hop_seat_in_zone *seat, hop_zone_message_type type)
{
    hop_node *node = self->base.node;
    hop_reporting *told = &seat->reporting;
    hop_zone_letter letter = letter_for(self, seat, type);
    hop_zone_report *own = &letter.report;
    *own = describe_self(self, seat->last.from.zone);
    int frames =
        type == HOP_ZONE_JOIN ? HOP_FRAMES_ZONE_REPORT : stretched(node, seat, own->stay_seconds);
    own->next_seconds = hop_to_seconds(frames * node->frame);
    hop_zone foretold = own->outlook.count ? own->outlook.steps[0].zone : own->outlook.zone;
    own->has_outlook &=
        type == HOP_ZONE_JOIN || own->stay_seconds == 0 || is_outlook_due(node, told, foretold);
    if (!hop_seat_send(&self->seats, seat, &letter))
        return;
    *told = (hop_reporting){.sent = node->now,
                            .due = hop_node_after(node, frames),
                            .outlook_sent = own->has_outlook ? node->now : told->outlook_sent,
                            .frames = frames,
                            .way = seat->pulse.way,
                            .stood = letter.merit != HOP_NO_MERIT,
                            .foretold = foretold};
}

void hop_membership_on_announcement(hop_predictive *self, hop_seat_in_zone *seat)
{
    if (seat->last.type == HOP_ZONE_HELLO)
        hop_gateway_pass_news(&self->gateway, &self->seats, seat);
    if (seat->last.type != HOP_ZONE_CHANGEOVER)
        return;
    seat->reporting.frames = 0;
    hop_zone_letter bid = letter_for(self, seat, HOP_ZONE_BID);
    if (bid.merit != HOP_NO_MERIT)
        hop_seat_send(&self->seats, seat, &bid);
}

/* The head needs to know of a new way back, and of a deputy that could no longer serve. */
static bool has_news(const hop_predictive *self, const hop_seat_in_zone *seat)
{
    const hop_reporting *told = &seat->reporting;
    return told->way != seat->pulse.way ||
           (told->stood && hop_leader_merit(self, seat->last.from.zone) == HOP_NO_MERIT);
}

static void keep_in_touch(hop_predictive *self, hop_seat_in_zone *seat)
{
    hop_node *node = self->base.node;
    const hop_reporting *told = &seat->reporting;
    if (hop_node_within(node, told->sent, HOP_FRAMES_ZONE_HELLO) ||
        hop_seat_next_hop(&self->seats, seat) == HOP_NOBODY)
        return;
    if (!hop_zone_roster_has(&seat->last.roster, node->id) || told->sent == HOP_LONG_AGO) {
        if (!hop_node_within(node, told->sent, HOP_FRAMES_ZONE_JOIN))
            report(self, seat, HOP_ZONE_JOIN);
    } else if (node->now >= told->due || has_news(self, seat)) {
        report(self, seat, HOP_ZONE_REPORT);
    }
}

void hop_membership_review(hop_predictive *self)
{
    hop_node *node = self->base.node;
    hop_seats *seats = &self->seats;
    for (size_t i = seats->count; i-- > 0;) {
        hop_seat_in_zone *seat = &seats->seats[i];
        if (!seat->last.acting)
            self->head_heard = hop_later(self->head_heard, seat->heard);
        if (hop_seat_leader(seat) == node->id)
            continue;
        bool has_head = hop_seat_has_head(seats, seat);
        if (!hop_membership_may_sit(self, seat->last.from.zone)) {
            if (has_head)
                report(self, seat, HOP_ZONE_REPORT);
            hop_seats_leave(seats, seat);
        } else if (has_head) {
            keep_in_touch(self, seat);
        } else if (!hop_node_within(node, seat->heard, HOP_FRAMES_ZONE_CONVENE)) {
            hop_seats_leave(seats, seat);
        }
    }
}
