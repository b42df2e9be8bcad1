/* Learns the neighbours' claims, settles clashes, and writes this node's own. */
#include "mac/claims.h"

#include "core/numeric.h"
#include "mac/hello.h"
#include "mac/reservation.h"

enum {
    UNANSWERED_FRAMES = 3,
    BINDING_QUALITY = 2, /* 3 dB, a little above where qpsk-1/2 fails */
};

bool hop_claims_bind(const hop_neighbour *neighbour)
{
    return neighbour->in.quality.quality >= BINDING_QUALITY;
}

/* The slots that a loses to b: young yields to firm, and between equals the higher id yields. */
static hop_slots yielded(hop_node_id a_id, hop_claims a, hop_node_id b_id, hop_claims b)
{
    hop_slots ties = (a.firm & b.firm) | (a.young & b.young);
    return (a.young & b.firm) | (a_id > b_id ? ties : 0);
}

static bool hears(const hop_neighbour *listener, hop_node_id id)
{
    for (unsigned i = 0; i < listener->link_count; i++)
        if (listener->links[i].node == id)
            return true;
    return false;
}

/*
 * The same between two neighbours. A claim that this node has passed on is not taken back, unless
 * the two hear each other, and so settle it by id themselves.
 */
static hop_slots yielded_between(const hop_neighbour *a, const hop_neighbour *b)
{
    hop_slots by_order = a->claims.young & b->claims.young & (a->late ^ b->late);
    if (by_order && hears(a, b->id) && hears(b, a->id))
        by_order = 0;
    hop_slots slots =
        (yielded(a->id, a->claims, b->id, b->claims) & ~by_order) | (by_order & a->late);
    bool binding = hop_claims_bind(a) && hop_claims_bind(b);
    return binding ? slots : slots & ~(a->claims.firm & b->claims.firm);
}

static void contest(hop_mac *mac, hop_neighbour *neighbour, hop_slots slots)
{
    neighbour->contested |= slots;
    mac->reservations.objections_due |= slots != 0;
}

static void settle_clashes(hop_mac *mac, hop_neighbour *sender)
{
    hop_node_id self = mac->config.id;
    sender->contested = 0;
    for (unsigned i = 0; i < mac->neighbours.count; i++) {
        hop_neighbour *other = mac->neighbours.entries[i];
        if (other == sender)
            continue;
        contest(mac, sender, yielded_between(sender, other));
        contest(mac, other, yielded_between(other, sender));
    }
    hop_claims own = mac->reservations.claims;
    if (!hop_claims_bind(sender))
        own.firm &= ~sender->claims.firm;
    /* A node that cannot hear an objection keeps its slots. */
    if (!sender->hears_us) {
        hop_slots movable = hop_claims_bind(sender) ? hop_claimed(own) : own.young;
        hop_reservation_vacate(mac, movable & hop_claimed(sender->claims));
        return;
    }
    contest(mac, sender, yielded(sender->id, sender->claims, self, own));
    hop_reservation_vacate(mac, yielded(self, own, sender->id, sender->claims));
}

static void learn(hop_mac *mac, hop_neighbour *sender, hop_claims claims)
{
    const hop_slot_plan *plan = &mac->config.plan;
    hop_claims old = sender->claims;
    if (!(hop_claimed(claims) | claims.nearby | hop_claimed(old) | old.nearby))
        return;
    hop_slots reservable = hop_all_slots(plan) & ~hop_open_slots(plan);
    claims.firm &= reservable;
    claims.young &= reservable & ~claims.firm;
    claims.nearby &= reservable;
    sender->claims = claims;
    hop_slots gained = hop_claimed(claims) & ~hop_claimed(old);
    hop_slots promised = mac->reservations.passed_on & mac->reservations.claims.nearby;
    sender->late = (sender->late | (gained & promised)) & claims.young;
    sender->feeding = gained ? gained : sender->feeding & hop_claimed(claims);
    if (hop_claimed(claims) != hop_claimed(old) || claims.nearby != old.nearby)
        hop_reservation_survey(mac);
    settle_clashes(mac, sender);
}

/*
 * A link in use is known to have broken long before the neighbour is forgotten: it has stopped
 * answering, or it was sending to this node and has now missed a hello too.
 */
static hop_time lapses_at(const hop_mac *mac, const hop_neighbour *neighbour)
{
    if (!(hop_claimed(neighbour->claims) | neighbour->claims.nearby))
        return HOP_NEVER;
    if (neighbour->doubted)
        return neighbour->heard_at + hop_mac_frames(mac, UNANSWERED_FRAMES);
    unsigned crowd = HOP_MAX(neighbour->link_count, mac->neighbours.count);
    hop_time hello_interval = hop_mac_frames(mac, hop_hello_settled_frames(crowd));
    bool was_sending = neighbour->heard_at < neighbour->addressed_at + hello_interval;
    return was_sending ? neighbour->heard_at + hello_interval * 5 / 4 : HOP_NEVER;
}

void hop_claims_chores(hop_mac *mac)
{
    for (unsigned i = 0; i < mac->neighbours.count; i++) {
        hop_neighbour *neighbour = mac->neighbours.entries[i];
        if (hop_mac_reached(mac, lapses_at(mac, neighbour)))
            learn(mac, neighbour, (hop_claims){0});
    }
}

void hop_claims_hear(hop_mac *mac, hop_neighbour *sender, const hop_frame *frame)
{
    if (frame->has_claims || frame->has_hello) {
        sender->claims_at = mac->now;
        learn(mac, sender, frame->claims);
    }
    for (unsigned i = 0; i < frame->objection_count; i++)
        if (frame->objections[i].to == mac->config.id)
            hop_reservation_vacate(mac, frame->objections[i].slots);
    hop_mac_wake_at(mac, lapses_at(mac, sender));
}

bool hop_claims_are_due(const hop_mac *mac)
{
    return mac->reservations.announcement_due || mac->reservations.objections_due;
}

static void write_objections(hop_mac *mac, hop_frame_writer *frame)
{
    for (unsigned i = 0; i < mac->neighbours.count; i++) {
        hop_neighbour *neighbour = mac->neighbours.entries[i];
        if (neighbour->contested &&
            !hop_frame_add_objection(frame, (hop_objection){neighbour->id, neighbour->contested}))
            return;
        neighbour->contested = 0;
    }
    mac->reservations.objections_due = false;
}

bool hop_claims_write(hop_mac *mac, hop_frame_writer *frame, bool for_hello, bool shared_slot)
{
    hop_reservations *own = &mac->reservations;
    /* A reserved slot may be the very one in dispute. */
    if (own->objections_due && shared_slot)
        write_objections(mac, frame);
    /* Claims passed on without the objections to them would be taken for consent. */
    if (own->objections_due)
        return false;
    bool any = hop_claimed(own->claims) | own->claims.nearby;
    bool news = own->announcement_due || mac->now < own->repeat_until;
    if (!news && !(for_hello && any))
        return !any;
    if (!hop_frame_add_claims(frame, own->claims))
        return false;
    own->passed_on = own->claims.nearby;
    if (shared_slot)
        hop_reservation_on_announced(mac);
    return true;
}
