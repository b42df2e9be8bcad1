#include "core/numeric.h"
#include "net/cluster/hierarchy/message.h"
#include "tests/net/tiers.h"
#include "tests/support/test.h"

#define SPLIT 6

#define ASSERT_SOUND(m, count, split)                                                              \
    do {                                                                                           \
        const char *fault = tiers_fault(m, count, split);                                          \
        ASSERT_CONTAINS(fault ? fault : "sound", "sound");                                         \
    } while (0)

static mesh *sized(int count, uint64_t seed, hop_hierarchy_settings sizes)
{
    hop_net_settings settings = mesh_settings("reversal");
    settings.clustering = "hierarchy";
    settings.hierarchy = sizes;
    return mesh_configured(settings, count, seed);
}

static mesh *apart(int count, uint64_t seed)
{
    return sized(count, seed, (hop_hierarchy_settings){SPLIT, 3, 4});
}

static void join_all(mesh *m, hop_node_id first, hop_node_id last)
{
    for (hop_node_id a = first; a <= last; a++)
        for (hop_node_id b = first; b < a; b++)
            mesh_set_link(m, a, b, MESH_STRONG);
}

/* They all hear each other, and have had time to settle. */
static mesh *crowd(hop_node_id count)
{
    mesh *m = apart(count, 1);
    join_all(m, 1, count);
    mesh_run(m, 25);
    ASSERT_SOUND(m, count, SPLIT);
    return m;
}

/* Two clusters of three, 1 to 3 and 4 to 6, that have met along those chains. */
static mesh *two_clusters(const char *chains)
{
    mesh *m = apart(6, 1);
    mesh_join(m, "1-2-3 4-5-6");
    mesh_run(m, 20);
    mesh_join(m, chains);
    mesh_run(m, 10);
    ASSERT_SOUND(m, 6, SPLIT);
    return m;
}

static int common_level(const mesh *m, hop_node_id a, hop_node_id b)
{
    return hop_address_common_level(tiers_address(m, a), tiers_address(m, b));
}

TEST(a_seventh_switch_splits_the_cluster_and_the_top_grows)
{
    mesh *m = apart(8, 1);
    join_all(m, 1, 6);
    mesh_join(m, "7-8");
    mesh_run(m, 25);
    hop_address before = *tiers_address(m, 1);
    ASSERT_EQUAL(before.top, 1);
    mesh_join(m, "5-8-6");
    mesh_run(m, 0.1);
    mesh_cut_off(m, 7);
    mesh_run(m, 15);
    ASSERT_SOUND(m, 8, SPLIT);
    ASSERT_EQUAL(tiers_address(m, 1)->top, 2);
    ASSERT_EQUAL(tiers_address(m, 1)->at[1], before.at[1]);
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_CLUSTER_SPLITS), 1);
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_EVEN_CUTS), 1);
    mesh_destroy(m);
}

TEST(the_first_backup_succeeds_a_dead_leader_and_no_address_changes)
{
    mesh *m = crowd(5);
    hop_address before = *tiers_address(m, 4);
    for (int rank = 0; rank <= 5; rank++)
        ASSERT_EQUAL(hop_hierarchy_leader(tiers_at(m, 4), 1, rank),
                     rank < 5 ? rank + 1 : HOP_NOBODY);
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_HEAD_CHANGES), 0);
    mesh_cut_off(m, 1);
    mesh_run(m, 1);
    ASSERT_EQUAL(hop_hierarchy_leader(tiers_at(m, 4), 1, 0), 2);
    mesh_run(m, 10);
    ASSERT_SOUND(m, 5, SPLIT);
    CU_ASSERT(hop_address_equal(tiers_address(m, 4), &before));
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_HEAD_CHANGES), 2); /* 2, and 1 on its own */
    mesh_destroy(m);
}

TEST(the_greater_part_of_a_partitioned_cluster_keeps_its_id)
{
    mesh *m = crowd(5);
    hop_cluster_id before = tiers_address(m, 1)->at[1];
    for (hop_node_id a = 1; a <= 2; a++)
        for (hop_node_id b = 3; b <= 5; b++)
            mesh_set_link(m, a, b, MESH_DOWN);
    mesh_run(m, 5);
    ASSERT_SOUND(m, 5, SPLIT);
    ASSERT_EQUAL(tiers_address(m, 3)->at[1], before);
    ASSERT_EQUAL(common_level(m, 1, 3), -1);
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_CLUSTER_SPLITS), 1);
    mesh_destroy(m);
}

