/* One node as a model moves it, and the models that do. */
#ifndef LAB_MOBILITY_WALKER_H
#define LAB_MOBILITY_WALKER_H

#include "core/random.h"
#include "lab/mobility/model.h"

typedef struct {
    const hop_model *model;
    hop_node_id node;
    size_t rank, count; /* its place among the nodes that the model moves */
    hop_random random;
    hop_time time; /* of its last waypoint */
    hop_position at;
    hop_trace *trace;
    hop_error *error;
} hop_walker;

double hop_span_draw(hop_span span, hop_random *random);
hop_position hop_area_draw(hop_position area, hop_random *random);

/* Adds a waypoint, so many seconds after the last. */
bool hop_walker_reach(hop_walker *walker, hop_position to, double seconds);
/* Goes there straight, and stays a while. */
bool hop_walker_visit(hop_walker *walker, hop_haunt haunt, double speed);

bool hop_walk_random_waypoints(hop_walker *walker);
bool hop_walk_in_group(hop_walker *walker);
bool hop_walk_by_habit(hop_walker *walker);

#endif
