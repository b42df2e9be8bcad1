#include "net/route/predictive/forwarder.h"

#include "core/numeric.h"
#include "net/predict/foresight.h"

#define QUALITY_STEP_DB 1.5
#define MOBILITY_DB_MAX 6.0 /* beyond this it is a fade, and says nothing of movement */
#define LINK_SECONDS_LEAST 0.05

/* How far below the best a forwarder may be by one rule, and still go on to the next. */
#define PROGRESS_SHARE 0.5
#define COMPASS_RADIANS (M_PI / 6)
#define MERIT_SHARE 0.8

/* The later half of the samples against the earlier, since one step of quality is mostly noise. */
double hop_relative_mobility(const hop_neighbour *neighbour)
{
    int half = neighbour->sample_count / 2, steps = 0;
    for (int i = 0; i < half; i++)
        steps +=
            neighbour->samples[i].link.in.quality - neighbour->samples[half + i].link.in.quality;
    return half ? QUALITY_STEP_DB * steps / half : 0;
}

double hop_forwarder_merit(hop_stay ours, hop_stay theirs, double relative_mobility_db)
{
    return ours.probability * ours.seconds * theirs.probability * theirs.seconds *
           hop_from_db(HOP_CLAMP(relative_mobility_db, -MOBILITY_DB_MAX, MOBILITY_DB_MAX));
}

static double angle_between(hop_position a, hop_position b)
{
    return fabs(atan2(a.x * b.y - a.y * b.x, hop_dot(a, b)));
}

hop_forwarder hop_forwarder_of(const hop_node *node, const hop_neighbour *neighbour,
                               hop_position here, hop_position target)
{
    const hop_sighting *sighting = &neighbour->sighting;
    hop_position at = sighting->has_fix ? hop_motion_at(&sighting->motion, node->now) : here;
    hop_time expiry = hop_foresight_link_expiry(node->foresight, neighbour);
    /* Two nodes can part without either leaving its zone. */
    hop_stay stay = sighting->stay;
    if (expiry != HOP_NEVER)
        stay.seconds =
            HOP_CLAMP(hop_to_seconds(expiry - node->now), LINK_SECONDS_LEAST, stay.seconds);
    bool quiet =
        !hop_node_within(node, neighbour->role.heard, hop_node_for_crowd(node, HOP_FRAMES_QUIET));
    return (hop_forwarder){.node = neighbour->link.neighbour,
                           .sound = !neighbour->link.out.weak && !quiet &&
                                    expiry > hop_node_after(node, HOP_FRAMES_LINK_LEFT),
                           .progress = hop_distance(here, target) - hop_distance(at, target),
                           .bearing = angle_between(hop_offset(here, at), hop_offset(here, target)),
                           .distance = hop_distance(here, at),
                           .merit = hop_forwarder_merit(hop_foresight_self(node->foresight).stay,
                                                        stay, hop_relative_mobility(neighbour))};
}

/* More is better by each of these. */
typedef double (*rule)(const hop_forwarder *forwarder);

static double soundness(const hop_forwarder *forwarder)
{
    return forwarder->sound;
}

static double progress(const hop_forwarder *forwarder)
{
    return forwarder->progress;
}

static double straightness(const hop_forwarder *forwarder)
{
    return -forwarder->bearing;
}

static double merit(const hop_forwarder *forwarder)
{
    return forwarder->merit;
}

static double nearness(const hop_forwarder *forwarder)
{
    return -forwarder->distance;
}

static const hop_forwarder *best_by(const hop_forwarders *list, rule score)
{
    const hop_forwarder *best = list->entries;
    for (size_t i = 1; i < list->count; i++)
        if (score(&list->entries[i]) > score(best))
            best = &list->entries[i];
    return best;
}

/* Keeps those that score that share of the best, or come within the slack of it. */
static void sift(hop_forwarders *list, rule score, double share, double slack)
{
    double best = score(best_by(list, score)), least = fmin(share * best, best - slack);
    size_t kept = 0;
    for (size_t i = 0; i < list->count; i++)
        if (score(&list->entries[i]) >= least)
            list->entries[kept++] = list->entries[i];
    list->count = kept;
}

hop_node_id hop_forwarder_for_datagram(hop_forwarders *list)
{
    sift(list, soundness, 1, 0);
    return best_by(list, progress)->node;
}

hop_node_id hop_forwarder_for_call(hop_forwarders *list)
{
    sift(list, soundness, 1, 0);
    sift(list, progress, PROGRESS_SHARE, 0);
    sift(list, straightness, 1, COMPASS_RADIANS);
    sift(list, merit, MERIT_SHARE, 0);
    return best_by(list, nearness)->node;
}
