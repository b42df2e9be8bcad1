/* In a reserved slot its circuit goes first. In a shared slot the MAC's own records do. */
#include "mac/transmit.h"

#include "core/numeric.h"
#include "mac/access.h"
#include "mac/claims.h"
#include "mac/delivery.h"
#include "mac/hello.h"
#include "mac/links.h"
#include "mac/packing.h"
#include "mac/reach.h"
#include "mac/stretch.h"

enum {
    SPAN_LIMIT = 4, /* longer bursts save little more overhead, and lose more at a time */
    LISTED_LINK_BYTES_MAX = 4,
    CLAIMS_BYTES_MAX = 1 + 3 * HOP_SLOTS_MAX / 8,
};

hop_time hop_transmit_wanted_at(hop_mac *mac)
{
    if (hop_claims_are_due(mac) || hop_packing_first(mac, 0) || hop_stretch_wants_repeat(mac))
        return mac->now;
    return hop_earlier(mac->hello.due, mac->replies_at);
}

/* A packet's mode, slowed to qpsk-1/2, which all can overhear, when that holds the whole queue. */
static hop_mode payload_mode(const hop_mac *mac, const hop_queued *packet)
{
    hop_mode mode = packet ? hop_packing_mode(mac, packet) : HOP_MODE_QPSK_1_2;
    if (mode <= HOP_MODE_QPSK_1_2 || mode == HOP_MODE_LAYERED || mac->config.mode_is_fixed)
        return mode;
    size_t needed = HOP_FRAME_HEADER_BYTES + HOP_ACK_BYTES + hop_queue_waiting_bytes(&mac->queue);
    bool fits = needed <= mac->config.plan.room[HOP_MODE_QPSK_1_2][0].base_bytes;
    return fits ? HOP_MODE_QPSK_1_2 : mode;
}

/* Of a burst with the claims, and a hello that lists a neighbour or two. */
static size_t least_hello_bytes(const hop_mac *mac)
{
    hop_hello hello = {.stamp = hop_slot_clock_stamp(&mac->clock, mac->access.turn),
                       .fields = {mac->hello.fields, mac->hello.field_bytes}};
    hop_claims claims = mac->reservations.claims;
    size_t claims_bytes = hop_claimed(claims) | claims.nearby ? CLAIMS_BYTES_MAX : 0;
    return HOP_FRAME_HEADER_BYTES + claims_bytes + hop_hello_overhead(&hello, true) +
           LISTED_LINK_BYTES_MAX;
}

/* Long fields may leave no room in a slot of BPSK. */
static hop_mode hello_mode(const hop_mac *mac)
{
    hop_mode mode = hop_reach_hello_mode(mac);
    if (mode == HOP_MODE_QPSK_1_2 ||
        least_hello_bytes(mac) > mac->config.plan.room[mode][0].base_bytes)
        return HOP_MODE_QPSK_1_2;
    return mode;
}

static bool suits_hello(const hop_mac *mac, hop_mode mode)
{
    hop_mode wanted = hello_mode(mac);
    return mode == wanted || (wanted != HOP_MODE_BPSK_1_2 && hop_packing_reaches_all(mac, mode));
}

/* Slows a mode until everyone who is due a record can decode it. */
static hop_mode mode_for_records(const hop_mac *mac, hop_mode mode, bool shared)
{
    if (shared && hop_hello_is_overdue(mac))
        return hello_mode(mac);
    if (shared && hop_claims_are_due(mac) && !hop_packing_reaches_all(mac, mode))
        mode = hop_reach_broadcast_mode(mac);
    if (shared && hop_hello_is_due(mac) && !suits_hello(mac, mode))
        mode = HOP_MIN(mode, hello_mode(mac));
    for (unsigned i = 0; mac->replies_at <= mac->now && i < mac->neighbours.count; i++) {
        const hop_neighbour *neighbour = mac->neighbours.entries[i];
        if (neighbour->reply.due <= mac->now)
            mode = hop_links_reply_mode(mac, neighbour, mode);
    }
    return mode;
}

