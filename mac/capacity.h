/* How many slots a circuit takes, and which. */
#ifndef MAC_CAPACITY_H
#define MAC_CAPACITY_H

#include "mac/election.h"

static inline unsigned hop_count_slots(hop_slots slots)
{
    return (unsigned)__builtin_popcount(slots);
}

/* As hop_mac_slots_needed, but in qpsk-3/4 where the link bears it and a packet then fits a slot.
 */
unsigned hop_capacity_at_snr(const hop_slot_plan *plan, hop_demand demand, float snr_db);

/* As hop_mac_slots_needed, for the base layer alone in BPSK. */
unsigned hop_capacity_in_bpsk(const hop_slot_plan *plan, hop_demand demand);

/*
 * `count` of the available slots, in runs as long as can be had, because one burst fills a run.
 * Among equals, the first from `ideal` on. None when there are too few.
 */
hop_slots hop_capacity_pick(const hop_slot_plan *plan, hop_slots available, int64_t ideal,
                            unsigned count);

#endif
