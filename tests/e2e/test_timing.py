"""Slot timing as result.json and the table show it."""

import json

from program import ProgramTest

MEETING = [["3.999s", "-40dB"], ["4s", "20dB"]]


class Timing(ProgramTest):
    def pair(self, link, **node_keys):
        nodes = [{"id": 1, "ppm": 20, **node_keys},
                 {"id": 2, "ppm": -20, "power_on": 0.3, **node_keys}]
        channel = {"model": "frame", "links": [{"between": [1, 2], **link}]}
        return self.write("pair.yaml", json.dumps(
            {"version": 1, "duration": "10s", "channel": channel, "nodes": nodes}))

    def timing(self, link, **node_keys):
        return self.result("run", self.pair(link, **node_keys))["timing"]

    def test_nodes_that_meet_get_in_step_within_a_tenth_of_the_guard(self):
        timing = self.timing({"snr": MEETING})
        self.assertTrue(timing["in_step"])
        self.assertTrue(4 <= timing["last_out_of_step_s"] < 5, timing)
        self.assertLess(timing["neighbour_error_us"], timing["guard_us"] / 10)

    def test_nodes_with_pulses_are_in_step_as_they_meet(self):
        timing = self.timing({"snr": MEETING}, pps=True)
        self.assertIsNone(timing["last_loose_s"])
        self.assertLess(timing["network_error_us"], 0.5)

    def test_nodes_that_never_meet_have_no_figures(self):
        timing = self.timing({"snr": "-40dB"})
        self.assertIsNone(timing["in_step"])
        self.assertIsNone(timing["neighbour_error_us"])

    def test_the_table_has_a_line(self):
        self.assertIn("Slots     in step", self.softhop("run", self.pair({"snr": "20dB"})).stdout)
