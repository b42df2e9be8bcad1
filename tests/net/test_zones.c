/* The (p, t, d) clusterer. Zone {0, 0} has its centre at (100, 100), and {1, 0} at (300, 100). */
#include "core/numeric.h"
#include "net/cluster/predictive/roll.h"
#include "tests/net/mesh.h"
#include "tests/support/test.h"

#define INTERVAL 1.0 /* seconds between a head's hellos */
#define SETTLE 15

static const hop_zone west = {0, 0}, east = {1, 0};
static const hop_position still = {0, 0};

static mesh *zoned(int nodes, uint64_t seed)
{
    hop_net_settings settings = mesh_settings("reversal");
    settings.clustering = "predictive";
    return mesh_configured(settings, nodes, seed);
}

/* Still nodes along y = 100. With the same history, the nearer the centre, the greater Ω. */
static mesh *in_a_row(const double *xs, hop_node_id nodes, const char *chains, uint64_t seed)
{
    mesh *m = zoned(nodes, seed);
    for (hop_node_id id = 1; id <= nodes; id++)
        if (!isnan(xs[id - 1]))
            mesh_set_course(m, id, (hop_position){xs[id - 1], 100}, still);
    mesh_join(m, chains);
    mesh_run(m, SETTLE);
    return m;
}

/* 3 is the head, 2 its first deputy and 4 its second. The rest hold together without them. */
static mesh *five_in_the_west(uint64_t seed)
{
    return in_a_row((double[]){55, 80, 100, 130, 150}, 5, "1-2-3-4-5-1 2-4", seed);
}

static const hop_clusterer *at(const mesh *m, hop_node_id node)
{
    return hop_net_clusterer(mesh_net(m, node));
}

static hop_node_id head(const mesh *m, hop_node_id node)
{
    return hop_predictive_head(at(m, node));
}

static hop_cluster_view view_of(const mesh *m, hop_node_id node)
{
    hop_cluster_view view;
    hop_net_clusters(mesh_net(m, node), &view);
    return view;
}

static double intervals_until(mesh *m, hop_node_id node, hop_node_id its_head)
{
    int steps = 0;
    for (; head(m, node) != its_head && steps < 400; steps++)
        mesh_run(m, INTERVAL / 20);
    return steps / 20.0;
}

/* By following each node's next hop; -1 where they do not lead there. */
static int hops_along(const mesh *m, hop_node_id from, hop_node_id to)
{
    int hops = 0;
    for (; from != to; hops++) {
        hop_node_id next = hop_predictive_next_hop(at(m, from), to);
        if (next == HOP_NOBODY || !mesh_link_between(m, from, next) || hops == MESH_NODES)
            return -1;
        from = next;
    }
    return hops;
}

TEST(merit_is_equation_2_with_floors_under_time_and_distance)
{
    /* 0.5 (69 - 5) / 32 is 1, and each doubling adds 1024. */
    ASSERT_EQUAL(hop_merit((hop_stay){0.5, 69}, 5, 32, 142), 32768);
    ASSERT_EQUAL(hop_merit((hop_stay){1, 133}, 5, 16, 142), 32768 + 3 * 1024);
    ASSERT_EQUAL(hop_merit(HOP_STAY_PRIOR, 5, 0, 142), hop_merit(HOP_STAY_PRIOR, 5, 14.2, 142));
    CU_ASSERT(hop_merit((hop_stay){0.5, 1}, 5, 20, 142) >
              hop_merit((hop_stay){0.5, 1}, 5, 90, 142));
}

TEST(a_shortlist_keeps_the_best_three_and_each_nodes_last_bid)
{
    hop_shortlist list = {0};
    const hop_bid bids[] = {{9, 50}, {4, 10}, {7, 50}, {5, 90}, {6, 20}, {5, HOP_NO_MERIT}};
    for (size_t i = 0; i < HOP_COUNT(bids); i++)
        hop_shortlist_add(&list, bids[i]);
    ASSERT_EQUAL(hop_shortlist_at(&list, 0), 7);
    ASSERT_EQUAL(hop_shortlist_at(&list, 1), 9);
    ASSERT_EQUAL(hop_shortlist_at(&list, 2), HOP_NOBODY);
}

TEST(the_node_nearest_the_centre_heads_a_zone_several_hops_wide)
{
    mesh *m = in_a_row((double[]){45, 60, 80, 100, 125, 140, 155}, 7, "1-2-3-4-5-6-7", 1);
    for (hop_node_id id = 1; id <= 7; id++) {
        ASSERT_EQUAL(head(m, id), 4);
        ASSERT_EQUAL(view_of(m, id).member_count, 7);
        ASSERT_EQUAL(hops_along(m, id, 4), abs(id - 4));
        ASSERT_EQUAL(hops_along(m, 4, id), abs(id - 4));
    }
    hop_zone_member member;
    REQUIRE(hop_predictive_member(at(m, 4), 7, &member));
    CU_ASSERT(member.present && !member.gateway);
    ASSERT_NEAR(member.sighting.motion.at.x, 155, 0.25);
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_HEAD_CHANGES), 0);
    mesh_destroy(m);
}

