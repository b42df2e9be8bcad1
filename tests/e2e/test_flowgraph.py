"""`softhop check`, and flowgraphs as people save them."""

import wave

from program import FLOWGRAPHS, ROOT, ProgramTest

HANDOFF = FLOWGRAPHS / "soft-handoff.yaml"


class CheckTest(ProgramTest):
    def test_every_shipped_flowgraph_is_valid(self):
        for path in FLOWGRAPHS.glob("*.yaml"):
            with self.subTest(path.name):
                self.assertIn("is valid", self.softhop("check", path).stdout)

    def test_a_voice_sized_call_takes_one_slot_of_twenty(self):
        found = self.result("check", HANDOFF)
        self.assertEqual((found["node_count"], found["link_count"]), (5, 10))
        self.assertEqual(found["start"], {"nodes_on": 4, "groups": 1, "largest_group": 4,
                                          "connected": True, "mean_neighbours": 1.5})
        self.assertEqual((found["slot_plan"]["frame_ms"], found["slot_plan"]["slots"]), (20, 20))
        call, = found["flows"]
        self.assertEqual((call["slots"], call["fits"], call["stop_s"]), (1, True, 13))

    def test_a_broken_network_and_an_oversized_call_are_pointed_out(self):
        text = self.softhop("check", HANDOFF, "--set", "channel.links.1.snr=-20dB",
                            "--set", "flows.0.rate=5000").stdout
        self.assertIn("2 groups, and 1 cannot reach 4", text)
        self.assertIn("will be refused", text)

    def test_the_seed_option_wins_over_set_wherever_it_stands(self):
        self.assertEqual(self.result("check", "--seed", 7, HANDOFF, "--set", "seed=8")["seed"], 7)

    def test_the_manual_ends_with_the_reference(self):
        reference = self.softhop("check", "--keys").stdout
        self.assertIn("`warning_snr`", reference)
        self.assertTrue((ROOT / "docs/flowgraph.md").read_text("utf-8").endswith(reference))

    def test_a_file_gives_the_same_result_however_it_was_saved(self):
        clean = self.result("check", HANDOFF)
        text = "# für 15°\n" + HANDOFF.read_text().replace("14s", "14000 MS").rstrip()
        for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "cp850"):
            with self.subTest(encoding):
                (self.folder / "f.yaml").write_bytes(text.replace("\n", "\r\n").encode(encoding))
                self.assertEqual(self.result("check", "f.yaml"), clean)

    def test_a_wav_is_beside_the_flowgraph_or_from_set_in_the_working_folder(self):
        (self.folder / "sub").mkdir()
        self.write("sub/f.yaml", "nodes: 2\nflows: [{from: 1, to: 2, wav: a.wav}]")
        with wave.open(str(self.folder / "a.wav"), "wb") as sound:
            sound.setparams((1, 2, 16000, 0, "NONE", ""))
            sound.writeframes(bytes(640))
        self.assertIn("sub/a.wav", self.softhop("check", "sub/f.yaml", status=2).stderr)
        self.softhop("check", "sub/f.yaml", "--set", "flows.0.wav=a.wav")

    def test_bad_input_gets_status_2_and_nothing_on_standard_output(self):
        self.write("f.yaml", "nodes: 2\nradio:\n  mergin: no\n")
        for arguments, message in (
                (["f.yaml"], 'f.yaml:3: radio.mergin: unknown key; did you mean "merging"?'),
                (["absent.yaml"], "cannot read absent.yaml"),
                ([], "name a flowgraph"),
                ([HANDOFF, "f.yaml"], "expected one flowgraph"),
                ([HANDOFF, "--seed", "-1"], "--seed: expected a whole number"),
                ([HANDOFF, "--set", "duration=5dB"], "--set duration=5dB: ")):
            with self.subTest(message):
                done = self.softhop("check", "--json", *arguments, status=2)
                self.assertIn(message, done.stderr)
                self.assertEqual(done.stdout, "")
