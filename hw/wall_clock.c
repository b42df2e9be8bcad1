#include "hw/wall_clock.h"

#include <time.h>

#define START_OF_2020 1577836800

hop_time hop_wall_time(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * HOP_SECOND + now.tv_nsec;
}

hop_time hop_wall_date(void)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return (now.tv_sec - START_OF_2020) * HOP_SECOND + now.tv_nsec;
}

void hop_wall_sleep_until(hop_time time)
{
    struct timespec until = {time / HOP_SECOND, time % HOP_SECOND};
    clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &until, NULL);
}
