#include "hw/wall_clock.h"

#include <time.h>

hop_time hop_wall_time(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * HOP_SECOND + now.tv_nsec;
}

void hop_wall_sleep_until(hop_time time)
{
    struct timespec until = {time / HOP_SECOND, time % HOP_SECOND};
    clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &until, NULL);
}