/* The adjacent slots that are this node's to use, as far as the queue needs them. */
static unsigned span_available(hop_mac *mac, int64_t slot, hop_mode mode)
{
    size_t bytes = HOP_FRAME_HEADER_BYTES + hop_queue_waiting_bytes(&mac->queue);
    unsigned span = 1;
    for (; span < SPAN_LIMIT && bytes > mac->config.plan.room[mode][span - 1].base_bytes; span++) {
        hop_right right = hop_access_right(mac, slot + span);
        if (right != HOP_RIGHT_ELECTED && right != HOP_RIGHT_RESERVED)
            break;
        /* A burst is made before its first slot, and a circuit's packet may come just in time. */
        hop_slots bit = hop_slot_bit(&mac->config.plan, slot + span);
        const hop_queued *owner = right == HOP_RIGHT_RESERVED ? hop_packing_first(mac, bit) : NULL;
        if (right == HOP_RIGHT_RESERVED &&
            (!owner ||
             (hop_packing_mode(mac, owner) == HOP_MODE_LAYERED && mode != HOP_MODE_LAYERED)))
            break;
    }
    return span;
}

static unsigned span_filled(const hop_slot_plan *plan, const hop_draft *draft)
{
    const hop_burst_room *room = plan->room[draft->mode];
    unsigned span = 1;
    while (draft->frame.base.size > room[span - 1].base_bytes ||
           draft->frame.extra.size > room[span - 1].extra_bytes)
        span++;
    return span;
}

static void fill_reserved(hop_mac *mac, hop_draft *draft, hop_slots own_slot)
{
    hop_packing_fill(mac, draft, own_slot);
    hop_links_write_replies(mac, &draft->frame, draft->mode);
    hop_packing_fill(mac, draft, 0);
    if (draft->frame.base.size > HOP_FRAME_HEADER_BYTES)
        hop_claims_write(mac, &draft->frame, false, false);
}

static void fill_shared(hop_mac *mac, hop_draft *draft, int64_t slot)
{
    hop_frame_writer *frame = &draft->frame;
    bool fit_for_hello = suits_hello(mac, draft->mode);
    bool to_all = fit_for_hello || hop_packing_reaches_all(mac, draft->mode);
    /* A backlog never leaves spare room, and its bursts are slowed until the hello has gone. */
    bool urgent = mac->access.advertised == HOP_LOAD_BACKLOG ? hop_hello_is_due(mac)
                                                             : hop_hello_is_overdue(mac);
    /* In a crowd the list would fill the burst, and the next turn is frames away. */
    bool replies_first =
        !urgent || (hop_mac_is_crowded(mac) && mac->access.advertised != HOP_LOAD_BACKLOG);
    if (replies_first)
        hop_links_write_replies(mac, frame, draft->mode);
    bool hello = fit_for_hello && hop_hello_is_welcome(mac);
    hello &= to_all && hop_claims_write(mac, frame, hello, true);
    if (hello && urgent)
        hello = !hop_hello_write(mac, frame, slot, true);
    if (!replies_first)
        hop_links_write_replies(mac, frame, draft->mode);
    hop_packing_fill(mac, draft, 0);
    if (hello)
        hop_hello_write(mac, frame, slot, hop_hello_is_due(mac) && frame->piece_count == 0);
}

static hop_frame_header make_header(hop_mac *mac, int64_t slot)
{
    if (!mac->has_sent) {
        /* The slot tells one life from the last, even with the same seed. */
        uint64_t life = hop_hash(hop_random_bits(&mac->random), (uint64_t)slot);
        mac->incarnation = (uint8_t)life;
        mac->broadcast_serial = (uint16_t)(life >> 8);
        mac->has_sent = true;
    }
    return (hop_frame_header){mac->config.id, mac->incarnation, hop_access_advertise(mac),
                              hop_slot_clock_is_copying(&mac->clock, mac->now)};
}

static uint8_t add_boost(hop_mac *mac, hop_draft *draft)
{
    unsigned boost_db = draft->may_boost ? hop_stretch_boost_db(mac, draft) : 0;
    if (boost_db == 0)
        return 0;
    draft->frame.base.capacity += HOP_BOOST_BYTES;
    hop_frame_add_boost(&draft->frame, boost_db);
    mac->counters[HOP_COUNTER_BURSTS_BOOSTED]++;
    return (uint8_t)boost_db;
}

