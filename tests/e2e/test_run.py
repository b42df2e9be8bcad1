"""`softhop run`: repeatable results, refusals, interrupts and progress."""

import json
import os
import pty
import signal
import subprocess

from program import SOFTHOP, ProgramTest

# A call and datagrams over a relay, with unlike crystals, a fade, and a node that comes and goes.
RELAY = """
duration: 3s
channel:
  links:
    - {between: [1, 2], snr: 20dB}
    - {between: [2, 3], snr: [[2s, 20dB], [3s, 6dB]]}
    - {between: [2, 4], snr: 15dB}
nodes:
  - {id: 1, ppm: 10}
  - {id: 2, ppm: -10}
  - {id: 3}
  - {id: 4, power_on: 0.5s, power_off: 2.2s}
flows:
  - {from: 1, to: 3, service: circuit, rate: 50, bytes: 46, extra_bytes: 24,
     start: 1.5s, stop: 2.7s}
  - {from: 4, to: 1, service: datagram, rate: 10, bytes: 64, start: 1.55s, stop: 2.7s}
"""
ENDLESS = """
channel: {links: [{between: [1, 2], snr: 20dB}]}
nodes: 2
flows: [{from: 1, to: 2, service: datagram, rate: 20, bytes: 64, start: 0s}]
"""


class RunTest(ProgramTest):
    def test_a_seed_gives_one_result_on_any_number_of_cores(self):
        flowgraph = self.write("relay.yaml", RELAY)
        first = self.result("run", flowgraph)
        self.assertGreater(first["flows"][0]["delivered"], 0)
        one_core = {min(os.sched_getaffinity(0))}
        again = self.softhop("run", flowgraph, "--json",
                             preexec_fn=lambda: os.sched_setaffinity(0, one_core))
        self.assertEqual(json.loads(again.stdout), first)
        self.assertNotEqual(self.result("run", flowgraph, "--seed", 2)["flows"], first["flows"])

    def test_a_node_that_is_off_still_offers_and_drops(self):
        result = self.result("run", self.write("a.yaml", ENDLESS), "--set", "duration=2s",
                             "--set", "nodes=[{id: 1, power_on: 5s}, {id: 2}]")
        self.assertEqual(result["flows"][0]["sent"], 20)
        self.assertEqual(result["drops"]["power_off"], 20)

    def test_out_holds_the_result_that_is_printed(self):
        result = self.result("run", self.write("a.yaml", ENDLESS), "--set", "duration=1.2s",
                             "--out", "deep/er")
        self.assertEqual(json.loads((self.folder / "deep/er/result.json").read_text()), result)
        self.assertTrue((self.folder / "deep/er/report.html").exists())

    def test_bad_input_is_refused_and_leaves_nothing(self):
        self.write("a.yaml", ENDLESS)
        self.write("noise.wav", "not a sound")
        voice = "flows=[{from: 1, to: 2, service: voice, wav: noise.wav, start: 0s}]"
        cases = [(["--out", "out", "--set", "sed=1"], "seed"),
                 (["--out", "out", "--set", voice], "noise.wav"),
                 (["--out", "a.yaml"], "--out"),
                 (["--out", "a.yaml/out"], "--out")]
        for command in ("run", "up"):
            for arguments, cause in cases:
                with self.subTest(command=command, cause=cause):
                    done = self.softhop(command, "a.yaml", "--set", "duration=5s", "--json",
                                        *arguments, status=2)
                    self.assertIn(cause, done.stderr)
                    self.assertEqual(done.stdout, "")
                    self.assertEqual(sorted(os.listdir(self.folder)), ["a.yaml", "noise.wav"])

    def test_it_needs_a_duration(self):
        done = self.softhop("run", self.write("a.yaml", ENDLESS), status=2)
        self.assertIn("--set duration=", done.stderr)

    def test_a_long_run_shows_progress_and_ctrl_c_gives_the_results_so_far(self):
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        self.addCleanup(os.close, terminal)
        command = [SOFTHOP, "run", self.write("a.yaml", ENDLESS), "--set", "duration=3000s",
                   "--json"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal) as run:
            line = os.read(screen, 200).decode()
            run.send_signal(signal.SIGINT)
            result = json.load(run.stdout)
        self.assertRegex(line, r"^\r.*\d+% .* real time, \d+:\d\d left")
        self.assertEqual(run.returncode, 0)
        self.assertLess(result["duration_s"], 3000)
        self.assertAlmostEqual(result["flows"][0]["sent"], 20 * result["duration_s"], delta=1.1)
