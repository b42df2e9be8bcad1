"""Cells and the baseline clusterers on the whole stack."""

import json

import graphs
from program import ProgramTest


def central_heads(graph, rank):
    """Each node's head: greedily in order of rank, two hops in radius, the nearest first."""
    heads = {}
    for node in sorted(graph, key=rank):
        if node not in heads:
            for near in graph[node]:
                for far in graph[near]:
                    heads.setdefault(far, node)
            heads.update(dict.fromkeys([node, *graph[node]], node))
    return heads


class Clustering(ProgramTest):
    def simulate(self, flowgraph):
        return self.result("run", self.write("network.yaml", json.dumps(flowgraph)))

    def test_static_clusters_match_a_central_election_with_a_tenth_of_bursts_lost(self):
        places = graphs.connected_places(40, 8, seed=1)
        graph = graphs.disc_graph(places)
        for name, rank in (("lowest-id", lambda node: node),
                           ("max-degree", lambda node: (-len(graph[node]), node))):
            flowgraph = graphs.flowgraph(places, duration=15, network={"clustering": name})
            flowgraph["channel"]["burst_loss"] = 0.1
            result, heads = self.simulate(flowgraph), central_heads(graph, rank)
            self.assertEqual({node["id"]: node["head"] for node in result["nodes"]}, heads)
            for node in result["nodes"]:
                members = sorted(other for other in heads if heads[other] == node["head"])
                self.assertEqual(node["clusters"], [members])
            self.assertEqual(result["head_changes"], 0)

    def test_faint_and_noisy_links_among_still_nodes_change_no_head(self):
        flowgraph = graphs.flowgraph(graphs.connected_places(50, 10, seed=2), duration=20)
        flowgraph["channel"] = {"model": "frame"}
        for name in ("lowest-id", "max-degree", "ldv"):
            result = self.simulate({**flowgraph, "network": {"clustering": name}})
            self.assertEqual(result["head_changes"], 0)
            for node in result["nodes"]:
                members = [n["id"] for n in result["nodes"] if n["head"] == node["head"]]
                self.assertEqual(node["clusters"], [members])

    def test_ldv_picks_the_node_nearest_to_its_neighbours(self):
        nodes = [{"id": i + 1, "at": [x, 0]} for i, x in enumerate((0, 70, 110, 150, 220))]
        result = self.simulate({"duration": 8, "channel": {"model": "frame"}, "nodes": nodes,
                                "network": {"clustering": "ldv"}})
        self.assertEqual([node["head"] for node in result["nodes"]], [3] * 5)

    def test_a_head_that_is_switched_off_still_counts(self):
        nodes = [{"id": 1, "at": [0, 0], "power_off": 7}, {"id": 2, "at": [50, 0], "power_off": 14},
                 {"id": 3, "at": [0, 50]}, {"id": 4, "at": [50, 50], "role": "endpoint"}]
        result = self.simulate({"duration": 21, "channel": {"model": "frame"}, "nodes": nodes,
                                "network": {"clustering": "lowest-id"}})
        self.assertEqual(result["head_changes"], 2)
        self.assertEqual([(node["head"], node["clusters"]) for node in result["nodes"][2:]],
                         [(3, [[3]]), (3, [])])

    def test_a_moving_endpoint_changes_switch_and_keeps_its_traffic(self):
        nodes = [{"id": i + 1, "at": [150 * i, 0]} for i in range(4)]
        nodes.append({"id": 5, "role": "endpoint", "path": [[4, 0, 60], [24, 450, 60]]})
        flow = {"from": 1, "to": 5, "service": "datagram", "rate": 10, "start": 4}
        for router in ("backbone", "reversal"):
            result = self.simulate({"duration": 26, "channel": {"model": "frame"}, "nodes": nodes,
                                    "network": {"routing": router}, "flows": [flow]})
            self.assertEqual((result["nodes"][4]["head"], result["nodes"][4]["backbone"]),
                             (4, False))
            self.assertGreaterEqual(result["flows"][0]["delivered"],
                                    0.95 * result["flows"][0]["sent"])
