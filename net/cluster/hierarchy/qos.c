#include "net/cluster/hierarchy/qos.h"

#include "core/numeric.h"

#define CHILDREN_MAX 48
#define WORTH_LISTING 0.3f /* frames by which a virtual link differs from what is implied */

/* No way at all. It is what hop_service_either leaves out. */
#define NO_SERVICE ((hop_service){.delay = INFINITY})

typedef struct {
    const hop_cluster_state *const *children;
    size_t count;
    /* From one of the cluster's gateways to the inner side of each gateway of each child. */
    hop_service exits[CHILDREN_MAX][HOP_GATEWAYS_MAX];
    hop_service interiors[CHILDREN_MAX];
    bool changed[CHILDREN_MAX];
} survey;

static bool is_known(hop_service service)
{
    return isfinite(service.delay);
}

static bool is_part_of(const hop_gateway *part, const hop_gateway *whole)
{
    return part->peer_level == whole->peer_level && part->peer == whole->peer &&
           part->id == whole->id;
}

static bool improve(hop_service *best, hop_service other)
{
    bool better = other.delay < best->delay || other.reservable > best->reservable;
    *best = hop_service_either(*best, other);
    return better;
}

static void enter(survey *ways, size_t child, size_t entry, hop_service so_far)
{
    const hop_cluster_state *state = ways->children[child];
    hop_service inward = state->level ? state->gateways[entry].inward : HOP_SERVICE_IDEAL;
    improve(&ways->interiors[child], hop_service_chain(so_far, inward));
    for (size_t exit = 0; exit < state->gateway_count; exit++) {
        hop_service through =
            exit == entry ? HOP_SERVICE_IDEAL : hop_service_through(state, entry, exit);
        ways->changed[child] |=
            improve(&ways->exits[child][exit], hop_service_chain(so_far, through));
    }
}

static void cross(survey *ways, size_t child, size_t exit)
{
    const hop_cluster_state *near = ways->children[child];
    const hop_gateway *gateway = &near->gateways[exit];
    if (gateway->peer_level != near->level)
        return;
    for (size_t i = 0; i < ways->count; i++) {
        const hop_cluster_state *far = ways->children[i];
        for (size_t entry = 0; far->cluster == gateway->peer && entry < far->gateway_count;
             entry++) {
            const hop_gateway *back = &far->gateways[entry];
            if (back->peer_level == near->level && back->peer == near->cluster &&
                (near->level == 0 || back->id == gateway->id))
                enter(ways, i, entry, hop_service_chain(ways->exits[child][exit], gateway->across));
        }
    }
}

/* Bellman and Ford's search, since delay and capacity are each taken by their own best way. */
static void explore(survey *ways, const hop_gateway *from)
{
    for (size_t i = 0; i < ways->count; i++) {
        const hop_cluster_state *child = ways->children[i];
        ways->interiors[i] = NO_SERVICE;
        ways->changed[i] = false;
        for (size_t g = 0; g < child->gateway_count; g++)
            ways->exits[i][g] = NO_SERVICE;
        for (size_t g = 0; g < child->gateway_count; g++)
            if (is_part_of(&child->gateways[g], from))
                enter(ways, i, g, HOP_SERVICE_IDEAL);
    }
    for (bool again = true; again;) {
        again = false;
        for (size_t i = 0; i < ways->count; i++) {
            if (!ways->changed[i])
                continue;
            ways->changed[i] = false;
            again = true;
            for (size_t g = 0; g < ways->children[i]->gateway_count; g++)
                cross(ways, i, g);
        }
    }
}

