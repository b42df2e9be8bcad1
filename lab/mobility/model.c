/* Hands each node to its model, with a random stream of its own. The still models are here too. */
#include "lab/mobility/walker.h"

static bool stand_anywhere(hop_walker *walker)
{
    return hop_walker_reach(walker, hop_area_draw(walker->model->area, &walker->random), 0);
}

static bool stand_on_grid(hop_walker *walker)
{
    const hop_model *model = walker->model;
    size_t columns = model->columns ? model->columns : (size_t)ceil(sqrt((double)walker->count));
    size_t column = walker->rank % columns, row = walker->rank / columns;
    hop_position at = {(double)column * model->spacing_metres, (double)row * model->spacing_metres};
    return hop_walker_reach(walker, at, 0);
}

bool hop_model_generate(const hop_model *model, const hop_node_id *nodes, size_t count,
                        hop_trace *trace, hop_error *error)
{
    static bool (*const walks[])(hop_walker *) = {
        [HOP_MODEL_UNIFORM] = stand_anywhere,
        [HOP_MODEL_GRID] = stand_on_grid,
        [HOP_MODEL_RANDOM_WAYPOINT] = hop_walk_random_waypoints,
        [HOP_MODEL_GROUP] = hop_walk_in_group,
        [HOP_MODEL_HABITUAL] = hop_walk_by_habit,
    };
    for (size_t rank = 0; rank < count; rank++) {
        hop_walker walker = {.model = model,
                             .node = nodes[rank],
                             .rank = rank,
                             .count = count,
                             .random = hop_random_stream(model->seed, "mobility", nodes[rank]),
                             .trace = trace,
                             .error = error};
        if (!walks[model->kind](&walker))
            return false;
    }
    return true;
}
