/* What a good flowgraph means: its defaults, its keys, and --set. */
#include "tests/lab/test_flowgraph.h"

#include "core/numeric.h"

#define MS HOP_MILLISECOND

TEST(every_key_but_the_nodes_has_a_default)
{
    hop_flowgraph *graph = accepted("nodes: 2\nflows: [{from: 1, to: 2}]", NULL);
    CU_ASSERT(graph->duration == HOP_NEVER);
    ASSERT_EQUAL(graph->seed, 1);
    CU_ASSERT(graph->radio.merging && graph->radio.adapt);
    ASSERT_EQUAL(graph->radio.warning_snr_db, 13);
    ASSERT_EQUAL(graph->radio.theta_degrees, 15);
    ASSERT_EQUAL(graph->radio.frequency_hz, 0);
    ASSERT_EQUAL(graph->radio.profile.symbol_rate, 1e6);
    ASSERT_EQUAL(graph->radio.profile.slot * graph->radio.profile.slots_per_frame, 20 * MS);
    CU_ASSERT_STRING_EQUAL(graph->network.routing, "backbone");
    CU_ASSERT(graph->nodes[1].id == 2 && graph->nodes[1].power_off == HOP_NEVER);
    CU_ASSERT(graph->flows[0].service == HOP_SERVICE_CIRCUIT && graph->flows[0].stop == HOP_NEVER);
    hop_flowgraph_destroy(graph);
}

TEST(the_soft_handoff_flowgraph_says_what_its_comment_says)
{
    hop_flowgraph *graph =
        hop_flowgraph_load(SOURCE_DIR "/flowgraphs/soft-handoff.yaml", (hop_overrides){0}, NULL);
    REQUIRE(graph);
    REQUIRE(graph->node_count == 5 && graph->channel.link_count == 10 && graph->flow_count == 1);
    ASSERT_EQUAL(graph->nodes[2].power_on, 4000 * MS);
    const hop_link_spec *back = &graph->channel.links[3];
    CU_ASSERT(back->from == 4 && back->to == 2);
    ASSERT_NEAR(hop_timeline_at(&back->snr_db, 8000 * MS), 10, 1e-12);
    const hop_flow_spec *call = graph->flows;
    ASSERT_EQUAL(hop_to_seconds(call->stop - call->start) * call->demand.rate, 500);
    CU_ASSERT(call->demand.base_bytes == 46 && call->demand.extra_bytes == 24);
    hop_flowgraph_destroy(graph);
}

TEST(nodes_come_out_in_order_of_id)
{
    hop_flowgraph *graph = accepted("nodes: [{id: 65000, at: [1.5km, -2], ppm: -3}, 0, 7]", NULL);
    ASSERT_EQUAL(hop_flowgraph_node_index(graph, 0), 0);
    ASSERT_EQUAL(hop_flowgraph_node_index(graph, 65000), 2);
    ASSERT_EQUAL(hop_flowgraph_node_index(graph, 8), -1);
    hop_position at = hop_track_at(&graph->nodes[2].track, 0).at;
    CU_ASSERT(at.x == 1500 && at.y == -2 && graph->nodes[2].ppm == -3);
    hop_flowgraph_destroy(graph);
}

TEST(without_links_geometry_decides_and_with_an_empty_list_nobody_hears)
{
    hop_flowgraph *graph = accepted("nodes: 4", NULL);
    CU_ASSERT(graph->channel.geometric);
    hop_flowgraph_destroy(graph);
    graph = accepted("nodes: 4\nchannel: {links: []}", NULL);
    CU_ASSERT(!graph->channel.geometric && graph->channel.link_count == 0);
    hop_flowgraph_destroy(graph);
}

TEST(a_one_way_link_follows_its_timeline)
{
    hop_flowgraph *graph =
        accepted("nodes: 2\nchannel: {links: [{from: 2, to: 1, delay: 3us, carrier_offset: -2kHz,\n"
                 "  snr: [[1s, 20dB], [3s, 0dB], [3s, 9dB]]}]}",
                 NULL);
    REQUIRE(graph->channel.link_count == 1);
    const hop_link_spec *link = graph->channel.links;
    CU_ASSERT(link->from == 2 && link->delay == 3000 && link->carrier_offset_hz == -2000);
    ASSERT_EQUAL(hop_timeline_at(&link->snr_db, -1), 20);
    ASSERT_EQUAL(hop_timeline_at(&link->snr_db, 2500 * MS), 5);
    ASSERT_EQUAL(hop_timeline_at(&link->snr_db, 3000 * MS), 9);
    ASSERT_EQUAL(hop_timeline_at(&link->snr_db, HOP_NEVER), 9);
    hop_flowgraph_destroy(graph);
}

