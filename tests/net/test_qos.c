/* Services, the QoS manager and the route search, on maps built by hand. */
#include "core/numeric.h"
#include "net/cluster/hierarchy/qos.h"
#include "net/route/hierarchy/message.h"
#include "tests/support/test.h"

#define STATES 12

/* Switch 1 of cluster 100, in 200, in 300. States must be added in order of level. */
typedef struct {
    hop_cluster_state states[STATES];
    const hop_cluster_state *list[STATES];
    hop_address addresses[STATES];
    hop_first_hop first_hops[STATES];
    hop_search search;
} chart;

static chart *chart_create(void)
{
    chart *c = calloc(1, sizeof *c);
    REQUIRE(c);
    c->search = (hop_search){{{3, {1, 100, 200, 300}}, 0, c->list}, .first_hops = c->first_hops};
    return c;
}

static hop_service link_of(float delay, uint8_t slots)
{
    return (hop_service){.delay = delay, .reservable = slots, .unused = slots, .hops = 1};
}

static hop_cluster_state *add(chart *c, uint8_t level, hop_cluster_id cluster)
{
    size_t i = c->search.map.count++;
    c->states[i] = (hop_cluster_state){.level = level, .cluster = cluster};
    c->list[i] = &c->states[i];
    return &c->states[i];
}

static void open_gateway(hop_cluster_state *state, hop_waypoint peer, uint16_t id,
                         hop_service across)
{
    hop_service inside = state->level ? link_of(0.75f, 15) : HOP_SERVICE_IDEAL;
    state->gateways[state->gateway_count++] =
        (hop_gateway){peer.level, peer.cluster, id, across, inside, inside};
}

static chart *switches(hop_cluster_id count)
{
    chart *c = chart_create();
    for (hop_cluster_id id = 1; id <= count; id++)
        add(c, 0, id);
    return c;
}

static void join(chart *c, hop_node_id a, hop_node_id b, hop_service service)
{
    open_gateway(&c->states[a - 1], (hop_waypoint){0, b}, 0, service);
    open_gateway(&c->states[b - 1], (hop_waypoint){0, a}, 0, service);
    if (a == 1) {
        size_t i = c->search.first_hop_count++;
        c->addresses[i] = (hop_address){3, {b, 100, 200, 300}};
        c->first_hops[i] = (hop_first_hop){b, &c->addresses[i], service};
    }
}

/* The route's clusters as digits in base 1000, or 0 when there is none. */
static double route_to(const chart *c, uint8_t level, hop_cluster_id cluster)
{
    hop_plan plan;
    double digits = 0;
    if (hop_search_run(&c->search, (hop_waypoint){level, cluster}, &plan))
        for (size_t i = 0; i < plan.waypoints.count; i++)
            digits = 1000 * digits + plan.waypoints.at[i].cluster;
    return digits;
}

TEST(a_chain_adds_delay_and_variance_and_keeps_the_least_capacity)
{
    hop_service both = hop_service_chain((hop_service){1, 3, 0.1f, 4, 9, 2, 1},
                                         (hop_service){2, 4, 0.5f, 7, 8, 3, 2});
    ASSERT_NEAR(both.delay, 3, 1e-6);
    ASSERT_NEAR(both.jitter, 5, 1e-6);
    ASSERT_NEAR(both.loss, 1 - 0.9 * 0.5, 1e-6);
    CU_ASSERT(both.reservable == 4 && both.unused == 8 && both.hops == 5 && both.volatility == 3);
}

