"""Taps, interference and outside channel models, against the real GNU Radio where there is one."""

import importlib.util
import json
import math
import os
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import numpy as np

from program import FLOWGRAPHS, SOFTHOP, ProgramTest

HAS_GNURADIO = shutil.which("grcc") and importlib.util.find_spec("gnuradio")
MODEL = FLOWGRAPHS / "gnuradio-model.yaml"
PAIR = """
duration: 1.2s
nodes: 2
channel: {links: [{between: [1, 2], snr: 25dB}]}
flows: [{from: 1, to: 2, service: datagram, rate: 50, bytes: 64, start: 0.6s, stop: 1s}]
"""
SOURCE = """
import sys
from gnuradio import analog, gr, zeromq
graph = gr.top_block()
graph.connect(analog.noise_source_c(analog.GR_GAUSSIAN, 1, 1),
              zeromq.push_sink(8, 1, sys.argv[1], 100, sys.argv[2] == "tags", 8))
graph.run()
"""
UNEVEN = """
import sys
from gnuradio import blocks, gr, zeromq
graph = gr.top_block()
for way in (0, 2):
    graph.connect(zeromq.pull_source(8, 1, f"{sys.argv[1]}{way}"), blocks.repeat(8, 2),
                  zeromq.push_sink(8, 1, f"{sys.argv[1]}{way + 1}"))
graph.run()
"""


def snr_db(result, sender):
    return next(link["snr_db"] for link in result["links"] if link["from"] == sender)


class StreamTest(ProgramTest):
    def setUp(self):
        super().setUp()
        self.address = f"ipc://{self.folder}/port"

    def pair(self, gnuradio):
        return self.write("pair.yaml", f"{PAIR}gnuradio: {json.dumps(gnuradio)}")

    def model_arguments(self, timeout):
        links = [{"from": 1 + way, "to": 2 - way, "send": f"{self.address}{2 * way}",
                  "receive": f"{self.address}{2 * way + 1}"} for way in (0, 1)]
        return ["up", MODEL, "--fast", "--set", f"gnuradio.links={json.dumps(links)}",
                "--set", f"gnuradio.timeout={timeout}", "--set", "duration=1.2s",
                "--set", "flows.0.start=0.6s", "--set", "flows.0.stop=1s"]


class WithoutGnuRadioTest(StreamTest):
    def test_an_address_that_is_not_plainly_local_is_refused(self):
        for address in ("tcp://*:5560", "tcp://0.0.0.0:5560", "tcp://192.0.2.1:5560", "ipc://a",
                        "tcp://127.0.0.1:1;192.0.2.1:1", "tcp://127.0.0.1", "udp://127.0.0.1:1"):
            flowgraph = self.pair({"taps": [{"node": 1, "address": address}]})
            self.assertIn("stay on this host", self.softhop("check", flowgraph, status=2).stderr)

    def test_a_tap_with_no_listener_changes_nothing_and_leaves_nothing(self):
        flowgraph = self.pair({"taps": [{"node": 2, "address": self.address}]})
        self.assertEqual(self.result("up", flowgraph, "--fast"), self.result("run", flowgraph))
        self.assertFalse((self.folder / "port").exists())

    def test_a_tap_does_not_replace_a_file(self):
        precious = self.write("port", "notes")
        flowgraph = self.pair({"taps": [{"node": 2, "address": self.address}]})
        self.assertIn("another address", self.softhop("up", flowgraph, status=1).stderr)
        self.assertEqual(precious.read_text(), "notes")

    def test_an_absent_model_is_named(self):
        errors = self.softhop(*self.model_arguments("0.2s"), status=1).stderr
        self.assertIn(f"nothing took samples from {self.address}0", errors)

    def test_absent_interference_is_named(self):
        flowgraph = self.pair({"interference": [{"address": self.address}], "timeout": "0.2s"})
        self.assertIn("ZMQ PUSH Sink", self.softhop("up", flowgraph, status=1).stderr)

    def test_run_does_not_quietly_leave_the_model_out(self):
        self.assertIn("softhop up", self.softhop("run", MODEL, status=2).stderr)

    def test_a_link_cannot_go_both_through_a_model_and_round_it(self):
        errors = self.softhop("check", MODEL, "--set", "channel.links=[{between: [1, 2]}]",
                              status=2).stderr
        self.assertIn("also carries node 1 to node 2", errors)


