#include "net/circuit/lifetime.h"

#include <stdlib.h>

#include "net/predict/foresight.h"

/* A lifetime is news once it is this many times as long as was told, or as short. */
#define NEWS_RATIO 2

static bool predicts(const hop_node *node)
{
    return node->foresight && hop_foresight_predicts(node->foresight);
}

/* A relay that leaves its virtual cluster matters only if it is also drawing out of reach. */
hop_time hop_lifetime_of_hop(const hop_circuit *circuit, const hop_neighbour *next)
{
    const hop_node *node = circuit->node;
    if (!predicts(node) || !next)
        return HOP_NEVER;
    hop_time expiry = hop_foresight_link_expiry(node->foresight, next);
    if (next->link.neighbour == circuit->destination ||
        expiry > hop_node_after(node, HOP_FRAMES_PARTING))
        return expiry;
    const hop_sighting *relay = &next->sighting;
    return hop_earlier(expiry, relay->motion.time + hop_from_seconds(relay->stay.seconds));
}

hop_time hop_lifetime_beyond(const hop_node *node, const hop_neighbour *from, hop_node_id to)
{
    if (!predicts(node))
        return HOP_NEVER;
    return hop_foresight_expiry_between(node->foresight, from,
                                        hop_neighbours_usable(&node->neighbours, to));
}

static hop_time own_hop(const hop_circuit *circuit)
{
    return hop_lifetime_of_hop(circuit,
                               hop_neighbours_usable(&circuit->node->neighbours, circuit->out));
}

/* A repair that has begun is not called off for a small change in the estimate. */
bool hop_lifetime_is_ending(const hop_circuit *circuit)
{
    int frames = circuit->effort.reported ? HOP_FRAMES_LASTING : HOP_FRAMES_FORESEEN;
    return own_hop(circuit) <= hop_node_after(circuit->node, frames);
}

bool hop_lifetime_is_over(const hop_circuit *circuit)
{
    const hop_node *node = circuit->node;
    const hop_neighbour *next = hop_neighbours_usable(&node->neighbours, circuit->out);
    return predicts(node) && hop_foresight_link_expiry(node->foresight, next) <=
                                 hop_node_after(node, HOP_FRAMES_LAST_CHANCE);
}

hop_time hop_lifetime_bottleneck(const hop_circuit *circuit)
{
    hop_time ends = hop_earlier(own_hop(circuit), circuit->lifetime.onward);
    return ends > hop_node_after(circuit->node, HOP_FRAMES_LIFETIME_MAX) ? HOP_NEVER : ends;
}

hop_lifetime hop_lifetime_tell(hop_circuit *circuit)
{
    hop_time now = circuit->node->now, ends = hop_lifetime_bottleneck(circuit);
    circuit->lifetime.told = ends;
    circuit->lifetime.told_at = now;
    if (ends == HOP_NEVER)
        return (hop_lifetime){0};
    return (hop_lifetime){true, (float)hop_to_seconds(hop_later(ends, now) - now)};
}

static hop_time time_left(const hop_node *node, hop_time ends)
{
    hop_time bounded = hop_earlier(ends, hop_node_after(node, HOP_FRAMES_LIFETIME_MAX));
    return hop_later(bounded - node->now, HOP_FRAMES_FORESEEN * node->frame);
}

void hop_lifetime_on_news(hop_circuit *circuit, hop_lifetime lifetime)
{
    hop_node *node = circuit->node;
    hop_time ends = lifetime.bounded ? node->now + hop_from_seconds(lifetime.seconds) : HOP_NEVER;
    circuit->lifetime.onward = ends;
    /* The sender has found it worth telling, so it goes on if it matters here. */
    if (llabs(time_left(node, hop_lifetime_bottleneck(circuit)) -
              time_left(node, circuit->lifetime.told)) > HOP_FRAMES_LIFETIME_NEWS * node->frame)
        circuit->lifetime.told_at = HOP_LONG_AGO;
}

static bool is_news(const hop_circuit *circuit)
{
    const hop_node *node = circuit->node;
    hop_time ends = hop_lifetime_bottleneck(circuit);
    hop_time told = time_left(node, circuit->lifetime.told), left = time_left(node, ends);
    /* The last word may have been lost. */
    bool stale = !hop_node_within(node, circuit->lifetime.told_at, HOP_FRAMES_LIFETIME_AGAIN);
    return told >= NEWS_RATIO * left || left >= NEWS_RATIO * told || stale;
}

void hop_lifetime_tick(hop_circuit *circuit)
{
    hop_node *node = circuit->node;
    if (!predicts(node) || circuit->state != HOP_CIRCUIT_OPEN || circuit->in == HOP_NOBODY ||
        circuit->out == HOP_NOBODY ||
        hop_node_within(node, circuit->lifetime.told_at, HOP_FRAMES_LIFETIME_NEWS) ||
        !is_news(circuit))
        return;
    node->counters[HOP_COUNTER_LIFETIME_REPORTS]++;
    hop_circuit_tell(node, circuit->in,
                     &(hop_circuit_message){HOP_MESSAGE_CIRCUIT_LIFETIME, circuit->id,
                                            .lifetime = hop_lifetime_tell(circuit)});
}
