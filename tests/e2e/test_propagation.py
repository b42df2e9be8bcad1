"""Propagation through the whole stack."""

from program import ProgramTest

EVERYTHING = """
duration: 5s
channel:
  edge_snr: 22dB
  shadowing: 2dB
  fading: rician
  doppler: 5Hz
  taps: [{level: 0dB}, {delay: 100ns, level: -15dB}]
  ppm: 2
  power_offsets: [{node: 3, offset: -2dB}]
  node_failures: {rate: 1, duration: 300ms, nodes: [3]}
  link_failures: {rate: 0.2, duration: 100ms}
  link_degradations: {rate: 0.5, duration: 500ms, depth: 6dB}
  jammers:
    - {at: [100, 300], level: 3dB, start: 2s, stop: 3s}
    - {kind: tone, nodes: [2], level: 0dB, offset: 100kHz, start: 3s}
nodes: [1, {id: 2, at: [200, 0]}, {id: 3, at: [100, 100]}]
flows: [{from: 1, to: 2, service: circuit, rate: 50, bytes: 46, start: 1s}]
"""

PAIR = """
duration: 4s
nodes: [1, 2]
flows: [{from: 1, to: 2, service: circuit, rate: 50, bytes: 46, start: 2s}]
"""


class PropagationTest(ProgramTest):
    def delivered(self, *settings):
        options = [word for setting in settings for word in ("--set", setting)]
        flow = self.result("run", self.write("pair.yaml", PAIR), *options)["flows"][0]
        return flow["delivered"] / flow["sent"]

    def test_nodes_at_one_spot_hear_each_other(self):
        self.assertEqual(self.delivered(), 1)

    def test_distance_or_a_jammer_silences_a_link(self):
        self.assertEqual(self.delivered("nodes.1.at=[2km, 0]"), 0)
        self.assertEqual(self.delivered("channel.jammers=[{level: 60dB}]"), 0)

    def test_up_equals_run_with_every_effect_on(self):
        flowgraph = self.write("everything.yaml", EVERYTHING)
        result = self.result("run", flowgraph)
        self.assertGreater(result["flows"][0]["delivered"], 0)
        self.assertEqual(self.result("up", flowgraph, "--fast"), result)
