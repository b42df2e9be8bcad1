#include "net/predict/foresight.h"

#include <stdlib.h>

#define FIX_LASTS (5 * HOP_SECOND)
#define COURSE_SECONDS 10.0 /* so far ahead, the present course says more than any habit */
#define LEAST_SECONDS 0.05
#define LINK_SECONDS_MAX 3600
#define REACH_GAIN 0.25 /* of a link that broke nearer than the reach */
#define REACH_DOUBT                                                                                \
    0.6 /* one that broke within this share of the reach did not break by distance */

struct hop_foresight {
    hop_node *node;
    hop_predictor *predictor;
    bool has_fix;
    hop_motion motion;
    hop_zone zone;
    hop_time tell_at;
    double reach;
};

hop_foresight *hop_foresight_create(hop_node *node, hop_predictor *predictor)
{
    hop_foresight *foresight = malloc(sizeof *foresight);
    if (foresight)
        *foresight = (hop_foresight){.node = node, .predictor = predictor, .tell_at = HOP_NEVER};
    return foresight;
}

void hop_foresight_destroy(hop_foresight *foresight)
{
    free(foresight);
}

bool hop_foresight_predicts(const hop_foresight *foresight)
{
    return foresight->predictor != NULL;
}

static hop_position here(const hop_foresight *foresight)
{
    return hop_motion_at(&foresight->motion, foresight->node->now);
}

/* How long the present course stays in the zone. */
static double seconds_on_course(const hop_foresight *foresight, hop_zone zone)
{
    double grid = foresight->node->settings.grid;
    return hop_seconds_inside(hop_offset(hop_zone_centre(grid, zone), here(foresight)),
                              foresight->motion.velocity, hop_zone_radius(grid));
}

hop_stay hop_foresight_stay_in(const hop_foresight *foresight, hop_zone zone)
{
    if (!foresight->predictor)
        return HOP_STAY_PRIOR;
    hop_stay stay = hop_zone_equal(zone, foresight->zone)
                        ? hop_predictor_stay(foresight->predictor, foresight->node->now)
                        : HOP_STAY_PRIOR;
    double on_course = seconds_on_course(foresight, zone);
    if (on_course >= COURSE_SECONDS)
        return (hop_stay){stay.probability, fmax(stay.seconds, COURSE_SECONDS)};
    double seconds = fmax(on_course, LEAST_SECONDS);
    return (hop_stay){stay.probability * seconds / COURSE_SECONDS, seconds};
}

hop_sighting hop_foresight_self(const hop_foresight *foresight)
{
    if (!foresight->has_fix)
        return HOP_NO_SIGHTING;
    return (hop_sighting){
        .has_fix = true,
        .motion = {foresight->node->now, here(foresight), foresight->motion.velocity},
        .zone = foresight->zone,
        .stay = hop_foresight_stay_in(foresight, foresight->zone)};
}

hop_outlook hop_foresight_outlook(const hop_foresight *foresight)
{
    if (!foresight->predictor)
        return (hop_outlook){.zone = foresight->zone};
    hop_time now = foresight->node->now;
    double seconds = hop_foresight_stay_in(foresight, foresight->zone).seconds;
    return hop_predictor_outlook(foresight->predictor, now, now + hop_from_seconds(seconds));
}

/* A hello goes some time after its fields are set, so they are kept fresh between fixes. */
static void tell(hop_foresight *foresight)
{
    hop_node *node = foresight->node;
    uint8_t buffer[HOP_FIELD_BYTES_MAX];
    hop_writer field = hop_writer_on(buffer, sizeof buffer);
    hop_sighting sighting = hop_foresight_self(foresight);
    hop_sighting_encode(&field, &sighting, node->settings.grid);
    hop_node_set_field(node, HOP_FIELD_SIGHTING, hop_written(&field));
    foresight->tell_at = foresight->has_fix
                             ? hop_node_wake(node, hop_node_after(node, HOP_FRAMES_SIGHTING))
                             : HOP_NEVER;
}

