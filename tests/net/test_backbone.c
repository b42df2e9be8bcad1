#include "tests/net/mesh.h"
#include "tests/support/test.h"

#define NODES 40

static int count_black(const mesh *m, hop_node_id nodes)
{
    int count = 0;
    for (hop_node_id node = 1; node <= nodes; node++)
        count += mesh_is_black(m, node);
    return count;
}

/* Counts what can be reached from the node, going on only from black nodes if so told. */
static int spread(const mesh *m, hop_node_id start, bool by_black_only, hop_node_id dead)
{
    hop_node_id queue[NODES] = {start};
    bool seen[NODES + 1] = {false};
    seen[start] = seen[dead] = true;
    int count = 1;
    for (int next = 0; next < count; next++) {
        for (hop_node_id node = 1; node <= NODES; node++) {
            if (seen[node] || !mesh_link_between(m, queue[next], node) ||
                (by_black_only && !mesh_is_black(m, queue[next])))
                continue;
            seen[node] = true;
            queue[count++] = node;
        }
    }
    return count;
}

/* Whether black nodes alone carry a message to all that any nodes could. */
static bool is_connected_dominating_set(const mesh *m, hop_node_id dead)
{
    for (hop_node_id node = 1; node <= NODES; node++)
        if (node != dead && mesh_is_black(m, node) &&
            spread(m, node, true, dead) != spread(m, node, false, dead))
            return false;
    for (hop_node_id node = 1; node <= NODES; node++) {
        bool covered = node == dead || mesh_is_black(m, node);
        for (hop_node_id other = 1; other <= NODES; other++)
            covered |= mesh_link_between(m, node, other) && mesh_is_black(m, other);
        if (!covered)
            return false;
    }
    return true;
}

static mesh *scatter(uint64_t seed)
{
    mesh *m = mesh_routed_by("backbone", NODES, seed);
    hop_random random = hop_random_stream(seed, "places", 0);
    double x[NODES + 1], y[NODES + 1];
    for (hop_node_id a = 1; a <= NODES; a++) {
        x[a] = hop_random_between(&random, 0, 3.5);
        y[a] = hop_random_between(&random, 0, 3.5);
        for (hop_node_id b = 1; b < a; b++)
            if (hypot(x[a] - x[b], y[a] - y[b]) < 1)
                mesh_set_link(m, a, b, MESH_STRONG);
    }
    return m;
}

TEST(the_hub_of_a_star_is_its_whole_backbone)
{
    mesh *m = mesh_settled(6, "1-4-2 3-4-5 4-6 1-2");
    mesh_run(m, 3);
    CU_ASSERT(mesh_is_black(m, 4));
    ASSERT_EQUAL(count_black(m, 6), 1);
    mesh_destroy(m);
}

TEST(the_lowest_id_breaks_a_tie_in_degree)
{
    mesh *m = mesh_settled(3, "1-2-3-1");
    mesh_run(m, 3);
    CU_ASSERT(mesh_is_black(m, 1));
    ASSERT_EQUAL(count_black(m, 3), 1);
    mesh_destroy(m);
}

TEST(two_green_nodes_join_hubs_that_are_three_hops_apart)
{
    mesh *m = mesh_settled(10, "5-1-2-3-4-8 6-1-7 9-4-10");
    mesh_run(m, 5);
    for (hop_node_id node = 1; node <= 10; node++)
        ASSERT_EQUAL(mesh_is_black(m, node), node <= 4);
    mesh_destroy(m);
}

TEST(of_several_nodes_that_could_close_a_gap_one_stays_black)
{
    mesh *m = mesh_settled(10, "7-1-3-2-9 1-4-2 1-5-2 1-6-2 1-8 2-10");
    mesh_run(m, 6);
    CU_ASSERT(mesh_is_black(m, 1) && mesh_is_black(m, 2));
    ASSERT_EQUAL(count_black(m, 10), 3);
    mesh_destroy(m);
}

TEST(a_black_node_resigns_when_a_new_link_makes_it_redundant)
{
    mesh *m = mesh_settled(5, "1-2-3-4-5");
    mesh_run(m, 5);
    CU_ASSERT(mesh_is_black(m, 3));
    mesh_join(m, "2-4");
    mesh_run(m, 3);
    CU_ASSERT(!mesh_is_black(m, 3));
    ASSERT_EQUAL(count_black(m, 5), 2);
    mesh_destroy(m);
}

TEST(a_node_that_joins_late_disturbs_nobody)
{
    mesh *m = mesh_settled(9, "1-2-3-4-5-6-7-8");
    mesh_run(m, 8);
    mesh_restart(m, 9);
    mesh_join(m, "2-9-5");
    mesh_run(m, 8);
    for (hop_node_id node = 1; node <= 9; node++)
        ASSERT_EQUAL(mesh_is_black(m, node), node >= 2 && node <= 7);
    mesh_destroy(m);
}

TEST(random_networks_form_a_backbone_keep_it_and_heal_it)
{
    for (uint64_t seed = 0; seed < 12; seed++) {
        mesh *m = scatter(seed);
        mesh_set_mishaps(m, (mesh_mishaps){.loss = seed % 2 ? 0.1 : 0});
        mesh_run(m, 15);
        CU_ASSERT(is_connected_dominating_set(m, 0));
        int changes = mesh_counter(m, HOP_COUNTER_BACKBONE_CHANGES);
        mesh_run(m, 10);
        ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_BACKBONE_CHANGES), changes);

        hop_node_id victim = 1;
        while (!mesh_is_black(m, victim))
            victim++;
        mesh_cut_off(m, victim);
        mesh_run(m, 2);
        CU_ASSERT(is_connected_dominating_set(m, victim));
        mesh_destroy(m);
    }
}
