/* Where a node is and how it moves, as it says in each hello. */
#ifndef NET_PREDICT_SIGHTING_H
#define NET_PREDICT_SIGHTING_H

#include "net/predict/forecast.h"
#include "net/predict/motion.h"

typedef struct {
    bool has_fix; /* without one, the rest is zero and `stay` the prior */
    hop_motion motion;
    hop_zone zone;
    hop_stay stay; /* in that zone, from `motion.time` */
} hop_sighting;

#define HOP_NO_SIGHTING ((hop_sighting){.stay = HOP_STAY_PRIOR})

/* Eleven bytes, or none without a fix. `grid` is the spacing of the zones. */
void hop_sighting_encode(hop_writer *writer, const hop_sighting *sighting, double grid);
bool hop_sighting_decode(hop_bytes field, hop_sighting *sighting, double grid, hop_time now);

#endif
