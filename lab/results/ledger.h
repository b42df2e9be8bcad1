/* The recent packets of one flow, by their sequence numbers, which wrap. */
#ifndef LAB_RESULTS_LEDGER_H
#define LAB_RESULTS_LEDGER_H

#include "lab/results/hash.h"
#include "lab/results/journey.h"

typedef struct {
    uint16_t sequence, port;
    bool extra_delivered;
    uint64_t number; /* how many packets the flow offered before it */
    hop_time offered;
    hop_time delivered; /* HOP_NEVER until it is */
    hop_journey journey;
    hop_layers layers;
    UT_hash_handle hh;
    uint8_t bytes[];
} hop_entry;

/* All zeros is an empty ledger. */
typedef struct {
    hop_entry *oldest;
    uint64_t offered;
} hop_ledger;

void hop_ledger_clear(hop_ledger *ledger);

/* Its sequence number must not be in the ledger. False when out of memory. */
bool hop_ledger_add(hop_ledger *ledger, const hop_event *offered);
void hop_ledger_remove_oldest(hop_ledger *ledger);

hop_entry *hop_ledger_find(const hop_ledger *ledger, uint16_t sequence);

/* The number after that of the latest packet to have been delivered by then. */
uint64_t hop_ledger_awaited_at(const hop_ledger *ledger, hop_time time);

#endif
