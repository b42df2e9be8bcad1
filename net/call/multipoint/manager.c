#include "net/call/multipoint/manager.h"

#include "net/cluster/hierarchy/hierarchy.h"

static hop_clusterer *hierarchy_of(const hop_call_service *service)
{
    hop_clusterer *clusterer = service->router->clusterer;
    return clusterer && clusterer->type == &hop_hierarchy_clusterer ? clusterer : NULL;
}

/* A repair that starves a switch for a moment is no news. */
void hop_manager_list_groups(const hop_session_trees *trees)
{
    hop_node *node = trees->service->node;
    hop_clusterer *hierarchy = hierarchy_of(trees->service);
    if (!hierarchy || node->endpoint)
        return;
    hop_groups groups = {0};
    for (const hop_session_tree *tree = trees->first; tree; tree = tree->next)
        if (!tree->ended && (tree->feed_count || hop_session_tree_is_root(tree)) &&
            !hop_groups_add(&groups, tree->session.group))
            node->counters[HOP_COUNTER_TABLE_FULL]++;
    hop_hierarchy_set_groups(hierarchy, &groups);
}

hop_node_id hop_manager_refer(const hop_call_service *service, uint16_t group, hop_node_id seeker)
{
    const hop_node *node = service->node;
    const hop_clusterer *hierarchy = hierarchy_of(service);
    if (!hierarchy)
        return HOP_NOBODY;
    if (node->endpoint)
        return hop_cell_head(service->router->cell);
    hop_node_id manager = hop_hierarchy_leader(hierarchy, 1, 0);
    if (seeker == node->id && manager != node->id)
        return manager;

    /* The map is in order of level, so the first that has the group is among the nearest. */
    hop_cluster_map map = hop_hierarchy_map(hierarchy);
    for (size_t i = 0; i < map.count; i++) {
        const hop_cluster_state *state = map.states[i];
        bool is_ours = state->cluster == map.address.at[state->level];
        bool is_seeker = state->level == 0 && state->leader == seeker;
        if (!is_ours && !is_seeker && hop_groups_has(&state->groups, group))
            return state->leader;
    }
    return HOP_NOBODY;
}
