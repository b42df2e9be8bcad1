/* The host's steady clock, for pacing and progress. No result may depend on it. */
#ifndef HW_WALL_CLOCK_H
#define HW_WALL_CLOCK_H

#include "core/time.h"

hop_time hop_wall_time(void);

/* Returns early when a signal arrives. */
void hop_wall_sleep_until(hop_time time);

#endif