/* 3, 4 and 5 are three of five. So are 1, 2 and the newcomer, as far as a count can tell. */
TEST(a_switch_that_joins_the_lesser_part_of_a_partition_does_not_win_it_the_id)
{
    mesh *m = apart(12, 1);
    join_all(m, 1, 5);
    mesh_join(m, "7-8-9 10-11-12");
    mesh_run(m, 25);
    hop_cluster_id before = tiers_address(m, 1)->at[1];
    mesh_restart(m, 6);
    mesh_join(m, "1-6");
    while (!tiers_address(m, 6)->top && mesh_now(m) < 30 * HOP_SECOND)
        mesh_run(m, hop_to_seconds(MESH_FRAME));
    for (hop_node_id a = 1; a <= 2; a++)
        for (hop_node_id b = 3; b <= 5; b++)
            mesh_set_link(m, a, b, MESH_DOWN);
    mesh_join(m, "2-7 5-10");
    mesh_run(m, 20);
    ASSERT_EQUAL(tiers_address(m, 3)->at[1], before);
    ASSERT_EQUAL(common_level(m, 1, 3), -1);
    mesh_join(m, "9-12");
    mesh_run(m, 30);
    ASSERT_SOUND(m, 12, SPLIT);
    mesh_destroy(m);
}

/* Each crowd has a leader of its own, which counts a majority and splits what it knows of. */
TEST(crowds_that_rush_into_a_cluster_from_two_sides_and_are_parted_share_no_id)
{
    enum { CROWD = 7, FOUNDER = 2 * CROWD + 1, OTHERS = 6, COUNT = FOUNDER + OTHERS };
    for (uint64_t seed = 1; seed <= 10; seed++) {
        mesh *m = apart(COUNT, seed);
        mesh_join(m, "16-17-18 19-20-21");
        mesh_run(m, 10);
        join_all(m, 1, CROWD);
        join_all(m, CROWD + 1, 2 * CROWD);
        for (hop_node_id node = 1; node < (hop_node_id)FOUNDER; node++) {
            mesh_restart(m, node);
            mesh_set_link(m, node, FOUNDER, MESH_STRONG);
        }
        mesh_run(m, 1 + 0.15 * (double)seed);
        mesh_cut_off(m, FOUNDER);
        mesh_join(m, "7-16 14-19");
        mesh_run(m, 20);
        mesh_join(m, "18-21");
        mesh_run(m, 30);
        ASSERT_SOUND(m, COUNT, SPLIT);
        mesh_destroy(m);
    }
}

TEST(a_cluster_that_dwindles_merges_and_the_top_shrinks)
{
    mesh *m = two_clusters("3-4");
    ASSERT_EQUAL(common_level(m, 1, 6), 2);
    int merges = mesh_counter(m, HOP_COUNTER_CLUSTER_MERGES);
    mesh_cut_off(m, 6);
    mesh_run(m, 20);
    ASSERT_SOUND(m, 6, SPLIT);
    ASSERT_EQUAL(tiers_address(m, 5)->top, 1);
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_CLUSTER_MERGES), merges + 1);
    mesh_destroy(m);
}

TEST(a_switch_with_no_neighbour_in_its_cluster_joins_another_within_half_a_second)
{
    mesh *m = two_clusters("3-4 2-5");
    mesh_set_link(m, 2, 3, MESH_DOWN);
    mesh_run(m, 0.5);
    ASSERT_EQUAL(common_level(m, 3, 4), 1);
    mesh_destroy(m);
}

TEST(a_lower_switch_that_joins_leads_every_level_and_no_address_changes)
{
    mesh *m = apart(8, 1);
    mesh_join(m, "1-8 2-3-4 5-6-7");
    mesh_run(m, 20);
    mesh_join(m, "4-5");
    mesh_run(m, 10);
    hop_address before = *tiers_address(m, 7);
    mesh_cut_off(m, 8);
    mesh_restart(m, 1);
    mesh_join(m, "1-2");
    mesh_run(m, 20);
    ASSERT_SOUND(m, 8, SPLIT);
    ASSERT_EQUAL(hop_hierarchy_leader(tiers_at(m, 7), 2, 0), 1);
    CU_ASSERT(hop_address_equal(tiers_address(m, 7), &before));
    mesh_destroy(m);
}

static int gateways_between_the_clusters(const mesh *m)
{
    hop_cluster_map map = hop_hierarchy_map(tiers_at(m, 1));
    ASSERT_SOUND(m, 6, SPLIT);
    return map.states[map.count - 1]->gateway_count;
}

