/* The clique clusterer and router: the paper's examples, then random networks in a storm. */

#include "core/numeric.h"
#include "net/cluster/clique/message.h"
#include "net/route/clique/message.h"
#include "tests/net/mesh.h"
#include "tests/support/test.h"

#define NODES 14

static const char figure_1[] = "1-2-3-1 3-4-5-6-7-4-6 5-7-8-9-10-11-8-10 9-11 8-12-13-14-15-12-14 "
                               "13-15 8-16-17-18-16";
static const mesh_mishaps mishaps = {.loss = 0.15, .repeat = 0.15, .delay = 0.15};

static uint64_t bit(int node)
{
    return UINT64_C(1) << node;
}

/* Each cluster as a set of bits. */
typedef struct {
    size_t count;
    uint64_t sets[HOP_VIEW_CLUSTERS_MAX];
} cluster_list;

static bool holds(const cluster_list *list, uint64_t set)
{
    for (size_t i = 0; i < list->count; i++)
        if (list->sets[i] == set)
            return true;
    return false;
}

static cluster_list clusters_of(const mesh *m, int node)
{
    hop_cluster_view view;
    hop_net_clusters(mesh_net(m, (hop_node_id)node), &view);
    cluster_list list = {.count = view.count};
    const hop_node_id *member = view.members;
    for (size_t i = 0; i < view.count; i++)
        for (size_t j = 0; j < view.sizes[i]; j++)
            list.sets[i] |= bit(*member++);
    return list;
}

/* Every node must believe itself in just those of a list such as "1,2,3 3,4" that hold it. */
static void expect_clusters(const mesh *m, int nodes, const char *text)
{
    cluster_list expected = {0};
    for (char *end; *text; text = end + (*end != 0)) {
        expected.sets[expected.count] |= bit((int)strtol(text, &end, 10));
        expected.count += *end != ',';
    }
    for (int node = 1; node <= nodes; node++) {
        cluster_list found = clusters_of(m, node);
        size_t count = 0;
        for (size_t i = 0; i < expected.count; i++) {
            if (expected.sets[i] & bit(node)) {
                CU_ASSERT(holds(&found, expected.sets[i]));
                count++;
            }
        }
        ASSERT_EQUAL(found.count, count);
    }
}

static void add(mesh *m, const char *chains)
{
    mesh_join(m, chains);
    mesh_run(m, 4);
}

static mesh *clustered(int nodes, const char *chains)
{
    mesh *m = mesh_routed_by("clique", nodes, 1);
    add(m, chains);
    return m;
}

TEST(figure_1_gives_the_nine_clusters_and_table_1_through_lost_messages)
{
    for (uint64_t seed = 0; seed < 5; seed++) {
        mesh *m = mesh_routed_by("clique", 18, seed);
        mesh_set_mishaps(m, mishaps);
        mesh_join(m, figure_1);
        mesh_run(m, 10);
        expect_clusters(m, 18, "1,2,3 3,4 4,5,6,7 7,8 8,9,10,11 8,12 12,13,14,15 8,16 16,17,18");
        for (hop_node_id to = 1; to <= 18; to++)
            if (to != 6)
                ASSERT_EQUAL(mesh_next_hop(m, 6, to), to <= 4 ? 4 : to == 5 ? 5 : 7);
        mesh_destroy(m);
    }
}

TEST(example_3_1_a_node_switches_on)
{
    mesh *m = clustered(5, "1-2-3-1 2-4-3");
    expect_clusters(m, 5, "1,2,3 2,3,4 5");
    add(m, "1-5-3 5-4");
    expect_clusters(m, 5, "1,2,3 3,4,5");
    mesh_destroy(m);
}

TEST(example_3_2_a_node_switches_off)
{
    mesh *m = clustered(6, "1-2-3-1 2-4-3 4-6");
    add(m, "3-5-4 5-6");
    expect_clusters(m, 6, "1,2,3 2,3,4 4,5,6");
    mesh_cut_off(m, 6);
    mesh_run(m, 4);
    expect_clusters(m, 6, "1,2,3 3,4,5 6");
    mesh_destroy(m);
}

