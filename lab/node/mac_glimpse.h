/* What a MAC stage gathers for the report, in a run that is watched. */
#ifndef LAB_NODE_MAC_GLIMPSE_H
#define LAB_NODE_MAC_GLIMPSE_H

#include "lab/node/stage.h"
#include "lab/results/glimpse.h"
#include "mac/mac.h"

typedef struct {
    struct {
        hop_time start; /* on the node's clock; 0 for none */
        bool control_only;
    } sent[HOP_SLOTS_MAX];     /* the latest burst in each slot of the frame */
    hop_glimpsed_burst latest; /* the last heard, whose symbols come next; or from HOP_NOBODY */
    hop_glimpsed_burst chosen;
} hop_mac_diary;

void hop_mac_diary_on_event(hop_mac_diary *diary, const hop_slot_plan *plan,
                            const hop_event *event);
void hop_mac_diary_on_notice(hop_mac_diary *diary, const hop_notice *notice);

/* False for a malformed message. */
bool hop_mac_diary_on_symbols(hop_mac_diary *diary, const hop_message *message);

void hop_mac_give_glimpse(hop_mac_diary *diary, hop_stage *stage, const hop_mac *mac,
                          hop_time time);

#endif
