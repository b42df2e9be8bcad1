#include "net/call/strands/bundle.h"

#include <string.h>

#include "core/numeric.h"
#include "net/path.h"

/* So many fruitless rounds in a row have the router look afresh, and then one in so many. */
#define FLOOD_ROUNDS 4
/* Outweighs any number of shared relays. */
#define BROKEN_COST (HOP_PATHS_MAX * HOP_PATH_MAX)

static bool is_striped(const hop_bundle *bundle)
{
    return bundle->label.spread == HOP_SPREAD_STRIPE;
}

/* The relays that both pass. Two with no relay share their one link. */
static int overlap(const hop_path *a, const hop_path *b)
{
    int shared = a->length == 2 && b->length == 2;
    for (int i = 1; i < a->length - 1; i++)
        shared += hop_path_find(b, a->nodes[i]) >= 0;
    return shared;
}

static int cost_of(const hop_bundle *bundle, size_t place)
{
    const hop_strand *strand = &bundle->strands[place];
    if (strand->health == HOP_STRAND_BROKEN)
        return BROKEN_COST;
    int cost = 0;
    for (size_t i = 0; i < bundle->count; i++)
        if (i != place && bundle->strands[i].health != HOP_STRAND_BROKEN)
            cost += overlap(&strand->path, &bundle->strands[i].path);
    return cost;
}

/* Of equals, the newest. */
static size_t costliest(const hop_bundle *bundle)
{
    size_t worst = 0;
    for (size_t i = 1; i < bundle->count; i++)
        if (cost_of(bundle, i) >= cost_of(bundle, worst))
            worst = i;
    return worst;
}

static void close_strand(hop_bundle *bundle, size_t place)
{
    hop_strand *strand = &bundle->strands[place];
    hop_carrier_close(bundle->service->circuits, strand->id);
    memmove(strand, strand + 1, (--bundle->count - place) * sizeof *strand);
    bundle->changed = true;
}

/* False when its carrier has gone. */
static bool refresh(hop_bundle *bundle, hop_strand *strand)
{
    hop_carrier carrier;
    if (!hop_carrier_find(bundle->service->circuits, strand->id, &carrier) ||
        (carrier.state != HOP_CARRIER_OPEN && carrier.state != HOP_CARRIER_BROKEN))
        return false;
    hop_strand_health health = carrier.state == HOP_CARRIER_BROKEN  ? HOP_STRAND_BROKEN
                               : carrier.trouble.node != HOP_NOBODY ? HOP_STRAND_WEAK
                                                                    : HOP_STRAND_SOUND;
    if (!hop_path_equal(&strand->path, carrier.path) || health != strand->health)
        bundle->changed = true;
    strand->path = *carrier.path;
    strand->health = health;
    strand->trouble = carrier.trouble;
    return true;
}

static void plan_probe(hop_bundle *bundle)
{
    hop_node *node = bundle->service->node;
    int frames =
        HOP_MIN(HOP_FRAMES_STRAND_SEEK << HOP_MIN(bundle->rounds, 8u), HOP_FRAMES_STRAND_SEEK_MAX);
    bundle->next_probe =
        hop_node_wake(node, node->now + hop_random_jitter(&node->random, frames * node->frame));
}

static void note_fruitless_probe(hop_bundle *bundle)
{
    hop_router *router = bundle->service->router;
    if (bundle->rounds < FLOOD_ROUNDS || bundle->rounds % FLOOD_ROUNDS == 0)
        router->type->seek(router, bundle->to, HOP_SEEK_AFRESH);
    plan_probe(bundle);
    bundle->rounds++;
}

static void review_probe(hop_bundle *bundle)
{
    hop_carrier carrier = {.refusal = HOP_REFUSAL_NO_CAPACITY};
    hop_strand strand = {.id = bundle->probe};
    if (hop_carrier_find(bundle->service->circuits, strand.id, &carrier) &&
        carrier.state == HOP_CARRIER_SETTING_UP)
        return;
    bundle->probe.port = 0;
    if (refresh(bundle, &strand)) {
        bundle->strands[bundle->count++] = strand;
        return;
    }
    hop_carrier_close(bundle->service->circuits, strand.id);
    bundle->refusal = carrier.refusal;
    if (bundle->count)
        note_fruitless_probe(bundle);
    else
        plan_probe(bundle);
}

void hop_bundle_review(hop_bundle *bundle)
{
    hop_strand *strands = bundle->strands;
    for (size_t i = bundle->count; i-- > 0;)
        if (!refresh(bundle, &strands[i]))
            close_strand(bundle, i);
    if (bundle->probe.port)
        review_probe(bundle);
    for (size_t i = 1; i < bundle->count; i++) {
        if (strands[i].health < strands[0].health) {
            hop_strand relieved = strands[0];
            strands[0] = strands[i];
            strands[i] = relieved;
        }
    }
}

/* A second strand along the same path guards against nothing, though it does add room. */
static bool is_twin(const hop_bundle *bundle, size_t place)
{
    for (size_t i = 0; i < place && !is_striped(bundle); i++)
        if (hop_path_equal(&bundle->strands[i].path, &bundle->strands[place].path))
            return true;
    return false;
}

/* Its repair would take slots from the strand that has taken over, and most likely join it. */
static bool is_spare(const hop_bundle *bundle, size_t place)
{
    for (size_t i = 0; i < bundle->count && !is_striped(bundle); i++)
        if (i != place && bundle->strands[i].health != HOP_STRAND_BROKEN)
            return true;
    return false;
}