TEST(virtual_gateways_form_merge_and_split)
{
    mesh *m = two_clusters("1-4");
    ASSERT_EQUAL(gateways_between_the_clusters(m), 1);
    mesh_join(m, "3-6");
    mesh_run(m, 10);
    ASSERT_EQUAL(gateways_between_the_clusters(m), 2);
    mesh_join(m, "2-5");
    mesh_run(m, 10);
    ASSERT_EQUAL(gateways_between_the_clusters(m), 1);
    mesh_set_link(m, 2, 5, MESH_DOWN);
    mesh_run(m, 10);
    ASSERT_EQUAL(gateways_between_the_clusters(m), 2);
    mesh_destroy(m);
}

TEST(orders_that_cross_are_each_passed_on_at_most_twice_by_each_switch)
{
    enum { COUNT = 5, ORDERS = 3 };
    mesh *m = crowd(COUNT);
    int before = mesh_messages(m, HOP_MESSAGE_HIERARCHY_ORDER);
    for (uint16_t token = ORDERS; token > 0; token--) {
        uint8_t buffer[HOP_CONTROL_MAX];
        hop_writer message = hop_writer_on(buffer, sizeof buffer);
        hop_cluster_order_encode(
            &message, &(hop_cluster_order){1, tiers_address(m, 1)->at[1], .token = token});
        mesh_inject(m, 1, 2, hop_written(&message));
    }
    mesh_run(m, 0.5);
    ASSERT_RANGE(mesh_messages(m, HOP_MESSAGE_HIERARCHY_ORDER) - before, COUNT * ORDERS,
                 2 * COUNT * ORDERS);
    mesh_destroy(m);
}

static bool names(const mesh *m, hop_node_id node, hop_node_id neighbour)
{
    hop_cluster_map map = hop_hierarchy_map(tiers_at(m, node));
    for (size_t i = 0; i < map.count; i++) {
        const hop_cluster_state *state = map.states[i];
        for (size_t g = 0; !state->level && state->cluster == node && g < state->gateway_count; g++)
            if (state->gateways[g].peer_level == 0 && state->gateways[g].peer == neighbour)
                return true;
    }
    return false;
}

TEST(a_weak_link_is_built_on_only_while_there_is_no_better_way_round)
{
    mesh *m = apart(3, 1);
    mesh_join(m, "1-2-3");
    mesh_set_link(m, 1, 3, MESH_WEAK);
    mesh_run(m, 15);
    ASSERT_EQUAL(common_level(m, 1, 3), 1);
    CU_ASSERT(names(m, 1, 2) && !names(m, 1, 3) && !names(m, 3, 1));
    mesh_set_link(m, 2, 3, MESH_DOWN);
    mesh_run(m, 10);
    ASSERT_SOUND(m, 3, SPLIT);
    CU_ASSERT(names(m, 1, 3) && names(m, 3, 1));
    mesh_destroy(m);
}

TEST(a_strong_link_that_fades_is_kept_until_it_is_faint)
{
    mesh *m = crowd(3);
    mesh_set_link(m, 1, 3, MESH_WEAK);
    mesh_run(m, 3);
    CU_ASSERT(names(m, 1, 3) && names(m, 3, 1));
    mesh_set_link(m, 1, 3, MESH_FAINT);
    mesh_run(m, 3);
    CU_ASSERT(!names(m, 1, 3) && !names(m, 3, 1));
    mesh_destroy(m);
}

/* A link state with five links is 44 bytes: half of the mesh's slot. */
TEST(a_switch_that_is_asked_without_end_keeps_to_its_share_of_the_air)
{
    enum { FRAMES = 100, SHARE = 2 * (FRAMES + HOP_FRAMES_ADVERT_CREDIT) / HOP_FRAMES_ADVERT_SLOT };
    mesh *m = crowd(6);
    uint8_t buffer[HOP_CONTROL_MAX];
    hop_writer message = hop_writer_on(buffer, sizeof buffer);
    hop_advert_summary_encode(&message, &(hop_advert_summary){.levels = 1});
    int before = mesh_messages(m, HOP_MESSAGE_HIERARCHY_ADVERT);
    for (int frame = 0; frame < FRAMES; frame++) {
        mesh_inject(m, 1, 2, hop_written(&message));
        mesh_run(m, hop_to_seconds(MESH_FRAME));
    }
    ASSERT_RANGE(mesh_messages(m, HOP_MESSAGE_HIERARCHY_ADVERT) - before, SHARE - 5, SHARE + 5);
    mesh_destroy(m);
}

