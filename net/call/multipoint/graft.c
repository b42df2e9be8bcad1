#include "net/call/multipoint/graft.h"

#include "core/numeric.h"
#include "net/call/multipoint/manager.h"

#define REFERRALS_MAX 16
#define PAUSES_MAX 12
#define FAR_COST 64 /* of an offer by letter, whose distance nobody knows */

/* Each search begins near, and widens. No hops stands for asking the multicast manager. */
static const struct {
    hop_flood_reach reach;
    int frames;
} rounds[] = {
    {{2, .plain = true}, HOP_FRAMES_SEEK},
    {{0}, HOP_FRAMES_GRAFT},
    {{6, .plain = true}, 2 * HOP_FRAMES_SEEK},
    {{HOP_PATH_MAX - 1, .plain = false}, HOP_FRAMES_GRAFT},
    {{HOP_PATH_MAX - 1, .plain = true}, HOP_FRAMES_GRAFT},
};

void hop_graft_reset(hop_graft *graft, hop_time due)
{
    graft->due = due;
    graft->round = graft->refusers.length = 0;
    graft->has_offer = graft->has_asked = false;
    graft->refusal = HOP_REFUSAL_NO_ROUTE;
}

static bool refer(hop_call_service *service, hop_multipoint_message query)
{
    hop_node_id next = hop_manager_refer(service, query.session.group, query.seeker);
    query.way = hop_way_by_letter(next);
    if (next == HOP_NOBODY || query.cost++ >= REFERRALS_MAX)
        return false;
    hop_multipoint_send(service, &query);
    return true;
}

static void seek(hop_graft *graft, hop_call_service *service, hop_multipoint_message message)
{
    hop_node *node = service->node;
    int count = HOP_COUNT(rounds), place = graft->round % count;
    int frames = hop_node_for_crowd(node, rounds[place].frames);
    if (rounds[place].reach.hops) {
        message.way = (hop_path){1, {node->id}};
        hop_multipoint_flood(service, &message, rounds[place].reach, NULL);
    } else {
        message.type = HOP_MULTIPOINT_QUERY;
        message.seeker = node->id;
        frames *= refer(service, message);
    }
    if (++graft->round % count == 0)
        frames *= HOP_MIN(graft->round / count, HOP_FRAMES_TREE_IDLE / HOP_FRAMES_GRAFT);
    graft->due = hop_node_wake(node, hop_node_after(node, frames));
}

const hop_multipoint_message *hop_graft_search(hop_graft *graft, hop_call_service *service,
                                               hop_session session, hop_progress progress)
{
    hop_node *node = service->node;
    if (!hop_node_due(node, graft->due))
        return NULL;
    if (!graft->has_offer) {
        seek(graft, service,
             (hop_multipoint_message){HOP_MULTIPOINT_SEEK, session, .progress = progress});
        return NULL;
    }
    graft->has_offer = false;
    graft->has_asked = true;
    graft->round = 0;
    graft->due = hop_node_wake(node, hop_node_after(node, HOP_FRAMES_GRAFT));
    return &graft->offer;
}

/* Each refusal lengthens the pause, since a search loads a network that is short of room. */
static void on_refusal(hop_graft *graft, hop_node *node, hop_node_id point, hop_refusal refusal)
{
    hop_time due = hop_earlier(graft->due, hop_node_after(node, HOP_FRAMES_SEEK));
    if (graft->has_asked) {
        hop_path_append(&graft->refusers, point);
        due = hop_node_after(node, HOP_FRAMES_SEEK * HOP_MIN(graft->refusers.length, PAUSES_MAX));
    }
    graft->refusal = refusal;
    graft->has_asked = false;
    graft->due = hop_node_wake(node, due);
}

void hop_graft_on_answer(hop_graft *graft, hop_node *node, const hop_multipoint_message *answer)
{
    hop_node_id point = hop_way_end(&answer->way);
    if (answer->type == HOP_MULTIPOINT_REFUSE) {
        on_refusal(graft, node, point, answer->refusal);
        return;
    }
    bool has_refused = hop_path_find(&graft->refusers, point) >= 0;
    uint8_t cost = has_refused ? UINT8_MAX : answer->cost;
    if (graft->round == 0 || (graft->has_offer && graft->offer.cost <= cost))
        return;
    if (!graft->has_offer)
        graft->due = hop_node_wake(node, hop_node_after(node, HOP_FRAMES_OFFERS));
    graft->has_offer = true;
    graft->offer = *answer;
    graft->offer.cost = cost;
}

static bool offer(hop_session_trees *trees, const hop_multipoint_message *to, hop_path way,
                  uint8_t cost)
{
    const hop_session_tree *tree = hop_session_tree_find(trees, to->session);
    if (!tree || !hop_session_tree_can_feed(tree, to->progress))
        return false;
    hop_multipoint_send(
        trees->service,
        &(hop_multipoint_message){HOP_MULTIPOINT_OFFER, tree->session, way, .cost = cost});
    return true;
}

bool hop_graft_on_seek(hop_session_trees *trees, hop_multipoint_message seek,
                       const hop_flooded *copy)
{
    hop_node *node = trees->service->node;
    if (!seek.way.length || hop_way_end(&seek.way) != copy->arrival.from)
        return false;
    const hop_neighbour *sender = hop_neighbours_usable(&node->neighbours, copy->arrival.from);
    /* A relayed copy may overtake the seeker's own, which shows the shorter way. */
    if (!sender || (!copy->first && seek.way.length > 1) ||
        hop_path_find(&seek.way, node->id) >= 0 || !hop_path_append(&seek.way, node->id))
        return true;
    seek.cost = (uint8_t)HOP_MIN(seek.cost + hop_link_cost(sender->link.out), UINT8_MAX - 1);
    if (!offer(trees, &seek, hop_way_back(&seek.way, node->id), seek.cost) && copy->first)
        hop_multipoint_flood(trees->service, &seek, copy->reach, copy);
    return true;
}

void hop_graft_on_query(hop_session_trees *trees, hop_multipoint_message query)
{
    if (offer(trees, &query, hop_way_by_letter(query.seeker), FAR_COST))
        trees->service->node->counters[HOP_COUNTER_MANAGED_JOINS]++;
    else
        refer(trees->service, query);
}
