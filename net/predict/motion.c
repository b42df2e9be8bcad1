#include "net/predict/motion.h"

#define SMOOTHING_SECONDS 0.5
#define JUMP_SPEED 150 /* m/s: a fix that implies more is a new start, not a movement */
#define STILL_SPEED 0.05

hop_position hop_motion_at(const hop_motion *motion, hop_time time)
{
    return hop_moved(motion->at, motion->velocity, hop_to_seconds(time - motion->time));
}

void hop_motion_follow(hop_motion *motion, hop_time now, hop_position fix)
{
    double seconds = hop_to_seconds(now - motion->time);
    if (seconds <= 0)
        return;
    hop_position expected = hop_motion_at(motion, now), miss = hop_offset(expected, fix);
    if (hop_distance(motion->at, fix) > JUMP_SPEED * seconds) {
        *motion = (hop_motion){.time = now, .at = fix};
        return;
    }
    /* Critically damped: both poles at `memory`. */
    double memory = exp(-seconds / SMOOTHING_SECONDS);
    motion->time = now;
    motion->at = hop_moved(expected, miss, 1 - memory * memory);
    motion->velocity = hop_moved(motion->velocity, miss, (1 - memory) * (1 - memory) / seconds);
}

double hop_seconds_inside(hop_position offset, hop_position velocity, double radius)
{
    /* The later root of |offset + velocity t| = radius. */
    double speed_squared = hop_dot(velocity, velocity), outward = hop_dot(offset, velocity);
    double room = radius * radius - hop_dot(offset, offset);
    if (room < 0)
        return 0;
    if (speed_squared < STILL_SPEED * STILL_SPEED)
        return INFINITY;
    return (sqrt(outward * outward + speed_squared * room) - outward) / speed_squared;
}
