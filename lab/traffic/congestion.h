/* How much a file's sender may have under way, judged from round trips and losses alone. */
#ifndef LAB_TRAFFIC_CONGESTION_H
#define LAB_TRAFFIC_CONGESTION_H

#include <stdbool.h>

#include "core/time.h"

typedef struct {
    double window;                  /* in segments */
    bool doubling;                  /* each round trip, until a queue or a loss shows */
    hop_time round_trip, deviation; /* smoothed; 0 until measured */
    hop_time shortest;              /* stands for the round trip with empty queues */
    hop_time shortest_lately, lately_since;
    hop_time last_cut;
    unsigned timeouts; /* in a row */
} hop_congestion;

hop_congestion hop_congestion_start(void);

/* A receipt has confirmed so many more segments. */
void hop_congestion_on_receipt(hop_congestion *path, hop_time now, hop_time round_trip,
                               unsigned segments);
void hop_congestion_on_loss(hop_congestion *path, hop_time now, hop_time sent);
void hop_congestion_on_timeout(hop_congestion *path, hop_time now);

/* The least time between two segments, and the longest to wait for a receipt. */
hop_time hop_congestion_spacing(const hop_congestion *path);
hop_time hop_congestion_patience(const hop_congestion *path);

#endif
