"""The hierarchy router's calls, over the real MAC."""

import json
import subprocess
import unittest

from program import FLOWGRAPHS, SOFTHOP

# Two faint hops lead from 1 to 5, and so do three clean ones.
LINKS = ("channel.links=[{between: [1, 2], snr: 2dB}, {between: [2, 5], snr: 2dB}, "
         "{between: [1, 3], snr: 20dB}, {between: [3, 4], snr: 20dB}, "
         "{between: [4, 5], snr: 20dB}]")


def run(flowgraph, *settings):
    command = [SOFTHOP, "run", str(FLOWGRAPHS / flowgraph), "--json"]
    for setting in ("network.routing=hierarchy", "channel.model=frame", *settings):
        command += ["--set", setting]
    return json.loads(subprocess.run(command, check=True, capture_output=True).stdout)


def call(bound):
    return run("soft-handoff.yaml", LINKS, "nodes=5", "flows.0.start=10s", "flows.0.extra_bytes=0",
               f"flows.0.max_delay={bound}")["flows"][0]


class QosRouting(unittest.TestCase):
    def test_a_bounded_call_takes_the_longer_route_that_is_quicker(self):
        flow = call("26ms")
        self.assertEqual(flow["path"], [1, 3, 4, 5])
        self.assertEqual(flow["delivered"], flow["sent"])

    def test_a_bound_below_three_lead_times_and_slots_is_refused(self):
        flow = call("14ms")
        self.assertFalse(flow["admitted"])
        self.assertIn("too_slow", flow.values())