TEST(the_lowest_id_wins_a_tie_and_a_better_visitor_unseats_nobody)
{
    mesh *m = in_a_row((double[]){140, 60, NAN}, 3, "1-2", 1);
    ASSERT_EQUAL(head(m, 2), 1);
    mesh_set_course(m, 3, (hop_position){100, 100}, still);
    mesh_join(m, "1-3-2");
    mesh_run(m, 20);
    ASSERT_EQUAL(head(m, 3), 1);
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_HEAD_CHANGES), 0);
    mesh_destroy(m);
}

/* The head dies at each phase of its hellos in turn, with these others. */
static void assert_replaced(const char *dead, hop_node_id by, double least, double most)
{
    for (uint64_t seed = 1; seed <= 5; seed++) {
        mesh *m = five_in_the_west(seed);
        mesh_run(m, 0.2 * (double)seed);
        for (const char *id = dead; *id; id++)
            mesh_cut_off(m, (hop_node_id)(*id - '0'));
        ASSERT_RANGE(intervals_until(m, 5, by), least, most);
        mesh_run(m, SETTLE);
        CU_ASSERT(head(m, 1) == by && head(m, 5) == by);
        mesh_destroy(m);
    }
}

TEST(the_first_deputy_replaces_a_dead_head_within_three_intervals)
{
    assert_replaced("3", 2, 1, 3);
}

TEST(the_second_deputy_steps_in_after_four)
{
    assert_replaced("32", 4, 3, 5);
}

TEST(with_no_deputy_the_members_elect_a_head_within_ten)
{
    assert_replaced("324", 1, 6, 10);
}

TEST(a_node_left_alone_elects_itself_after_eight)
{
    mesh *m = five_in_the_west(1);
    mesh_cut_off(m, 5);
    ASSERT_RANGE(intervals_until(m, 5, 5), 7, 8.2);
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_HEAD_CHANGES), 1);
    mesh_destroy(m);
}

TEST(a_deputy_that_takes_over_has_the_other_for_its_own_first_deputy)
{
    mesh *m = five_in_the_west(1);
    mesh_cut_off(m, 3);
    intervals_until(m, 4, 2);
    mesh_cut_off(m, 2);
    ASSERT_RANGE(intervals_until(m, 5, 4), 1, 3);
    mesh_destroy(m);
}

TEST(a_head_hands_over_before_it_leaves_and_nobody_is_ever_without_one)
{
    mesh *m = five_in_the_west(1);
    mesh_set_course(m, 3, (hop_position){100, 100}, (hop_position){0, 10}); /* out in 14.2 s */
    for (int step = 0; step < 140; step++) {
        mesh_run(m, 0.1);
        CU_ASSERT(hop_predictive_leads(at(m, 3), NULL) || step > 90);
        CU_ASSERT(hop_predictive_leads(at(m, 3), NULL) || hop_predictive_leads(at(m, 2), NULL));
        CU_ASSERT(head(m, 5) == 3 || head(m, 5) == 2);
    }
    CU_ASSERT(head(m, 5) == 2 && !hop_predictive_leads(at(m, 3), NULL));
    hop_zone_member member;
    CU_ASSERT(hop_predictive_member(at(m, 2), 5, &member) && member.present);
    CU_ASSERT(hop_predictive_member(at(m, 3), 5, &member) && !member.present);
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_HEAD_CHANGES), 1);
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_HEAD_HANDOVERS), 1);
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_HEAD_TAKEOVERS), 0);
    mesh_destroy(m);
}

TEST(each_island_has_a_head_and_the_better_one_stays_when_they_meet)
{
    mesh *m = in_a_row((double[]){50, 70, 110, 150}, 4, "1-2 3-4", 1);
    CU_ASSERT(head(m, 1) == 2 && head(m, 4) == 3);
    mesh_join(m, "1-4");
    mesh_run(m, 5);
    for (hop_node_id id = 1; id <= 4; id++)
        CU_ASSERT(head(m, id) == 3 && view_of(m, id).member_count == 4);
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_HEAD_CHANGES), 0);
    mesh_destroy(m);
}

