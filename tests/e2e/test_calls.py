"""The ready-made flowgraphs, through the real modem. `./dev bench handoff` tries many seeds."""

from program import FLOWGRAPHS, ProgramTest


class Calls(ProgramTest):
    def call(self, name, *options):
        result = self.result("run", FLOWGRAPHS / f"{name}.yaml", *options)
        flow = result["flows"][0]
        self.assertEqual((flow["duplicates"], flow["reordered"], flow["corrupted"]), (0, 0, 0))
        self.assertEqual(flow["sent"], flow["delivered"] + sum(result["drops"].values()))
        return flow, result["handoffs"]

    def test_a_call_leaves_a_fading_link_without_losing_a_packet(self):
        flow, [handoff] = self.call("soft-handoff")
        self.assertEqual((flow["sent"], flow["delivered"]), (500, 500))
        self.assertEqual(flow["path"], [1, 2, 3, 4, 5])
        self.assertEqual((handoff["cause"], handoff["lost"]), ("soft", 0))
        # The link falls through the 13 dB warning at 6 s + (20 - 13) / 5.
        self.assertAlmostEqual(handoff["at_s"], 7.4, delta=0.25)
        self.assertLessEqual(handoff["latency_ms"], 60)
        self.assertEqual(handoff["rung"], "handoff")

    def test_merging_carries_a_call_through_a_fade_with_no_way_round(self):
        flow, handoffs = self.call("no-way-round")
        self.assertGreaterEqual(flow["delivered"], 495)
        # Half the extra layers fail near 9.5 dB. The link is below that for 4.5 s: 225 packets.
        self.assertAlmostEqual(flow["delivered"] - flow["delivered_full"], 225, delta=20)
        self.assertEqual(handoffs, [])

    def test_without_merging_that_stretch_is_lost(self):
        flow, _ = self.call("no-way-round", "--set", "radio.merging=false")
        self.assertEqual(flow["delivered"], flow["delivered_full"])
        # Only its last half second, 25 packets, is still being tried when the link recovers.
        self.assertAlmostEqual(flow["sent"] - flow["delivered"], 225 - 25, delta=20)

    def test_a_call_resumes_after_its_relay_dies(self):
        flow, [handoff] = self.call("hard-break")
        self.assertEqual(flow["path"], [1, 3, 4])
        self.assertEqual(handoff["cause"], "hard")
        self.assertLessEqual(flow["longest_gap_ms"], 80)
        self.assertEqual(flow["delivered"], flow["sent"])

    def test_a_fade_five_times_as_fast_loses_nothing(self):
        flow, [handoff] = self.call("soft-handoff", "--set",
                                    "channel.links.1.snr=[[6s, 20dB], [7s, -5dB]]")
        self.assertEqual((flow["delivered"], handoff["cause"]), (500, "soft"))

    def test_three_calls_last_among_fifty_moving_nodes(self):
        result = self.result("run", FLOWGRAPHS / "three-calls.yaml")
        for flow in result["flows"]:
            self.assertGreaterEqual(flow["delivered"], 0.99 * flow["sent"])
            self.assertEqual((flow["duplicates"], flow["reordered"]), (0, 0))

    def test_five_nodes_switched_on_together_can_soon_route(self):
        flow, _ = self.call("soft-handoff", "--set", "duration=2.5s", "--set", "nodes.2.power_on=0",
                            "--set", "flows.0.start=0")
        self.assertLessEqual(flow["admitted_s"], 1.5)
        self.assertEqual(flow["delivered"], flow["sent"])

    def test_pings_both_ways_leave_room_for_their_own_bypass(self):
        pings = "[{from: 1, to: 5, bytes: 84, start: 2s}, {from: 5, to: 1, bytes: 84, start: 2s}]"
        for seed in range(1, 11):
            result = self.result("run", FLOWGRAPHS / "soft-handoff.yaml", "--seed", seed,
                                 "--set", "channel.model=frame", "--set", f"flows={pings}")
            self.assertEqual([flow["delivered"] for flow in result["flows"]], [550, 550], seed)
