/* Keeps each link's state, and the replies that carry acknowledgements, warnings and probes. */
#include "mac/links.h"

#include "core/numeric.h"
#include "mac/access.h"
#include "mac/delivery.h"
#include "mac/hello.h"
#include "mac/probation.h"
#include "mac/reach.h"
#include "mac/reservation.h"
#include "mac/stretch.h"

enum {
    SILENT_HELLOS = 6, /* so many lost running is one chance in a million, at 10% loss */
    IN_USE_FRAMES = 50,
    PROBE_FRAMES = 3,
    WARNING_REPEATS = 2, /* every later acknowledgement and hello carries it too */
};

hop_time hop_links_hellos_missed_at(const hop_mac *mac, const hop_neighbour *neighbour,
                                    unsigned hellos)
{
    unsigned crowd = HOP_MAX(neighbour->link_count, mac->neighbours.count);
    return neighbour->heard_at + hop_mac_frames(mac, hellos * hop_hello_settled_frames(crowd));
}

static hop_time given_up_at(const hop_mac *mac, const hop_neighbour *neighbour)
{
    return hop_links_hellos_missed_at(mac, neighbour, SILENT_HELLOS);
}

static void owe_reply(hop_mac *mac, hop_neighbour *neighbour, hop_time due)
{
    neighbour->reply.due = hop_earlier(neighbour->reply.due, due);
    mac->replies_at = hop_earlier(mac->replies_at, due);
}

static bool same_quality(hop_link_quality a, hop_link_quality b)
{
    return a.quality == b.quality && a.weak == b.weak;
}

static void publish(hop_mac *mac, hop_neighbour *neighbour, hop_link_state state)
{
    hop_link old = neighbour->published;
    hop_link link = {neighbour->id, state, neighbour->in.quality, neighbour->out};
    if (state == old.state && same_quality(link.in, old.in) && same_quality(link.out, old.out))
        return;
    neighbour->published = link;
    hop_mac_notify(mac, &(hop_notice){.kind = HOP_NOTICE_LINK, .link = link});
    if (old.state == HOP_LINK_UP && state != HOP_LINK_UP)
        hop_delivery_abandon(mac, neighbour);
    if (old.state != HOP_LINK_UP && state == HOP_LINK_UP)
        hop_hello_hasten(mac);
}

void hop_links_publish(hop_mac *mac, hop_neighbour *neighbour)
{
    publish(mac, neighbour, hop_neighbour_is_up(neighbour) ? HOP_LINK_UP : HOP_LINK_HEARD);
}

static void forget(hop_mac *mac, hop_neighbour *neighbour)
{
    publish(mac, neighbour, HOP_LINK_GONE);
    hop_neighbour_remove(&mac->neighbours, neighbour);
    mac->access.election_stale = true;
    hop_reservation_survey(mac);
}

static hop_neighbour *meet(hop_mac *mac, const hop_frame_header *header)
{
    hop_neighbour *neighbour = hop_neighbour_add(&mac->neighbours, header->sender);
    if (!neighbour) {
        mac->counters[HOP_COUNTER_TABLE_FULL]++;
        return NULL;
    }
    neighbour->incarnation = header->incarnation;
    neighbour->met_at = neighbour->probed_at = neighbour->clock.pulled_at = mac->now;
    neighbour->addressed_at = mac->now - hop_mac_frames(mac, IN_USE_FRAMES);
    neighbour->rate = hop_rate_start(&mac->config);
    neighbour->reply.due = HOP_NEVER;
    neighbour->outbox = hop_delivery_start(mac);
    mac->access.election_stale = true;
    neighbour->heard_at = mac->now;
    hop_mac_wake_at(mac, given_up_at(mac, neighbour));
    hop_hello_hasten(mac);
    return neighbour;
}

static void measure(hop_mac *mac, hop_neighbour *neighbour, const hop_reception *reception)
{
    bool was_weak = neighbour->in.quality.weak;
    hop_strength_hear(&neighbour->in, &mac->config, reception);
    neighbour->faint =
        hop_rate_is_marginal(&mac->config, reception->snr_db + (float)neighbour->rate.boost_db);
    if (was_weak || !neighbour->in.quality.weak)
        return;
    hop_mac_emit(mac, (hop_event){.kind = HOP_EVENT_LINK_WEAK,
                                  .peer = neighbour->id,
                                  .burst = {.start = reception->start}});
    if (mac->now < neighbour->addressed_at + hop_mac_frames(mac, IN_USE_FRAMES)) {
        neighbour->reply.repeats = WARNING_REPEATS;
        owe_reply(mac, neighbour, mac->now);
    }
}

/* Its hellos go on listing us for a while after it stops hearing us, so it has to be asked. */
static void probe(hop_mac *mac, hop_neighbour *neighbour)
{
    if (!neighbour->doubted || !neighbour->hears_us ||
        mac->now < neighbour->probed_at + hop_mac_frames(mac, PROBE_FRAMES))
        return;
    neighbour->probed_at = mac->now;
    neighbour->reply.asks = true;
    owe_reply(mac, neighbour, mac->now);
}

