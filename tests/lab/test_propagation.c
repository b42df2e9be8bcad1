/* Path loss, shadowing, and who hears whom. */
#include "core/random.h"
#include "tests/lab/scene.h"

static double snr_at(const char *set, double metres)
{
    scene in = open_scene("nodes: 2", set);
    drive(in, 1, 1);
    double snr_db = hop_world_snr_db(in.world, 0, 1, hop_from_seconds(metres));
    close_scene(in);
    return snr_db;
}

TEST(the_power_law_loses_ten_times_its_exponent_in_a_decade)
{
    ASSERT_EQUAL(snr_at(NULL, 250), 4);
    ASSERT_NEAR(snr_at(NULL, 25), 34, 1e-6);
    ASSERT_NEAR(snr_at("channel={exponent: 2.7, range: 90m, edge_snr: 12}", 900), -15, 1e-6);
}

TEST(a_disc_is_level_inside_and_silent_outside)
{
    ASSERT_EQUAL(snr_at("channel.path_loss=disc", 0), 4);
    ASSERT_EQUAL(snr_at("channel.path_loss=disc", 250), 4);
    CU_ASSERT(snr_at("channel.path_loss=disc", 250.01) == -INFINITY);
}

TEST(nodes_at_one_spot_meet_the_ceiling)
{
    ASSERT_EQUAL(snr_at(NULL, 0), 50);
    ASSERT_EQUAL(snr_at("channel.max_snr=30", 1), 30);
    ASSERT_EQUAL(snr_at("channel.edge_snr=70", 1), 70);
}

TEST(a_burst_takes_a_microsecond_for_300_metres_and_is_dropped_below_the_cutoff)
{
    scene in = open_scene("nodes: [1, {id: 2, at: [0, 300]}, {id: 3, at: [-732, 0]},"
                          " {id: 4, at: [733, 0]}]",
                          NULL); /* -10 dB is at 250 m * 10^(14 / 30) = 732.2 m */
    hop_hearings heard = hop_earshot_find(in.earshot, 0, 0);
    REQUIRE(heard.count == 2);
    ASSERT_NEAR(heard.items[0].delay, 1000.7, 1);
    ASSERT_NEAR(hop_to_db(heard.items[1].snr), -10, 0.01);
    close_scene(in);
}

TEST(a_quiet_sender_makes_a_link_one_way)
{
    scene in = open_scene("nodes: [1, {id: 2, at: [250, 0]}]",
                          "channel.power_offsets=[{node: 2, offset: -20dB}]");
    ASSERT_EQUAL(hop_world_snr_db(in.world, 0, 1, 0), 4);
    ASSERT_EQUAL(hop_world_snr_db(in.world, 1, 0, 0), -16);
    ASSERT_EQUAL(hop_earshot_find(in.earshot, 1, 0).count, 0);
    close_scene(in);
}

TEST(geometry_beside_links_is_refused)
{
    hop_error error;
    CU_ASSERT_PTR_NULL(parsed("nodes: 2\nchannel: {links: []}", "channel.range=9", &error));
    ASSERT_CONTAINS(error.message, "`range` and `links` both say who hears whom");
}

TEST(shadowing_is_reciprocal_and_normal_and_forgets_as_an_exponential_of_distance)
{
    enum { NODES = 2000, PLACES = 10 };
    scene in = open_scene("nodes: 2001\nchannel: {" LEVEL_FIELD ", shadowing: 8dB}", NULL);
    drive(in, 0, 10);
    const double moved[] = {0, 10, 50, 150}, count = NODES * PLACES;
    double products[HOP_COUNT(moved)] = {0}, sum = 0, above = 0;
    for (size_t i = 0; i < (size_t)NODES * PLACES; i++) {
        size_t node = 1 + i % NODES;
        hop_time time = (hop_time)(i / NODES) * 90 * HOP_SECOND;
        double first = hop_world_snr_db(in.world, node, 0, time);
        REQUIRE(first == hop_world_snr_db(in.world, 0, node, time));
        sum += first;
        above += first > 8;
        for (size_t j = 0; j < HOP_COUNT(moved); j++)
            products[j] +=
                first * hop_world_snr_db(in.world, 0, node, time + hop_from_seconds(moved[j] / 10));
    }
    ASSERT_NEAR(sum / count, 0, 0.2);
    ASSERT_NEAR(above / count, 0.1587, 0.01);
    ASSERT_NEAR(sqrt(products[0] / count), 8, 0.15);
    for (size_t j = 1; j < HOP_COUNT(moved); j++)
        ASSERT_NEAR(products[j] / products[0], exp(-moved[j] / 50), 0.04);
    close_scene(in);
}

