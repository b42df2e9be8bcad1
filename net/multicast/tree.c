#include "net/multicast/tree.h"

#include "net/multicast/message.h"

static const hop_way_up no_way = {.via = HOP_NOBODY};

hop_tree hop_tree_start(hop_node *node, hop_flood *flood, const hop_backbone *backbone,
                        uint16_t group)
{
    return (hop_tree){.node = node,
                      .flood = flood,
                      .backbone = backbone,
                      .group = group,
                      .sent_at = HOP_LONG_AGO,
                      .root = HOP_NOBODY,
                      .up = no_way,
                      .spare = no_way,
                      .parent = HOP_NOBODY};
}

static bool is_fit(const hop_tree *tree, hop_node_id id)
{
    const hop_neighbour *neighbour = hop_neighbours_usable(&tree->node->neighbours, id);
    return neighbour && !neighbour->role.silent;
}

/* Among equally short ways the present one is kept, so that a still tree stays as it is. */
static void note_way(hop_tree *tree, hop_way_up way)
{
    if (way.via == tree->up.via || !is_fit(tree, way.via))
        return;
    if (tree->up.via == HOP_NOBODY || way.hops_left > tree->up.hops_left ||
        (way.hops_left == tree->up.hops_left && way.via == tree->parent)) {
        tree->spare = tree->up;
        tree->up = way;
    } else if (way.hops_left == tree->up.hops_left) {
        tree->spare = way;
    }
}

void hop_tree_on_announcement(hop_tree *tree, const hop_flooded *copy)
{
    hop_node *node = tree->node;
    if (copy->origin > tree->root || copy->origin == node->id)
        return;
    if (copy->first) {
        tree->root = copy->origin;
        tree->root_heard = node->now;
        tree->up = tree->spare = no_way;
        tree->settled_at = hop_node_wake(node, hop_node_after(node, HOP_FRAMES_TREE_SETTLE));
        tree->passed_on =
            hop_flood_pass_on(tree->flood, copy, (hop_packet_id){0}, copy->arrival.layers);
    }
    note_way(tree, (hop_way_up){copy->arrival.from, copy->reach.hops});
}

void hop_tree_on_leave(hop_tree *tree, hop_node_id from)
{
    for (size_t i = 0; i < tree->branch_count; i++)
        if (tree->branches[i].neighbour == from)
            tree->branches[i] = tree->branches[--tree->branch_count];
}

void hop_tree_on_join(hop_tree *tree, hop_node_id from, bool relays)
{
    if (tree->node->endpoint)
        return;
    hop_tree_on_leave(tree, from);
    if (tree->branch_count < HOP_BRANCHES_MAX)
        tree->branches[tree->branch_count++] = (hop_branch){from, relays, tree->node->now};
    else
        tree->node->counters[HOP_COUNTER_TABLE_FULL]++;
}

static void prune(hop_tree *tree)
{
    for (size_t i = tree->branch_count; i-- > 0;) {
        const hop_branch *branch = &tree->branches[i];
        if (hop_node_expired(tree->node, branch->heard, HOP_FRAMES_BRANCH) ||
            !hop_neighbours_find(&tree->node->neighbours, branch->neighbour))
            tree->branches[i] = tree->branches[--tree->branch_count];
    }
}

static void tell(hop_tree *tree, hop_node_id to, hop_message_type type)
{
    uint8_t buffer[HOP_CONTROL_MAX];
    hop_writer writer = hop_writer_on(buffer, sizeof buffer);
    hop_multicast_encode(
        &writer, &(hop_multicast_message){type, tree->group, .relays = tree->branch_count > 0});
    if (to == HOP_EVERYONE)
        hop_flood_start(tree->flood, (hop_flood_reach){HOP_FLOOD_HOPS_MAX, false},
                        (hop_packet_id){0}, (hop_layers){.base = hop_written(&writer)});
    else
        hop_node_send_control(tree->node, to, &writer);
}