TEST(a_service_crosses_the_air_too_little_changed_to_be_news)
{
    for (int step = 0; step < 60; step++) {
        hop_service sent = {0.3f * powf(1.1f, (float)step), 0.5f, 0.1f, 3, 9, 40, 2};
        uint8_t buffer[HOP_SERVICE_BYTES];
        hop_writer writer = hop_writer_on(buffer, sizeof buffer);
        hop_write_service(&writer, sent);
        hop_reader reader = hop_reader_on(hop_written(&writer));
        hop_service got = hop_read_service(&reader);
        ASSERT_NEAR(got.delay / sent.delay, 1, 0.05);
        ASSERT_NEAR(got.loss, 0.1, 0.02);
        CU_ASSERT(got.reservable == 3 && got.unused == 9 && got.hops == 40 && got.volatility == 2);
        CU_ASSERT(!hop_service_is_news(sent, got));
    }
    CU_ASSERT(hop_service_is_news(link_of(0.4f, 1), link_of(0.4f, 0)));
    CU_ASSERT(!hop_service_is_news(link_of(0.4f, 15), link_of(0.4f, 12)));
}

TEST(a_weak_or_crowded_link_is_slower_and_capacity_is_its_recent_worst)
{
    hop_node node = {.free_slots = 15};
    hop_neighbour neighbour = {.link = {2, HOP_LINK_UP, {13, false}, {13, false}}};
    float clean = hop_service_of_link(&node, &neighbour, HOP_OUTWARD).delay;
    neighbour.link.out = (hop_link_quality){1, true};
    CU_ASSERT(hop_service_of_link(&node, &neighbour, HOP_OUTWARD).delay > 1.5f * clean);
    neighbour.link.out = neighbour.link.in;
    node.neighbours.count = 30;
    CU_ASSERT(hop_service_of_link(&node, &neighbour, HOP_OUTWARD).delay > 1.2f * clean);

    neighbour.samples[neighbour.sample_count++] = (hop_link_sample){neighbour.link, 5, 0};
    hop_service service = hop_service_of_link(&node, &neighbour, HOP_OUTWARD);
    CU_ASSERT(service.reservable == 5 && service.unused == 10);
    ASSERT_EQUAL(hop_service_of_link(&node, &neighbour, HOP_INWARD).reservable, 0);
}

TEST(the_manager_sums_up_a_chain_of_switches_and_lists_its_bottleneck)
{
    chart *c = switches(3);
    join(c, 1, 2, link_of(1, 15));
    join(c, 2, 3, link_of(2, 1));
    open_gateway(&c->states[0], (hop_waypoint){1, 101}, 7, link_of(4, 9));
    open_gateway(&c->states[2], (hop_waypoint){1, 102}, 8, link_of(5, 9));
    hop_cluster_state own = {1, 100, .gateway_count = 2, .gateways = {{1, 101, 7}, {1, 102, 8}}};
    hop_qos_characterise(&c->search.map, &own);
    ASSERT_NEAR(own.gateways[0].across.delay, 4, 1e-6);
    ASSERT_NEAR(own.gateways[0].inward.delay, (0 + 1 + 3) / 3.0, 1e-6);
    ASSERT_NEAR(own.gateways[1].inward.delay, (0 + 2 + 3) / 3.0, 1e-6);
    hop_service through = hop_service_through(&own, 0, 1);
    CU_ASSERT(through.delay == 3 && through.hops == 2 && through.reservable == 1);
    free(c);
}

TEST(a_call_goes_round_a_narrow_link_or_finds_no_route)
{
    chart *c = switches(5);
    join(c, 1, 2, link_of(0.4f, 15));
    join(c, 2, 5, link_of(0.4f, 1));
    join(c, 1, 3, link_of(0.4f, 15));
    join(c, 3, 4, link_of(0.4f, 3));
    join(c, 4, 5, link_of(0.4f, 15));
    ASSERT_EQUAL(route_to(c, 0, 5), 2005);
    c->search.needs.slots = 3;
    ASSERT_EQUAL(route_to(c, 0, 5), 3004005);
    c->search.needs.slots = 4;
    ASSERT_EQUAL(route_to(c, 0, 5), 0);
    free(c);
}

