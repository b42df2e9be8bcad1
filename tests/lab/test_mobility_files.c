/* Movement and topology files, as their tools write them and as people damage them. */
#include <stdio.h>
#include <unistd.h>
#include <zlib.h>

#include "core/random.h"
#include "lab/mobility/geodesy.h"
#include "lab/text/timestamp.h"
#include "tests/lab/test_flowgraph.h"

#define MOVES "mobility: {file: *file}\nchannel: {links: []}"
#define TOPOLOGY "channel: {topology: *file}"
#define START "$node_(0) set X_ 0\n$node_(0) set Y_ 0\n"
#define POINT(latitude, clock)                                                                     \
    "<trkpt lat='" latitude "' lon='0'><time>2020-01-01T" clock "</time></trkpt>\n"
#define TRACK(points) "<trk><trkseg>" points "</trkseg></trk>"
#define GRAPH(metric, links)                                                                       \
    "{\"metric\": " metric ", \"nodes\": [{\"id\": \"b\"}, {\"id\": 7},"                           \
    "{\"id\": \"a\", \"local_addresses\": [\"a2\"]}],\n\"links\": [" links "]}"
#define EDGE(from, to, cost)                                                                       \
    "{\"source\": \"" from "\", \"target\": \"" to "\", \"cost\": " cost "}"

#define MILLIDEGREE_NORTH_METRES 110.574 /* at the equator */

/* Saves the content as a file, for the flowgraph to name as *file. Mode "wT" is not packed. */
static hop_flowgraph *with_file(const char *yaml, const char *content, const char *mode,
                                hop_error *error)
{
    char path[] = "/tmp/softhop-test-XXXXXX", text[512];
    gzFile file = gzdopen(mkstemp(path), mode);
    REQUIRE(file && gzputs(file, content) >= 0 && gzclose(file) == Z_OK);
    snprintf(text, sizeof text, "x-file: &file %s\n%s", path, yaml);
    hop_flowgraph *graph = parsed(text, NULL, error);
    unlink(path);
    return graph;
}

static hop_flowgraph *loaded(const char *yaml, const char *content)
{
    hop_error error;
    hop_flowgraph *graph = with_file(yaml, content, "wT", &error);
    if (!graph)
        test_abandon(error.message, __FILE__, __LINE__);
    return graph;
}

static void refused(const char *yaml, const char *content, const char *place, const char *cause)
{
    hop_error error = {0};
    hop_flowgraph *graph = with_file(yaml, content, "wT", &error);
    CU_ASSERT(!graph && error.kind == HOP_BAD_INPUT);
    ASSERT_CONTAINS(error.message, place);
    ASSERT_CONTAINS(error.message, cause);
    hop_flowgraph_destroy(graph);
}

static bool is_at(const hop_flowgraph *graph, hop_node_id id, double seconds, double x, double y)
{
    int index = hop_flowgraph_node_index(graph, id);
    REQUIRE(index >= 0);
    hop_position at = hop_track_at(&graph->nodes[index].track, hop_from_seconds(seconds)).at;
    return hop_distance(at, (hop_position){x, y}) < 2e-3;
}

TEST(a_path_runs_straight_between_its_waypoints_and_rests_outside_them)
{
    hop_flowgraph *graph =
        accepted("nodes: [{id: 2, path: [[2s, 0, 0], [12s, 0.3km, 400]]}]", NULL);
    CU_ASSERT(is_at(graph, 2, 1, 0, 0) && is_at(graph, 2, 7, 150, 200));
    ASSERT_NEAR(hop_track_at(&graph->nodes[0].track, 99 * HOP_SECOND).travelled, 500, 1e-9);
    hop_flowgraph_destroy(graph);
}

