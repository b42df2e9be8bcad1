#include "net/call/components/members.h"

hop_path hop_members_beside(const hop_transit *transit)
{
    hop_path peers = {0};
    if (!hop_transit_is_source(transit) && !hop_transit_is_destination(transit)) {
        hop_course_add_peers(transit->joint->service.router, transit->previous, &peers);
        hop_course_add_peers(transit->joint->service.router, transit->leg.next, &peers);
    }
    return peers;
}

void hop_members_on_change(hop_joint *joint)
{
    hop_node *node = joint->service.node;
    hop_time soon = hop_node_after(node, HOP_FRAMES_NOTE_DELAY);
    joint->notes_due = hop_node_wake(node, hop_earlier(joint->notes_due, soon));
}

static bool is_fresh(const hop_joint *joint, const hop_kept_note *kept)
{
    return hop_node_within(joint->service.node, kept->heard, HOP_FRAMES_NOTE_LIFE);
}

void hop_members_on_note(hop_joint *joint, hop_node_id from, const hop_gateway_note *note)
{
    hop_node *node = joint->service.node;
    for (size_t i = joint->note_count; i-- > 0;)
        if (joint->notes[i].from == from || !is_fresh(joint, &joint->notes[i]))
            joint->notes[i] = joint->notes[--joint->note_count];
    if (joint->note_count == HOP_NOTES_MAX)
        node->counters[HOP_COUNTER_TABLE_FULL]++;
    else
        joint->notes[joint->note_count++] = (hop_kept_note){from, node->now, *note};
}

void hop_members_tick(hop_joint *joint)
{
    hop_node *node = joint->service.node;
    if (!joint->first || !hop_node_due(node, joint->notes_due))
        return;
    joint->notes_due = hop_node_wake(node, hop_node_after(node, HOP_FRAMES_NOTE));
    hop_joint_letter letter = {.kind = HOP_JOINT_NOTE, .note.count = 0};
    hop_gateway_note *note = &letter.note;
    hop_path readers = {0};
    for (hop_transit *transit = joint->first; transit; transit = transit->next) {
        hop_path peers = hop_members_beside(transit);
        if (transit->state != HOP_TRANSIT_ADMITTED || !peers.length)
            continue;
        if (note->count == HOP_NOTE_CALLS_MAX) {
            node->counters[HOP_COUNTER_TABLE_FULL]++;
            continue;
        }
        note->calls[note->count].call = transit->call;
        note->calls[note->count++].next = transit->leg.next;
        for (size_t i = 0; i < peers.length; i++)
            if (hop_path_find(&readers, peers.nodes[i]) < 0)
                hop_path_append(&readers, peers.nodes[i]);
    }
    for (size_t i = 0; i < readers.length; i++)
        hop_joint_write_if_near(&joint->service, readers.nodes[i], &letter);
}

hop_node_id hop_members_next_of(const hop_joint *joint, hop_node_id peer, hop_stream call)
{
    for (const hop_kept_note *kept = joint->notes; kept < joint->notes + joint->note_count; kept++)
        for (size_t i = 0; kept->from == peer && i < kept->note.count; i++)
            if (hop_stream_equal(kept->note.calls[i].call, call) && is_fresh(joint, kept))
                return kept->note.calls[i].next;
    return HOP_NOBODY;
}
