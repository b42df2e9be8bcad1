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
