#include "net/route/predictive/straggler.h"

#include "net/cluster/predictive/predictive.h"
#include "net/predict/foresight.h"

#define SPOT_SHARE 0.75 /* of the reach: so near to a place, a node knows who is about */
#define HOPS_TO_HEAD_MAX 6
/* Each turn makes a course younger, by this share and these seconds at least, so the turns end. */
#define YOUNGER_SHARE 0.9
#define YOUNGER_SECONDS 1.0

static hop_node_id head_for(const hop_router *router, const hop_course *course)
{
    hop_zone zone = hop_zone_nearest(router->node->settings.grid, course->target);
    return hop_predictive_head_of(router->clusterer, zone, NULL);
}

static double age_allowed(const hop_course *course)
{
    return YOUNGER_SHARE * course->age - YOUNGER_SECONDS;
}

bool hop_straggler_is_stranded(const hop_router *router, const hop_course *course)
{
    const hop_foresight *foresight = router->node->foresight;
    hop_sighting self = hop_foresight_self(foresight);
    return hop_foresight_predicts(foresight) && self.has_fix && age_allowed(course) > 0 &&
           hop_distance(self.motion.at, course->target) <
               SPOT_SHARE * hop_foresight_reach(foresight) &&
           head_for(router, course) != HOP_NOBODY;
}

/* The last of the likeliest moves that is due, or else the first, since the member has gone. */
static const hop_outlook_step *last_move(const hop_outlook *outlook, hop_time now)
{
    const hop_outlook_step *move = hop_outlook_next(outlook, HOP_LONG_AGO);
    for (const hop_outlook_step *next;
         move && (next = hop_outlook_next(outlook, move->enters)) && next->enters <= now;)
        move = next;
    return move;
}

static bool turn(const hop_router *router, hop_node_id to, hop_course *course)
{
    hop_node *node = router->node;
    hop_zone_member member;
    if (!hop_predictive_member(router->clusterer, to, &member) || !member.sighting.has_fix)
        return false;
    const hop_outlook_step *move = last_move(&member.outlook, node->now);
    double age = hop_to_seconds(node->now - member.sighting.motion.time);
    if (move && (!member.present || move->enters <= node->now)) {
        age = fmin(fmax(hop_to_seconds(node->now - move->enters), 0), age_allowed(course));
        *course = hop_course_for(HOP_BOUND_FOR_NODE,
                                 hop_zone_centre(node->settings.grid, move->zone), age);
        node->counters[HOP_COUNTER_STRAGGLERS]++;
    } else if (age <= age_allowed(course)) {
        *course = hop_course_for(HOP_BOUND_FOR_NODE, member.sighting.motion.at, age);
    }
    return course->bound == HOP_BOUND_FOR_NODE;
}

hop_node_id hop_straggler_steer(const hop_router *router, const hop_errand *errand,
                                hop_course *course)
{
    hop_node_id self = router->node->id, head = head_for(router, course), next = HOP_NOBODY;
    if (head == self && turn(router, errand->to, course))
        return HOP_NOBODY;
    if (head != self && head != HOP_NOBODY && hop_trail_find(&course->trail, self) < 0 &&
        hop_trail_visit(&course->trail, self, HOPS_TO_HEAD_MAX))
        next = hop_predictive_next_hop(router->clusterer, head);
    if (errand->tried && hop_path_find(errand->tried, next) >= 0)
        next = HOP_NOBODY;
    if (next == HOP_NOBODY)
        *course = (hop_course){.bound = HOP_BOUND_BY_BACKBONE};
    return next;
}