TEST(a_wav_makes_a_voice_flow_and_is_found_beside_the_flowgraph)
{
    const char *text = "nodes: 2\nflows: [{from: 1, to: 2, wav: dev}]";
    hop_flowgraph *graph =
        hop_flowgraph_parse(SOURCE_DIR "/a.yaml", bytes_of(text), (hop_overrides){0}, NULL);
    REQUIRE(graph);
    const hop_flow_spec *flow = graph->flows;
    CU_ASSERT_STRING_EQUAL(flow->wav, SOURCE_DIR "/dev");
    CU_ASSERT_STRING_EQUAL(hop_service_name(flow->service), "voice");
    CU_ASSERT(flow->demand.rate == 50 && flow->demand.extra_bytes == 24);
    hop_flowgraph_destroy(graph);
}

TEST(voice_with_no_wav_gets_the_packaged_speech_or_the_package_to_install)
{
    hop_error error;
    hop_flowgraph *graph =
        parsed("nodes: 2\nflows: [{from: 1, to: 2, service: voice}]", NULL, &error);
    ASSERT_CONTAINS(graph ? graph->flows[0].wav : error.message, "speech_orig_16k.wav");
    hop_flowgraph_destroy(graph);
}

TEST(own_keys_win_over_merged_ones_and_earlier_merges_over_later)
{
    hop_flowgraph *graph = accepted("x-a: &a {ppm: 1, power_on: 1s}\n"
                                    "x-b: &b {ppm: 2, power_on: 2s, power_off: 9s}\n"
                                    "nodes: [{id: 1, <<: [*a, *b], ppm: 3}]",
                                    NULL);
    ASSERT_EQUAL(graph->nodes[0].ppm, 3);
    ASSERT_EQUAL(graph->nodes[0].power_on, 1000 * MS);
    ASSERT_EQUAL(graph->nodes[0].power_off, 9000 * MS);
    hop_flowgraph_destroy(graph);
}

TEST(yaml_has_many_ways_to_say_the_same)
{
    static const char *const texts[] = {
        "nodes: 2\nradio: {merging: no, adapt: On}",
        "---\nnodes: '2'\nradio:\n\t# note\n\t\n  merging:\tOFF\n...\n---\n",
        "{\"nodes\": [1, 2], \"radio\": {\"merging\":false}, \"duration\": null}",
        "%YAML 1.1\n---\nnodes: !!int 2\nradio: {merging: False, profile: Loopback}\nflows:\n",
        "\xef\xbb\xbf# caf\xe9 \x85\r\nnodes: 2\r\nradio:\r\n\xc2\xa0 merging: false",
    };
    for (size_t i = 0; i < HOP_COUNT(texts); i++) {
        hop_flowgraph *graph = accepted(texts[i], NULL);
        CU_ASSERT(graph->node_count == 2 && !graph->radio.merging && graph->radio.adapt);
        hop_flowgraph_destroy(graph);
    }
}

TEST(set_reaches_into_lists_and_makes_what_is_absent)
{
    const char *const sets[] = {"nodes.2.ppm=10",
                                "radio.merging=false",
                                "channel.links.0.between=[1,3]",
                                "channel.links.0.snr=[[1s,20dB],[2s,0dB]]",
                                "channel.links.0.snr.1.1=10",
                                "seed=5",
                                "seed=9223372036854775807",
                                "duration=null"};
    hop_flowgraph *graph = hop_flowgraph_parse("f", bytes_of("nodes: 3\nduration: 5s"),
                                               (hop_overrides){sets, HOP_COUNT(sets)}, NULL);
    REQUIRE(graph);
    CU_ASSERT(graph->nodes[1].ppm == 0 && graph->nodes[2].ppm == 10 && !graph->radio.merging);
    ASSERT_EQUAL(hop_timeline_at(&graph->channel.links[1].snr_db, 1500 * MS), 15);
    CU_ASSERT(graph->seed == INT64_MAX && graph->duration == HOP_NEVER);
    hop_flowgraph_destroy(graph);
}

TEST(set_changes_one_use_of_an_anchor_and_leaves_the_others)
{
    hop_flowgraph *graph =
        accepted("nodes: 2\nflows: [&f {from: 1, to: 2, rate: 4}, *f]", "flows.0.rate=25");
    CU_ASSERT(graph->flows[0].demand.rate == 25 && graph->flows[1].demand.rate == 4);
    hop_flowgraph_destroy(graph);
}

TEST(a_run_cut_short_by_set_leaves_a_late_flow_idle)
{
    hop_flowgraph *graph =
        accepted("duration: 9s\nnodes: 2\nflows: [{from: 1, to: 2, start: 3s}]", "duration=1.5s");
    ASSERT_EQUAL(graph->flows[0].stop, graph->flows[0].start);
    hop_flowgraph_destroy(graph);
}
