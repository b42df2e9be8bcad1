/* Converts between true time and a node's clock, exactly to the nanosecond both ways. */
#include "lab/world/world.h"

hop_time hop_clock_reading(hop_clock clock, hop_time true_time)
{
    if (true_time == HOP_NEVER)
        return HOP_NEVER;
    hop_time elapsed = true_time - clock.origin;
    return elapsed + llround((double)elapsed * clock.error);
}

hop_time hop_clock_true_time(hop_clock clock, hop_time reading)
{
    if (reading == HOP_NEVER)
        return HOP_NEVER;
    hop_time gained = llround((double)reading * clock.error / (1 + clock.error));
    hop_time time = clock.origin + reading - gained;
    /* Rounding leaves that a nanosecond or so out. */
    while (hop_clock_reading(clock, time) < reading)
        time++;
    while (hop_clock_reading(clock, time - 1) >= reading)
        time--;
    return time;
}
