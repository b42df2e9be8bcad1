/* An endpoint's side: chooses its likely next switches, and orders a branch through each. */
#ifndef NET_CALL_ROAMING_PLAN_H
#define NET_CALL_ROAMING_PLAN_H

#include "net/call/roaming/leg.h"

#define HOP_PLAN_MAX 32

typedef struct {
    hop_branch_order order;
    hop_branch_use wanted;
    hop_time due;
    int frames; /* from then until it is given yet again */
} hop_planned_branch;

/* Zeroed, it is empty. */
typedef struct {
    hop_time next_review;
    uint16_t serial;
    size_t count;
    hop_planned_branch branches[HOP_PLAN_MAX];
} hop_plan;

void hop_plan_tick(hop_plan *plan, hop_legs *legs, hop_call_service *service);

#endif