static void review_root(hop_tree *tree, bool eligible)
{
    hop_node *node = tree->node;
    bool gone =
        tree->root == node->id
            ? !eligible
            : tree->root != HOP_NOBODY && hop_node_expired(node, tree->root_heard, HOP_FRAMES_ROOT);
    if (gone) {
        tree->root = HOP_NOBODY;
        tree->up = tree->spare = no_way;
    }
    if (tree->root == HOP_NOBODY && eligible) {
        tree->root = node->id;
        tree->next_announcement = node->now;
    }
    if (tree->root == node->id && hop_node_due(node, tree->next_announcement)) {
        tell(tree, HOP_EVERYONE, HOP_MESSAGE_MULTICAST_ANNOUNCEMENT);
        tree->next_announcement = hop_node_wake(
            node,
            node->now + hop_random_jitter(&node->random, HOP_FRAMES_ANNOUNCEMENT * node->frame));
    }
}

/* Branches meet at the root, so an endpoint cannot be one. Its parent stands in for it. */
static bool may_be_root(const hop_tree *tree, bool is_member)
{
    for (size_t i = 0; i < tree->branch_count && !is_member; i++) {
        const hop_neighbour *leaf =
            hop_neighbours_find(&tree->node->neighbours, tree->branches[i].neighbour);
        is_member = leaf && leaf->endpoint;
    }
    return is_member && !tree->node->endpoint;
}

/* An endpoint joins even where there is no root yet, and off the backbone if it must. */
static hop_node_id choose_stand_in(const hop_tree *tree)
{
    const hop_neighbours *table = &tree->node->neighbours;
    hop_node_id choice = hop_backbone_attachment(tree->backbone);
    for (size_t i = 0; i < table->count && choice == HOP_NOBODY; i++)
        if (hop_neighbour_is_switch(table->entries[i]))
            choice = table->ids[i];
    return choice;
}

static hop_node_id choose_parent(hop_tree *tree)
{
    if (tree->node->endpoint)
        return choose_stand_in(tree);
    if (tree->root == tree->node->id || tree->root == HOP_NOBODY)
        return HOP_NOBODY;
    if (hop_backbone_colour(tree->backbone) == HOP_GREEN && tree->branch_count == 0 &&
        !(tree->passed_on && is_fit(tree, tree->up.via)))
        return hop_backbone_attachment(tree->backbone);
    if (!hop_node_due(tree->node, tree->settled_at) && is_fit(tree, tree->parent))
        return tree->parent;
    if (is_fit(tree, tree->up.via))
        return tree->up.via;
    return is_fit(tree, tree->spare.via) ? tree->spare.via : HOP_NOBODY;
}

static void review_parent(hop_tree *tree, bool on_tree)
{
    hop_node *node = tree->node;
    hop_node_id parent = on_tree ? choose_parent(tree) : HOP_NOBODY;
    bool relays = tree->branch_count > 0;
    bool changed = parent != tree->parent || relays != tree->joined_as_relay;
    if (parent != tree->parent && is_fit(tree, tree->parent))
        tell(tree, tree->parent, HOP_MESSAGE_MULTICAST_LEAVE);
    tree->parent = parent;
    tree->joined_as_relay = relays;
    if (parent != HOP_NOBODY && (changed || hop_node_due(node, tree->next_join))) {
        tell(tree, parent, HOP_MESSAGE_MULTICAST_JOIN);
        tree->next_join = hop_node_wake(
            node, node->now + hop_random_jitter(&node->random, HOP_FRAMES_JOIN * node->frame));
    }
}

bool hop_tree_review(hop_tree *tree)
{
    bool sends = tree->sent_at != HOP_LONG_AGO &&
                 !hop_node_expired(tree->node, tree->sent_at, HOP_FRAMES_BRANCH);
    bool is_member = tree->receives || sends;
    prune(tree);
    review_root(tree, may_be_root(tree, is_member));
    review_parent(tree, is_member || tree->branch_count);
    return is_member || tree->root != HOP_NOBODY || tree->branch_count;
}
