#include "net/cluster/clusterer.h"

#include <string.h>

#include "core/numeric.h"
#include "net/cluster/baseline/baseline.h"
#include "net/cluster/clique/clique.h"
#include "net/cluster/hierarchy/hierarchy.h"
#include "net/cluster/predictive/predictive.h"

static const hop_clusterer_type none = {.name = "none"};

static const hop_clusterer_type *const types[] = {
    &none,
    &hop_hierarchy_clusterer,
    &hop_lowest_id_clusterer,
    &hop_max_degree_clusterer,
    &hop_ldv_clusterer,
    &hop_clique_clusterer,
    &hop_predictive_clusterer,
};

const char *hop_clusterer_name(size_t index)
{
    return index < HOP_COUNT(types) ? types[index]->name : NULL;
}

const hop_clusterer_type *hop_clusterer_named(const char *name)
{
    for (size_t i = 0; name && i < HOP_COUNT(types); i++)
        if (types[i]->create && strcmp(name, types[i]->name) == 0)
            return types[i];
    return NULL;
}

bool hop_clusterer_is_shown(const hop_clusterer *clusterer)
{
    const hop_clusterer_type *asked = hop_clusterer_named(clusterer->node->settings.clustering);
    return !asked || asked == clusterer->type;
}

hop_clusterer *hop_clusterer_create(const hop_clusterer_type *type, hop_node *node)
{
    hop_clusterer *clusterer = type->create(node);
    if (clusterer)
        *clusterer = (hop_clusterer){type, node};
    return clusterer;
}
