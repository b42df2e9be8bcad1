/* Each mobility model against its own statistics. */
#include "tests/lab/test_flowgraph.h"

#define UNHEARD "channel: {links: []}\n"

static hop_waypoint where(const hop_flowgraph *graph, size_t index, double seconds)
{
    return hop_track_at(&graph->nodes[index].track, hop_from_seconds(seconds));
}

static double mean_speed(const hop_flowgraph *graph, double seconds)
{
    double sum = 0;
    for (size_t i = 0; i < graph->node_count; i++)
        sum += where(graph, i, seconds + 1).travelled - where(graph, i, seconds).travelled;
    return sum / (double)graph->node_count;
}

TEST(uniform_placement_fills_the_area_evenly)
{
    hop_flowgraph *graph =
        accepted(UNHEARD "nodes: 2000\nmobility: {model: uniform, area: [1200, 300]}", NULL);
    double corner = 0;
    for (size_t i = 0; i < 2000; i++) {
        hop_position at = where(graph, i, 0).at;
        CU_ASSERT(at.x >= 0 && at.x <= 1200 && at.y >= 0 && at.y <= 300);
        corner += at.x < 600 && at.y < 100;
    }
    ASSERT_NEAR(corner / 2000, 1.0 / 6, 0.025);
    hop_flowgraph_destroy(graph);
}

TEST(a_grid_fills_rows_and_passes_over_a_node_with_its_own_place)
{
    hop_flowgraph *graph = accepted(
        "nodes: [1, {id: 2, at: [7, 7]}, 3, 4, 5]\nmobility: {model: grid, spacing: 50}", NULL);
    CU_ASSERT(where(graph, 1, 0).at.x == 7 && where(graph, 2, 0).at.x == 50);
    CU_ASSERT(where(graph, 3, 0).at.x == 0 && where(graph, 3, 0).at.y == 50);
    hop_flowgraph_destroy(graph);
}

TEST(random_waypoints_keep_their_steady_speed_from_the_start)
{
    hop_flowgraph *graph = accepted(UNHEARD "nodes: 3000\nduration: 1000s\nmobility: {model: "
                                            "random-waypoint, speed: [1, 72km/h], pause: [0, 40]}",
                                    NULL);
    double trip = 521.405; /* between two random points of a square kilometre */
    double steady = trip / (trip * log(20) / 19 + 20);
    ASSERT_NEAR(mean_speed(graph, 0), steady, 0.3);
    ASSERT_NEAR(mean_speed(graph, 900), steady, 0.3);
    hop_flowgraph_destroy(graph);
}

TEST(movement_depends_on_the_seed_and_not_on_the_duration)
{
    const char *text = "nodes: 3\nduration: 50s\nmobility: {model: random-waypoint}";
    hop_flowgraph *brief = accepted(text, NULL), *endless = accepted(text, "duration=never");
    hop_flowgraph *other = accepted(text, "seed=2");
    ASSERT_EQUAL(hop_distance(where(brief, 2, 50).at, where(endless, 2, 50).at), 0);
    CU_ASSERT(hop_distance(where(brief, 2, 50).at, where(other, 2, 50).at) > 1);
    ASSERT_NEAR(mean_speed(endless, 3599), 5, 1e-6);
    hop_flowgraph_destroy(brief);
    hop_flowgraph_destroy(endless);
    hop_flowgraph_destroy(other);
}

TEST(a_groups_steps_vary_about_their_means_with_exponential_correlation)
{
    hop_flowgraph *graph =
        accepted("nodes: 1\nduration: 20000s\nmobility: {model: group, area: 1000km, groups: [{at: "
                 "[1km, 500km], heading: 0, speed: 10, spread: 0, speed_memory: 5s}]}",
                 NULL);
    const hop_waypoint *point = graph->nodes[0].track.points;
    double count = 19000, mean = 0, variance = 0, covariance = 0, turning = 0;
    for (size_t i = 0; i < 19000; i++, point++) {
        double swing = point[1].travelled - point[0].travelled - 10;
        mean += swing / count;
        variance += swing * swing / count;
        covariance += swing * (point[6].travelled - point[5].travelled - 10) / count;
        turning += pow(atan2(point[1].at.y - point->at.y, point[1].at.x - point->at.x), 2) / count;
    }
    ASSERT_NEAR(mean, 0, 0.15);
    ASSERT_NEAR(sqrt(variance), 2, 0.1);
    ASSERT_NEAR(covariance / variance, exp(-1), 0.05);
    ASSERT_NEAR(sqrt(turning) * 180 / M_PI, 20, 1);
    hop_flowgraph_destroy(graph);
}

