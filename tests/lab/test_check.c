/* What can be known of a flowgraph before it runs. */
#include "lab/check/findings.h"
#include "tests/lab/test_flowgraph.h"

#define PARTED                                                                                     \
    "nodes: [1, 2, 3, 4, 5, {id: 6, power_on: 1s}]\n"                                              \
    "channel:\n  links:\n"                                                                         \
    "  - {from: 1, to: 2}\n  - {from: 2, to: 1}\n"                                                 \
    "  - {from: 2, to: 3}\n"                                                                       \
    "  - {between: [3, 4], snr: -9dB}\n"                                                           \
    "  - {between: [4, 5]}\n"                                                                      \
    "  - {between: [5, 6]}\n  - {between: [6, 1]}\n"                                               \
    "flows: [{from: 2, to: 1}, {from: 2, to: 3}, {from: 5, to: 6}]\n"

TEST(only_links_that_work_both_ways_between_live_nodes_join_groups)
{
    hop_flowgraph *graph = accepted(PARTED, NULL);
    hop_connectivity early, late;
    REQUIRE(hop_connectivity_at(graph, 0, 0, &early, NULL));
    REQUIRE(hop_connectivity_at(graph, HOP_SECOND, 0, &late, NULL));
    CU_ASSERT(early.nodes_on == 5 && early.groups == 3 && early.apart[1] == 3);
    CU_ASSERT(late.nodes_on == 6 && late.groups == 2 && late.largest_group == 5);
    hop_connectivity_clear(&early);
    hop_connectivity_clear(&late);
    hop_flowgraph_destroy(graph);
}

TEST(a_flows_ends_are_connected_apart_or_off)
{
    hop_flowgraph *graph = accepted(PARTED, NULL);
    hop_findings found;
    REQUIRE(hop_findings_make(&found, graph, NULL));
    ASSERT_EQUAL(hop_findings_ends(&found, &graph->flows[0]), HOP_ENDS_CONNECTED);
    ASSERT_EQUAL(hop_findings_ends(&found, &graph->flows[1]), HOP_ENDS_APART);
    ASSERT_EQUAL(hop_findings_ends(&found, &graph->flows[2]), HOP_ENDS_OFF);
    CU_ASSERT_DOUBLE_EQUAL(hop_findings_mean_neighbours(&found), 4.0 / 5, 1e-12);
    CU_ASSERT(isnan(hop_findings_range_m(&found, 0)));
    hop_findings_clear(&found);
    hop_flowgraph_destroy(graph);
}
