#include "mac/probation.h"

enum {
    UNPROVEN_MAX = HOP_NEIGHBOURS_MAX / 2, /* enough for a crowd that is switched on together */
    UNPROVEN_IN_CALL_MAX = 4,              /* too few to take the turns that a call needs */
    CALL_FRAMES = 50,
};

void hop_probation_on_call(hop_mac *mac)
{
    mac->probation.call_until = mac->now + hop_mac_frames(mac, CALL_FRAMES);
}

static bool has_room(const hop_mac *mac)
{
    unsigned unproven = 0;
    for (unsigned i = 0; i < mac->neighbours.count; i++)
        unproven += mac->neighbours.entries[i]->heard_at == mac->neighbours.entries[i]->met_at;
    bool in_call = mac->reservations.count || mac->now < mac->probation.call_until;
    return unproven < (in_call ? UNPROVEN_IN_CALL_MAX : UNPROVEN_MAX);
}

bool hop_probation_admits(hop_mac *mac, const hop_frame_header *header)
{
    if (has_room(mac))
        return true;
    hop_probation *list = &mac->probation;
    uint32_t mark = 1U << 24 | (uint32_t)header->sender << 8 | header->incarnation;
    for (unsigned i = 0; i < HOP_STRANGERS_MAX; i++)
        if (list->strangers[i] == mark)
            return true;
    list->strangers[list->next++ % HOP_STRANGERS_MAX] = mark;
    mac->counters[HOP_COUNTER_STRANGERS_DEFERRED]++;
    return false;
}
