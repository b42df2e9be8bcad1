#include "tests/net/tiers.h"

/* A bit for each node. */
typedef uint64_t nodes;

#define EACH(node, set)                                                                            \
    for (hop_node_id node = 1; (node) <= MESH_NODES; (node)++)                                     \
        if ((set) >> (node)&1)

typedef struct {
    const mesh *m;
    nodes all, near[MESH_NODES + 1];
    const hop_address *addresses[MESH_NODES + 1];
} world;

const hop_clusterer *tiers_at(const mesh *m, hop_node_id node)
{
    return hop_net_clusterer(mesh_net(m, node));
}

const hop_address *tiers_address(const mesh *m, hop_node_id node)
{
    return hop_hierarchy_address(tiers_at(m, node));
}

static nodes only(hop_node_id node)
{
    return UINT64_C(1) << node;
}

static nodes around(const world *w, nodes set)
{
    nodes found = 0;
    EACH(node, set)
    found |= w->near[node];
    return found;
}

static nodes reach(const world *w, hop_node_id from, nodes among)
{
    nodes found = only(from);
    for (nodes more; (more = around(w, found) & among & ~found);)
        found |= more;
    return found;
}

static nodes members(const world *w, nodes network, int level, hop_cluster_id cluster)
{
    nodes found = 0;
    EACH(node, network)
    found |= w->addresses[node]->at[level] == cluster ? only(node) : 0;
    return found;
}

static int children(const world *w, nodes cluster, int level)
{
    int count = 0;
    EACH(node, cluster)
    {
        cluster &= ~members(w, cluster, level - 1, w->addresses[node]->at[level - 1]);
        count++;
    }
    return count;
}

static const char *cluster_fault(const world *w, nodes network, hop_node_id node, int split)
{
    const hop_address *address = w->addresses[node];
    EACH(other, network)
    if (!address->top || w->addresses[other]->top != address->top ||
        w->addresses[other]->at[address->top] != address->at[address->top])
        return "a connected network has one top";
    for (int level = 1; level <= address->top; level++) {
        nodes cluster = members(w, network, level, address->at[level]);
        if (reach(w, node, cluster) != cluster)
            return "a cluster is connected";
        if (members(w, network, level - 1, address->at[level - 1]) & ~cluster)
            return "a cluster has one parent";
        if (children(w, cluster, level) > split)
            return "a cluster is within the split size";
        if (level > 1 && level == address->top && children(w, cluster, level) == 1)
            return "the top has more than one child";
        if (hop_hierarchy_leader(tiers_at(w->m, node), level, 0) != __builtin_ctzll(cluster))
            return "the lowest switch leads";
    }
    return NULL;
}

static const char *state_fault(const world *w, nodes network, const hop_cluster_state *state)
{
    nodes cluster = members(w, network, state->level, state->cluster), named = 0;
    if (!cluster || state->leader != __builtin_ctzll(cluster) ||
        state->size != (state->level ? children(w, cluster, state->level) : 1))
        return "a link state gives its cluster's leader and size";
    for (size_t i = 0; i < state->gateway_count; i++) {
        nodes far = members(w, network, state->gateways[i].peer_level, state->gateways[i].peer);
        if (!(far & around(w, cluster)) || far & cluster)
            return "a gateway leads to a neighbour";
        named |= far;
    }
    return around(w, cluster) & ~cluster & ~named ? "every neighbour has a gateway" : NULL;
}

static const char *map_fault(const world *w, nodes network, hop_node_id node)
{
    hop_cluster_map map = hop_hierarchy_map(tiers_at(w->m, node));
    size_t expected = 0;
    for (int level = 1; level <= map.address.top; level++)
        expected += (size_t)children(w, members(w, network, level, map.address.at[level]), level);
    for (size_t i = 0; i < map.count; i++) {
        int above = map.states[i]->level + 1;
        const char *fault = state_fault(w, network, map.states[i]);
        if (fault)
            return fault;
        if (w->addresses[map.states[i]->leader]->at[above] != map.address.at[above])
            return "a link state stays within its parent";
    }
    return map.count == expected ? NULL : "a map holds every sibling at every level";
}

static int gateway_id(const world *w, hop_node_id node, int level, hop_cluster_id peer)
{
    hop_cluster_map map = hop_hierarchy_map(tiers_at(w->m, node));
    for (size_t i = 0; i < map.count; i++) {
        const hop_cluster_state *state = map.states[i];
        for (size_t g = 0; !state->level && state->cluster == node && g < state->gateway_count; g++)
            if (state->gateways[g].peer_level == level && state->gateways[g].peer == peer)
                return state->gateways[g].id;
    }
    return -1;
}

static const char *gateway_fault(const world *w, nodes network, hop_node_id a, hop_node_id b)
{
    int level = hop_address_common_level(w->addresses[a], w->addresses[b]) - 1;
    if (level < 1)
        return NULL;
    hop_cluster_id ours = w->addresses[a]->at[level], theirs = w->addresses[b]->at[level];
    nodes here = members(w, network, level, ours), there = members(w, network, level, theirs);
    nodes borders = (here & around(w, there)) | (there & around(w, here));
    nodes gateway = reach(w, a, borders);
    int id = gateway_id(w, a, level, theirs);
    EACH(node, borders)
    {
        bool same = gateway_id(w, node, level, here & only(node) ? theirs : ours) == id;
        if (same != (bool)(gateway & only(node)))
            return "border switches share a gateway's id if and only if they are connected";
    }
    return NULL;
}

const char *tiers_fault(const mesh *m, int count, int split)
{
    world w = {.m = m, .all = only((hop_node_id)(count + 1)) - 2};
    EACH(node, w.all)
    {
        w.addresses[node] = tiers_address(m, node);
        EACH(other, w.all)
        w.near[node] |= mesh_link_between(m, node, other) ? only(other) : 0;
    }
    const char *fault = NULL;
    EACH(node, w.all)
    fault = fault ? fault : cluster_fault(&w, reach(&w, node, w.all), node, split);
    EACH(node, w.all)
    {
        nodes network = reach(&w, node, w.all);
        fault = fault ? fault : map_fault(&w, network, node);
        EACH(other, w.near[node])
        fault = fault ? fault : gateway_fault(&w, network, node, other);
    }
    return fault;
}