TEST(the_second_search_goes_on_from_a_quicker_way_that_the_first_passed_over)
{
    chart *c = switches(4);
    join(c, 1, 3, link_of(0.9f, 15));
    join(c, 1, 2, link_of(0.4f, 15));
    join(c, 2, 3, link_of(0.4f, 15));
    join(c, 3, 4, link_of(1, 15));
    ASSERT_EQUAL(route_to(c, 0, 4), 3004);
    c->search.needs = (hop_needs){1, .bounded = true, .max_delay = 1.85f};
    ASSERT_EQUAL(route_to(c, 0, 4), 2003004);
    c->search.needs.max_delay = 1.75f;
    ASSERT_EQUAL(route_to(c, 0, 4), 0);
    free(c);
}

TEST(of_two_routes_as_quick_the_steadier_wins_unless_it_is_shunned)
{
    chart *c = switches(4);
    join(c, 1, 2, link_of(0.4f, 15));
    join(c, 1, 3, link_of(0.4f, 15));
    join(c, 2, 4, (hop_service){.delay = 0.4f, .hops = 1, .volatility = 2});
    join(c, 3, 4, link_of(0.4f, 15));
    ASSERT_EQUAL(route_to(c, 0, 4), 3004);
    c->search.shunned = &(hop_path){1, {3}};
    ASSERT_EQUAL(route_to(c, 0, 4), 2004);
    free(c);
}

TEST(a_route_is_coarser_farther_away_and_is_refined_within_its_corridor)
{
    chart *c = switches(2);
    join(c, 1, 2, link_of(0.4f, 15));
    for (uint16_t i = 1; i <= 2; i++) {
        hop_cluster_state *sibling = add(c, 1, 100 + i);
        open_gateway(&c->states[1], (hop_waypoint){1, 100 + i}, i, link_of(0.4f, 15));
        open_gateway(sibling, (hop_waypoint){1, 100}, i, link_of(0.4f, 15));
        open_gateway(sibling, (hop_waypoint){2, 201}, 9, link_of(i, 15));
    }
    open_gateway(add(c, 2, 201), (hop_waypoint){2, 200}, 9, link_of(1, 15));
    ASSERT_EQUAL(route_to(c, 2, 201), 2101201);
    c->search.corridor = &(hop_waypoints){3, {{1, 100}, {1, 102}, {2, 201}}};
    ASSERT_EQUAL(route_to(c, 2, 201), 2102201);
    free(c);
}

TEST(a_call_may_leave_its_cluster_and_come_back)
{
    chart *c = switches(3);
    join(c, 1, 2, link_of(0.4f, 15));
    join(c, 2, 3, link_of(0.4f, 0));
    hop_cluster_state *sibling = add(c, 1, 101);
    for (uint16_t id = 2; id <= 3; id++) {
        open_gateway(&c->states[id - 1], (hop_waypoint){1, 101}, id, link_of(0.4f, 15));
        open_gateway(sibling, (hop_waypoint){1, 100}, id, link_of(0.4f, 15));
    }
    c->search.needs.slots = 1;
    ASSERT_EQUAL(route_to(c, 0, 3), 2101003);
    free(c);
}

TEST(the_longest_itinerary_fits_a_packet_and_a_cut_one_is_refused)
{
    hop_itinerary sent = {.to.top = HOP_LEVELS_MAX, .trail_count = HOP_TRAIL_MAX}, got;
    for (uint8_t i = 0; i < HOP_WAYPOINTS_MAX; i++)
        sent.waypoints.at[sent.waypoints.count++] = (hop_waypoint){i, 500 + i};
    hop_directions directions = hop_itinerary_encode(&sent);
    CU_ASSERT(hop_itinerary_decode(&directions, &got));
    ASSERT_EQUAL(got.waypoints.at[HOP_WAYPOINTS_MAX - 1].cluster, 499 + HOP_WAYPOINTS_MAX);
    directions.size--;
    CU_ASSERT(!hop_itinerary_decode(&directions, &got));
}
