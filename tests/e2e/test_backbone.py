"""The backbone, its router, floods and multicast on the whole stack. `./dev bench` goes further."""

import json

import graphs
from program import FLOWGRAPHS, ProgramTest


def black_nodes(result):
    return {node["id"] for node in result["nodes"] if node["backbone"]}


class Backbone(ProgramTest):
    def simulate(self, flowgraph, *settings):
        path = self.write("network.yaml", json.dumps(flowgraph))
        return self.result("run", path, *(word for text in settings for word in ("--set", text)))

    def test_it_forms_stays_put_and_heals_with_a_tenth_of_bursts_lost(self):
        places = graphs.connected_places(60, 12, seed=1)
        graph, flowgraph = graphs.disc_graph(places), graphs.flowgraph(places)
        flowgraph["channel"]["burst_loss"] = 0.1
        black = black_nodes(self.simulate(flowgraph, "duration=15"))
        self.assertTrue(graphs.is_connected_dominating_set(graph, black))
        self.assertLessEqual(len(black), 1.4 * len(graphs.greedy_connected_dominating_set(graph)))
        self.assertEqual(black_nodes(self.simulate(flowgraph, "duration=25")), black)

        victim = max(black, key=lambda node: len(graph[node]))
        healed = self.simulate(flowgraph, "duration=18", f"nodes.{victim - 1}.power_off=15")
        self.assertTrue(graphs.is_connected_dominating_set(graphs.without(graph, victim),
                                                           black_nodes(healed)))

    def test_a_flood_reaches_everyone_for_a_third_of_the_transmissions(self):
        flow = {"from": 1, "to": "all", "service": "flood", "rate": 2, "start": 15, "stop": 17}
        flowgraph = graphs.flowgraph(graphs.connected_places(100, 12, seed=2), duration=19,
                                     flows=[flow])
        backbone = self.simulate(flowgraph)
        plain = self.simulate(flowgraph, "network.flooding=plain")
        self.assertEqual([flow["delivered"] for flow in backbone["flows"]], [4] * 99)
        self.assertEqual(plain["counters"]["flood_transmissions"], 4 * 100)
        self.assertLessEqual(backbone["counters"]["flood_transmissions"], 0.35 * 4 * 100)

    def test_both_routers_deliver_among_fifty_moving_nodes(self):
        for router, least in (("backbone", 0.95), ("reversal", 0.85)):
            result = self.result("run", FLOWGRAPHS / "mobile-50.yaml",
                                 "--set", f"network.routing={router}")
            self.assertGreaterEqual(result["packets"]["delivered"] / 4000, least)
            if router == "backbone":
                self.assertLess(result["control_airtime"], 0.1)

    def test_multicast_reaches_ten_moving_nodes_once_each(self):
        receivers = [48, 27, 8, 42, 14, 6, 15, 25, 23, 22]
        flow = {"from": 49, "to": receivers, "rate": 4, "bytes": 64, "start": 20}
        flows = self.result("run", FLOWGRAPHS / "mobile-50.yaml",
                            "--set", f"flows=[{json.dumps(flow)}]")["flows"]
        self.assertEqual([flow["to"] for flow in flows], receivers)
        self.assertGreaterEqual(sum(flow["delivered"] for flow in flows), 0.9 * 4040)
        self.assertEqual(sum(flow["duplicates"] for flow in flows), 0)

    def test_a_receiver_gets_only_what_is_sent_while_it_is_a_member(self):
        flows = [{"from": 1, "to": [3], "rate": 10, "start": 5, "stop": 11, "join": 3, "leave": 8},
                 {"from": 3, "to": 1, "service": "datagram", "rate": 10, "start": 5, "stop": 11}]
        links = [{"between": [1, 2]}, {"between": [2, 3]}]
        result = self.simulate({"duration": 15, "nodes": 3, "flows": flows,
                                "channel": {"model": "frame", "links": links}})
        self.assertEqual([flow["delivered"] for flow in result["flows"]], [30, 60])
        self.assertEqual(result["drops"]["not_reached"], 30)

    def test_bad_lists_of_receivers_are_refused_with_the_cause(self):
        for flow, cause in (("to: [2, 2]", "listed twice"), ("to: [1, 2]", "is the source"),
                            ("to: []", "needs a receiver"), ("to: [2, 9]", "no node 9"),
                            ("to: all, service: datagram", "goes to one node"),
                            ("to: 2, group: 1", "has no group"),
                            ("to: [2], join: 3s, leave: 2s", "after join")):
            path = self.write("bad.yaml", f"nodes: 3\nflows: [{{from: 1, {flow}}}]\n")
            self.assertIn(cause, self.softhop("check", path, status=2).stderr)

    def test_a_real_mesh_routes_between_nodes_that_usable_links_connect(self):
        mesh = self.public_file("ninux-roma-netjson.json")
        document = json.loads(mesh.read_text())
        number = {node["id"]: place for place, node in enumerate(document["nodes"])}
        graph = {place: set() for place in number.values()}
        for link in document["links"]:
            if link["cost"] <= 10:
                graph[number[link["source"]]].add(number[link["target"]])
                graph[number[link["target"]]].add(number[link["source"]])
        flows = []
        for node in graph:
            others = sorted(graphs.component(graph, node, set(graph)) - {node})
            if others:
                flows.append({"from": node, "to": others[node * 37 % len(others)], "rate": 2,
                              "service": "datagram", "start": 10 + node / 5, "stop": 11 + node / 5})
        result = self.simulate({"duration": 46, "flows": flows,
                                "channel": {"model": "frame", "topology": str(mesh)}})
        self.assertEqual(result["packets"]["delivered"], result["packets"]["sent"])
