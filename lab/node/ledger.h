/* Takes what the stages report, however it is interleaved, and feeds the collector in one order. */
#ifndef LAB_NODE_LEDGER_H
#define LAB_NODE_LEDGER_H

#include "lab/node/mailbox.h"
#include "lab/results/collector.h"

/* Begin with the first two members set, and the rest zero. */
typedef struct {
    const hop_flowgraph *flowgraph;
    hop_collector *collector;
    hop_mailbox events;
} hop_ledger;

hop_message_sink hop_ledger_inbox(hop_ledger *ledger);

/* Says that every stage has reported up to that time, and passes on the events before it. */
bool hop_ledger_settle(hop_ledger *ledger, hop_time time, hop_error *error);

/* Forgets the events that were never settled. */
void hop_ledger_close(hop_ledger *ledger);

#endif
