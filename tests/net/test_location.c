/* Location management over whole network layers: a grid of switches, and one endpoint. */
#include "net/cluster/clusterer.h"
#include "net/location/message.h"
#include "tests/net/mesh.h"
#include "tests/support/test.h"

#define SIDE 5
#define SWITCHES (SIDE * SIDE)
#define ENDPOINT (SWITCHES + 1)
#define SETTLE 30     /* seconds */
#define FORGET 11     /* seconds: longer than an unused address is cached */
#define EVERYWHERE 15 /* a roaming level above any hierarchy */

static void join_grid(mesh *m, hop_node_id first, hop_node_id last)
{
    for (hop_node_id id = first; id <= last; id++) {
        if (id % SIDE && id < last)
            mesh_set_link(m, id, id + 1, MESH_STRONG);
        if (id - SIDE >= 1)
            mesh_set_link(m, id, id - SIDE, MESH_STRONG);
    }
}

static mesh *grid_with_endpoint(hop_node_id cellhead, uint8_t roaming_level, uint64_t seed)
{
    mesh *m = mesh_routed_by("hierarchy", ENDPOINT, seed);
    mesh_make_endpoint(m, ENDPOINT, roaming_level);
    join_grid(m, 1, SWITCHES);
    mesh_set_link(m, ENDPOINT, cellhead, MESH_STRONG);
    mesh_run(m, SETTLE);
    return m;
}

static void move_endpoint(mesh *m, hop_node_id cellhead)
{
    mesh_cut_off(m, ENDPOINT);
    mesh_set_link(m, ENDPOINT, cellhead, MESH_STRONG);
    mesh_run(m, 3);
}

static bool reaches(mesh *m, hop_node_id from, hop_node_id to)
{
    mesh_flow *flow = mesh_datagrams(m, from, to);
    mesh_run(m, 0.05);
    mesh_end(m, flow);
    mesh_run(m, 4);
    return flow->sent > 0 && flow->delivered == flow->sent;
}

static int count(const mesh *m, hop_counter counter)
{
    return mesh_counter(m, counter);
}

TEST(the_managers_find_switches_and_endpoints_without_paging)
{
    mesh *m = grid_with_endpoint(25, 0, 1);
    CU_ASSERT(reaches(m, 1, ENDPOINT));
    CU_ASSERT(reaches(m, 21, 5));
    CU_ASSERT(reaches(m, ENDPOINT, 2));
    ASSERT_EQUAL(count(m, HOP_COUNTER_LOOKUPS_ANSWERED), 3);
    ASSERT_EQUAL(count(m, HOP_COUNTER_LOCATION_PAGES), 0);
    ASSERT_EQUAL(count(m, HOP_COUNTER_LOCATION_SEARCHES), 0);
    mesh_destroy(m);
}

TEST(a_move_to_a_far_cluster_moves_the_pointers_and_cancels_the_old_ones)
{
    mesh *m = grid_with_endpoint(25, 0, 1);
    int cancels = count(m, HOP_COUNTER_LOCATION_CANCELS);
    move_endpoint(m, 1);
    CU_ASSERT(count(m, HOP_COUNTER_LOCATION_CANCELS) > cancels);
    CU_ASSERT(reaches(m, 24, ENDPOINT));
    ASSERT_EQUAL(count(m, HOP_COUNTER_LOCATION_SEARCHES), 0);
    mesh_destroy(m);
}

TEST(an_endpoint_that_roams_everywhere_sends_no_update_and_is_paged)
{
    mesh *m = grid_with_endpoint(25, EVERYWHERE, 1);
    int updates = count(m, HOP_COUNTER_LOCATION_UPDATES);
    move_endpoint(m, 22);
    CU_ASSERT(reaches(m, 15, ENDPOINT));
    ASSERT_EQUAL(count(m, HOP_COUNTER_LOCATION_UPDATES), updates);
    ASSERT_EQUAL(count(m, HOP_COUNTER_LOCATION_PAGES), 1);
    mesh_destroy(m);
}

TEST(a_moving_endpoint_is_found_at_each_roaming_level_though_messages_are_lost)
{
    static const hop_node_id tour[] = {24, 19, 18, 13, 8, 7, 2, 1};
    for (uint8_t level = 0; level <= 3; level++) {
        mesh *m = grid_with_endpoint(25, level, level + 1U);
        mesh_set_mishaps(m, (mesh_mishaps){.loss = 0.02, .repeat = 0.05, .delay = 0.05});
        for (size_t i = 0; i < sizeof tour / sizeof *tour; i++) {
            move_endpoint(m, tour[i]);
            CU_ASSERT(reaches(m, i % 2 ? 5 : 21, ENDPOINT));
        }
        mesh_destroy(m);
    }
}

TEST(the_databases_outlive_the_top_manager)
{
    mesh *m = grid_with_endpoint(25, 0, 1);
    mesh_cut_off(m, 1);
    mesh_run(m, 10);
    CU_ASSERT(reaches(m, 2, ENDPOINT));
    CU_ASSERT(reaches(m, 21, 5));
    ASSERT_EQUAL(count(m, HOP_COUNTER_LOCATION_SEARCHES), 0);
    mesh_destroy(m);
}