TEST(a_link_merges_clusters_and_its_loss_parts_them)
{
    mesh *m = clustered(4, "1-2-3-1 2-4-3");
    add(m, "1-4");
    expect_clusters(m, 4, "1,2,3,4");
    mesh_set_link(m, 1, 4, MESH_DOWN);
    mesh_run(m, 4);
    expect_clusters(m, 4, "1,2,3 2,3,4");
    mesh_destroy(m);
}

TEST(a_link_that_does_not_last_changes_no_cluster)
{
    mesh *m = clustered(3, "1-2-3");
    for (int step = 0; step < 100; step++) {
        if (step % 10 == 0 || step % 10 == 6)
            mesh_set_link(m, 1, 3, step % 10 ? MESH_DOWN : MESH_STRONG);
        mesh_run(m, 0.1);
        expect_clusters(m, 3, "1,2 2,3");
    }
    mesh_destroy(m);
}

TEST(only_boundary_nodes_relay_news)
{
    mesh *m = clustered(7, "1-2-3-4-1-3 2-4 4-5-6-7-4-6 5-7");
    mesh_run(m, 7); /* into the quiet between two epochs */
    const uint8_t fresh_news[] = {
        HOP_MESSAGE_CLIQUE_NEWS, 0, HOP_NEWS_AFRESH, 0x10, 0, 0, 0, 0, 1, 9};
    int before = mesh_messages(m, HOP_MESSAGE_CLIQUE_NEWS);
    mesh_inject(m, 2, 1, (hop_bytes){fresh_news, sizeof fresh_news});
    mesh_run(m, 0.3);
    ASSERT_EQUAL(mesh_next_hop(m, 1, 9), 2);
    ASSERT_EQUAL(mesh_messages(m, HOP_MESSAGE_CLIQUE_NEWS), before);
    mesh_inject(m, 2, 4, (hop_bytes){fresh_news, sizeof fresh_news});
    mesh_run(m, 0.3);
    ASSERT_EQUAL(mesh_next_hop(m, 7, 9), 4);
    ASSERT_EQUAL(mesh_messages(m, HOP_MESSAGE_CLIQUE_NEWS), before + 1);
    mesh_destroy(m);
}

TEST(an_endpoint_is_reached_and_never_relays)
{
    mesh *m = mesh_routed_by("clique", 6, 1);
    mesh_make_endpoint(m, 5, 0);
    mesh_make_endpoint(m, 6, 0);
    add(m, "1-2-3-4-6 1-5-4");
    expect_clusters(m, 6, "1,2 2,3 3,4");
    mesh_flow *flows[] = {mesh_datagrams(m, 1, 4), mesh_datagrams(m, 1, 6), mesh_call(m, 6, 1),
                          mesh_datagrams(m, 6, 5)};
    mesh_run(m, 2);
    mesh_finish(m);
    for (size_t i = 0; i < HOP_COUNT(flows); i++)
        ASSERT_EQUAL(flows[i]->delivered, 100);
    ASSERT_EQUAL(mesh_packets_sent(m, 5), 0);
    mesh_destroy(m);
}

TEST(routes_to_a_node_that_has_gone_expire)
{
    mesh *m = clustered(5, "1-2-3-4-5");
    ASSERT_EQUAL(mesh_next_hop(m, 1, 5), 2);
    mesh_cut_off(m, 5);
    mesh_run(m, 8);
    ASSERT_EQUAL(mesh_next_hop(m, 1, 5), HOP_NOBODY);
    ASSERT_EQUAL(mesh_next_hop(m, 1, 4), 2);
    mesh_destroy(m);
}