static void assert_heads_know_each_other(mesh *m, hop_node_id gateway)
{
    mesh_run(m, SETTLE);
    hop_position where;
    hop_zone zone;
    hop_zone_member member;
    ASSERT_EQUAL(hop_predictive_head_of(at(m, 1), east, &where), 4);
    ASSERT_NEAR(where.x, 300, 0.25);
    ASSERT_EQUAL(hop_predictive_head_of(at(m, 4), west, NULL), 1);
    ASSERT_EQUAL(hop_predictive_head_of(at(m, 5), west, NULL), 1);
    CU_ASSERT(hop_predictive_zone_of(at(m, 1), 5, &zone) && hop_zone_equal(zone, east));
    CU_ASSERT(hop_predictive_member(at(m, 1), gateway, &member) && member.gateway);
    ASSERT_EQUAL(hops_along(m, 1, 4), 3);
    ASSERT_EQUAL(hops_along(m, 4, 1), 3);
    mesh_destroy(m);
}

TEST(a_member_of_two_clusters_carries_hellos_between_their_heads)
{
    mesh *m = in_a_row((double[]){100, 200, 260, 300, 350}, 5, "1-2-3-4-5", 1);
    ASSERT_EQUAL(view_of(m, 2).count, 2);
    assert_heads_know_each_other(m, 2);
}

TEST(so_do_two_neighbours_on_either_side_of_a_border)
{
    mesh *m = in_a_row((double[]){100, 150, 250, 300, 350}, 5, "1-2-3-4-5", 1);
    ASSERT_EQUAL(view_of(m, 2).count, 1);
    ASSERT_EQUAL(view_of(m, 2).member_count, 2);
    assert_heads_know_each_other(m, 2);
}

TEST(a_node_where_four_zones_meet_joins_all_four)
{
    mesh *m = zoned(5, 1);
    const hop_position places[] = {{100, 100}, {300, 100}, {100, 300}, {300, 300}, {200, 200}};
    for (hop_node_id id = 1; id <= 4; id++)
        mesh_set_course(m, id, places[id - 1], still);
    mesh_run(m, SETTLE);
    mesh_set_course(m, 5, places[4], still);
    mesh_join(m, "1-5-2 3-5-4");
    mesh_run(m, SETTLE);
    ASSERT_EQUAL(view_of(m, 5).count, 4);
    ASSERT_EQUAL(hop_predictive_head_of(at(m, 1), (hop_zone){1, 1}, NULL), 4);
    mesh_destroy(m);
}

TEST(a_node_with_no_fix_joins_and_relays_but_never_leads)
{
    mesh *m = in_a_row((double[]){NAN, 100, 150, NAN}, 4, "2-1-3", 1);
    hop_zone_member member;
    CU_ASSERT(head(m, 1) == 2 && head(m, 3) == 2 && head(m, 4) == HOP_NOBODY);
    CU_ASSERT(hop_predictive_member(at(m, 2), 1, &member) && !member.sighting.has_fix);
    mesh_cut_off(m, 1);
    mesh_run(m, SETTLE);
    ASSERT_EQUAL(head(m, 1), HOP_NOBODY);
    mesh_destroy(m);
}

TEST(a_member_reports_ever_more_seldom)
{
    mesh *m = in_a_row((double[]){100, 150}, 2, "1-2", 1);
    mesh_run(m, 30);
    int before = mesh_messages(m, HOP_ZONE_REPORT);
    mesh_run(m, 60); /* 30 reports at the first interval, and 4 at the longest */
    ASSERT_RANGE(mesh_messages(m, HOP_ZONE_REPORT) - before, 3, 6);
    ASSERT_EQUAL(mesh_messages(m, HOP_ZONE_JOIN), 1);
    mesh_destroy(m);
}

TEST(a_head_remembers_where_a_departed_member_was_going)
{
    mesh *m = in_a_row((double[]){100, 150}, 2, "1-2", 1);
    for (int leg = 0; leg < 7; leg++) { /* to and fro, so that it has a habit */
        mesh_set_course(m, 2, (hop_position){leg % 2 ? 270 : 130, 100},
                        (hop_position){leg % 2 ? -10 : 10, 0});
        mesh_run(m, 14);
    }
    hop_zone_member member;
    REQUIRE(hop_predictive_member(at(m, 1), 2, &member));
    hop_time soon = member.sighting.motion.time + HOP_SECOND;
    CU_ASSERT(!member.present && hop_zone_equal(hop_outlook_zone_at(&member.outlook, soon), east));
    const hop_outlook_step *next = hop_outlook_next(&member.outlook, soon);
    CU_ASSERT(next && hop_zone_equal(next->zone, west));
    ASSERT_EQUAL(view_of(m, 1).member_count, 1);
    mesh_set_course(m, 2, (hop_position){270, 100}, still);
    mesh_run(m, 30);
    CU_ASSERT(!hop_predictive_member(at(m, 1), 2, &member));
    mesh_destroy(m);
}

