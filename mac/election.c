/* The lowest ticket wins. Load divides a node's ticket, except in open slots. */
#include "mac/election.h"

#include "core/random.h"

enum {
    OPEN_SLOT_SPACING = 4,
    CONTENTION_SPACING_FRAMES = 4,
    INDEX_SIZE = 2 * HOP_CONTENDERS_MAX,
};

/* Weights of 1, 8 and 32. */
static const unsigned weight_log2[HOP_LOAD_KINDS] = {0, 3, 5};

hop_slots hop_all_slots(const hop_slot_plan *plan)
{
    return (hop_slots)((UINT64_C(1) << plan->slots_per_frame) - 1);
}

hop_slots hop_open_slots(const hop_slot_plan *plan)
{
    hop_slots slots = 0;
    for (unsigned place = 0; place < plan->slots_per_frame; place += OPEN_SLOT_SPACING)
        slots |= 1U << place;
    return slots;
}

hop_slots hop_slot_bit(const hop_slot_plan *plan, int64_t slot)
{
    return 1U << slot % plan->slots_per_frame;
}

bool hop_is_contention_slot(const hop_slot_plan *plan, int64_t slot)
{
    return slot % (CONTENTION_SPACING_FRAMES * plan->slots_per_frame) == 0;
}

/* Finds or adds a node, through an open-addressed index of places plus one. NULL when full. */
static hop_contender *enrol(hop_election *election, uint16_t *index, hop_node_id node)
{
    unsigned at = node * 40503U % INDEX_SIZE;
    for (; index[at]; at = (at + 1) % INDEX_SIZE)
        if (election->contenders[index[at] - 1].node == node)
            return &election->contenders[index[at] - 1];
    if (election->count == HOP_CONTENDERS_MAX)
        return NULL;
    hop_contender *contender = &election->contenders[election->count++];
    *contender = (hop_contender){node, HOP_LOAD_IDLE};
    index[at] = (uint16_t)election->count;
    return contender;
}

bool hop_election_gather(hop_election *election, const hop_neighbours_heard *neighbours,
                         hop_node_id self)
{
    uint16_t index[INDEX_SIZE] = {0};
    election->count = 0;
    for (unsigned i = 0; i < neighbours->count; i++) {
        hop_contender *contender = enrol(election, index, neighbours->ids[i]);
        if (contender)
            contender->load = (uint8_t)neighbours->entries[i]->load;
    }
    bool complete = true;
    const hop_contender *first_far = election->contenders + election->count;
    for (unsigned i = 0; i < neighbours->count; i++) {
        const hop_neighbour *neighbour = neighbours->entries[i];
        for (unsigned j = 0; j < neighbour->link_count; j++) {
            hop_hello_link link = neighbour->links[j];
            hop_contender *far = link.node == self ? NULL : enrol(election, index, link.node);
            complete &= far || link.node == self;
            /* Where accounts differ, believing the higher load risks no collision. */
            if (far && far >= first_far && link.load > far->load)
                far->load = link.load;
        }
    }
    return complete;
}

static uint64_t ticket(uint64_t draw, hop_contender contender, bool weighted)
{
    return hop_hash(draw, contender.node) >> (weighted ? weight_log2[contender.load] : 0);
}

bool hop_election_won(const hop_election *election, const hop_slot_plan *plan, int64_t slot,
                      hop_contender candidate, hop_contender rival)
{
    bool weighted = slot % plan->slots_per_frame % OPEN_SLOT_SPACING != 0;
    uint64_t draw = hop_hash(0, (uint64_t)slot);
    uint64_t own = ticket(draw, candidate, weighted);
    for (unsigned i = 0; i < election->count; i++) {
        hop_contender other = election->contenders[i];
        if (ticket(draw, other, weighted) < own && other.node != candidate.node)
            return false;
    }
    return ticket(draw, rival, weighted) >= own && !hop_is_contention_slot(plan, slot);
}
