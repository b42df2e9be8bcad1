"""The (p, t, d) clusterer on the whole stack."""

import json

from program import FLOWGRAPHS, ProgramTest

DEATH = 20  # seconds, as is a hello interval 1


class VirtualClusters(ProgramTest):
    def row(self, duration, dead=(), burst_loss=0, seed=1):
        """Node 3 is at the zone's centre, and 2 and 4 are the next nearest. Gives the result."""
        nodes = [{"id": i + 1, "at": at} for i, at in enumerate(
            ([60, 130], [80, 100], [100, 100], [130, 100], [125, 145], [45, 70]))]
        for node in dead:
            nodes[node - 1]["power_off"] = DEATH
        flowgraph = {"version": 1, "seed": seed, "duration": duration, "nodes": nodes,
                     "network": {"clustering": "predictive"},
                     "channel": {"model": "frame", "path_loss": "disc", "range": 71,
                                 "edge_snr": 20, "burst_loss": burst_loss}}
        return self.result("run", self.write("row.yaml", json.dumps(flowgraph)))

    def assert_led_by(self, result, head, changes):
        self.assertEqual({node["head"] for node in result["nodes"] if node["on"]}, {head})
        self.assertEqual(result["head_changes"], changes)

    def test_a_head_keeps_office_with_a_tenth_of_bursts_lost(self):
        result = self.row(120, burst_loss=0.1)
        self.assert_led_by(result, 3, changes=0)
        self.assertEqual(result["nodes"][2]["clusters"], [[1, 2, 3, 4, 5, 6]])

    def test_the_first_deputy_replaces_a_dead_head_within_three_intervals(self):
        for seed in range(1, 6):
            self.assert_led_by(self.row(DEATH + 3, dead=[3], seed=seed), 2, changes=1)

    def test_with_no_deputy_a_dead_head_is_replaced_within_ten(self):
        for seed in range(1, 6):
            self.assert_led_by(self.row(DEATH + 10, dead=[2, 3, 4], seed=seed), 1, changes=1)

    def test_a_change_of_head_counts_once_beside_a_router_with_heads_of_its_own(self):
        nodes = [{"id": i, "at": [100 + 10 * i, 100]} for i in range(1, 6)]
        nodes[0]["power_off"] = 25
        for network in ({"routing": "hierarchy", "clustering": "predictive"},
                        {"routing": "hierarchy", "clustering": "lowest-id"},
                        {"routing": "predictive", "clustering": "hierarchy"},
                        {"routing": "predictive", "clustering": "lowest-id"}):
            with self.subTest(network):
                path = self.write("two.yaml", json.dumps(
                    {"duration": 40, "channel": {"model": "frame"}, "network": network,
                     "nodes": nodes}))
                self.assert_led_by(self.result("run", path), 2, changes=1)

    def test_walkers_change_heads_at_most_half_as_often_as_under_lowest_id(self):
        ours, theirs = (
            self.result("run", str(FLOWGRAPHS / "habits.yaml"), "--set", "flows=[]",
                        "--set", f"network.clustering={name}")["head_changes"]
            for name in ("predictive", "lowest-id"))
        self.assertLessEqual(ours, theirs / 2)
        self.assertGreater(ours, 0)