static void prune(hop_bundle *bundle)
{
    size_t before = bundle->count;
    for (size_t i = bundle->count; i-- > 1;)
        if (is_twin(bundle, i) ||
            (bundle->strands[i].health == HOP_STRAND_BROKEN && is_spare(bundle, i)))
            close_strand(bundle, i);
    if (bundle->count > bundle->label.paths)
        close_strand(bundle, costliest(bundle));
    if (bundle->count < before && bundle->next_probe != HOP_NEVER && !bundle->probe.port)
        note_fruitless_probe(bundle);
    for (size_t i = 0; i < bundle->count; i++)
        hop_carrier_set_spare(bundle->service->circuits, bundle->strands[i].id,
                              is_spare(bundle, i));
}

/* The relays of the strands that are to stay. The destination stands for the direct link. */
static hop_path relays_to_avoid(const hop_bundle *bundle, bool *may_fork_later)
{
    hop_path avoid = {0};
    size_t leaving = bundle->count == bundle->label.paths ? costliest(bundle) : bundle->count;
    for (size_t i = 0; i < bundle->count; i++) {
        const hop_path *path = &bundle->strands[i].path;
        if (i == leaving || bundle->strands[i].health == HOP_STRAND_BROKEN)
            continue;
        *may_fork_later |= path->length > 3;
        for (int hop = 1; hop < HOP_MAX(path->length - 1, 2); hop++)
            if (hop_path_find(&avoid, path->nodes[hop]) < 0)
                hop_path_append(&avoid, path->nodes[hop]);
    }
    return avoid;
}

static size_t neighbours_outside(const hop_node *node, const hop_path *avoid)
{
    size_t count = 0;
    for (size_t i = 0; i < node->neighbours.count; i++) {
        const hop_link *link = &node->neighbours.entries[i]->link;
        count += link->state == HOP_LINK_UP && hop_path_find(avoid, link->neighbour) < 0;
    }
    return count;
}

static void send_probe(hop_bundle *bundle)
{
    bool may_fork_later = false;
    hop_path avoid = relays_to_avoid(bundle, &may_fork_later);
    if (avoid.length && hop_bundle_suffices(bundle) && !may_fork_later &&
        !neighbours_outside(bundle->service->node, &avoid)) {
        plan_probe(bundle);
        return;
    }
    hop_carrier_order order = {HOP_CALL_STRANDS, bundle->to, bundle->demand,
                               hop_strand_label_encode(bundle->label), .avoid = &avoid};
    if (is_striped(bundle))
        order.demand.rate /= (float)bundle->label.paths;
    bundle->probe = hop_carrier_open(bundle->service->circuits, &order);
    bundle->refusal = bundle->probe.port ? HOP_REFUSAL_KINDS : HOP_REFUSAL_NO_CAPACITY;
    if (!bundle->probe.port)
        plan_probe(bundle);
}

void hop_bundle_improve(hop_bundle *bundle)
{
    hop_node *node = bundle->service->node;
    prune(bundle);
    size_t neighbours = neighbours_outside(node, &(hop_path){0});
    bool has_new_neighbour = neighbours > bundle->neighbours;
    bundle->neighbours = neighbours;
    if (bundle->probe.port)
        return;
    if (bundle->count == bundle->label.paths && cost_of(bundle, costliest(bundle)) == 0) {
        bundle->next_probe = HOP_NEVER;
        bundle->rounds = 0;
    } else if (bundle->next_probe == HOP_NEVER || (has_new_neighbour && bundle->rounds > 1)) {
        bundle->rounds = 0;
        plan_probe(bundle);
    } else if (hop_node_due(node, bundle->next_probe) &&
               hop_node_expired(node, bundle->offered, HOP_FRAMES_STRAND_PHASE)) {
        send_probe(bundle);
    }
}

void hop_bundle_on_offer(hop_bundle *bundle)
{
    bundle->offered = bundle->service->node->now;
    if (!bundle->probe.port && bundle->next_probe <= bundle->offered)
        send_probe(bundle);
}

void hop_bundle_open(hop_bundle *bundle)
{
    bundle->rounds = 0;
    bundle->next_probe = hop_node_wake(bundle->service->node, bundle->service->node->now);
    send_probe(bundle);
}

void hop_bundle_close(hop_bundle *bundle)
{
    while (bundle->count)
        close_strand(bundle, 0);
    if (bundle->probe.port)
        hop_carrier_close(bundle->service->circuits, bundle->probe);
    bundle->probe.port = 0;
    bundle->next_probe = HOP_NEVER;
}

bool hop_bundle_suffices(const hop_bundle *bundle)
{
    return bundle->count >= (is_striped(bundle) ? bundle->label.paths : 1u);
}

void hop_bundle_report(hop_bundle *bundle, hop_stream call)
{
    hop_event event = {HOP_EVENT_STRAND, .peer = HOP_NOBODY, .packet.stream = call};
    for (size_t i = 0; bundle->changed && i < bundle->count; i++) {
        if (i && bundle->strands[i].health == HOP_STRAND_BROKEN)
            continue;
        event.path = bundle->strands[i].path;
        hop_node_emit(bundle->service->node, event);
        event.packet.sequence++;
    }
    bundle->changed = false;
}
