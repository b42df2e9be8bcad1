/* How a radio profile divides time, and what the modem fits into it. */
#ifndef CORE_SLOT_PLAN_H
#define CORE_SLOT_PLAN_H

#include <stdint.h>

#include "core/mode.h"
#include "core/time.h"

#define HOP_SLOTS_MAX 32 /* in a frame */
#define HOP_SPAN_MAX 8   /* adjacent slots that one burst may fill */

typedef struct {
    uint16_t base_bytes;
    uint16_t extra_bytes;
} hop_burst_room;

typedef struct {
    hop_time slot;  /* its length, guard included */
    hop_time guard; /* the silence that ends a burst's last slot */
    hop_time lead;  /* how long before its start a burst must be handed to the radio */
    unsigned slots_per_frame;
    float needed_snr_db[HOP_MODE_COUNT];               /* for 1% loss of the base layer */
    float extra_snr_db;                                /* for 1% loss of the extra layer */
    hop_burst_room room[HOP_MODE_COUNT][HOP_SPAN_MAX]; /* by mode, and by slots filled less one */
} hop_slot_plan;

static inline hop_time hop_frame_length(const hop_slot_plan *plan)
{
    return plan->slot * plan->slots_per_frame;
}

/* How far apart two nodes' slots may lie. A long guard is mostly spent on the radio's switching. */
static inline hop_time hop_slot_tolerance(hop_time slot, hop_time guard)
{
    return hop_earlier(guard, slot / 10);
}

#endif