/* The mean over the children, with the capacity of the widest, so as to refuse no call wrongly. */
static hop_service generic_path(const survey *ways)
{
    hop_service sum = {0};
    unsigned count = 0, hops = 0, volatility = 0;
    for (size_t i = 0; i < ways->count; i++) {
        hop_service way = ways->interiors[i];
        if (!is_known(way))
            continue;
        sum.delay += way.delay;
        sum.jitter += way.jitter;
        sum.loss += way.loss;
        sum.reservable = HOP_MAX(sum.reservable, way.reservable);
        sum.unused = HOP_MAX(sum.unused, way.unused);
        hops += way.hops;
        volatility += way.volatility;
        count++;
    }
    if (count == 0)
        return HOP_SERVICE_IDEAL;
    sum.delay /= (float)count;
    sum.jitter /= (float)count;
    sum.loss /= (float)count;
    sum.hops = (uint8_t)((hops + count / 2) / count);
    sum.volatility = (uint8_t)(volatility / count);
    return sum;
}

/* The best of the gateway's parts: the way to one, or with `across` the way over it. */
static hop_service best_part(const survey *ways, const hop_gateway *gateway, bool across)
{
    hop_service best = NO_SERVICE;
    for (size_t i = 0; i < ways->count; i++) {
        const hop_cluster_state *child = ways->children[i];
        for (size_t g = 0; g < child->gateway_count; g++)
            if (is_part_of(&child->gateways[g], gateway))
                improve(&best, across ? child->gateways[g].across : ways->exits[i][g]);
    }
    return best;
}

/* How badly the generic paths misstate a virtual link. A bottleneck counts as much as a frame. */
static float error_of(hop_service implied, hop_service actual)
{
    bool bottleneck = 2 * actual.reservable < HOP_MIN(implied.reservable, 8);
    return fabsf(implied.delay - actual.delay) + (bottleneck ? 1.0f : 0);
}

static void list_links(hop_cluster_state *state, hop_service (*between)[HOP_GATEWAYS_MAX])
{
    while (state->link_count < HOP_VIRTUAL_LINKS_MAX) {
        float worst = WORTH_LISTING;
        hop_virtual_link link = {0};
        for (uint8_t from = 0; from < state->gateway_count; from++) {
            for (uint8_t to = 0; to < from; to++) {
                float error = error_of(hop_service_through(state, from, to), between[from][to]);
                if (is_known(between[from][to]) && error > worst) {
                    worst = error;
                    link = (hop_virtual_link){{from, to}, between[from][to]};
                }
            }
        }
        if (link.ends[0] == link.ends[1])
            return;
        state->links[state->link_count++] = link;
    }
}

void hop_qos_characterise(const hop_cluster_map *map, hop_cluster_state *state)
{
    survey ways;
    hop_service between[HOP_GATEWAYS_MAX][HOP_GATEWAYS_MAX];
    size_t first = 0;
    while (first < map->count && map->states[first]->level + 1 < state->level)
        first++;
    ways.children = map->states + first;
    ways.count = 0;
    while (first + ways.count < map->count && ways.count < CHILDREN_MAX &&
           ways.children[ways.count]->level + 1 == state->level)
        ways.count++;

    for (size_t from = 0; from < state->gateway_count; from++) {
        hop_gateway *gateway = &state->gateways[from];
        explore(&ways, gateway);
        gateway->inward = gateway->outward = generic_path(&ways);
        gateway->across = best_part(&ways, gateway, true);
        if (!is_known(gateway->across))
            gateway->across = (hop_service){.delay = 1, .hops = 1};
        for (size_t to = 0; to < from; to++)
            between[from][to] = best_part(&ways, &state->gateways[to], false);
    }
    state->link_count = 0;
    list_links(state, between);
}

bool hop_qos_is_news(const hop_cluster_state *told, const hop_cluster_state *now)
{
    for (size_t from = 0; from < now->gateway_count; from++) {
        if (hop_service_is_news(told->gateways[from].across, now->gateways[from].across))
            return true;
        for (size_t to = 0; to < from; to++)
            if (hop_service_is_news(hop_service_through(told, from, to),
                                    hop_service_through(now, from, to)))
                return true;
    }
    return false;
}
