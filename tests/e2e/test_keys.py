"""`keygen`, and networks under a key."""

import codecs
import stat

from program import FLOWGRAPHS, ProgramTest, routers
from seal import layers_in, unseal

HANDOFF = FLOWGRAPHS / "soft-handoff.yaml"
KEYED = "--set", "network.key_file=mesh.key"


class KeysTest(ProgramTest):
    def setUp(self):
        super().setUp()
        self.softhop("keygen", "mesh.key", umask=0)
        self.key = self.folder / "mesh.key"

    def assert_whole(self, result):
        [flow] = result["flows"]
        self.assertEqual((flow["delivered"], flow["path"]), (flow["sent"], [1, 2, 3, 4, 5]))
        self.assertEqual(result["counters"]["layers_forged"], 0)

    def test_a_key_is_private_new_and_never_replaced(self):
        self.assertEqual(stat.S_IMODE(self.key.stat().st_mode), 0o600)
        first = self.key.read_text()
        self.assertIn("exists", self.softhop("keygen", "mesh.key", status=2).stderr)
        self.softhop("keygen", "other.key")
        self.assertEqual(self.key.read_text(), first)
        self.assertNotEqual((self.folder / "other.key").read_text(), first)

    def test_the_soft_handoff_loses_nothing_and_runs_the_same_live(self):
        self.key.write_text("softhop-key-1 " + "5a" * 32)
        result = self.result("run", HANDOFF, *KEYED)
        self.assert_whole(result)
        self.assertEqual(self.result("up", HANDOFF, "--fast", *KEYED), result)

    def test_a_capture_shows_no_payload_but_to_those_with_the_key(self):
        self.write("letter.txt", "meet at noon. " * 100)
        self.write("pair.yaml", """
            duration: 3s
            channel: {model: frame, links: [{between: [1, 2], snr: 20dB}]}
            nodes: 2
            flows: [{from: 1, to: 2, file: letter.txt, start: 1s},
                    {from: 2, to: 1, rate: 10, bytes: 46, extra_bytes: 24, start: 1s}]""")
        secret = bytes.fromhex(self.key.read_text().split()[1])
        capture = self.folder / "out" / "bursts.pcap"
        for encrypt in "true", "false":
            self.softhop("run", "pair.yaml", *KEYED, "--set", f"network.encrypt={encrypt}",
                         "--out", "out", "--capture", "pcap")
            self.assertEqual(b"at noon" in capture.read_bytes(), encrypt == "false")
            sealed = list(layers_in(capture))
            plain = [unseal(secret, *layers) for layers in sealed]
            self.assertTrue(any(b"at noon" in base for base, _ in plain))
            self.assertEqual({extra in capture.read_bytes() for _, extra in plain if extra},
                             {encrypt == "false"})

    def test_every_routers_hellos_still_fit(self):
        for router in routers():
            with self.subTest(router):
                self.write("line.yaml", f"""
                    duration: 12s
                    channel: {{model: frame, path_loss: disc, range: 120m, edge_snr: 20dB}}
                    network: {{routing: {router}, key_file: mesh.key, encrypt: false}}
                    mobility: {{model: grid, columns: 4}}
                    nodes: 8
                    flows: [{{from: 1, to: 4, service: circuit, rate: 50, bytes: 46,
                              extra_bytes: 24, start: 8s}}]""")
                [flow] = self.result("run", "line.yaml")["flows"]
                self.assertEqual(flow["delivered_full"], flow["sent"])

    def test_a_key_opens_however_it_was_saved_and_a_bad_one_is_never_quoted(self):
        name, secret = self.key.read_text().split()
        self.key.write_bytes(codecs.BOM_UTF8 + f" {name}\t{secret.upper()}\r\n\r\n".encode())
        self.softhop("check", HANDOFF, *KEYED)
        for text, cause in [(secret, "no key"), (f"softhop-key-2 {secret}", "version 1"),
                            (f"{name} {secret[:-2]}", "64 hex"), (f"{name} {secret}00", "64 hex"),
                            (f"{name} {secret} x", "64 hex")]:
            self.key.write_text(text)
            said = self.softhop("check", HANDOFF, *KEYED, status=2).stderr
            self.assertIn(cause, said)
            self.assertNotIn(secret[:8], said)

    def test_a_key_given_in_the_wrong_place_is_never_quoted(self):
        line = self.key.read_text().strip()
        self.write("pasted.yaml", f"nodes: 2\nnetwork: {{key_file: {line}}}")
        for words in ["mesh.key"], ["pasted.yaml"], [HANDOFF, "--set", f"network.key_file={line}"]:
            said = self.softhop("check", *words, status=2).stderr
            self.assertIn("holds a secret key", said)
            self.assertNotIn(line.split()[1][:8], said)

    def test_settings_that_cannot_work_are_refused(self):
        said = self.softhop("check", HANDOFF, "--set", "network.encrypt=true", status=2).stderr
        self.assertIn("needs network.key_file", said)
        said = self.softhop("check", HANDOFF, *KEYED, "--set", "radio.guard=150us", status=2).stderr
        self.assertIn("lengthen radio.slot", said)
