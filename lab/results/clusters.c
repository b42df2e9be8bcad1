#include "lab/results/clusters.h"

static json_t *address_json(const hop_address *address)
{
    json_t *list = json_array();
    for (int level = address->top; level >= 0; level--)
        list = hop_json_append(list, json_integer(address->at[level]));
    return list;
}

json_t *hop_clusters_json(const hop_cluster_view *view)
{
    static const hop_cluster_view empty = {.head = HOP_NOBODY};
    view = view ? view : &empty;
    json_t *clusters = json_array();
    const hop_node_id *members = view->members;
    for (size_t i = 0; i < view->count; members += view->sizes[i++])
        clusters = hop_json_append(clusters, hop_json_nodes(members, view->sizes[i]));
    json_t *json = json_pack("{so so}", "clusters", clusters, "head",
                             view->head == HOP_NOBODY ? json_null() : json_integer(view->head));
    if (view->address.top)
        json = hop_json_set(json, "address", address_json(&view->address));
    return view->entries ? hop_json_set(json, "cluster_entries", hop_json_count(view->entries))
                         : json;
}

static bool is_lowest(json_int_t id, const json_t *members)
{
    for (size_t i = 0; i < json_array_size(members); i++)
        if (json_integer_value(json_array_get(members, i)) < id)
            return false;
    return true;
}

/* Every member lists a cluster, so only the lowest counts it. */
json_t *hop_cluster_sizes_json(const json_t *nodes)
{
    json_t *sizes = json_array();
    for (size_t i = 0; i < json_array_size(nodes); i++) {
        const json_t *node = json_array_get(nodes, i);
        const json_t *clusters = json_object_get(node, "clusters");
        for (size_t k = 0; k < json_array_size(clusters); k++) {
            const json_t *members = json_array_get(clusters, k);
            if (is_lowest(json_integer_value(json_object_get(node, "id")), members))
                sizes = hop_json_append(sizes, hop_json_count(json_array_size(members)));
        }
    }
    return sizes;
}