TEST(the_databases_follow_clusters_that_split_and_merge)
{
    mesh *m = mesh_routed_by("hierarchy", ENDPOINT, 1);
    mesh_make_endpoint(m, ENDPOINT, 0);
    mesh_set_link(m, ENDPOINT, 5, MESH_STRONG);
    for (hop_node_id row = 0; row < SIDE; row++) {
        join_grid(m, (hop_node_id)(row * SIDE + 1), (hop_node_id)(row * SIDE + SIDE));
        mesh_run(m, 15);
        CU_ASSERT(reaches(m, (hop_node_id)(row * SIDE + 1), ENDPOINT));
    }
    for (hop_node_id id = 7; id <= 19; id++)
        if (id % SIDE > 1)
            mesh_cut_off(m, id);
    mesh_run(m, 15);
    CU_ASSERT(reaches(m, 22, ENDPOINT));
    CU_ASSERT(count(m, HOP_COUNTER_LOCATION_HANDOVERS) > 0);
    ASSERT_EQUAL(count(m, HOP_COUNTER_LOCATION_SEARCHES), 0);
    mesh_destroy(m);
}

TEST(a_switch_that_moves_takes_its_endpoint_along_and_tells_its_clients)
{
    mesh *m = grid_with_endpoint(25, 0, 1);
    mesh_flow *flow = mesh_datagrams(m, 3, ENDPOINT);
    mesh_run(m, 1);
    mesh_set_link(m, 25, 21, MESH_STRONG);
    mesh_set_link(m, 25, 24, MESH_DOWN);
    mesh_set_link(m, 25, 20, MESH_DOWN);
    mesh_run(m, 10);
    int sent = flow->sent, delivered = flow->delivered;
    mesh_run(m, 2);
    mesh_finish(m);
    CU_ASSERT(flow->delivered - delivered >= flow->sent - sent);
    int searches = count(m, HOP_COUNTER_LOCATION_SEARCHES);
    CU_ASSERT(reaches(m, 5, ENDPOINT));
    ASSERT_EQUAL(count(m, HOP_COUNTER_LOCATION_SEARCHES), searches);
    mesh_destroy(m);
}

TEST(an_endpoint_that_is_paged_between_two_cells_is_found_when_it_joins_one)
{
    mesh *m = grid_with_endpoint(25, 0, 1);
    mesh_cut_off(m, ENDPOINT);
    mesh_run(m, 1);
    mesh_flow *flow = mesh_datagrams(m, 5, ENDPOINT);
    mesh_run(m, 2);
    ASSERT_EQUAL(count(m, HOP_COUNTER_LOCATION_SEARCHES), 2);
    move_endpoint(m, 22);
    mesh_finish(m);
    ASSERT_EQUAL(count(m, HOP_COUNTER_LOOKUPS_FAILED), 0);
    CU_ASSERT(flow->delivered > 0);
    mesh_destroy(m);
}

TEST(packets_do_not_circle_between_two_past_cellheads)
{
    mesh *m = grid_with_endpoint(25, 0, 1);
    mesh_datagrams(m, 5, ENDPOINT);
    mesh_run(m, 1);
    move_endpoint(m, 24);
    move_endpoint(m, 25);
    move_endpoint(m, 21);
    mesh_finish(m);
    ASSERT_EQUAL(mesh_drops(m, HOP_DROP_HOP_LIMIT), 0);
    mesh_destroy(m);
}

TEST(a_node_that_is_gone_is_sought_ever_more_seldom)
{
    mesh *m = grid_with_endpoint(25, 0, 1);
    mesh_cut_off(m, ENDPOINT);
    mesh_run(m, FORGET);
    mesh_datagrams(m, 1, ENDPOINT);
    mesh_run(m, 30);
    int lookups = count(m, HOP_COUNTER_LOOKUPS);
    mesh_run(m, 30);
    ASSERT_EQUAL(count(m, HOP_COUNTER_LOOKUPS_ANSWERED), 0);
    ASSERT_RANGE(count(m, HOP_COUNTER_LOOKUPS) - lookups, 1, 6);
    mesh_destroy(m);
}

TEST(a_datagram_waits_for_as_long_as_its_lookup_lasts)
{
    mesh *m = grid_with_endpoint(25, 0, 1);
    mesh_cut_off(m, ENDPOINT);
    mesh_run(m, 1);
    mesh_flow *flow = mesh_datagrams(m, 1, ENDPOINT);
    mesh_run(m, 0.05);
    mesh_end(m, flow);
    mesh_run(m, HOP_FRAMES_HOLD * hop_to_seconds(MESH_FRAME));
    ASSERT_EQUAL(count(m, HOP_COUNTER_LOOKUPS_FAILED), 0);
    ASSERT_EQUAL(mesh_drops(m, HOP_DROP_NO_ROUTE), 0);
    mesh_run(m, 5);
    ASSERT_EQUAL(count(m, HOP_COUNTER_LOOKUPS_FAILED), 1);
    ASSERT_EQUAL(mesh_drops(m, HOP_DROP_NO_ROUTE), flow->sent);
    mesh_destroy(m);
}

TEST(a_switch_counts_its_location_databases_among_its_entries)
{
    mesh *m = grid_with_endpoint(25, 0, 1);
    const hop_clusterer *clusterer = hop_net_clusterer(mesh_net(m, 1));
    static hop_cluster_view clusters, all;
    clusterer->type->describe(clusterer, &clusters);
    hop_net_clusters(mesh_net(m, 1), &all);
    CU_ASSERT(all.entries >= clusters.entries + ENDPOINT); /* the top manager knows every node */
    mesh_destroy(m);
}