static void learn(hop_foresight *foresight, hop_position at)
{
    hop_node *node = foresight->node;
    hop_move move = hop_predictor_observe(foresight->predictor, node->now, at);
    node->counters[HOP_COUNTER_MOVES_FORESEEN] += move == HOP_MOVE_FORESEEN;
    node->counters[HOP_COUNTER_MOVES_UNFORESEEN] += move == HOP_MOVE_UNFORESEEN;
    foresight->zone = hop_predictor_zone(foresight->predictor);
}

void hop_foresight_on_fix(hop_foresight *foresight, hop_position at)
{
    hop_node *node = foresight->node;
    double grid = node->settings.grid;
    if (!hop_position_fits(at))
        return;
    if (foresight->has_fix) {
        hop_motion_follow(&foresight->motion, node->now, at);
        foresight->zone = hop_zone_follow(grid, foresight->zone, at);
    } else {
        foresight->has_fix = true;
        foresight->motion = (hop_motion){.time = node->now, .at = at};
        foresight->zone = hop_zone_nearest(grid, at);
    }
    if (foresight->predictor)
        learn(foresight, at);
    tell(foresight);
}

void hop_foresight_tick(hop_foresight *foresight)
{
    if (foresight->has_fix && hop_node_due(foresight->node, foresight->motion.time + FIX_LASTS))
        foresight->has_fix = false;
    if (hop_node_due(foresight->node, foresight->tell_at))
        tell(foresight);
}

static bool can_place(const hop_foresight *foresight, const hop_neighbour *neighbour)
{
    return foresight->has_fix && neighbour && neighbour->sighting.has_fix;
}

static hop_position offset_of(const hop_foresight *foresight, const hop_neighbour *neighbour)
{
    return hop_offset(here(foresight),
                      hop_motion_at(&neighbour->sighting.motion, foresight->node->now));
}

bool hop_foresight_on_beacon(hop_foresight *foresight, hop_node_id from, hop_bytes field)
{
    hop_node *node = foresight->node;
    hop_neighbour *neighbour = hop_neighbours_find(&node->neighbours, from);
    if (!neighbour)
        return true;
    bool sound = hop_sighting_decode(field, &neighbour->sighting, node->settings.grid, node->now);
    if (can_place(foresight, neighbour) && neighbour->link.state == HOP_LINK_UP)
        foresight->reach = fmax(foresight->reach, hop_length(offset_of(foresight, neighbour)));
    return sound;
}

void hop_foresight_on_link(hop_foresight *foresight, const hop_link *link)
{
    const hop_neighbour *neighbour =
        hop_neighbours_usable(&foresight->node->neighbours, link->neighbour);
    if (link->state == HOP_LINK_UP || !can_place(foresight, neighbour))
        return;
    double distance = hop_length(offset_of(foresight, neighbour));
    if (distance < foresight->reach && distance > REACH_DOUBT * foresight->reach)
        foresight->reach += REACH_GAIN * (distance - foresight->reach);
}

double hop_foresight_reach(const hop_foresight *foresight)
{
    return foresight->reach;
}

static hop_time expiry_of(const hop_foresight *foresight, const hop_motion *a, const hop_motion *b)
{
    hop_time now = foresight->node->now;
    if (!foresight->predictor || foresight->reach == 0)
        return HOP_NEVER;
    hop_position offset = hop_offset(hop_motion_at(a, now), hop_motion_at(b, now));
    double seconds = hop_seconds_inside(offset, hop_offset(a->velocity, b->velocity),
                                        fmax(foresight->reach, hop_length(offset) + 1e-6));
    return seconds > LINK_SECONDS_MAX ? HOP_NEVER : now + hop_from_seconds(seconds);
}

hop_time hop_foresight_link_expiry(const hop_foresight *foresight, const hop_neighbour *neighbour)
{
    return can_place(foresight, neighbour)
               ? expiry_of(foresight, &foresight->motion, &neighbour->sighting.motion)
               : HOP_NEVER;
}

hop_time hop_foresight_expiry_between(const hop_foresight *foresight, const hop_neighbour *a,
                                      const hop_neighbour *b)
{
    return can_place(foresight, a) && can_place(foresight, b)
               ? expiry_of(foresight, &a->sighting.motion, &b->sighting.motion)
               : HOP_NEVER;
}
