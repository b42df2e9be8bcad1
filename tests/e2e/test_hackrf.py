"""The whole stack on the HackRF's long slots."""

from program import FLOWGRAPHS, ProgramTest

HACKRF = FLOWGRAPHS / "hackrf.yaml"


class LongSlotTest(ProgramTest):
    def run_with(self, *changes):
        return self.result("run", HACKRF, *[word for one in changes for word in ("--set", one)])

    def test_datagrams_and_a_circuit_are_relayed(self):
        for service in ("datagram", "circuit"):
            result = self.run_with("channel.model=frame", f"flows.0.service={service}")
            flow = result["flows"][0]
            self.assertEqual((flow["sent"], flow["delivered"], flow["path"]), (120, 120, [1, 2, 3]))
            self.assertTrue(result["timing"]["in_step"])

    def test_slot_guard_and_lead_can_be_set(self):
        result = self.run_with("channel.model=frame", "radio.slot=300ms", "radio.guard=260ms",
                               "radio.lead=250ms")
        self.assertEqual(result["timing"]["guard_us"], 260000)
        self.assertEqual(result["flows"][0]["delivered"], 120)

    def test_a_guard_that_fills_the_slot_is_refused(self):
        done = self.softhop("run", HACKRF, "--set", "radio.guard=200ms", status=2)
        self.assertIn("leaves no room for a burst", done.stderr)
