"""Multipoint calls over the real MAC. `./dev bench multipoint` tries many seeds."""

from program import FLOWGRAPHS, ProgramTest

FORK = """
duration: 10s
nodes: 5
channel:
  model: frame
  links: [{between: [1, 2], snr: 20dB}, {between: [2, 3], snr: 20dB}, {between: [2, 4], snr: 20dB}]
flows: [{from: 1, start: 4s, %s}]
"""


class Multipoint(ProgramTest):
    def flows(self, keys, *options):
        return self.result("run", self.write("fork.yaml", FORK % keys), *options)["flows"]

    def test_the_tree_outlives_its_branch_point_and_a_receiver_comes_and_goes(self):
        flows = self.result("run", FLOWGRAPHS / "multipoint.yaml",
                            "--set", "channel.model=frame")["flows"]
        self.assertEqual([flow["path"] for flow in flows],
                         [[1, 2, 8, 4], [1, 2, 8, 5, 6], [1, 2, 3, 5, 7]])
        for flow in flows:
            self.assertEqual((flow["admitted"], flow["duplicates"], flow["reordered"],
                              flow["corrupted"]), (True, 0, 0, 0))
        self.assertGreaterEqual(min(flow["delivered"] for flow in flows[:2]), 693)
        self.assertAlmostEqual(flows[2]["delivered"], 4 * 50, delta=25)

    def test_each_way_of_each_member_has_an_entry(self):
        flows = self.flows("to: [3, {node: 4, direction: up, joined_by: receiver}], "
                           "service: circuit, direction: both")
        self.assertEqual([(flow["path"], flow["delivered"]) for flow in flows],
                         [([1, 2, 3], 250), ([3, 2, 1], 250), ([4, 2, 1], 250)])

    def test_a_member_out_of_reach_is_refused_alone(self):
        flows = self.flows("to: [5, 3], service: circuit", "--set", "duration=16s")
        self.assertEqual([(flow["admitted"], flow["refusal"], flow["delivered"]) for flow in flows],
                         [(False, "no_route", 0), (True, None, 550)])

    def test_voice_reaches_each_receiver(self):
        flows = self.flows("to: [3, 4], service: voice")
        self.assertEqual([flow["delivered"] for flow in flows], [250, 250])

    def test_mistakes_are_named(self):
        for keys, words in [("to: [3, 4], direction: up", "has no branches"),
                            ("to: [3, {node: 3}], service: circuit", "listed twice"),
                            ("to: [{node: 3, leave: 2s}], service: circuit", "after join"),
                            ("to: [{join: 5s}], service: circuit", "node"),
                            ("to: [3], service: circuit, direction: left", "both")]:
            done = self.softhop("check", self.write("bad.yaml", FORK % keys), status=2)
            self.assertIn(words, done.stderr)
