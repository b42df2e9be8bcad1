"""The frame channel beside the IQ channel, on a few seeds. `./dev bench frame` tries twenty."""

from statistics import median

from program import FLOWGRAPHS, ProgramTest

FRAME = ("--set", "channel.model=frame")


class FrameChannel(ProgramTest):
    def both(self, name, *options):
        return [self.result("run", FLOWGRAPHS / f"{name}.yaml", *options, *model)
                for model in ((), FRAME)]

    def assert_same_delivery(self, iq, frame):
        for key in ("delivered", "delivered_full"):
            self.assertAlmostEqual(frame["flows"][0][key], iq["flows"][0][key],
                                   delta=0.02 * iq["flows"][0]["sent"])

    def test_a_soft_handoff_takes_as_long_and_loses_as_little(self):
        pairs = [self.both("soft-handoff", "--seed", seed, "--set", "duration=9s")
                 for seed in (1, 2, 3)]
        for pair in pairs:
            self.assert_same_delivery(*pair)
        iq, frame = (median(result["handoffs"][0]["latency_ms"] for result in results)
                     for results in zip(*pairs))
        self.assertAlmostEqual(frame, iq, delta=20)

    def test_the_extra_layer_goes_at_the_same_level(self):
        self.assert_same_delivery(*self.both("no-way-round"))

    def test_a_seed_gives_the_same_result_every_time(self):
        first, again, other = (
            self.result("run", FLOWGRAPHS / "fading.yaml", *FRAME, "--seed", seed)["flows"]
            for seed in (1, 1, 2))
        self.assertEqual(first, again)
        self.assertNotEqual(first, other)

    def test_up_says_that_it_uses_samples_and_does(self):
        short = (FLOWGRAPHS / "no-way-round.yaml", "--set", "duration=1.5s", "--set",
                 "flows.0.start=0")
        live = self.softhop("up", *short, *FRAME, "--fast")
        self.assertEqual(live.stderr.count("channel.model=iq"), 1)
        self.assertEqual(live.stdout, self.softhop("run", *short).stdout)
