"""The predictive router, and calls with a minimum rate, over the real MAC on the frame channel."""

import json

from program import ProgramTest, routers

DISC = {"model": "frame", "path_loss": "disc", "range": "250m", "edge_snr": "20dB"}

# A chain, 200 m a hop, that leaves node 0 by the back and comes round to node 14, far to its east.
# Nodes 15 and 16 are a blind alley that points straight at it.
HORSESHOE = [(0, 0), (-200, 0), (-200, 200), (-200, 400), (0, 400), (200, 400), (400, 400),
             (600, 400), (800, 400), (1000, 400), (1200, 400), (1400, 400), (1400, 200), (1400, 0),
             (1200, 0), (200, 0), (400, 0)]
LINE = [(200 * i, 0) for i in range(8)]


def nodes_at(places, without_fix=()):
    return [{"id": i, "at": at, "fix": i not in without_fix} for i, at in enumerate(places)]


def flow(source, to, service, **keys):
    return {"from": source, "to": to, "service": service, "rate": 4, "start": 15, **keys}


class PositionRouting(ProgramTest):
    def flowgraph(self, nodes, flows, **keys):
        return self.write("case.yaml", json.dumps(
            {"version": 1, "duration": 30, "channel": DISC, "network": {"routing": "predictive"},
             "nodes": nodes, "flows": flows, **keys}))

    def delivered(self, nodes, flows, **keys):
        result = self.result("run", self.flowgraph(nodes, flows, **keys))
        self.assertEqual(result["packets"]["delivered"], result["packets"]["sent"])
        self.assertEqual(result["counters"]["bad_messages"], 0)
        return result

    def test_datagrams_and_calls_go_round_a_void_with_no_flood(self):
        for service in ("datagram", "circuit"):
            with self.subTest(service):
                result = self.delivered(nodes_at(HORSESHOE), [flow(0, 14, service, stop=25)])
                self.assertEqual(result["flows"][0]["path"][-14:], list(range(1, 15)))
                self.assertEqual(result["counters"]["route_queries"], 0)

    def test_the_routes_in_the_result_lead_along_a_steered_flow(self):
        result = self.delivered(nodes_at(LINE), [flow(0, 7, "datagram")])
        self.assertEqual(result["counters"]["route_queries"], 0)
        vias = [route["via"] for node in result["nodes"] for route in node["routes"]
                if route["to"] == 7]
        self.assertEqual(vias, list(range(1, 8)))

    def test_a_position_too_far_out_for_a_hello_is_no_fix(self):
        result = self.delivered(nodes_at([(x, 5_000_000) for x, _ in LINE]),
                                [flow(0, 7, "datagram")])
        self.assertEqual(result["counters"]["position_updates"], 0)

    def test_a_destination_that_crosses_the_network_is_followed_with_no_flood(self):
        walker = {"id": 8, "path": [[15, 1400, 100], [85, 0, 100]]}
        result = self.delivered([*nodes_at(LINE), walker], [flow(7, 8, "datagram", stop=88)],
                                duration=90)
        self.assertGreaterEqual(len(result["flows"][0]["path"]), 8)
        self.assertEqual(result["counters"]["route_queries"], 0)

    def test_lone_nodes_with_no_fix_send_relay_and_receive_with_no_flood(self):
        result = self.delivered(nodes_at(LINE, without_fix={0, 3, 7}),
                                [flow(0, 7, "datagram"), flow(7, 0, "circuit")])
        self.assertEqual(result["counters"]["route_queries"], 0)

    def test_the_backbone_router_finds_a_node_far_from_any_fix(self):
        result = self.delivered(nodes_at(LINE, without_fix=range(3, 8)),
                                [flow(0, 7, "datagram"), flow(7, 1, "circuit")])
        self.assertGreater(result["counters"]["route_queries"], 0)

    def test_a_call_to_a_node_that_has_died_is_refused_whatever_its_servers_remember(self):
        nodes = nodes_at(LINE)
        nodes[7]["power_off"] = 10
        [call] = self.result("run", self.flowgraph(nodes, [flow(0, 7, "circuit")]))["flows"]
        self.assertEqual(call["refusal"], "no_route")

    def test_the_source_hears_each_second_what_has_arrived(self):
        [call] = self.delivered(nodes_at(LINE[:4]), [flow(0, 3, "circuit", stop=25)])["flows"]
        self.assertIn(call["qos_report"]["count"], (9, 10, 11))
        self.assertIn(call["qos_report"]["received"], range(36, 41))
        self.assertEqual(call["qos_report"]["lost"], 0)

    def test_a_call_has_its_whole_rate_or_else_its_minimum_under_every_router(self):
        # A packet this large fills a slot, so 500 a second on three hops would take 30 of 20.
        for router in routers():
            def call(**rates):
                wide = flow(0, 3, "circuit", bytes=46, extra_bytes=24, start=22, stop=27, **rates)
                path = self.flowgraph(nodes_at(LINE[:4]), [wide], network={"routing": router})
                return self.result("run", path)["flows"][0]

            with self.subTest(router):
                self.assertEqual(call(rate=500)["refusal"], "no_capacity")
                whole, narrowed = call(rate=100, min_rate=50), call(rate=500, min_rate=50)
                self.assertEqual((whole["narrowed_s"], whole["delivered"]), (None, 500))
                wide_for = narrowed["narrowed_s"] - 22
                self.assertAlmostEqual(narrowed["sent"], 500 * wide_for + 50 * (5 - wide_for),
                                       delta=3)
                self.assertEqual(narrowed["delivered"], narrowed["sent"])

    def test_a_repair_through_a_busy_relay_narrows_the_call_and_keeps_it(self):
        pairs = [(0, 1), (1, 2), (2, 4), (1, 3), (3, 4), (3, 5)]
        channel = {"model": "frame", "links": [{"between": pair, "snr": 20} for pair in pairs]}
        nodes = [{"id": i} for i in range(6)]
        nodes[2]["power_off"] = 22
        nodes[3]["power_on"] = 12
        size = {"bytes": 46, "extra_bytes": 24}
        flows = [flow(0, 4, "circuit", rate=150, min_rate=50, start=8, **size),
                 flow(3, 5, "circuit", rate=300, start=17, **size)]
        call, other = self.result("run", self.flowgraph(nodes, flows, channel=channel))["flows"]
        self.assertEqual((other["refusal"], call["path"]), (None, [0, 1, 3, 4]))
        self.assertTrue(22 < call["narrowed_s"] < 24)
        self.assertEqual(call["qos_report"]["lost"], call["dropped"])

    def test_a_minimum_rate_is_for_a_plain_circuit_and_below_its_rate(self):
        for keys, complaint in [({"min_rate": 4}, "expected min_rate (4) below rate (4)"),
                                ({"service": "datagram"}, "cannot slow down"),
                                ({"paths": 2}, "has one rate")]:
            path = self.flowgraph(nodes_at(LINE), [{**flow(0, 7, "circuit", min_rate=2), **keys}])
            self.assertIn(complaint, self.softhop("check", path, status=2).stderr)