TEST(an_ns2_move_ends_the_one_under_way_whatever_the_order_of_lines)
{
    hop_flowgraph *graph = loaded(MOVES, "set god_ [God instance]\n"
                                         "$ns_ at 5 \"$node_(3) setdest 40 -100 2\" ;# south\n"
                                         "# $ns_ at 2 \"$node_(3) setdest 9 9 9\"\n"
                                         "$ns_ at 1.0 {$node_(3) setdest 1E3 0 10}\n"
                                         "$ns_ at 3 \"$god_ set-dist 0 3 1\"\n"
                                         "$ns_ at 15 \"$node_(3) setdest 500 500 0.00\"\n"
                                         "$ns_ at 30 \"$node_(3) set X_ -7\"\n"
                                         "$node_(3) set X_ 0; $node_(3) set Y_ 0\n"
                                         "$ns_ at 0 \"$node_(9) setdest 1e6 0 1e-300\"");
    CU_ASSERT(graph->node_count == 2 && is_at(graph, 9, 100, 0, 0));
    CU_ASSERT(is_at(graph, 3, 1, 0, 0) && is_at(graph, 3, 4, 30, 0));
    CU_ASSERT(is_at(graph, 3, 10, 40, -10) && is_at(graph, 3, 29.9, 40, -20));
    CU_ASSERT(is_at(graph, 3, 30, -7, -20));
    hop_flowgraph_destroy(graph);
}

TEST(a_damaged_ns2_line_is_refused_with_its_number)
{
    refused(MOVES, START "$ns_ at 1,5 \"$node_(0) setdest 1 2 3\"", ":3: ", "decimal comma");
    refused(MOVES, START "$ns_ at 1 \"$node_(0) setdest 1 2 -3\"", ":3: ", "a speed");
    refused(MOVES, START "$ns_ at 1 \"$node_(0) setdest 1 2 3 4\"", ":3: ", "expected only");
    refused(MOVES, START "$node_(0) set X_ 5", ":3: ", "duplicate start");
    refused(MOVES, START "$node_(1) set X_ 5", ":3: ", "no \"set Y_\"");
    refused(MOVES, START "$node_(65001) set X_ 5", ":3: ", "0 to 65000");
    refused(MOVES, START "foreach i {1} { $node_($i) set X_ 5 }", ":3: ", "other Tcl");
    refused(MOVES, "nothing of the kind", "softhop-test-", "places no node");
}

TEST(an_ns2_move_cut_anywhere_is_refused)
{
    char text[] = START "$ns_ at 12.5 \"$node_(0) setdest 10 20 30\"";
    for (size_t length = strlen(text) - 1; length > strlen(START); length--) {
        text[length] = '\0';
        refused(MOVES, text, ":3: ", "cut short");
    }
}

TEST(entries_in_nodes_add_to_those_of_the_file)
{
    hop_flowgraph *graph =
        loaded(MOVES "\nnodes: [{id: 0, ppm: 4}, {id: 1, at: [5, 6]}, 8]", "0 1 2\n0 3 4\n0 7 8\n");
    REQUIRE(graph->node_count == 4);
    CU_ASSERT(graph->nodes[0].ppm == 4 && graph->nodes[2].power_off == HOP_NEVER);
    CU_ASSERT(is_at(graph, 0, 0, 1, 2) && is_at(graph, 1, 0, 5, 6) && is_at(graph, 2, 0, 7, 8));
    hop_flowgraph_destroy(graph);
    refused(MOVES "\nnodes: 2", "0 1 2\n0 3 4\n", "nodes: ", "a count means ids 1 to 2");
    refused("mobility: {file: *file, model: grid}", START, "mobility.", "keep one");
    refused("mobility: {file: [*file, *file]}", START, "softhop-test-", "not GPX");
}

TEST(bonnmotion_lines_are_nodes_packed_or_not)
{
    hop_flowgraph *graph = with_file(MOVES, "5 0 0 15 10 20\r\n\r\n0 3 4", "w", NULL);
    REQUIRE(graph);
    CU_ASSERT(is_at(graph, 0, 0, 0, 0) && is_at(graph, 0, 10, 5, 10) && is_at(graph, 1, 9, 3, 4));
    hop_flowgraph_destroy(graph);
    refused(MOVES, "0 1 2\n0 1 2 5 3", ":2: ", "cut short");
    refused(MOVES, "0 1 2\n0 1,5 2", ":2: ", "decimal comma");
    refused(MOVES, "9 1 2 8 1 2", ":1: ", "in order");
}

