"""Where a node believes that it is: from the flowgraph, or from a real gpsd; and its trie file."""

import functools
import json
import operator
import os
import pty
import shutil
import socket
import struct
import subprocess
import threading
import time
import tty
import zlib

from program import SOFTHOP, ProgramTest

PATIENCE_S = 60
# Round a square of four virtual clusters, 40 s a lap.
COMMUTER = """
channel: {model: frame}
network: {routing: predictive}
mobility: {model: habitual, deviation: 0, speed: 20m/s,
           places: [[100, 100, 0], [300, 100, 0], [300, 300, 0], [100, 300, 0]]}
nodes: [{id: 1, trie: habits.trie}]
duration: 38s
"""


def sentence(body):
    return f"${body}*{functools.reduce(operator.xor, body.encode()):02X}\r\n".encode()


class Receiver(threading.Thread):
    """NMEA on a terminal, which gpsd takes for a test and so offers to no time server."""

    def __init__(self):
        super().__init__()
        self.master, self.slave = pty.openpty()
        tty.setraw(self.slave)
        os.set_blocking(self.master, False)
        self.device = os.ttyname(self.slave)
        os.chmod(self.device, 0o666)
        self.done = threading.Event()

    def run(self):
        for second in range(3000):
            clock, place = f"12{second // 60:02}{second % 60:02}", "4500.1000,N,01300.2000,E"
            try:
                os.write(self.master, sentence(f"GPGGA,{clock},{place},1,08,0.9,10.0,M,45.0,M,,")
                         + sentence(f"GPRMC,{clock},A,{place},0.0,0.0,010625,,"))
            except BlockingIOError:
                pass
            if self.done.wait(0.1):
                break

    def close(self):
        self.done.set()
        self.join()
        os.close(self.master)
        os.close(self.slave)


class PositionsTest(ProgramTest):
    def moves(self, *arguments):
        counters = self.result(*arguments)["counters"]
        return counters.get("moves_foreseen", 0), counters.get("moves_unforeseen", 0)

    def start(self, *command):
        process = subprocess.Popen(command, cwd=self.folder, text=True,
                                   stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
        self.addCleanup(process.communicate)
        self.addCleanup(process.terminate)
        return process

    def wait_for_fix(self, wanted):
        give_up = time.monotonic() + PATIENCE_S
        while time.monotonic() < give_up:
            asked = subprocess.run([SOFTHOP, "status", "mesh.yaml", "--node", "1", "--json"],
                                   cwd=self.folder, capture_output=True, text=True)
            if asked.returncode == 0 and bool(fix := json.loads(asked.stdout)["fix"]) == wanted:
                return fix
            time.sleep(0.2)
        self.fail(f"the node's fix never became {wanted}")

    def test_a_node_foresees_only_what_its_own_past_has_shown(self):
        self.write("mesh.yaml", COMMUTER)
        self.assertEqual(self.moves("run", "mesh.yaml"), (0, 4))
        self.assertEqual(self.moves("run", "mesh.yaml", "--set", "mobility.past=80s"), (4, 0))
        for key in "network.prediction=false", "nodes.0.fix=false":
            self.assertEqual(self.moves("run", "mesh.yaml", "--set", key), (0, 0))

    def test_a_live_node_remembers_its_habits_from_one_run_to_the_next(self):
        self.write("mesh.yaml", COMMUTER)
        self.assertEqual(self.moves("up", "mesh.yaml", "--fast"), (0, 4))
        self.assertEqual(self.moves("up", "mesh.yaml", "--fast"), (4, 0))

    def test_a_trie_file_that_cannot_be_used_is_never_lost(self):
        self.write("mesh.yaml", COMMUTER)
        briefly = "up", "mesh.yaml", "--fast", "--set", "duration=1s"
        self.softhop(*briefly)
        trie = self.folder / "habits.trie"
        sound = trie.read_bytes()
        for number, damaged in enumerate([sound[:-1], b"", sound[:40] + b"?" + sound[41:]], 1):
            trie.write_bytes(damaged)
            self.assertIn("is damaged", self.softhop(*briefly).stderr)
            self.assertEqual((self.folder / f"habits.trie.aside-{number}").read_bytes(), damaged)
        moved = self.softhop(*briefly, "--set", "network.grid=50m")
        self.assertIn("another network.grid", moved.stderr)

        later = sound[:8] + struct.pack(">H", 2) + sound[10:-4]
        later += struct.pack(">I", zlib.crc32(later))
        trie.write_bytes(later)
        self.assertIn("from a later softhop", self.softhop(*briefly, status=2).stderr)
        self.assertEqual(trie.read_bytes(), later)

    def test_gpsd_needs_an_origin_and_nodes_their_own_tries(self):
        self.write("a.yaml", "nodes: [{id: 1, gpsd: 2947}]")
        self.assertIn("mobility.origin", self.softhop("check", "a.yaml", status=2).stderr)
        self.write("b.yaml", "nodes: [{id: 1, trie: t}, {id: 2, trie: t}]")
        self.assertIn("its own", self.softhop("check", "b.yaml", status=2).stderr)

    def test_a_live_node_follows_a_gpsd_that_comes_and_goes(self):
        with socket.create_server(("127.0.0.1", 0)) as spare:
            port = spare.getsockname()[1]
        self.write("mesh.yaml", f"""
            network: {{routing: predictive}}
            mobility: {{origin: {{latitude: 45, longitude: 13}}}}
            nodes: [{{id: 1, gpsd: {port}}}]
            duration: 300s""")
        up = self.start(SOFTHOP, "up", "mesh.yaml")
        self.assertTrue(any("working without a fix" in line for line in up.stderr))
        receiver = Receiver()
        receiver.start()
        self.addCleanup(receiver.close)
        gpsd = self.start(shutil.which("gpsd") or "/usr/sbin/gpsd", "-N", "-n", "-b",
                          "-S", str(port), receiver.device)
        # At 45 degrees a minute of longitude is 1314.1 m, and one of latitude 1852.2 m.
        fix = self.wait_for_fix(True)
        self.assertAlmostEqual(fix["position"][0], 262.8, delta=0.2)
        self.assertAlmostEqual(fix["position"][1], 185.2, delta=0.2)
        self.assertEqual(fix["virtual_cluster"], [1, 0])
        gpsd.terminate()
        self.wait_for_fix(False)
