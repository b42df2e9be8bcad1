/*
 * A stage drives one layer of one node: it switches the layer on and off, hands it each message and
 * deadline at its exact time, and shows it only the node's own clock. Both runners are built of
 * these.
 *
 * In each block a runner advances a node's MAC stage, and then its network stage. That one works
 * half a block ahead, and the pipe between them takes half a block, so neither ever gets a message
 * late.
 */
#ifndef LAB_NODE_STAGE_H
#define LAB_NODE_STAGE_H

#include "lab/node/message.h"
#include "lab/node/scenario.h"

typedef struct hop_stage hop_stage;

/* Takes receptions and requests. Gives bursts, notices and messages for the ledger. */
hop_stage *hop_mac_stage_create(const hop_scenario *scenario, size_t node, hop_message_sink output,
                                hop_error *error);

/* Posts the MAC's slots and counters there, for people to see, and changes nothing. */
void hop_mac_stage_tell(hop_stage *stage, hop_message_sink sink);

/* Runs the node's traffic too. Takes notices. Gives requests and messages for the ledger. */
hop_stage *hop_net_stage_create(const hop_scenario *scenario, size_t node, hop_message_sink output,
                                hop_error *error);
void hop_stage_destroy(hop_stage *stage);

/* Where the stage takes its messages. One whose time has passed waits for the next block's start.
 */
hop_message_sink hop_stage_inbox(hop_stage *stage);

/* A block that ends at or before this time holds no work for the stage, and may be skipped. */
hop_time hop_stage_due(const hop_stage *stage);
bool hop_stage_advance(hop_stage *stage, hop_span block, hop_error *error);

/* Switches the layer off, and on again at that time if its node is on. */
void hop_stage_power_cycle(hop_stage *stage, hop_time time);

/*
 * For a network stage that begins in mid-run, so that its flows go on with the right numbers. The
 * packets due before `reported` pass unseen. The rest, up to `now`, are offered and dropped.
 */
void hop_stage_skip_traffic(hop_stage *stage, hop_time reported, hop_time now);

/* Ends the run: gives the layer's counters and final state. */
bool hop_stage_finish(hop_stage *stage, hop_error *error);

#endif
