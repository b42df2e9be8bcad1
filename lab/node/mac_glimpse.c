#include "lab/node/mac_glimpse.h"

#include "lab/node/stage_layer.h"

static void note_sent(hop_mac_diary *diary, const hop_slot_plan *plan,
                      const hop_burst_summary *burst)
{
    for (int64_t i = 0; i < burst->duration / plan->slot; i++) {
        uint64_t place = (uint64_t)(burst->slot + i) % plan->slots_per_frame;
        diary->sent[place].start = burst->start + i * plan->slot;
        diary->sent[place].control_only = burst->control_only;
    }
}

void hop_mac_diary_on_event(hop_mac_diary *diary, const hop_slot_plan *plan, const hop_event *event)
{
    if (event->kind == HOP_EVENT_BURST_SENT)
        note_sent(diary, plan, &event->burst);
    else if (event->kind == HOP_EVENT_BURST_HEARD)
        diary->latest = (hop_glimpsed_burst){.from = event->peer,
                                             .mode = event->burst.mode,
                                             .snr_db = event->burst.snr_db,
                                             .had_extra = event->burst.had_extra,
                                             .extra_passed = event->burst.extra_passed};
}

void hop_mac_diary_on_notice(hop_mac_diary *diary, const hop_notice *notice)
{
    diary->latest.addressed |= notice->kind == HOP_NOTICE_PACKET && !notice->packet.to_everyone;
}

bool hop_mac_diary_on_symbols(hop_mac_diary *diary, const hop_message *message)
{
    hop_reader body = hop_reader_on(message->body);
    if (!hop_symbols_decode(&body, &diary->latest.symbols))
        return false;
    if (diary->latest.from != HOP_NOBODY && hop_burst_tells_more(&diary->latest, &diary->chosen))
        diary->chosen = diary->latest;
    diary->latest.from = HOP_NOBODY;
    return true;
}

/* A MAC has chosen its bursts up to the lead time ahead, so its latest frame ends there. */
void hop_mac_give_glimpse(hop_mac_diary *diary, hop_stage *stage, const hop_mac *mac, hop_time time)
{
    const hop_slot_plan *plan = &stage->scenario->plan;
    hop_time since = hop_clock_reading(stage->clock, time) + plan->lead - hop_frame_length(plan);
    hop_mac_glimpse glimpse = {.held = hop_mac_slot_table(mac), .burst = diary->chosen};
    for (unsigned slot = 0; slot < plan->slots_per_frame; slot++)
        if (diary->sent[slot].start > hop_later(since, 0))
            *(diary->sent[slot].control_only ? &glimpse.control_slots : &glimpse.data_slots) |=
                1U << slot;
    diary->chosen.symbols.count = 0;

    uint8_t buffer[HOP_MESSAGE_BODY_MAX];
    hop_writer body = hop_writer_on(buffer, sizeof buffer);
    hop_mac_glimpse_encode(&body, &glimpse);
    hop_stage_give(stage, HOP_MESSAGE_MAC_GLIMPSE, time, &body);
}