/* Seniors in 32 threes, each linked to all outside its three, form 3^32 maximal cliques of 32. */
TEST(the_search_is_bounded_in_the_worst_neighbourhood)
{
    hop_neighbourhood graph = {.count = HOP_PLACES_MAX, .self = HOP_NEIGHBOURS_MAX};
    for (int a = 0; a < graph.count; a++)
        for (int b = 0; b < graph.count; b++)
            if (a / 3 != b / 3)
                graph.links[a] = hop_set_with(graph.links[a], b);
    graph.seniors = graph.links[graph.self];
    hop_essentials found;
    hop_find_essential(&graph, &found);
    CU_ASSERT(found.cut_short);
    REQUIRE(found.count > 0);
    hop_set cluster = found.clusters[0];
    ASSERT_EQUAL(hop_set_size(cluster), 33);
    HOP_SET_FOREACH(cluster, place)
        CU_ASSERT(hop_set_equal(hop_set_less(cluster, graph.links[place]), hop_set_of(place)));
}

TEST(members_with_any_ids_survive_the_air_and_disorder_is_refused)
{
    const hop_node_id ids[] = {0, 255, 511, 512, HOP_NODE_MAX};
    uint8_t buffer[HOP_MEMBERS_BYTES_MAX];
    hop_node_id room[HOP_PLACES_MAX];
    hop_members members = {ids, HOP_COUNT(ids)};
    hop_writer writer = hop_writer_on(buffer, sizeof buffer);
    hop_write_members(&writer, members);
    hop_reader reader = hop_reader_on(hop_written(&writer));
    ASSERT_EQUAL(hop_members_compare(hop_read_members(&reader, room, HOP_PLACES_MAX), members), 0);

    reader = hop_reader_on((hop_bytes){(const uint8_t[]){2, 9, 255, 0, 9}, 5});
    hop_read_members(&reader, room, HOP_PLACES_MAX);
    CU_ASSERT(reader.failed);
}

TEST(the_network_recovers_from_damaged_messages)
{
    const uint8_t types[] = {HOP_MESSAGE_CLIQUE_REPORT, HOP_MESSAGE_CLIQUE_REQUEST,
                             HOP_MESSAGE_CLIQUE_NEWS, HOP_MESSAGE_CLIQUE_RETELL};
    hop_random random = hop_random_stream(1, "damage", 0);
    mesh *m = clustered(4, "1-2-3-4");
    for (size_t i = 0; i < 20000; i++) {
        uint8_t bytes[16] = {types[i % HOP_COUNT(types)]};
        for (size_t j = 1; j < sizeof bytes; j++)
            bytes[j] = (uint8_t)hop_random_below(&random, i % 5 ? 3 : 256);
        mesh_inject(m, 2, 3, (hop_bytes){bytes, 1 + hop_random_below(&random, sizeof bytes)});
    }
    CU_ASSERT(mesh_counter(m, HOP_COUNTER_BAD_MESSAGES) > 0);
    mesh_run(m, 60);
    expect_clusters(m, 4, "1,2 2,3 3,4");
    ASSERT_EQUAL(mesh_next_hop(m, 1, 4), 2);
    ASSERT_EQUAL(mesh_next_hop(m, 4, 1), 3);
    mesh_destroy(m);
}

static hop_node_id any_node(hop_random *random)
{
    return (hop_node_id)(1 + hop_random_below(random, NODES));
}

static void change_a_link(mesh *m, hop_random *random, hop_node_id node, double density)
{
    hop_node_id other = any_node(random);
    mesh_link up = hop_random_chance(random, 0.2) ? MESH_WEAK : MESH_STRONG;
    if (other != node)
        mesh_set_link(m, node, other, hop_random_chance(random, density) ? up : MESH_DOWN);
}

/* A link comes or goes, or a node switches off, or it switches on somewhere else. */
static void cause_an_event(mesh *m, hop_random *random, double density)
{
    hop_node_id node = any_node(random);
    uint32_t kind = hop_random_below(random, 10);
    if (kind >= 3) {
        change_a_link(m, random, node, density);
        return;
    }
    mesh_cut_off(m, node);
    mesh_restart(m, node);
    for (int i = 0; kind > 0 && i < 2 * NODES; i++)
        change_a_link(m, random, node, density);
}

