/*
 * MMWN's exponentially correlated random mobility (ECRM). Its equation 1 gives each step's length
 * and direction about their means: read as a position, as printed, it would decay to the origin.
 */
#include "lab/mobility/walker.h"

#define STEP_SECONDS 1

/* A group's centre within the area, or a member within its group's square. */
typedef struct {
    hop_random *random;
    hop_position box;
    hop_position unfolded; /* where it would be if the box had no walls */
    double speed, heading_degrees;
    double speed_swing, heading_swing; /* in standard deviations */
} wanderer;

/* b(t + 1) = b(t) e^(-1/tau) + sqrt(1 - e^(-2/tau)) r, which keeps a variance of 1. */
static double vary(double *swing, hop_variation variation, hop_random *random)
{
    double kept = exp(-STEP_SECONDS / variation.memory_seconds);
    *swing = *swing * kept + sqrt(1 - kept * kept) * hop_random_normal(random);
    return *swing * variation.deviation;
}

static wanderer start_wandering(hop_position box, hop_random *random)
{
    wanderer one = {.random = random, .box = box, .unfolded = hop_area_draw(box, random)};
    one.heading_degrees = hop_random_between(random, 0, 360);
    one.speed_swing = hop_random_normal(random);
    one.heading_swing = hop_random_normal(random);
    return one;
}

static void step(wanderer *one, const hop_group *group, bool backwards)
{
    double share = fmax(0, 1 + vary(&one->speed_swing, group->of_speed, one->random));
    double turn = vary(&one->heading_swing, group->of_heading, one->random);
    double metres = (backwards ? -1 : 1) * one->speed * share * STEP_SECONDS;
    double radians = (one->heading_degrees + turn) * M_PI / 180;
    one->unfolded.x += metres * cos(radians);
    one->unfolded.y += metres * sin(radians);
}

/* Bounces a coordinate between 0 and the wall. */
static double fold(double coordinate, double wall)
{
    return wall > 0 ? fabs(remainder(coordinate, 2 * wall)) : 0;
}

static hop_position member_position(const wanderer *centre, const wanderer *member)
{
    return (hop_position){fold(centre->unfolded.x, centre->box.x) +
                              fold(member->unfolded.x, member->box.x) - member->box.x / 2,
                          fold(centre->unfolded.y, centre->box.y) +
                              fold(member->unfolded.y, member->box.y) - member->box.y / 2};
}

static wanderer start_centre(const hop_model *model, const hop_group *group, hop_random *random)
{
    wanderer centre = start_wandering(model->area, random);
    centre.speed = group->has_speed ? group->speed : hop_span_draw(model->speed, random);
    if (group->has_start)
        centre.unfolded = group->start;
    if (group->has_heading)
        centre.heading_degrees = group->heading_degrees;
    return centre;
}

bool hop_walk_in_group(hop_walker *walker)
{
    const hop_model *model = walker->model;
    const hop_group *group = model->groups;
    for (size_t rank = walker->rank; rank >= group->size; group++)
        rank -= group->size;
    /* Every member replays the same stream, and so finds the same centre. */
    hop_random shared = hop_random_stream(model->seed, "group", (uint64_t)(group - model->groups));
    wanderer centre = start_centre(model, group, &shared);
    wanderer member = start_wandering((hop_position){group->spread_metres, group->spread_metres},
                                      &walker->random);
    member.speed = group->member_speed;

    bool good = hop_walker_reach(walker, member_position(&centre, &member), 0);
    while (good && walker->time < model->until) {
        step(&centre, group, walker->time / group->reverse_every % 2);
        step(&member, group, false);
        good = hop_walker_reach(walker, member_position(&centre, &member), STEP_SECONDS);
    }
    return good;
}
