/*
 * Spells of trouble, with exponential times in and between them. All is well before time 0. Each
 * key has a history of its own, and any moment of it is found at the same small cost.
 */
#ifndef LAB_WORLD_OUTAGE_H
#define LAB_WORLD_OUTAGE_H

#include "lab/flowgraph/channel_spec.h"

bool hop_outage_holds(const hop_outage_spec *outage, uint64_t key, hop_time time);

/* When a spell next starts or ends after that time, or HOP_NEVER. */
hop_time hop_outage_next_change(const hop_outage_spec *outage, uint64_t key, hop_time time);

/* The share of the `window` before that time that was spent in spells. */
double hop_outage_share(const hop_outage_spec *outage, uint64_t key, hop_time time,
                        hop_time window);

#endif