static uint64_t reach(const uint64_t *adjacent, int start)
{
    uint64_t found = bit(start);
    for (int round = 0; round < NODES; round++)
        for (int node = 1; node <= NODES; node++)
            found |= found & bit(node) ? adjacent[node] : 0;
    return found;
}

/* The number of hops that the routes take, or -1 where they end short. They must not loop. */
static int follow(const mesh *m, hop_node_id from, hop_node_id to)
{
    int hops = 0;
    for (; from != to && from != HOP_NOBODY; from = mesh_next_hop(m, from, to))
        REQUIRE(hops++ < NODES);
    return from == to ? hops : -1;
}

/* Returns all those with whom the node shares a cluster. */
static uint64_t check_clusters(const mesh *m, int node, const uint64_t *links)
{
    cluster_list own = clusters_of(m, node);
    uint64_t mates = 0;
    for (size_t i = 0; i < own.count; i++) {
        uint64_t cluster = own.sets[i], others = 0;
        for (int member = 1; member <= NODES; member++) {
            cluster_list theirs = clusters_of(m, member);
            if (cluster & bit(member))
                REQUIRE((cluster & ~links[member]) == bit(member) && holds(&theirs, cluster));
        }
        for (size_t j = 0; j < own.count; j++)
            others |= j == i ? 0 : own.sets[j];
        REQUIRE(cluster & ~others); /* it is not redundant */
        mates |= cluster;
    }
    REQUIRE(mates & bit(node));
    return mates;
}

static void check_network(const mesh *m)
{
    uint64_t links[NODES + 1] = {0}, mates[NODES + 1] = {0};
    for (hop_node_id a = 1; a <= NODES; a++)
        for (hop_node_id b = 1; b <= NODES; b++)
            links[a] |= mesh_link_between(m, a, b) ? bit(b) : 0;
    for (int node = 1; node <= NODES; node++)
        mates[node] = check_clusters(m, node, links);
    for (hop_node_id from = 1; from <= NODES; from++) {
        uint64_t connected = reach(links, from);
        REQUIRE(reach(mates, from) == connected);
        for (hop_node_id to = 1; to <= NODES; to++)
            REQUIRE(!(connected & bit(to)) || follow(m, from, to) >= 0);
    }
}

/* 3000 events, in bursts of 1 to 49 that overlap. Messages are lost while it settles too. */
TEST(after_any_events_the_clusters_are_agreed_irredundant_cliques_that_connect_the_network)
{
    for (uint64_t seed = 0; seed < 24; seed++) {
        hop_random random = hop_random_stream(seed, "events", 0);
        double density = 0.15 + 0.1 * (double)(seed % 8);
        mesh *m = mesh_routed_by("clique", NODES, seed);
        mesh_set_mishaps(m, mishaps);
        for (int burst = 49; burst > 0; burst -= 12) {
            for (int event = 0; event < burst; event++) {
                cause_an_event(m, &random, density);
                mesh_run(m, hop_random_chance(&random, 0.5) ? 0 : 0.2);
            }
            mesh_run(m, 8);
            check_network(m);
        }
        mesh_destroy(m);
    }
}

TEST(routes_over_clusters_never_loop_even_for_a_moment)
{
    for (uint64_t seed = 0; seed < 8; seed++) {
        hop_random random = hop_random_stream(seed, "links", 0);
        mesh *m = mesh_routed_by("clique", NODES, seed);
        mesh_set_mishaps(m, mishaps);
        add(m, "1-2-3-4-5-6-7-8-9-10-11-12-13-14-1-3-5-7-9-11-13-1");
        int found = 0;
        for (int step = 0; step < 1000; step++) {
            if (step % 3 == 0)
                change_a_link(m, &random, any_node(&random), 0.25);
            mesh_run(m, 0.02);
            for (hop_node_id from = 2; from <= NODES; from++)
                found += follow(m, from, 1) > 0;
        }
        CU_ASSERT(found > 1000 * NODES / 2);
        mesh_destroy(m);
    }
}