/* Most nodes wander near one of a few far-flung places; some race, and some jump. */
static void scatter_node(scene in, size_t node, hop_random *random)
{
    static const double homes[] = {0, -3000, 9.9e7, -1e13};
    hop_waypoint points[12];
    hop_time time = 0;
    for (size_t i = 0; i < HOP_COUNT(points); i++) {
        double home = homes[(node % 7 ? node : i) % HOP_COUNT(homes)];
        if (!hop_random_chance(random, 0.2))
            time += hop_from_seconds(hop_random_between(random, 0, node % 5 ? 200 : 4));
        points[i] = (hop_waypoint){.time = time,
                                   .at = {home + hop_random_between(random, -1500, 1500),
                                          hop_random_between(random, -1500, 1500) - home}};
    }
    set_track(in, node, points, node % 13);
}

static size_t compare_with_every_pair(scene in, size_t from, hop_time time, double weakest_db)
{
    hop_hearings heard = hop_earshot_find(in.earshot, from, time);
    size_t count = 0;
    for (size_t to = 0; to < in.flowgraph->node_count; to++) {
        double snr_db = hop_world_snr_db(in.world, from, to, time);
        if (snr_db < weakest_db)
            continue;
        REQUIRE(count < heard.count && heard.items[count].to == to);
        REQUIRE(fabs(hop_to_db(heard.items[count++].mean_snr) - snr_db) < 1e-6);
    }
    REQUIRE(count == heard.count);
    return count;
}

TEST(the_grid_finds_what_trying_every_pair_finds)
{
    static const char *const channels[] = {
        "channel={path_loss: disc}", "channel={range: 100m}",
        "channel={range: 40m, shadowing: 4, fading: rayleigh, link_failures: {rate: 0.1}, "
        "power_offsets: [{node: 9, offset: 6}]}"};
    for (size_t i = 0; i < HOP_COUNT(channels); i++) {
        scene in = open_scene("nodes: 300", channels[i]);
        hop_random random = {i};
        for (size_t node = 0; node < 300; node++)
            scatter_node(in, node, &random);
        size_t found = 0;
        for (hop_time step = 0; step < 2000; step++) {
            hop_time time = hop_from_seconds(hop_random_between(&random, 0, 0.3));
            found += compare_with_every_pair(in, hop_random_below(&random, 300),
                                             time + step * HOP_SECOND / 20, i == 2 ? -16 : -10);
        }
        CU_ASSERT(found > 2000);
        close_scene(in);
    }
}

TEST(crystals_spread_evenly_about_each_nodes_own_error)
{
    scene in = open_scene("nodes: 2000\nchannel: {ppm: 20}", NULL);
    double squares = 0;
    for (size_t i = 0; i < 2000; i++) {
        double ppm = hop_world_clock(in.world, i).error * 1e6;
        REQUIRE(fabs(ppm) <= 20);
        squares += ppm * ppm;
    }
    ASSERT_NEAR(sqrt(squares / 2000), 20 / sqrt(3), 0.4);
    double first = hop_world_clock(in.world, 0).error, second = hop_world_clock(in.world, 1).error;
    close_scene(in);

    in = open_scene("nodes: [{id: 1, ppm: 5}, 2]\nchannel: {ppm: 20}", NULL);
    ASSERT_NEAR(hop_earshot_find(in.earshot, 0, 0).items[0].carrier_offset_hz,
                915e6 * (5e-6 + first - second), 1e-6);
    close_scene(in);
}
