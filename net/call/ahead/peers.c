#include "net/call/ahead/peers.h"

#include <stdlib.h>

#include "core/numeric.h"
#include "net/cluster/predictive/predictive.h"
#include "net/predict/foresight.h"
#include "net/route/predictive/predictive_router.h"

static size_t index_of(const hop_peers *peers, hop_node_id id)
{
    size_t i = 0;
    while (i < peers->count && peers->entries[i].id != id)
        i++;
    return i;
}

static hop_peer *find_or_add(hop_peers *peers, hop_node *node, hop_node_id id)
{
    size_t i = index_of(peers, id);
    if (i == HOP_PEERS_MAX) {
        node->counters[HOP_COUNTER_TABLE_FULL]++;
        return NULL;
    }
    if (i == peers->count)
        peers->entries[peers->count++] = (hop_peer){
            .id = id, .in_call = HOP_LONG_AGO, .heard = HOP_LONG_AGO, .told = HOP_LONG_AGO};
    return &peers->entries[i];
}

void hop_peers_keep(hop_peers *peers, hop_node *node, hop_node_id id)
{
    hop_peer *peer = find_or_add(peers, node, id);
    if (peer)
        peer->in_call = node->now;
}

static bool is_believed(const hop_peer *peer, const hop_node *node)
{
    return hop_node_within(node, peer->heard, HOP_FRAMES_PROSPECT_LIFE);
}

void hop_peers_on_prospect(hop_peers *peers, hop_call_service *service, hop_node_id from,
                           const hop_prospect *prospect)
{
    hop_node *node = service->node;
    hop_peer *peer = find_or_add(peers, node, from); /* it may overtake the call's accept */
    if (!peer ||
        (is_believed(peer, node) && hop_serial_after(prospect->serial, peer->theirs.serial) <= 0))
        return;
    peer->theirs = *prospect;
    peer->heard = node->now;
    node->counters[HOP_COUNTER_OUTLOOKS_EXCHANGED]++;
    hop_predictive_router_tell(service->router, from, prospect->at, node->now);
}

const hop_prospect *hop_peers_prospect(const hop_peers *peers, const hop_node *node, hop_node_id id)
{
    size_t i = index_of(peers, id);
    return i < peers->count && is_believed(&peers->entries[i], node) ? &peers->entries[i].theirs
                                                                     : NULL;
}

/* A peer whose letters have stopped is sought where it expected to be. */
static void reckon(const hop_peer *peer, hop_call_service *service)
{
    const hop_node *node = service->node;
    if (!is_believed(peer, node))
        return;
    const hop_outlook_step *move = hop_outlook_next(&peer->theirs.outlook, peer->heard);
    if (move && !hop_node_within(node, move->enters, HOP_FRAMES_PROSPECT))
        hop_predictive_router_tell(service->router, peer->id,
                                   hop_zone_centre(node->settings.grid, move->zone), move->enters);
}

static hop_prospect own_prospect(const hop_call_service *service)
{
    const hop_node *node = service->node;
    hop_prospect ours = {.at = hop_foresight_self(node->foresight).motion.at,
                         .next_head = HOP_NOBODY,
                         .outlook = hop_foresight_outlook(node->foresight)};
    const hop_outlook_step *move = hop_outlook_next(&ours.outlook, node->now);
    if (move)
        ours.next_head = hop_predictive_head_of(service->router->clusterer, move->zone, NULL);
    return ours;
}

/* Only a move that is near is worth a letter of its own. */
static bool is_news(const hop_peer *peer, const hop_prospect *ours, const hop_node *node)
{
    if (!hop_zone_equal(ours->outlook.zone, peer->ours.outlook.zone))
        return true;
    const hop_outlook_step *move = hop_outlook_next(&ours->outlook, node->now);
    const hop_outlook_step *told = hop_outlook_next(&peer->ours.outlook, peer->told);
    if (!move || !told)
        return move || told;
    if (hop_earlier(move->enters, told->enters) > hop_node_after(node, 2 * HOP_FRAMES_AHEAD))
        return false;
    return !hop_zone_equal(move->zone, told->zone) || ours->next_head != peer->ours.next_head ||
           llabs(move->enters - told->enters) > HOP_FRAMES_AHEAD / 2 * node->frame;
}

static void keep_informed(hop_peers *peers, hop_peer *peer, hop_call_service *service)
{
    hop_node *node = service->node;
    if (hop_node_within(node, peer->told, HOP_FRAMES_PROSPECT_NEWS) ||
        !hop_foresight_self(node->foresight).has_fix)
        return;
    hop_prospect ours = own_prospect(service);
    if (hop_node_within(node, peer->told, HOP_FRAMES_PROSPECT) && !is_news(peer, &ours, node))
        return;
    ours.serial = ++peers->serial;
    peer->ours = ours;
    peer->told = node->now;
    uint8_t buffer[HOP_PROSPECT_BYTES_MAX];
    hop_writer writer = hop_writer_on(buffer, sizeof buffer);
    hop_prospect_encode(&writer, &ours, node->now);
    hop_call_write(service, peer->id, hop_written(&writer));
}

void hop_peers_review(hop_peers *peers, hop_call_service *service)
{
    for (size_t i = peers->count; i-- > 0;) {
        hop_peer *peer = &peers->entries[i];
        if (peer->in_call == service->node->now) {
            reckon(peer, service);
            keep_informed(peers, peer, service);
        } else if (!hop_node_within(service->node, peer->heard, HOP_FRAMES_PROSPECT)) {
            *peer = peers->entries[--peers->count];
        }
    }
}