@unittest.skipUnless(HAS_GNURADIO, "GNU Radio is not installed")
class WithGnuRadioTest(StreamTest):
    @classmethod
    def setUpClass(cls):
        home = tempfile.TemporaryDirectory(prefix="softhop-test-")  # grcc's cache is slow to make
        cls.addClassCleanup(home.cleanup)
        cls.home = home.name

    def start(self, *command):
        environment = {**os.environ, "HOME": self.home, "XDG_RUNTIME_DIR": self.home,
                       "QT_QPA_PLATFORM": "offscreen"}
        process = subprocess.Popen(list(map(str, command)), cwd=self.folder, env=environment,
                                   stdout=subprocess.DEVNULL)
        self.addCleanup(process.wait)
        self.addCleanup(process.terminate)
        return process

    def compile(self, name):
        self.assertEqual(self.start("grcc", "-o", ".", FLOWGRAPHS / f"{name}.grc").wait(200), 0)

    def test_packets_cross_the_channel_model_and_its_noise_shows_in_our_snr(self):
        self.compile("channel_model")
        for noise, runs in ((0.1, 1), (0.4, 2)):  # a second run meets what the first left behind
            self.address += "x"
            self.start(sys.executable, "channel_model.py", "--prefix", self.address,
                       "--noise", noise)
            for _ in range(runs):
                result = self.result(*self.model_arguments("100s"))
                self.assertEqual(result["flows"][0]["delivered"], 20)
                expected = -10 * math.log10(noise ** 2 / 2 + 1e-4)
                self.assertAlmostEqual(snr_db(result, 1), expected, delta=0.7)

    def test_a_model_that_changes_the_rate_is_stopped_before_it_drifts(self):
        self.start(sys.executable, "-c", UNEVEN, self.address)
        self.assertIn("one for one", self.softhop(*self.model_arguments("100s"), status=1).stderr)

    def test_interference_reaches_only_the_chosen_node(self):
        self.start(sys.executable, "-c", SOURCE, self.address, "plain")
        jammer = {"address": self.address, "nodes": [2], "level": "10dB"}
        flowgraph = self.pair({"interference": [jammer], "timeout": "100s"})
        result = self.result("up", flowgraph, "--fast")
        self.assertAlmostEqual(snr_db(result, 1), 25 - 10 * math.log10(1 + 10), delta=0.5)
        self.assertAlmostEqual(snr_db(result, 2), 25, delta=0.7)

    def test_a_sink_that_passes_tags_is_told_not_to(self):
        self.start(sys.executable, "-c", SOURCE, self.address, "tags")
        flowgraph = self.pair({"interference": [{"address": self.address}], "timeout": "100s"})
        self.assertIn("Pass Tags", self.softhop("up", flowgraph, status=1).stderr)

    def test_the_viewer_shows_eight_points(self):
        self.compile("viewer")
        self.start(SOFTHOP, "up", FLOWGRAPHS / "gnuradio-viewer.yaml", "--set", "duration=200s",
                   "--set", f"gnuradio.taps.0.address={self.address}")
        viewer = self.start(sys.executable, Path(__file__).with_name("watch_viewer.py"),
                            self.address, "symbols.cf32", "viewer.png")
        self.assertEqual(viewer.wait(200), 0)
        phases = np.angle(np.fromfile(self.folder / "symbols.cf32", np.complex64))
        # Eight tight points at 22 dB give exp(-16 / SNR) = 0.9, and a ring gives 0.
        self.assertGreater(abs(np.exp(8j * phases).mean()), 0.6)


@unittest.skipUnless(importlib.util.find_spec("zmq"), "pyzmq is not installed")
class SlowListenerTest(StreamTest):
    def test_a_listener_that_never_reads_does_not_stall_the_run(self):
        import zmq
        flowgraph = self.pair({"taps": [{"node": 2, "address": self.address}]})
        with zmq.Context() as context, context.socket(zmq.SUB) as listener:
            listener.rcvhwm, listener.linger, listener.reconnect_ivl = 1, 0, 10
            listener.subscribe(b"")
            listener.connect(self.address)
            self.assertEqual(self.result("up", flowgraph)["flows"][0]["delivered"], 20)
            self.assertEqual(len(listener.recv(zmq.NOBLOCK)) % 8, 0)