hop_neighbour *hop_links_hear(hop_mac *mac, const hop_frame *frame, const hop_reception *reception)
{
    const hop_frame_header *header = &frame->header;
    hop_reception plain = hop_stretch_unboosted(mac, reception, frame->boost_db);
    hop_neighbour *neighbour = hop_neighbour_find(&mac->neighbours, header->sender);
    if (neighbour && neighbour->incarnation != header->incarnation) {
        forget(mac, neighbour);
        neighbour = NULL;
    }
    bool worthwhile =
        hop_reach_is_worth_a_link(mac, header->sender, &plain) &&
        (frame->boost_db == 0 || plain.snr_db >= mac->config.plan.needed_snr_db[HOP_MODE_QPSK_1_2]);
    if (!neighbour && worthwhile && hop_probation_admits(mac, header))
        neighbour = meet(mac, header);
    if (!neighbour)
        return NULL;
    if (worthwhile) /* if not, the link lasts only while it is in use */
        neighbour->heard_at = mac->now;
    mac->access.election_stale |= header->load != neighbour->load;
    if (header->load > neighbour->load)
        hop_hello_hasten(mac);
    neighbour->load = header->load;
    measure(mac, neighbour, &plain);
    probe(mac, neighbour);
    return neighbour;
}

void hop_links_on_listed(hop_mac *mac, hop_neighbour *neighbour, hop_link_quality heard)
{
    neighbour->out = heard;
    /* A reply's finer figure stands for as long as it agrees with the level. */
    float snr_db = neighbour->rate.snr_db;
    if (hop_quality_of(snr_db, heard.quality) != heard.quality)
        snr_db = hop_quality_snr_db(heard.quality);
    hop_rate_on_report(&neighbour->rate, &mac->config, mac->now, snr_db);
}

void hop_links_on_reply(hop_mac *mac, hop_neighbour *neighbour, const hop_ack *ack)
{
    neighbour->hears_us = true;
    neighbour->heard_at = mac->now;
    neighbour->out.quality = hop_quality_of(ack->snr_db, neighbour->out.quality);
    neighbour->out.weak = ack->weak;
    hop_rate_on_report(&neighbour->rate, &mac->config, mac->now, ack->snr_db);
    if (ack->answers)
        neighbour->doubted = false;
    if (ack->asks) {
        neighbour->reply.answers = true;
        owe_reply(mac, neighbour, mac->now);
    }
}

void hop_links_on_addressed(hop_mac *mac, hop_neighbour *neighbour)
{
    if (!neighbour->hears_us) /* until it reports, the best guess is that the link is symmetric */
        hop_links_on_listed(mac, neighbour,
                            (hop_link_quality){neighbour->in.quality.quality, false});
    neighbour->hears_us = true;
    neighbour->addressed_at = neighbour->heard_at = mac->now;
    hop_access_on_traffic(mac);
    owe_reply(mac, neighbour, mac->now + hop_delivery_ack_hold(mac));
}

hop_mode hop_links_reply_mode(const hop_mac *mac, const hop_neighbour *neighbour, hop_mode mode)
{
    /* A node that only answers gets its reports from hellos, which a faint link no longer carries.
     */
    if (neighbour->faint)
        return HOP_MODE_BPSK_1_2;
    return hop_rate_bears(&neighbour->rate, &mac->config, mode)
               ? mode
               : hop_rate_robust_mode(&neighbour->rate);
}

static void write_reply(hop_mac *mac, hop_frame_writer *frame, hop_neighbour *neighbour)
{
    hop_reply *reply = &neighbour->reply;
    hop_ack ack = {.to = neighbour->id,
                   .snr_db = neighbour->in.snr_db,
                   .weak = neighbour->in.quality.weak,
                   .asks = reply->asks,
                   .answers = reply->answers,
                   .has_history = neighbour->inbox.has_history,
                   .latest = neighbour->inbox.latest,
                   .earlier = neighbour->inbox.earlier};
    if (!hop_frame_add_ack(frame, &ack))
        return;
    if (reply->repeats > 0)
        *reply =
            (hop_reply){.due = mac->now + mac->config.plan.lead, .repeats = reply->repeats - 1};
    else
        *reply = (hop_reply){.due = HOP_NEVER};
}

void hop_links_write_replies(hop_mac *mac, hop_frame_writer *frame, hop_mode mode)
{
    if (mac->replies_at == HOP_NEVER)
        return;
    mac->replies_at = HOP_NEVER;
    unsigned count = mac->neighbours.count;
    /* A random start, so that no neighbour is always the one left out for lack of room. */
    unsigned first = count ? hop_random_below(&mac->random, count) : 0;
    for (unsigned i = 0; i < count; i++) {
        hop_neighbour *neighbour = mac->neighbours.entries[(first + i) % count];
        if (neighbour->reply.due != HOP_NEVER && hop_links_reply_mode(mac, neighbour, mode) == mode)
            write_reply(mac, frame, neighbour);
        mac->replies_at = hop_earlier(mac->replies_at, neighbour->reply.due);
    }
}

void hop_links_chores(hop_mac *mac)
{
    for (unsigned i = mac->neighbours.count; i-- > 0;) {
        hop_neighbour *neighbour = mac->neighbours.entries[i];
        if (hop_mac_reached(mac, given_up_at(mac, neighbour))) {
            forget(mac, neighbour);
        } else if (hop_delivery_time_out(mac, neighbour)) {
            mac->counters[HOP_COUNTER_LINKS_UNANSWERED]++;
            neighbour->doubted = true;
            hop_links_publish(mac, neighbour);
        }
    }
}
