"""Component circuits, over the real MAC."""

import json
import subprocess
import unittest
from itertools import islice

import component_cases as cases
from program import FLOWGRAPHS, SOFTHOP

KEPT_MS = 40 * 20  # a joint keeps 40 frames of packets


def run(settings, seed=1):
    command = [SOFTHOP, "run", str(FLOWGRAPHS / "hard-break.yaml"), "--json", "--seed", str(seed)]
    for setting in (*settings, cases.components(True)):
        command += ["--set", setting]
    return json.loads(subprocess.run(command, check=True, capture_output=True).stdout)


class Components(unittest.TestCase):
    def assert_carried(self, flow):
        self.assertTrue(flow["admitted"])
        self.assertGreaterEqual(flow["delivered"], 0.99 * flow["sent"])
        self.assertEqual((flow["duplicates"], flow["reordered"]), (0, 0))

    def test_calls_along_a_chain_share_components_and_report_their_whole_paths(self):
        result = run(cases.chain())
        for flow in result["flows"]:
            self.assert_carried(flow)
            self.assertEqual(flow["path"], list(range(flow["from"], flow["to"] + 1)))
        self.assertGreater(result["counters"]["calls_multiplexed"], 0)

    def test_a_peer_takes_the_place_of_a_dead_member_of_a_gateway(self):
        member = cases.gateway_member(run(cases.ladder()))
        result = run(cases.ladder(member))
        self.assert_carried(result["flows"][0])
        self.assertNotIn(member, result["flows"][0]["path"])
        self.assertEqual([each["rung"] for each in result["handoffs"]], ["gateway"])
        self.assertEqual(result["counters"]["gateway_repairs"], 1)

    def test_a_dead_member_beyond_a_relay_is_left_before_the_packets_kept_for_it_expire(self):
        members = ((seed, cases.member_beyond_relay(run(cases.ladder(), seed)))
                   for seed in range(1, 20))
        found = list(islice((each for each in members if each[1]), 3))
        self.assertTrue(found)
        for seed, member in found:
            with self.subTest(seed=seed):
                [flow] = run(cases.ladder(member), seed)["flows"]
                self.assertEqual(flow["delivered"], flow["sent"])
                self.assertLess(flow["longest_gap_ms"], KEPT_MS)
