"""The clique clusterer and router over the real MAC. `./dev bench cliques` tries many more."""

import json
import random

import cliques
import graphs
from program import FLOWGRAPHS, ProgramTest

# The paper's tables 1 and 2: each cluster's members, and node 6's next hop and hops to it.
TABLES = {(1, 2, 3): (4, 2), (3, 4): (4, 1), (4, 5, 6, 7): (None, 0), (7, 8): (7, 1),
          (8, 9, 10, 11): (7, 2), (8, 12): (7, 2), (12, 13, 14, 15): (7, 3), (8, 16): (7, 2),
          (16, 17, 18): (7, 3)}


class Cliques(ProgramTest):
    def run_graph(self, flowgraph):
        return self.result("run", self.write("graph.yaml", json.dumps(flowgraph)))

    def assert_clusters(self, result, clusters, off=()):
        for node, found in cliques.clusters_by_node(result).items():
            if node not in off:
                self.assertEqual(found, {frozenset(c) for c in clusters if node in c}, node)

    def test_the_papers_network_gives_its_tables(self):
        nearest_last = sorted(TABLES.items(), key=lambda row: -row[1][1])
        expected = {node: (via or node, hops + 1)
                    for members, (via, hops) in nearest_last for node in members if node != 6}
        for seed in (1, 2):
            result = self.result("run", FLOWGRAPHS / "nine-cliques.yaml", "--seed", seed)
            self.assert_clusters(result, TABLES)
            self.assertCountEqual(result["cluster_sizes"], map(len, TABLES))
            routes = result["nodes"][5]["routes"]
            self.assertEqual({r["to"]: (r["via"], r["hops"]) for r in routes}, expected)
            self.assertEqual(result["flows"][0]["delivered"], result["flows"][0]["sent"])

    def test_any_ids_and_any_order_of_switching_on_will_do(self):
        clusters, rng = cliques.tree_of_cliques(8, 1), random.Random(1)
        links = cliques.links_within(clusters)
        graph = cliques.link_graph(links)
        nodes = {node: {"power_on": round(rng.uniform(0, 8), 2)} for node in graph}
        result = self.run_graph(cliques.flowgraph(links, nodes, 18))
        self.assert_clusters(result, clusters)
        for taken, fewest in cliques.route_lengths(result, graph):
            self.assertEqual(taken, fewest)

    def test_example_3_1(self):
        links = cliques.links_within([(1, 2, 3), (2, 3, 4), (1, 3, 5), (3, 4, 5)])
        nodes = {1: {}, 2: {}, 3: {}, 4: {}, 5: {"power_on": 5}}
        self.assert_clusters(self.run_graph(cliques.flowgraph(links, nodes, 10)),
                             [(1, 2, 3), (3, 4, 5)])

    def test_example_3_2(self):
        links = cliques.links_within([(1, 2, 3), (2, 3, 4), (4, 5, 6), (3, 5)])
        nodes = {1: {}, 2: {}, 3: {}, 4: {}, 5: {"power_on": 4}, 6: {"power_off": 10}}
        self.assert_clusters(self.run_graph(cliques.flowgraph(links, nodes, 9)),
                             [(1, 2, 3), (2, 3, 4), (4, 5, 6)])
        self.assert_clusters(self.run_graph(cliques.flowgraph(links, nodes, 16)),
                             [(1, 2, 3), (3, 4, 5)], off=[6])

    def test_a_random_network_is_cluster_connected_under_another_router_too(self):
        places = graphs.connected_places(30, 10, 1)
        result = self.run_graph(graphs.flowgraph(places, duration=12,
                                                 network={"clustering": "clique"}))
        self.assertEqual(list(cliques.faults(result, graphs.disc_graph(places))), [])

    def test_moving_nodes_are_reached(self):
        flows = [{"from": source, "to": source + 15, "service": "datagram", "rate": 4, "bytes": 64,
                  "start": 6, "stop": 22} for source in range(1, 6)]
        packets = self.run_graph(
            {"duration": 24, "nodes": 30, "flows": flows, "network": {"routing": "clique"},
             "channel": {"model": "frame", "path_loss": "disc", "range": 250, "edge_snr": 20},
             "mobility": {"model": "random-waypoint", "area": [900, 300], "speed": [1, 20]}}
        )["packets"]
        self.assertGreaterEqual(packets["delivered"], 0.85 * packets["sent"])
