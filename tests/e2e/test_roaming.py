"""A call follows an endpoint that drives past a row of switches, whose links break suddenly."""

from program import FLOWGRAPHS, ProgramTest

DRIVE_BY = FLOWGRAPHS / "drive-by.yaml"


class Roaming(ProgramTest):
    def drive(self, *settings):
        """Until the endpoint is at 590 m, where switch 4 is the first that it can hear."""
        settings = ("channel.path_loss=disc", "channel.edge_snr=20dB", "duration=36s",
                    "flows.0.stop=32s", *settings)
        return self.result("run", DRIVE_BY, *(f"--set={setting}" for setting in settings))

    def check_call(self, result, path):
        flow = result["flows"][0]
        self.assertTrue(flow["admitted"])
        self.assertEqual((flow["delivered"], flow["duplicates"], flow["reordered"]),
                         (flow["sent"], 0, 0))
        self.assertEqual(flow["path"], path)
        self.assertEqual([handoff["cause"] for handoff in result["handoffs"]], ["hard"] * 3)
        self.assertEqual([node["slots"] for node in result["nodes"]], [[]] * 7)
        return flow["longest_gap_ms"]

    def test_each_form_follows_the_endpoint_and_copies_shorten_the_gap(self):
        gaps = {form: self.check_call(self.drive(f"flows.0.roaming={form}"), [1, 2, 3, 4, 7])
                for form in ("extend", "tree", "copy")}
        self.assertLess(gaps["copy"], gaps["extend"])

    def test_the_source_may_be_the_one_that_moves(self):
        result = self.drive("flows.0.roaming=copy", "flows.0.from=7", "flows.0.to=1")
        self.check_call(result, [7, 4, 3, 2, 1])

    def test_only_a_call_can_roam(self):
        done = self.softhop("check", DRIVE_BY, "--set=flows.0.roaming=tree",
                            "--set=flows.0.service=datagram", status=2)
        self.assertIn("no circuit to follow an endpoint", done.stderr)