TEST(bonnmotion_heights_are_never_taken_for_times)
{
#define EITHER "0 1 2 3 10 11 12 13 20 21 22 23"
    refused(MOVES, EITHER, ":1: ", "#3D");
    hop_flowgraph *graph = loaded(MOVES, "#3D\n" EITHER);
    CU_ASSERT(is_at(graph, 0, 10, 11, 12));
    hop_flowgraph_destroy(graph);
    graph = loaded(MOVES, "#2D\n" EITHER);
    CU_ASSERT(is_at(graph, 0, 3, 10, 11));
    hop_flowgraph_destroy(graph);
}

TEST(gpx_tracks_share_one_map_and_one_clock)
{
    hop_flowgraph *graph =
        loaded("mobility: {file: [*file, *file]}",
               "<g:gpx xmlns:g='x'><time>1999-01-01T00:00:00Z</time><trk/>" TRACK(
                   POINT("0", "01:00:10+01:00") "</trkseg><trkseg>" POINT("0.002", "00:00:20Z"))
                   TRACK(POINT("0.001", "00:00:07.5")) "</g:gpx>");
    REQUIRE(graph->node_count == 4);
    CU_ASSERT(is_at(graph, 0, 2.5, 0, 0) && is_at(graph, 2, 7.5, 0, MILLIDEGREE_NORTH_METRES));
    CU_ASSERT(is_at(graph, 1, 0, 0, MILLIDEGREE_NORTH_METRES));
    hop_flowgraph_destroy(graph);
}

TEST(gpx_that_does_not_say_how_a_node_moves_is_refused)
{
#define AFTER_ONE(...) "<gpx>" TRACK(POINT("0", "00:00:05Z") __VA_ARGS__) "</gpx>"
    refused(MOVES, AFTER_ONE("<trkpt lat='0' lon='0'/>"), ":2: ", "no time");
    refused(MOVES, AFTER_ONE(POINT("0", "00:00:04Z")), ":2: ", "in order");
    refused(MOVES, AFTER_ONE(POINT("0", "noon")), ":2: ", "a time such as");
    refused(MOVES, AFTER_ONE(POINT("0,1", "00:00:06Z")), ":2: ", "decimal comma");
    refused(MOVES, AFTER_ONE(POINT("45", "00:00:06Z")), ":2: ", "1000 km");
    refused(MOVES, "\n<gpx>\n<trk><trks", ":3: ", "cut short");
    refused(MOVES, "<!DOCTYPE gpx [<!ENTITY a 'b'>]><gpx/>", ":1: ", "entities");
    refused(MOVES, "<gpx><wpt/></gpx>", "softhop-test-", "no track points");
    refused(MOVES, "<fcd-export/>", ":1: ", "not GPX");
}

TEST(the_map_keeps_a_published_geodesic_and_crosses_the_date_line)
{
    /* Flinders Peak to Buninyong, the worked example of Vincenty's formulae. */
    hop_position at = hop_project((hop_location){-37.951033417, 144.424867889},
                                  (hop_location){-37.652821139, 143.926495528});
    ASSERT_NEAR(hypot(at.x, at.y), 54972.271, 0.01);
    at = hop_project((hop_location){0, 179.9}, (hop_location){0, -179.9});
    ASSERT_NEAR(at.x, 6378137 * 0.2 * M_PI / 180, 0.01);
}

TEST(timestamps_keep_their_zone_and_fraction)
{
    hop_time time = 0;
    CU_ASSERT(hop_timestamp_parse(" 1970-01-01T22:30:00.25-0130\n", &time));
    CU_ASSERT(time == 86400250 * HOP_MILLISECOND);
    CU_ASSERT(!hop_timestamp_parse("2021-02-29T00:00:00Z", &time));
    CU_ASSERT(!hop_timestamp_parse("2021-02-01T00:00:00 CET", &time));
}

