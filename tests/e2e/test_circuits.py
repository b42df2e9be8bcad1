"""The circuit engine over the real MAC, on the frame channel: routers, settings and priorities."""

import json
from itertools import product

from program import FLOWGRAPHS, ProgramTest, routers

# Each case with 20 s more before the call and 10 s more before the fault, and its path afterwards.
SETTLED = {
    "soft-handoff": (("duration=44s", "flows.0.start=23s", "nodes.2.power_on=24s",
                      "channel.links.1.snr=[[36s, 20dB], [41s, -5dB]]"), "soft", [1, 2, 3, 4, 5]),
    "hard-break": (("duration=42s", "flows.0.start=23s", "nodes.2.power_on=24s",
                    "nodes.1.power_off=38s"), "hard", [1, 3, 4]),
}


def call(source, to, **keys):
    return {"from": source, "to": to, "service": "circuit", "rate": 50, "bytes": 46,
            "extra_bytes": 24, **keys}


def links(*pairs):
    return "channel.links=" + json.dumps([{"between": pair, "snr": 20} for pair in pairs])


class Circuits(ProgramTest):
    def run_case(self, name, *settings, seed=1):
        options = [word for setting in ("channel.model=frame", *settings)
                   for word in ("--set", setting)]
        return self.result("run", FLOWGRAPHS / f"{name}.yaml", "--seed", seed, *options)

    def expect_handoffs(self, *settings):
        for name, (times, cause, path) in SETTLED.items():
            with self.subTest(name, settings=settings):
                result = self.run_case(name, *times, *settings)
                [flow], [handoff] = result["flows"], result["handoffs"]
                self.assertEqual((flow["path"], handoff["cause"]), (path, cause))
                self.assertEqual((flow["delivered"], flow["duplicates"], flow["reordered"]),
                                 (flow["sent"], 0, 0))

    def test_every_router_carries_a_call_through_a_fade_and_a_dead_relay(self):
        self.assertLessEqual({"backbone", "reversal"}, set(routers()))
        for router in routers():
            self.expect_handoffs(f"network.routing={router}")

    def test_so_does_every_choice_of_settings(self):
        for early, news, choice in product(("false", "true"), ("neighbours", "flood"),
                                           ("capacity", "random")):
            self.expect_handoffs(f"network.circuits={{early_data: {early}, capacity_news: {news}, "
                                 f"handoff_choice: {choice}}}")

    def test_early_data_arrives_before_the_accept_is_back(self):
        def run(*settings):
            return self.run_case("soft-handoff", "flows.0.stop=3.01s", *settings)["flows"][0]

        cut_short = f"duration={run()['admitted_s']}"
        self.assertEqual(run(cut_short)["delivered"], 0)
        self.assertEqual(run(cut_short, "network.circuits.early_data=true")["delivered"], 1)

    def test_a_wide_urgent_call_displaces_humbler_ones_that_its_relay_only_hears(self):
        humble = [call(1, 3, start=3 + i / 2) for i in range(10)]
        for seed, priority in product(range(1, 4), (0, 2)):
            *others, wide = self.run_case(
                "hard-break", "duration=16s", "nodes=6",
                links((1, 2), (2, 3), (4, 5), (5, 6), (2, 5)),
                f"flows={json.dumps([*humble, call(4, 6, start=11, rate=150, priority=priority)])}",
                seed=seed)["flows"]
            preempted = sum(flow["refusal"] == "preempted" for flow in others)
            self.assertEqual(wide["delivered"], wide["sent"] if priority else 0)
            # It needs three slots on each of two hops, and each call ended frees one at least.
            self.assertIn(preempted, range(1, 7) if priority else [0])

    def test_a_handoff_keeps_within_the_bound_on_delay(self):
        # The router reckons 8 ms a hop, and the bypass makes three hops into four.
        for bound, path in (("28ms", [1, 2, 4, 5]), ("40ms", [1, 2, 3, 4, 5])):
            [flow] = self.run_case("soft-handoff", *SETTLED["soft-handoff"][0],
                                   "channel.links.1.snr=[[36s, 20dB], [38s, 10dB]]",
                                   "network.routing=hierarchy",
                                   f"flows.0.max_delay={bound}")["flows"]
            self.assertEqual((flow["path"], flow["delivered"]), (path, flow["sent"]))

    def test_a_warning_from_before_the_call_is_no_part_of_its_handoff(self):
        result = self.run_case("soft-handoff", "channel.links.1.snr=11dB", "duration=8s")
        [flow], [handoff] = result["flows"], result["handoffs"]
        self.assertAlmostEqual(handoff["at_s"], flow["admitted_s"], delta=0.1)
