/*
 * Accounts for every burst of a test that was sent while the receiver listened. One whose label is
 * beyond reading is known by when it came, and one that never came by when it was due.
 */
#ifndef LAB_BER_AIR_COUNT_H
#define LAB_BER_AIR_COUNT_H

#include "lab/ber/air_sequence.h"
#include "lab/ber/rig.h"

typedef struct {
    hop_ber_counts layers;
    double snr_sum_db, offset_sum; /* over the bursts heard; the offset in cycles a sample */
    uint64_t others;               /* bursts that could not be placed in the test */
} hop_air_totals;

/* Start with the first two members, and zeros. Times are on the receiver's clock. */
typedef struct {
    hop_time listening_since;
    uint32_t limit; /* of bursts to account for */

    bool found;             /* the rest of this group holds once it is */
    hop_modem_packet shape; /* the mode and sizes */
    hop_air_label latest;   /* the last label that was read ... */
    hop_time latest_start;  /* ... and when its burst began */
    uint32_t next, end;     /* the numbers still to account for */

    hop_air_totals all, recent; /* the caller may clear `recent` */
} hop_air_count;

void hop_air_count_burst(hop_air_count *count, hop_time start, const hop_modem_report *report);

/* Counts as missed the bursts that are well overdue by now. */
void hop_air_count_time(hop_air_count *count, hop_time now);

static inline bool hop_air_count_is_complete(const hop_air_count *count)
{
    return count->found && count->next == count->end;
}

#endif
