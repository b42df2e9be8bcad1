"""An endpoint drives past a row of switches whose links give no warning, and prediction does."""

from program import FLOWGRAPHS, ProgramTest


class PredictedHandoff(ProgramTest):
    def drive(self, *settings):
        settings = ("channel.path_loss=disc", "channel.edge_snr=20dB", "duration=36s",
                    "flows.0.stop=35s", "network.routing=predictive", *settings)
        result = self.result("run", FLOWGRAPHS / "drive-by.yaml",
                             *(f"--set={setting}" for setting in settings))
        self.assertEqual(result["flows"][0]["delivered"], result["flows"][0]["sent"])
        return result["handoffs"]

    def test_every_handoff_is_predicted_and_counts_from_the_timer(self):
        handoffs = self.drive()
        self.assertEqual({handoff["cause"] for handoff in handoffs}, {"predicted"})
        for handoff in handoffs:
            self.assertEqual(handoff["latency_ms"], handoff["repair_ms"])
            self.assertEqual(handoff["lost"], 0)

    def test_without_prediction_every_one_is_hard(self):
        handoffs = self.drive("network.prediction=false")
        self.assertEqual({handoff["cause"] for handoff in handoffs}, {"hard"})
