"""`radio.power_boost`, through both channel models and both runners."""

from program import FLOWGRAPHS, ProgramTest

# The extra layer needs about 10 dB.
WEAK_LINK = ("--set", "duration=2.5s", "--set", "nodes=2", "--set", "flows.0.to=2",
             "--set", "flows.0.start=0.5s", "--set", "flows.0.stop=2.3s",
             "--set", "channel.links=[{between: [1, 2], snr: 7dB}]")


class PowerBoost(ProgramTest):
    def call(self, command, model, boost, *options):
        return self.result(command, FLOWGRAPHS / "no-way-round.yaml", *WEAK_LINK, *options,
                           "--set", f"channel.model={model}", "--set", f"radio.power_boost={boost}")

    def test_a_boost_carries_the_extra_layer_over_a_weak_link(self):
        for model in ("frame", "iq"):
            with self.subTest(model):
                plain, boosted = self.call("run", model, "0dB"), self.call("run", model, "6dB")
                self.assertEqual(plain["counters"].get("bursts_boosted", 0), 0)
                self.assertLessEqual(plain["flows"][0]["delivered_full"], 5)
                self.assertEqual(boosted["flows"][0]["delivered_full"], 90)

    def test_live_processes_boost_alike(self):
        live = self.call("up", "iq", "6dB", "--fast")
        self.assertEqual(live["flows"][0]["delivered_full"], 90)
