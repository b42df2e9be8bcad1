#include <string.h>

#include "core/numeric.h"
#include "net/cluster/baseline/message.h"
#include "tests/net/mesh.h"
#include "tests/support/test.h"

#define SWITCHES 30
#define NODES 33 /* the rest are endpoints */

typedef enum { LOWEST_ID, MAX_DEGREE, LDV, CRITERIA } criterion;
static const char *const names[] = {"lowest-id", "max-degree", "ldv"};

static mesh *clustered(criterion by, bool keep_heads, int nodes, uint64_t seed)
{
    hop_net_settings settings = mesh_settings("reversal");
    settings.clustering = names[by];
    settings.keep_heads = keep_heads;
    return mesh_configured(settings, nodes, seed);
}

static hop_cluster_view view_of(const mesh *m, hop_node_id node)
{
    hop_cluster_view view;
    hop_net_clusters(mesh_net(m, node), &view);
    return view;
}

/* Lower is better. There are two lengths of link, so the mean rises with the share of long ones. */
static double rank_of(const mesh *m, criterion by, hop_node_id node)
{
    double degree = 0, weak = 0;
    for (hop_node_id other = 1; other <= SWITCHES; other++) {
        degree += mesh_link_between(m, node, other) != MESH_DOWN;
        weak += mesh_link_between(m, node, other) == MESH_WEAK;
    }
    double score = by == MAX_DEGREE ? -degree : by == LDV ? weak / fmax(degree, 1) : 0;
    return score + node * 1e-6;
}

/* Over switches; 3 for anything beyond 2. */
static int hops_between(const mesh *m, hop_node_id a, hop_node_id b)
{
    if (a == b || mesh_link_between(m, a, b))
        return a != b;
    for (hop_node_id via = 1; via <= SWITCHES; via++)
        if (mesh_link_between(m, a, via) && mesh_link_between(m, via, b))
            return 2;
    return 3;
}

/* The best switch that has no head becomes one. Each takes the nearest, then the first chosen. */
static void elect_centrally(const mesh *m, criterion by, hop_node_id *heads)
{
    for (;;) {
        hop_node_id best = 0;
        for (hop_node_id node = 1; node <= SWITCHES; node++)
            if (!heads[node] && (!best || rank_of(m, by, node) < rank_of(m, by, best)))
                best = node;
        if (!best)
            return;
        for (hop_node_id node = 1; node <= SWITCHES; node++)
            if (hops_between(m, node, best) <
                (heads[node] ? hops_between(m, node, heads[node]) : 3))
                heads[node] = best;
    }
}

static void check_against_the_central_election(const mesh *m, criterion by)
{
    hop_node_id heads[SWITCHES + 1] = {0};
    elect_centrally(m, by, heads);
    for (hop_node_id node = 1; node <= SWITCHES; node++) {
        hop_node_id members[SWITCHES];
        size_t count = 0;
        for (hop_node_id other = 1; other <= SWITCHES; other++)
            if (heads[other] == heads[node])
                members[count++] = other;
        hop_cluster_view view = view_of(m, node);
        ASSERT_EQUAL(view.head, heads[node]);
        CU_ASSERT(view.count == 1 && view.member_count == count &&
                  memcmp(view.members, members, count * sizeof *members) == 0);
    }
    for (hop_node_id endpoint = SWITCHES + 1; endpoint <= NODES; endpoint++)
        ASSERT_EQUAL(view_of(m, endpoint).count, 0);
}

static void scatter(mesh *m, hop_random *random)
{
    double x[NODES + 1], y[NODES + 1];
    for (hop_node_id a = 1; a <= NODES; a++) {
        x[a] = hop_random_between(random, 0, 4);
        y[a] = hop_random_between(random, 0, 3);
        for (hop_node_id b = 1; b < a; b++) {
            double length = hypot(x[a] - x[b], y[a] - y[b]);
            mesh_set_link(m, a, b, length < 0.6 ? MESH_STRONG : length < 1 ? MESH_WEAK : MESH_DOWN);
        }
    }
}

TEST(clusters_match_a_central_election_before_and_after_every_node_moves)
{
    for (uint64_t seed = 0; seed < 3 * CRITERIA; seed++) {
        criterion by = seed % CRITERIA;
        mesh *m = clustered(by, false, NODES, seed);
        for (hop_node_id endpoint = SWITCHES + 1; endpoint <= NODES; endpoint++)
            mesh_make_endpoint(m, endpoint, 0);
        mesh_set_mishaps(m, (mesh_mishaps){0.2, 0.2, 0.2});
        hop_random random = hop_random_stream(seed, "places", 0);
        for (int round = 0; round < 2; round++) {
            scatter(m, &random);
            mesh_run(m, 20);
            check_against_the_central_election(m, by);
            ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_HEAD_CHANGES) > 0, round > 0);
        }
        mesh_destroy(m);
    }
}

TEST(a_better_node_takes_over_unless_heads_keep_office)
{
    for (int keep = 0; keep < 2; keep++) {
        mesh *m = clustered(MAX_DEGREE, keep, 5, 1);
        mesh_join(m, "1-2-3 2-4 2-5 3-4");
        mesh_run(m, 8);
        ASSERT_EQUAL(view_of(m, 5).head, 2);
        mesh_join(m, "3-1 3-5");
        mesh_set_link(m, 2, 5, MESH_DOWN);
        mesh_run(m, 5);
        ASSERT_EQUAL(view_of(m, 5).head, keep ? 2 : 3);
        ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_HEAD_CHANGES), !keep);
        mesh_destroy(m);
    }
}

TEST(a_lost_head_has_one_successor_and_takes_over_again_when_it_restarts)
{
    mesh *m = clustered(LOWEST_ID, false, 5, 1);
    mesh_join(m, "1-3-2 1-4-5 3-4-2");
    mesh_run(m, 8);
    mesh_cut_off(m, 1);
    mesh_run(m, 5);
    ASSERT_EQUAL(view_of(m, 5).head, 2);
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_HEAD_CHANGES), 1);
    mesh_restart(m, 1);
    mesh_join(m, "3-1-4");
    mesh_run(m, 6);
    ASSERT_EQUAL(view_of(m, 5).head, 1);
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_HEAD_CHANGES), 2);
    mesh_destroy(m);
}

TEST(damaged_lists_of_members_are_counted_and_change_nothing)
{
    mesh *m = clustered(LOWEST_ID, false, 2, 1);
    mesh_join(m, "1-2");
    mesh_run(m, 5);
    const uint8_t disordered[] = {HOP_HEAD_ROSTER, 0, 1, 0, 2, 0, 7, 0, 1};
    mesh_inject(m, 1, 2, (hop_bytes){disordered, sizeof disordered});
    mesh_inject(m, 1, 2, (hop_bytes){disordered, 6});
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_BAD_MESSAGES), 2);
    ASSERT_EQUAL(view_of(m, 2).member_count, 2);
    mesh_destroy(m);
}