static unsigned launch(hop_mac *mac, hop_draft *draft, int64_t slot, hop_slots own_slot)
{
    const hop_slot_plan *plan = &mac->config.plan;
    uint8_t boost_db = add_boost(mac, draft);
    unsigned span = span_filled(plan, draft);
    if (draft->mode == HOP_MODE_LAYERED && draft->frame.extra.size == 0 &&
        draft->frame.base.size <= plan->room[HOP_MODE_QPSK_1_2][span - 1].base_bytes)
        draft->mode = HOP_MODE_QPSK_1_2;
    hop_burst burst = {draft->start,
                       draft->mode,
                       {hop_written(&draft->frame.base), hop_written(&draft->frame.extra)},
                       boost_db};
    hop_time duration = span * plan->slot;
    for (unsigned i = 0; i < draft->addressee_count; i++)
        hop_delivery_on_sent(mac, draft->addressees[i], burst.start + duration, own_slot);
    if (mac->hello.sent_at == mac->now)
        hop_reach_on_hello_sent(mac, burst.mode);
    mac->counters[HOP_COUNTER_BURSTS_SENT]++;
    hop_seal_buffer sealed;
    if (mac->config.key)
        burst.layers = hop_seal_close(&mac->seal, burst.start, burst.layers, &sealed);
    mac->outputs.transmit(mac->outputs.context, &burst);
    hop_mac_emit(mac, (hop_event){.kind = HOP_EVENT_BURST_SENT,
                                  .peer = HOP_NOBODY,
                                  .burst = {.start = burst.start,
                                            .duration = duration,
                                            .mode = burst.mode,
                                            .control_only = !draft->has_payload,
                                            .layers = burst.layers,
                                            .slot = slot,
                                            .in_reserved_slot = own_slot != 0,
                                            .boost_db = boost_db}});
    return span;
}

/* False when the slot should stay empty. */
static bool choose_mode(hop_mac *mac, hop_right right, hop_slots own_slot, hop_mode *mode)
{
    if (right == HOP_RIGHT_NONE || (right == HOP_RIGHT_CONTENDED && !hop_hello_is_due(mac)))
        return false;
    const hop_queued *owner = own_slot ? hop_packing_first(mac, own_slot) : NULL;
    if (owner) {
        *mode = payload_mode(mac, owner);
        return true;
    }
    const hop_queued *first = hop_packing_first(mac, 0);
    *mode = mode_for_records(mac, payload_mode(mac, first), !own_slot);
    /* A young slot may yet turn out to be another's, so only its circuit risks it. */
    return !own_slot ||
           (own_slot & mac->reservations.claims.firm && (first || mac->replies_at <= mac->now));
}

unsigned hop_transmit(hop_mac *mac, int64_t slot)
{
    const hop_slot_plan *plan = &mac->config.plan;
    hop_right right = hop_access_right(mac, slot);
    hop_slots own_slot = right == HOP_RIGHT_RESERVED ? hop_slot_bit(plan, slot) : 0;
    hop_draft draft = {.start = hop_slot_start(&mac->clock, slot)};
    draft.may_boost = hop_stretch_grant(mac);
    hop_reach_survey(mac);
    bool safe = right == HOP_RIGHT_ELECTED || own_slot & mac->reservations.claims.firm;
    if (safe && !hop_packing_first(mac, 0))
        hop_stretch_repeat(mac);
    if (!choose_mode(mac, right, own_slot, &draft.mode))
        return 0;
    if (right == HOP_RIGHT_CONTENDED)
        draft.mode = hello_mode(mac);

    uint8_t base[HOP_LAYER_MAX], extra[HOP_LAYER_MAX];
    hop_burst_room room = plan->room[draft.mode][span_available(mac, slot, draft.mode) - 1];
    draft.frame = hop_frame_begin(hop_writer_on(base, HOP_MIN(room.base_bytes, sizeof base)),
                                  hop_writer_on(extra, HOP_MIN(room.extra_bytes, sizeof extra)),
                                  make_header(mac, slot));
    draft.frame.base.capacity -= draft.may_boost ? HOP_BOOST_BYTES : 0;
    if (right == HOP_RIGHT_RESERVED)
        fill_reserved(mac, &draft, own_slot);
    else if (right == HOP_RIGHT_ELECTED)
        fill_shared(mac, &draft, slot);
    else if (hop_claims_write(mac, &draft.frame, true, false))
        hop_hello_write(mac, &draft.frame, slot, true);
    return draft.frame.base.size > HOP_FRAME_HEADER_BYTES ? launch(mac, &draft, slot, own_slot) : 0;
}