static bool is_present_after(double x, double stay_seconds, double seconds)
{
    static hop_node node;
    static hop_roll roll;
    node = (hop_node){.frame = MESH_FRAME, .settings.grid = 200};
    roll.count = 0;
    hop_zone_letter join = {.type = HOP_ZONE_JOIN,
                            .origin = 7,
                            .report = {.sighting = {.has_fix = true, .motion.at = {x, 100}},
                                       .stay_seconds = stay_seconds,
                                       .next_seconds = 16}};
    hop_roll_hear(&roll, &node, west, &join);
    node.now = hop_from_seconds(seconds);
    hop_zone_member member;
    return hop_roll_find(&roll, &node, 7, &member) && member.present;
}

TEST(a_head_admits_those_that_will_stay_and_drops_them_three_intervals_after_they_said)
{
    CU_ASSERT(is_present_after(200, 10, 12.9) && !is_present_after(200, 10, 13.1));
    CU_ASSERT(is_present_after(200, 600, 34.9) && !is_present_after(200, 600, 35.1));
    CU_ASSERT(!is_present_after(243, 10, 0));
    CU_ASSERT(!is_present_after(200, 1, 0));
}

TEST(with_long_frames_a_node_with_no_history_may_still_stand)
{
    static const hop_node slow = {.frame = HOP_SECOND};
    CU_ASSERT(hop_leaving_seconds(&slow) < HOP_STAY_PRIOR.seconds);
}

#define CROWD 40
#define REACH 71

static mesh *scattered(uint64_t seed, hop_position places[CROWD + 1])
{
    mesh *m = zoned(CROWD, seed);
    hop_random random = hop_random_stream(seed, "places", 0);
    for (hop_node_id id = 1; id <= CROWD; id++) {
        places[id].x = hop_random_between(&random, 0, 400);
        places[id].y = hop_random_between(&random, 0, 400);
        mesh_set_course(m, id, places[id], still);
        for (hop_node_id other = 1; other < id; other++)
            if (hop_distance(places[id], places[other]) < REACH)
                mesh_set_link(m, id, other, MESH_STRONG);
    }
    return m;
}

/* Everyone has a head that is in office and in reach, and whose zone holds them both. */
static void assert_all_are_led(const mesh *m, const hop_position *places)
{
    for (hop_node_id id = 1; id <= CROWD; id++) {
        hop_node_id its = head(m, id);
        hop_zone zone;
        REQUIRE(its != HOP_NOBODY && hop_predictive_leads(at(m, its), &zone));
        CU_ASSERT(hop_zone_holds(200, zone, places[id]) && hop_zone_holds(200, zone, places[its]));
        CU_ASSERT(hops_along(m, id, its) >= 0);
    }
}

TEST(random_networks_keep_their_heads_through_mishaps_and_replace_them_all_within_ten_intervals)
{
    for (uint64_t seed = 1; seed <= 6; seed++) {
        hop_position places[CROWD + 1];
        mesh *m = scattered(seed, places);
        mesh_run(m, SETTLE);
        assert_all_are_led(m, places);
        int changes = mesh_counter(m, HOP_COUNTER_HEAD_CHANGES);
        mesh_set_mishaps(m, (mesh_mishaps){0.2, 0.2, 0.2});
        mesh_run(m, 20);
        mesh_set_mishaps(m, (mesh_mishaps){0});
        mesh_run(m, 5);
        ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_HEAD_CHANGES), changes);
        for (hop_node_id id = 1; id <= CROWD; id++)
            CU_ASSERT(hops_along(m, head(m, id), id) >= 0);

        for (hop_node_id id = 1; id <= CROWD; id++)
            if (hop_predictive_leads(at(m, id), NULL))
                mesh_cut_off(m, id);
        mesh_run(m, 10 * INTERVAL);
        assert_all_are_led(m, places);
        ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_BAD_MESSAGES), 0);
        mesh_destroy(m);
    }
}

TEST(a_message_cut_short_is_counted_and_changes_nothing)
{
    mesh *m = in_a_row((double[]){100, 150}, 2, "1-2", 1);
    uint8_t buffer[HOP_CONTROL_MAX];
    hop_writer writer = hop_writer_on(buffer, sizeof buffer);
    hop_announcement rival = {.type = HOP_ZONE_HELLO,
                              .from = {west, 9},
                              .merit = UINT16_MAX,
                              .adjoining_count = HOP_ZONE_ADJOINING_MAX,
                              .roster.count = HOP_ZONE_MEMBERS_MAX};
    hop_announcement_encode(&writer, &rival);
    REQUIRE(!writer.failed);
    for (size_t size = 1; size < writer.size; size++)
        mesh_inject(m, 1, 2, (hop_bytes){buffer, size});
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_BAD_MESSAGES), writer.size - 1);
    ASSERT_EQUAL(head(m, 2), 1);
    mesh_inject(m, 1, 2, hop_written(&writer));
    ASSERT_EQUAL(head(m, 2), 9);
    mesh_destroy(m);
}
