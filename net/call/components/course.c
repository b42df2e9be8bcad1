#include "net/call/components/course.h"

#include "net/cluster/hierarchy/hierarchy.h"
#include "net/route/hierarchy/guide.h"

#define PEERS_MAX 3

hop_course hop_course_plan(hop_router *router, const hop_errand *errand,
                           const hop_directions *given)
{
    hop_way way = router->type->direct(router, errand, given);
    hop_course course = {way.outcome, way.via, way.via == errand->to, way.directions};
    hop_itinerary itinerary;
    if (way.outcome != HOP_WAY_FOUND || !hop_itinerary_decode(&way.directions, &itinerary))
        return course;
    const hop_waypoints *ahead = &itinerary.waypoints;
    for (size_t i = 0; i < ahead->count && ahead->at[i].level == 0; i++)
        course.joint = ahead->at[i].cluster;
    course.is_last = course.joint == (itinerary.to.top ? itinerary.to.at[0] : errand->to);
    return course;
}

int hop_course_hops(hop_router *router, hop_node_id to, const hop_path *shunned)
{
    if (to == router->node->id || (shunned && hop_path_find(shunned, to) >= 0))
        return 0;
    if (hop_neighbours_usable(&router->node->neighbours, to))
        return 1;
    hop_way way =
        hop_guide(router, &(hop_journey){.to = to, .visited = shunned}, &(hop_itinerary){0});
    return way.outcome == HOP_WAY_FOUND ? way.hops : 0;
}

static bool borders_on(const hop_cluster_state *member, const hop_address *far)
{
    for (size_t i = 0; i < member->gateway_count; i++) {
        hop_waypoint beyond = {member->gateways[i].peer_level, member->gateways[i].peer};
        if (beyond.level > 0 && hop_address_is_in(far, beyond))
            return true;
    }
    return false;
}

void hop_course_add_peers(const hop_router *router, hop_node_id neighbour, hop_path *peers)
{
    const hop_address *far = hop_hierarchy_neighbour(router->clusterer, neighbour);
    hop_cluster_map map = hop_hierarchy_map(router->clusterer);
    int added = 0;
    for (size_t i = 0; far && i < map.count && map.states[i]->level == 0; i++) {
        hop_node_id id = map.states[i]->cluster;
        if (added < PEERS_MAX && id != router->node->id && hop_path_find(peers, id) < 0 &&
            borders_on(map.states[i], far))
            added += hop_path_append(peers, id);
    }
}

void hop_joint_write(hop_call_service *service, hop_node_id to, const hop_joint_letter *letter)
{
    uint8_t buffer[HOP_PAYLOAD_MAX];
    hop_writer writer = hop_writer_on(buffer, sizeof buffer);
    hop_joint_letter_encode(&writer, letter);
    hop_call_write(service, to, hop_written(&writer));
}

void hop_joint_write_if_near(hop_call_service *service, hop_node_id to,
                             const hop_joint_letter *letter)
{
    if (to != HOP_NOBODY && !service->node->endpoint && hop_course_hops(service->router, to, NULL))
        hop_joint_write(service, to, letter);
}
