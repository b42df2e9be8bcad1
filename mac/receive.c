/* The network layer hears of a link's change before it hears of the packets that came with it. */
#include "mac/receive.h"

#include "mac/access.h"
#include "mac/claims.h"
#include "mac/delivery.h"
#include "mac/hello.h"
#include "mac/links.h"
#include "mac/probation.h"
#include "mac/reach.h"
#include "mac/stretch.h"

static bool decode(hop_mac *mac, const hop_reception *reception, hop_frame *frame)
{
    bool extra_lost = reception->had_extra && reception->layers.extra.size == 0;
    if (reception->layers.base.size == 0 || (extra_lost && !mac->config.merging)) {
        mac->counters[HOP_COUNTER_BURSTS_DAMAGED]++;
        hop_reach_on_damaged(mac, reception);
        return false;
    }
    if (!hop_frame_decode(reception->layers, frame) || frame->header.sender == mac->config.id) {
        mac->counters[HOP_COUNTER_BAD_FRAMES]++;
        return false;
    }
    return true;
}

static void emit_heard(const hop_mac *mac, const hop_reception *reception, hop_node_id sender)
{
    hop_mac_emit(mac, (hop_event){.kind = HOP_EVENT_BURST_HEARD,
                                  .peer = sender,
                                  .burst = {.start = reception->start,
                                            .duration = reception->duration,
                                            .mode = reception->mode,
                                            .snr_db = reception->snr_db,
                                            .had_extra = reception->had_extra,
                                            .extra_passed = reception->layers.extra.size > 0,
                                            .base_count = reception->base_count,
                                            .extra_count = reception->extra_count,
                                            .layers = reception->layers}});
}

/* The sender is NULL when the time came from a pulse. */
static void take_up_new_time(hop_mac *mac, const hop_neighbour *sender)
{
    for (unsigned i = 0; i < mac->neighbours.count; i++)
        mac->neighbours.entries[i]->clock.in_step = mac->neighbours.entries[i] == sender;
    mac->counters[HOP_COUNTER_TIME_ADOPTIONS]++;
    mac->access.has_turn = false;
    hop_hello_restart(mac, mac->now);
}

static void keep_time(hop_mac *mac, hop_neighbour *sender, const hop_frame *frame, hop_time arrival)
{
    /* An echo that comes before this node has sent anything is of an earlier life. */
    for (unsigned i = 0; i < frame->echo_count; i++)
        if (frame->echoes[i].to == mac->config.id && mac->has_sent)
            hop_slot_clock_range(&mac->clock, &sender->clock, frame->echoes[i].reading, arrival);
    hop_timing timing =
        hop_slot_clock_hear(&mac->clock, &sender->clock, frame, arrival, mac->neighbours.count);
    if (timing == HOP_TIMING_APART)
        hop_hello_hasten(mac);
    if (timing == HOP_TIMING_ADOPTED)
        take_up_new_time(mac, sender);
}

void hop_receive_pulse(hop_mac *mac, hop_time edge, uint32_t second)
{
    if (hop_slot_clock_pulse(&mac->clock, edge, second))
        take_up_new_time(mac, NULL);
}

static void take_acks(hop_mac *mac, hop_neighbour *sender, const hop_frame *frame)
{
    for (unsigned i = 0; i < frame->ack_count; i++) {
        if (frame->acks[i].to != mac->config.id)
            continue;
        hop_delivery_on_ack(mac, sender, &frame->acks[i]);
        hop_links_on_reply(mac, sender, &frame->acks[i]);
    }
}

static const hop_piece *first_for(const hop_frame *frame, hop_node_id node)
{
    for (unsigned i = 0; i < frame->piece_count; i++)
        if (frame->pieces[i].to == node)
            return &frame->pieces[i];
    return NULL;
}

/* Returns whether every piece for this node was kept. */
static bool take_pieces(hop_mac *mac, hop_neighbour *sender, const hop_frame *frame)
{
    bool kept = true;
    for (unsigned i = 0; i < frame->piece_count; i++) {
        const hop_piece *piece = &frame->pieces[i];
        if (piece->to != mac->config.id && piece->to != HOP_EVERYONE)
            continue;
        hop_arrival arrival = {.from = sender->id, .to_everyone = piece->to == HOP_EVERYONE};
        hop_intake intake = hop_inbox_take(&sender->inbox, piece, &arrival.layers);
        if (intake == HOP_INTAKE_PACKET)
            hop_mac_notify(mac, &(hop_notice){.kind = HOP_NOTICE_PACKET, .packet = arrival});
        mac->counters[HOP_COUNTER_DUPLICATES] += intake == HOP_INTAKE_DUPLICATE;
        kept &= intake != HOP_INTAKE_NO_ROOM;
    }
    return kept;
}

/* Where a circuit arrives is the best guide to where its next hop should be. */
static void note_feeding(hop_mac *mac, hop_neighbour *sender, hop_time arrival)
{
    hop_slots slot = hop_slot_bit(&mac->config.plan, hop_slot_nearest(&mac->clock, arrival));
    if (!(slot & sender->claims.firm))
        return;
    hop_access_on_call(mac);
    hop_probation_on_call(mac);
    if (!sender->claims.young)
        sender->feeding = slot;
}

static void take_burst(hop_mac *mac, const hop_reception *reception)
{
    hop_frame frame;
    bool decoded = decode(mac, reception, &frame);
    emit_heard(mac, reception, decoded ? frame.header.sender : HOP_NOBODY);
    hop_neighbour *sender = decoded ? hop_links_hear(mac, &frame, reception) : NULL;
    if (!sender)
        return;
    keep_time(mac, sender, &frame, reception->start);
    if (frame.has_hello)
        hop_hello_hear(mac, sender, &frame.hello);
    take_acks(mac, sender, &frame);
    const hop_piece *addressed = first_for(&frame, mac->config.id);
    if (addressed) {
        hop_links_on_addressed(mac, sender);
        note_feeding(mac, sender, reception->start);
    }
    if (addressed && frame.boost_db > 0)
        hop_stretch_on_boosted(mac, sender, reception->snr_db - (float)frame.boost_db);
    hop_links_publish(mac, sender);
    hop_claims_hear(mac, sender, &frame);
    if (frame.has_hello)
        hop_hello_publish(mac, sender, frame.hello.fields);
    if (take_pieces(mac, sender, &frame) && addressed)
        hop_inbox_note_burst(&sender->inbox, addressed->burst_number);
}

void hop_receive(hop_mac *mac, const hop_reception *reception)
{
    if (!mac->config.key || reception->layers.base.size == 0) {
        take_burst(mac, reception);
        return;
    }
    hop_seal_buffer plain;
    hop_reception opened = *reception;
    hop_seal_verdict verdict = hop_seal_open(&mac->seal, opened.start, &opened.layers, &plain);
    mac->counters[HOP_COUNTER_LAYERS_FORGED] +=
        verdict == HOP_SEAL_FORGED || verdict == HOP_SEAL_EXTRA_FORGED;
    mac->counters[HOP_COUNTER_BURSTS_REPLAYED] += verdict == HOP_SEAL_REPLAYED;
    mac->counters[HOP_COUNTER_TABLE_FULL] += verdict == HOP_SEAL_NO_ROOM;
    if (opened.layers.base.size)
        take_burst(mac, &opened);
    else
        emit_heard(mac, reception, HOP_NOBODY);
}