TEST(members_keep_with_their_group_as_it_goes_out_and_back)
{
    hop_flowgraph *graph = accepted(
        "nodes: 5\nmobility: {model: group, area: 6km, groups: [{size: 2, at: [500, 500], speed: "
        "0}, "
        "{at: [500, 500], heading: 90, speed: 16, reverse_every: 100s, speed_deviation: 0, "
        "heading_deviation: 0}]}",
        NULL);
    for (int seconds = 0; seconds <= 200; seconds += 10) {
        for (size_t i = 0; i < 5; i++) {
            ASSERT_NEAR(where(graph, i, seconds).at.x, 500, 100);
            ASSERT_NEAR(where(graph, i, seconds).at.y,
                        500 + (i < 2 ? 0 : 16 * (100 - abs(seconds - 100))), 100);
        }
    }
    hop_flowgraph_destroy(graph);
}

TEST(a_habit_is_kept_but_for_its_share_of_deviations)
{
    hop_flowgraph *graph = accepted("nodes: 2\nduration: 1e7\nmobility: {model: habitual, laps: "
                                    "1000, deviation: 0.1, random_share: 0.5, places: 4}",
                                    NULL);
    hop_flowgraph *faithful =
        accepted("nodes: 2\nmobility: {model: habitual, deviation: 0, places: 4}", NULL);
    double kept[2] = {0};
    REQUIRE(graph->nodes[0].track.count == 4001);
    for (size_t node = 0; node < 2; node++)
        for (size_t visit = 1; visit <= 4000; visit++)
            kept[node] += hop_distance(graph->nodes[node].track.points[visit].at,
                                       faithful->nodes[node].track.points[visit % 4].at) == 0;
    ASSERT_NEAR(kept[0] / 4000, 0.9, 0.015);
    ASSERT_EQUAL(kept[1], 0);
    hop_flowgraph_destroy(graph);
    hop_flowgraph_destroy(faithful);
}

TEST(a_shared_route_is_walked_with_its_dwell_times)
{
    hop_flowgraph *graph =
        accepted("nodes: 2\nmobility: {model: habitual, deviation: 0, speed: 10, "
                 "places: [[0, 0, 5s], [100, 0, 20s]]}",
                 NULL);
    ASSERT_EQUAL(where(graph, 1, 0).at.x, 100);
    ASSERT_EQUAL(where(graph, 0, 29).at.x, 100);
    ASSERT_NEAR(where(graph, 0, 45 + 35).at.x, 50, 1e-6);
    hop_flowgraph_destroy(graph);
}

TEST(settings_that_contradict_one_another_are_refused)
{
    static const char *const cases[][2] = {
        {"mobility={model: grid, speed: 3}", "no use for this key"},
        {"mobility={area: 300}", "give mobility.model"},
        {"mobility=[1]", "expected a mapping"},
        {"mobility={model: group, speed: [0, 20]}", "from 0.1 m/s"},
        {"mobility={model: group, speed: [9, 2]}", "the least comes first"},
        {"mobility={model: group, groups: [{size: 2}]}", "add up to 2"},
        {"mobility={model: group, groups: [{at: [2km, 0]}]}", "outside the area"},
        {"mobility={model: habitual, places: [[0, 0, 0], [0, 0, 0]], deviation: 0}", "the limit"},
        {"nodes.0={id: 1, at: [0, 0], path: [[0, 0, 0]]}", "keep one"},
        {"nodes.0.path=[[2, 0, 0], [1, 0, 0]]", "in order"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        hop_error error = {0};
        CU_ASSERT(!parsed("nodes: 3", cases[i][0], &error));
        ASSERT_CONTAINS(error.message, cases[i][1]);
    }
}
