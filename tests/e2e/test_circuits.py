"""The circuit engine over the real MAC, on the frame channel: routers, settings and priorities."""

from itertools import product

from program import FLOWGRAPHS, ProgramTest, routers

# Each case with 20 s more before the call and 10 s more before the fault, and its path afterwards.
SETTLED = {
    "soft-handoff": (("duration=44s", "flows.0.start=23s", "nodes.2.power_on=24s",
                      "channel.links.1.snr=[[36s, 20dB], [41s, -5dB]]"), "soft", [1, 2, 3, 4, 5]),
    "hard-break": (("duration=42s", "flows.0.start=23s", "nodes.2.power_on=24s",
                    "nodes.1.power_off=38s"), "hard", [1, 3, 4]),
}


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
