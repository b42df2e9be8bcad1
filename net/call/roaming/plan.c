#include "net/call/roaming/plan.h"

#include <limits.h>

#include "core/numeric.h"
#include "net/circuit/trunk.h"

/* In levels of quality. */
#define TREND_WEIGHT 2 /* for each level gained over the last few hellos */
#define INCUMBENCY 3   /* for having a branch already */
#define ASIDE 1        /* for lying off the path, where an endpoint has not come from */

/* One end of a circuit, which is this endpoint. */
typedef struct {
    hop_plan *plan;
    hop_node *node;
    hop_trunk trunk;
    hop_node_id root; /* next to us on its path */
    hop_node_id cellhead;
} tree;

static hop_branch branch_through(const tree *self, hop_node_id id)
{
    hop_node_id us = self->node->id;
    bool on_path = hop_path_find(self->trunk.path, id) >= 0;
    if (self->trunk.id.source == us)
        return (hop_branch){self->trunk.call, us, id, on_path ? id : self->root};
    return on_path ? (hop_branch){self->trunk.call, id, us, us}
                   : (hop_branch){self->trunk.call, self->root, id, us};
}

static hop_planned_branch *find(const tree *self, hop_node_id through)
{
    hop_plan *plan = self->plan;
    for (size_t i = 0; i < plan->count; i++)
        if (hop_branch_order_names(&plan->branches[i].order, self->trunk.id,
                                   branch_through(self, through)))
            return &plan->branches[i];
    return NULL;
}

static int trend_of(const hop_neighbour *neighbour)
{
    if (!neighbour->sample_count)
        return 0;
    return neighbour->link.in.quality -
           neighbour->samples[neighbour->sample_count - 1].link.in.quality;
}

static bool is_weak(const hop_neighbour *neighbour)
{
    return !neighbour || neighbour->link.in.weak || neighbour->link.out.weak;
}

/* How likely we are to move to that neighbour; INT_MIN for one that can have no branch. */
static int promise_of(const tree *self, const hop_neighbour *neighbour)
{
    hop_node_id id = neighbour->link.neighbour;
    const hop_planned_branch *known = find(self, id);
    bool on_path = hop_path_find(self->trunk.path, id) >= 0;
    bool is_near = on_path || hop_neighbour_hears(neighbour, self->root);
    if (id == self->root || !hop_neighbour_is_switch(neighbour) ||
        !hop_neighbour_is_fit(neighbour) || !is_near)
        return INT_MIN;
    if (id == self->cellhead)
        return INT_MAX;
    /* Its copies would crowd the air, and could overtake whole packets with base layers alone. */
    if (is_weak(neighbour) && !is_weak(hop_neighbours_usable(&self->node->neighbours, self->root)))
        return INT_MIN;
    return hop_neighbour_quality(neighbour) + TREND_WEIGHT * trend_of(neighbour) +
           (known && known->order.use != HOP_BRANCH_PRUNED ? INCUMBENCY : 0) +
           (on_path ? 0 : ASIDE);
}

static hop_node_id likeliest(const tree *self, const hop_path *chosen)
{
    const hop_neighbours *table = &self->node->neighbours;
    hop_node_id best = HOP_NOBODY;
    int most = INT_MIN;
    for (size_t i = 0; i < table->count; i++) {
        int promise = promise_of(self, table->entries[i]);
        if (promise > most && hop_path_find(chosen, table->ids[i]) < 0) {
            most = promise;
            best = table->ids[i];
        }
    }
    return best;
}

/* We have arrived at a switch once we have left the root for it, or have lost the root. */
static hop_branch_use use_of(const tree *self, hop_node_id through, bool is_likeliest)
{
    if (self->trunk.demand.roaming == HOP_ROAMING_COPY)
        return HOP_BRANCH_ACTIVE;
    if (!is_likeliest)
        return HOP_BRANCH_IDLE;
    const hop_neighbour *root = hop_neighbours_usable(&self->node->neighbours, self->root);
    bool arrived = !root || (through == self->cellhead && is_weak(root));
    return arrived ? HOP_BRANCH_ACTIVE : HOP_BRANCH_NEXT;
}

static void want(const tree *self, hop_node_id through, hop_branch_use use)
{
    hop_plan *plan = self->plan;
    hop_planned_branch *branch = find(self, through);
    if (!branch && plan->count == HOP_PLAN_MAX) {
        self->node->counters[HOP_COUNTER_TABLE_FULL]++;
        return;
    }
    if (!branch) {
        branch = &plan->branches[plan->count++];
        *branch = (hop_planned_branch){
            .order = {self->trunk.id, branch_through(self, through), .demand = self->trunk.demand}};
    }
    branch->wanted = use;
}

static void grow(tree *self)
{
    const hop_path *path = self->trunk.path;
    bool is_source = self->trunk.id.source == self->node->id;
    if (path->length < 2)
        return;
    self->root = path->nodes[is_source ? 1 : path->length - 2];
    const hop_neighbour *root = hop_neighbours_find(&self->node->neighbours, self->root);
    if (is_source && root && root->endpoint)
        return; /* the one hop is the other endpoint's to go round */
    hop_path chosen = {0};
    for (hop_node_id id; chosen.length < self->node->settings.circuits.branches &&
                         (id = likeliest(self, &chosen)) != HOP_NOBODY;) {
        want(self, id, use_of(self, id, chosen.length == 0));
        hop_path_append(&chosen, id);
    }
}

/* Orders may be lost, so each is repeated, ever more seldom. False once it is done with. */
static bool give_order(hop_plan *plan, hop_planned_branch *branch, hop_legs *legs,
                       hop_call_service *service)
{
    hop_node *node = service->node;
    if (branch->wanted != branch->order.use) {
        branch->order.use = branch->wanted;
        branch->order.serial = ++plan->serial;
        branch->due = node->now;
        branch->frames = HOP_FRAMES_BRANCH_AGAIN;
    }
    if (!hop_node_due(node, branch->due))
        return true;
    hop_legs_on_order(legs, service, &branch->order, node->id);
    bool is_repeat = branch->frames > HOP_FRAMES_BRANCH_AGAIN;
    branch->due = hop_node_wake(node, hop_node_after(node, branch->frames));
    branch->frames = HOP_MIN(3 * branch->frames, HOP_FRAMES_BRANCH_ORDER);
    return branch->order.use != HOP_BRANCH_PRUNED || !is_repeat;
}

void hop_plan_tick(hop_plan *plan, hop_legs *legs, hop_call_service *service)
{
    hop_node *node = service->node;
    if (!node->endpoint || !hop_node_due(node, plan->next_review))
        return;
    for (size_t i = 0; i < plan->count; i++)
        plan->branches[i].wanted = HOP_BRANCH_PRUNED;
    tree self = {plan, node, .cellhead = hop_cell_head(service->router->cell)};
    for (size_t i = 0; hop_trunk_at(service->circuits, i, &self.trunk); i++) {
        if (self.trunk.demand.roaming == HOP_ROAMING_EXTEND)
            continue;
        grow(&self);
        plan->next_review = hop_node_wake(node, hop_node_after(node, HOP_FRAMES_BRANCH_REVIEW));
    }
    for (size_t i = plan->count; i-- > 0;)
        if (!give_order(plan, &plan->branches[i], legs, service))
            plan->branches[i] = plan->branches[--plan->count];
}