static double snr_of(const hop_flowgraph *graph, hop_node_id from, hop_node_id to)
{
    for (size_t i = 0; i < graph->channel.link_count; i++)
        if (graph->channel.links[i].from == from && graph->channel.links[i].to == to)
            return hop_timeline_at(&graph->channel.links[i].snr_db, 0);
    return NAN;
}

TEST(netjson_links_go_both_ways_unless_each_way_is_listed)
{
    hop_flowgraph *graph =
        loaded(TOPOLOGY, GRAPH("\"ETX\"", EDGE("b", "7", "4096") "," EDGE("b", "7", "10") "," EDGE(
                                              "a2", "b", "null") "," EDGE("b", "a", "100")));
    CU_ASSERT(graph->node_count == 3 && graph->channel.link_count == 4);
    ASSERT_EQUAL(snr_of(graph, 0, 1), 10);
    ASSERT_EQUAL(snr_of(graph, 1, 0), 10);
    ASSERT_EQUAL(snr_of(graph, 2, 0), 25);
    ASSERT_EQUAL(snr_of(graph, 0, 2), -5);
    hop_flowgraph_destroy(graph);
}

TEST(another_metric_is_not_taken_for_etx)
{
    hop_flowgraph *graph =
        loaded(TOPOLOGY, "{\"type\": \"NetworkCollection\", \"collection\": [{\"type\": "
                         "\"NetworkGraph\", \"metric\": \"TQ\", \"nodes\": [{\"id\": \"a\"}, "
                         "{\"id\": \"b\"}], \"links\": [" EDGE("a", "b", "255") "]}]}");
    ASSERT_EQUAL(snr_of(graph, 0, 1), 25);
    hop_flowgraph_destroy(graph);
}

TEST(doubtful_netjson_is_refused)
{
    refused(TOPOLOGY, GRAPH("null", EDGE("a", "z", "1")), "links[0]: ", "\"z\" is not in");
    refused(TOPOLOGY, GRAPH("null", EDGE("a", "b", "-1")), "links[0]: ", "from 0");
    refused(TOPOLOGY, GRAPH("null", EDGE("a", "b", "1,5")), ":2: ", "decimal comma");
    refused(TOPOLOGY, GRAPH("null", EDGE("a", "b", "1, \"cost\": 2")), ":2: ", "duplicate");
    refused(TOPOLOGY, "{\"nodes\": [{\"id\": 1}, {\"id\": \"1\"}]}", "nodes[1]: ", "duplicate id");
    refused(TOPOLOGY, "{\"nodes\": [{\"id\": 1}", ":2: ", "cut short");
    refused(TOPOLOGY, "{\"type\": \"NetworkCollection\"}", "softhop-test-", "0 NetworkGraphs");
    refused("channel: {topology: *file, links: []}", GRAPH("null", ""), "channel.", "keep one");
}

TEST(a_file_with_any_byte_changed_is_read_or_refused)
{
    static const char *const samples[] = {START "$ns_ at 1 \"$node_(0) setdest 1 2 3\"",
                                          "#3D\n0 1 2 3 4 5 6 7", AFTER_ONE(""),
                                          GRAPH("null", EDGE("a", "b", "2"))};
    hop_random random = hop_random_stream(1, "damage", 0);
    for (size_t round = 0; round < 800; round++) {
        char text[512];
        size_t length = (size_t)snprintf(text, sizeof text, "%s", samples[round % 4]);
        text[hop_random_below(&random, (uint32_t)length)] = (char)hop_random_below(&random, 128);
        hop_error error = {0};
        hop_flowgraph *graph = with_file(text[0] == '{' ? TOPOLOGY : MOVES, text, "wT", &error);
        CU_ASSERT(graph ? graph->node_count > 0 : error.kind == HOP_BAD_INPUT);
        hop_flowgraph_destroy(graph);
    }
}
