/* The figures of the whole network: airtime, error rates, nodes and counters. */
#include "tests/lab/story.h"

TEST(control_airtime_is_the_mean_of_each_nodes_own_share)
{
    story tale = story_begin("nodes: [{id: 1}, {id: 2}, {id: 3, power_on: 50ms},\n"
                             "  {id: 4, power_on: 9s}]\n");
    story_burst(&tale, 10, 1, true);
    story_hear(&tale, 10, 1, 2, (hop_burst_summary){0});
    story_burst(&tale, 60, 2, true);
    story_burst(&tale, 61, 2, false); /* announced before the last was heard */
    story_hear(&tale, 60.002, 2, 1, (hop_burst_summary){0});
    story_hear(&tale, 59.998, 2, 3, (hop_burst_summary){0});
    story_hear(&tale, 61, 2, 3, (hop_burst_summary){0});
    story_burst(&tale, 70, 3, true);
    story_end(&tale, 100);
    ASSERT_NEAR(story_number(&tale, "control_airtime"), (2 / 100.0 + 2 / 100.0 + 2 / 50.0) / 3,
                1e-5);
    story_close(&tale);
}

TEST(error_rates_are_kept_by_layer_and_by_link)
{
    story tale = story_begin("nodes: 3\n");
    hop_burst_summary merged = {.snr_db = 6, .had_extra = true, .base_count = {1000, 30}};
    hop_burst_summary full = {.snr_db = 14,
                              .had_extra = true,
                              .extra_passed = true,
                              .base_count = {1000, 0},
                              .extra_count = {500, 5}};
    story_hear(&tale, 10, 3, 1, full);
    story_hear(&tale, 20, 1, 2, merged);
    story_hear(&tale, 30, 1, 2, full);
    story_hear(&tale, 40, HOP_NOBODY, 2, (hop_burst_summary){0});
    story_end(&tale, 100);
    EXPECT(&tale, "ber.base", "{'bits':3000,'errors':30,'rate':0.01}");
    EXPECT(&tale, "ber.extra", "{'bits':1000,'errors':10,'rate':0.01}");
    EXPECT(&tale, "links.0.from", "1");
    EXPECT(&tale, "links.0.snr_db", "10.0");
    EXPECT(&tale, "links.0.extra_layers_lost", "1");
    EXPECT(&tale, "links.0.ber.base.rate", "0.015");
    EXPECT(&tale, "links.1.ber.base.rate", "0.0");
    story_close(&tale);
}

TEST(nodes_are_as_the_run_ended_and_counters_are_summed)
{
    story tale = story_begin("seed: 9223372036854775807\n"
                             "nodes: [{id: 1, at: [3, -4.5]}, {id: 2, power_off: 1s}]\n");
    const uint64_t counters[HOP_COUNTER_KINDS] = {[HOP_COUNTER_BURSTS_SENT] = 21};
    for (hop_node_id id = 1; id <= 2; id++) {
        hop_node_id other = 3 - id;
        hop_route route = {.to = 5, .via = other, .hops = 4};
        hop_collector_on_state(tale.collector,
                               &(hop_node_state){id, &other, 1, &route, 1, 0, id == 1, NULL});
        hop_collector_on_counters(tale.collector, id, counters);
    }
    story_end(&tale, 2000);
    EXPECT(&tale, "nodes.0",
           "{'id':1,'position':[3.0,-4.5],'on':true,'neighbours':[2],'backbone':true,"
           "'circuits':0,'clusters':[],'head':null,'routes':[{'to':5,'via':2,'hops':4}],"
           "'slots':[],'free_slots':0}");
    EXPECT(&tale, "nodes.1.neighbours", "[]");
    EXPECT(&tale, "counters.bursts_sent", "42");
    EXPECT(&tale, "drops.collision", "0");
    EXPECT(&tale, "head_changes", "0");
    EXPECT(&tale, "seed", "9223372036854775807");
    story_close(&tale);
}

TEST(a_run_stopped_at_once_still_has_a_result)
{
    story tale = story_begin("nodes: 2\nflows: [{from: 1, to: 2}]\n");
    story_end(&tale, 0);
    EXPECT(&tale, "control_airtime", "null");
    EXPECT(&tale, "flows.0.sent", "0");
    story_close(&tale);
}

TEST(events_of_streams_that_are_no_flow_are_passed_over)
{
    story tale = story_begin("nodes: 2\nflows: [{from: 1, to: 2}]\n");
    const hop_stream strangers[] = {{1, 0}, {1, 2}, {2, 1}};
    for (int i = 0; i < 3; i++)
        story_tell(&tale, 0, -1, (hop_event){HOP_EVENT_OFFERED, .packet.stream = strangers[i]});
    story_end(&tale, 100);
    EXPECT(&tale, "flows.0.sent", "0");
    story_close(&tale);
}
