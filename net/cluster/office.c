#include "net/cluster/office.h"

void hop_office_note(hop_office *office, hop_node *node, hop_node_id head)
{
    bool held = head == node->id;
    if (held && !office->held && hop_office_election_is_over(office, node))
        node->counters[HOP_COUNTER_HEAD_CHANGES]++;
    office->held = held;
    if (head != HOP_NOBODY && !office->decided) {
        office->decided = true;
        office->election_ends = hop_node_after(node, HOP_FRAMES_FIRST_ELECTION);
    }
}

bool hop_office_election_is_over(const hop_office *office, const hop_node *node)
{
    return office->decided && node->now >= office->election_ends;
}

void hop_office_join_late(hop_office *office, const hop_node *node)
{
    office->decided = true;
    office->election_ends = node->now;
}
