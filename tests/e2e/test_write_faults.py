"""A full disk, a closed pipe or a limit on file size: an error, and nothing spoilt."""

import os
import resource
import subprocess

from family import wait_until
from program import SOFTHOP, ProgramTest

PAIR = """
duration: 0.3s
channel: {model: frame, links: [{between: [1, 2], snr: 20dB}]}
nodes: 2
"""
TX = "tx --mode qpsk-1/2 pair.yaml"
BER = "ber --mode bpsk --snr 5 --packets 3"
SWEEP = "sweep pair.yaml --seeds 1 --out out"


def limit_files(size):
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


class WriteFaults(ProgramTest):
    def setUp(self):
        super().setUp()
        self.write("pair.yaml", PAIR)
        self.softhop(*TX.split(), "air")

    def files(self):
        return {path: path.read_bytes() for path in self.folder.rglob("*") if path.is_file()}

    def assert_fails(self, command, cause, **options):
        done = subprocess.run([SOFTHOP, *command.split()], cwd=self.folder, text=True,
                              stderr=subprocess.PIPE, timeout=60, **options)
        self.assertEqual(done.returncode, 1, done.stderr)
        self.assertIn(cause, done.stderr)

    def test_output_that_cannot_be_printed_is_an_error(self):
        self.softhop("keygen", "key")
        reader, writer = os.pipe()
        os.close(reader)
        with open("/dev/full", "wb") as full, open(writer, "wb") as closed:
            for command in ["run pair.yaml", "run pair.yaml --json", "up pair.yaml --fast", SWEEP,
                            f"{SWEEP} --json", f"{TX} -", "rx air", BER, "keygen --public key",
                            "check pair.yaml", "check --keys", "check --help", "--version"]:
                with self.subTest(command):
                    self.assert_fails(command, "No space left on device", stdout=full)
                    self.assert_fails(command, "Broken pipe", stdout=closed)

    def test_a_file_that_cannot_be_written_leaves_the_earlier_one_and_no_draft(self):
        for command, change in [("run pair.yaml --out out", "--seed 2"),
                                (SWEEP, "--seed 2"), (SWEEP, "--measure seed"),
                                (f"{TX} again", "--bytes 20"), ("rx air --out bytes", ""),
                                (f"{BER} --plot ber.svg", "--seed 2")]:
            with self.subTest(command):
                self.softhop(*command.split())
                before = self.files()
                self.assert_fails(f"{command} {change}", "File too large",
                                  stdout=subprocess.DEVNULL, preexec_fn=limit_files(40))
                self.assertEqual(self.files(), before)

    def test_up_with_no_room_for_its_pipes_does_not_start(self):
        done = self.softhop("up", "pair.yaml", "--out", "out", status=2, preexec_fn=limit_files(40))
        self.assertIn("for pipes: File too large", done.stderr)
        self.assertFalse((self.folder / "out").exists())

    def test_half_a_key_is_not_left_behind(self):
        self.assert_fails("keygen key", "File too large", preexec_fn=limit_files(40))
        self.assertFalse((self.folder / "key").exists())

    def test_an_interrupted_plot_leaves_no_draft(self):
        before = self.files()
        command = [SOFTHOP, *BER.split(), "--packets", "1000000", "--plot", "ber.svg"]
        with subprocess.Popen(command, cwd=self.folder, stderr=subprocess.PIPE) as ber:
            try:
                wait_until(lambda: list(self.folder.glob("*.part")))
                ber.terminate()
                self.assertEqual(ber.wait(timeout=20), 1)
            finally:
                ber.kill()
        self.assertEqual(self.files(), before)
