/* The host's steady clock, for pacing and progress. No result may depend on it. */
#ifndef HW_WALL_CLOCK_H
#define HW_WALL_CLOCK_H

#include "core/time.h"

hop_time hop_wall_time(void);

/* The host's date, as the time since 2020 began. Only keys use it, and only on the air. */
hop_time hop_wall_date(void);

/* Returns early when a signal arrives. */
void hop_wall_sleep_until(hop_time time);

#endif
