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
    hop_foresight *self = malloc(sizeof *self);
    if (self)
        *self = (hop_foresight){.node = node, .predictor = predictor, .tell_at = HOP_NEVER};
    return self;
}

void hop_foresight_destroy(hop_foresight *self)
{
    free(self);
}

bool hop_foresight_predicts(const hop_foresight *self)
{
    return self->predictor != NULL;
}

static hop_position here(const hop_foresight *self)
{
    return hop_motion_at(&self->motion, self->node->now);
}

/* How long the present course stays in the zone. */
static double seconds_on_course(const hop_foresight *self, hop_zone zone)
{
    double grid = self->node->settings.grid;
    return hop_seconds_inside(hop_offset(hop_zone_centre(grid, zone), here(self)),
                              self->motion.velocity, hop_zone_radius(grid));
}

hop_stay hop_foresight_stay_in(const hop_foresight *self, hop_zone zone)
{
    if (!self->predictor)
        return HOP_STAY_PRIOR;
    hop_stay stay = hop_zone_equal(zone, self->zone)
                        ? hop_predictor_stay(self->predictor, self->node->now)
                        : HOP_STAY_PRIOR;
    double on_course = seconds_on_course(self, zone);
    if (on_course >= COURSE_SECONDS)
        return (hop_stay){stay.probability, fmax(stay.seconds, COURSE_SECONDS)};
    double seconds = fmax(on_course, LEAST_SECONDS);
    return (hop_stay){stay.probability * seconds / COURSE_SECONDS, seconds};
}

hop_sighting hop_foresight_self(const hop_foresight *self)
{
    if (!self->has_fix)
        return HOP_NO_SIGHTING;
    return (hop_sighting){.has_fix = true,
                          .motion = {self->node->now, here(self), self->motion.velocity},
                          .zone = self->zone,
                          .stay = hop_foresight_stay_in(self, self->zone)};
}

hop_outlook hop_foresight_outlook(const hop_foresight *self)
{
    if (!self->predictor)
        return (hop_outlook){.zone = self->zone};
    hop_time now = self->node->now;
    double seconds = hop_foresight_stay_in(self, self->zone).seconds;
    return hop_predictor_outlook(self->predictor, now, now + hop_from_seconds(seconds));
}

/* A hello goes some time after its fields are set, so they are kept fresh between fixes. */
static void tell(hop_foresight *self)
{
    hop_node *node = self->node;
    uint8_t buffer[HOP_FIELD_BYTES_MAX];
    hop_writer field = hop_writer_on(buffer, sizeof buffer);
    hop_sighting sighting = hop_foresight_self(self);
    hop_sighting_encode(&field, &sighting, node->settings.grid);
    hop_node_set_field(node, HOP_FIELD_SIGHTING, hop_written(&field));
    self->tell_at =
        self->has_fix ? hop_node_wake(node, hop_node_after(node, HOP_FRAMES_SIGHTING)) : HOP_NEVER;
}

static void learn(hop_foresight *self, hop_position at)
{
    hop_node *node = self->node;
    hop_move move = hop_predictor_observe(self->predictor, node->now, at);
    node->counters[HOP_COUNTER_MOVES_FORESEEN] += move == HOP_MOVE_FORESEEN;
    node->counters[HOP_COUNTER_MOVES_UNFORESEEN] += move == HOP_MOVE_UNFORESEEN;
    self->zone = hop_predictor_zone(self->predictor);
}

void hop_foresight_on_fix(hop_foresight *self, hop_position at)
{
    hop_node *node = self->node;
    double grid = node->settings.grid;
    if (self->has_fix) {
        hop_motion_follow(&self->motion, node->now, at);
        self->zone = hop_zone_follow(grid, self->zone, at);
    } else {
        self->has_fix = true;
        self->motion = (hop_motion){.time = node->now, .at = at};
        self->zone = hop_zone_nearest(grid, at);
    }
    if (self->predictor)
        learn(self, at);
    tell(self);
}

void hop_foresight_tick(hop_foresight *self)
{
    if (self->has_fix && hop_node_due(self->node, self->motion.time + FIX_LASTS))
        self->has_fix = false;
    if (hop_node_due(self->node, self->tell_at))
        tell(self);
}

static bool can_place(const hop_foresight *self, const hop_neighbour *neighbour)
{
    return self->has_fix && neighbour && neighbour->sighting.has_fix;
}

static hop_position offset_of(const hop_foresight *self, const hop_neighbour *neighbour)
{
    return hop_offset(here(self), hop_motion_at(&neighbour->sighting.motion, self->node->now));
}

bool hop_foresight_on_beacon(hop_foresight *self, hop_node_id from, hop_bytes field)
{
    hop_node *node = self->node;
    hop_neighbour *neighbour = hop_neighbours_find(&node->neighbours, from);
    if (!neighbour)
        return true;
    bool sound = hop_sighting_decode(field, &neighbour->sighting, node->settings.grid, node->now);
    if (can_place(self, neighbour) && neighbour->link.state == HOP_LINK_UP)
        self->reach = fmax(self->reach, hop_length(offset_of(self, neighbour)));
    return sound;
}

void hop_foresight_on_link(hop_foresight *self, const hop_link *link)
{
    const hop_neighbour *neighbour =
        hop_neighbours_usable(&self->node->neighbours, link->neighbour);
    if (link->state == HOP_LINK_UP || !can_place(self, neighbour))
        return;
    double distance = hop_length(offset_of(self, neighbour));
    if (distance < self->reach && distance > REACH_DOUBT * self->reach)
        self->reach += REACH_GAIN * (distance - self->reach);
}

double hop_foresight_reach(const hop_foresight *self)
{
    return self->reach;
}

hop_time hop_foresight_link_expiry(const hop_foresight *self, const hop_neighbour *neighbour)
{
    if (!self->predictor || !can_place(self, neighbour) || self->reach == 0)
        return HOP_NEVER;
    hop_position offset = offset_of(self, neighbour);
    hop_position parting = hop_offset(self->motion.velocity, neighbour->sighting.motion.velocity);
    double seconds =
        hop_seconds_inside(offset, parting, fmax(self->reach, hop_length(offset) + 1e-6));
    return seconds > LINK_SECONDS_MAX ? HOP_NEVER : self->node->now + hop_from_seconds(seconds);
}