TEST(an_endpoint_has_no_address_and_joins_no_clusters_together)
{
    mesh *m = apart(3, 1);
    mesh_make_endpoint(m, 2, 0);
    mesh_join(m, "1-2-3");
    mesh_run(m, 15);
    ASSERT_EQUAL(tiers_address(m, 2)->top, 0);
    ASSERT_EQUAL(tiers_address(m, 1)->top, 1);
    ASSERT_EQUAL(common_level(m, 1, 3), -1);
    mesh_destroy(m);
}

TEST(a_crowd_larger_than_a_link_state_can_name_settles)
{
    enum { COUNT = HOP_GATEWAYS_MAX + 8 };
    mesh *m = apart(COUNT, 1);
    join_all(m, 1, COUNT);
    mesh_run(m, 60);
    ASSERT_SOUND(m, COUNT, SPLIT);
    mesh_destroy(m);
}

typedef struct {
    double x[MESH_NODES + 1], y[MESH_NODES + 1];
    hop_node_id count;
    double side; /* in ranges */
} field;

static void place(mesh *m, field *f, hop_node_id node, hop_random *random)
{
    f->x[node] = hop_random_between(random, 0, f->side);
    f->y[node] = hop_random_between(random, 0, f->side);
    for (hop_node_id other = 1; other <= f->count; other++) {
        bool near = hypot(f->x[node] - f->x[other], f->y[node] - f->y[other]) <= 1;
        if (other != node && near != (mesh_link_between(m, node, other) != MESH_DOWN))
            mesh_set_link(m, node, other, near ? MESH_STRONG : MESH_DOWN);
    }
}

static void stir(mesh *m, field *f, hop_random *random)
{
    for (int event = 0; event < 20; event++) {
        hop_node_id node = (hop_node_id)(1 + hop_random_below(random, f->count));
        if (hop_random_chance(random, 0.25))
            mesh_restart(m, node);
        else
            place(m, f, node, random);
        if (hop_random_chance(random, 0.5))
            mesh_run(m, 0.5);
    }
}

TEST(any_network_settles_through_lost_messages_moves_and_restarts_and_then_stays_put)
{
    const hop_hierarchy_settings sizes[] = {{SPLIT, 3, 4}, {3, 2, 2}, {SPLIT, 3, 4}, {10, 5, 7}};
    for (uint64_t seed = 1; seed <= 20; seed++) {
        hop_random random = hop_random_stream(seed, "hierarchy", 0);
        hop_hierarchy_settings size = sizes[seed % HOP_COUNT(sizes)];
        field f = {.count = (hop_node_id)(12 + hop_random_below(&random, 25))};
        f.side = sqrt(f.count / hop_random_between(&random, 1.5, 4));
        mesh *m = sized(f.count, seed, size);
        mesh_set_mishaps(m, (mesh_mishaps){.loss = 0.2, .repeat = 0.1, .delay = 0.1});
        for (hop_node_id node = 1; node <= f.count; node++)
            place(m, &f, node, &random);
        mesh_run(m, hop_random_between(&random, 2, 20));
        stir(m, &f, &random);
        mesh_run(m, 60);
        ASSERT_SOUND(m, f.count, size.split);

        hop_address settled[MESH_NODES + 1];
        for (hop_node_id node = 1; node <= f.count; node++)
            settled[node] = *tiers_address(m, node);
        mesh_run(m, 35);
        for (hop_node_id node = 1; node <= f.count; node++)
            CU_ASSERT(hop_address_equal(tiers_address(m, node), &settled[node]));
        ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_BAD_MESSAGES), 0);
        mesh_destroy(m);
    }
}

TEST(damaged_messages_are_refused_or_outlived)
{
    mesh *m = two_clusters("3-4");
    hop_random random = hop_random_stream(1, "damage", 0);
    for (int i = 0; i < 5000; i++) {
        uint8_t bytes[24] = {
            (uint8_t)(HOP_MESSAGE_HIERARCHY_NOTICE + hop_random_below(&random, 6))};
        for (size_t place = 1; place < sizeof bytes; place++)
            bytes[place] = (uint8_t)hop_random_below(&random, i % 2 ? 3 : 256);
        mesh_inject(m, 3, 4, (hop_bytes){bytes, 1 + hop_random_below(&random, sizeof bytes)});
    }
    mesh_run(m, 20);
    ASSERT_RANGE(mesh_counter(m, HOP_COUNTER_BAD_MESSAGES), 4000, 5000);
    ASSERT_SOUND(m, 6, SPLIT);
    mesh_destroy(m);
}
