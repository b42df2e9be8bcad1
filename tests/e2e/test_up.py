"""`softhop up` and its processes: the same result as `run`, and a clean end however it comes."""

import contextlib
import json
import os
import signal
import subprocess
import time
from pathlib import Path

import test_run
from program import SOFTHOP, ProgramTest


def command_line(pid):
    """Empty once the process has ended."""
    with contextlib.suppress(OSError):
        return Path(f"/proc/{pid}/cmdline").read_text().replace("\0", " ")
    return ""


class UpTest(ProgramTest):
    def setUp(self):
        super().setUp()
        self.temporary = self.folder / ("longer-than-a-socket-path-" * 5)
        self.temporary.mkdir()
        self.relay = self.write("relay.yaml", test_run.RELAY)
        self.endless = self.write("endless.yaml", test_run.ENDLESS)

    def start(self, *arguments):
        process = subprocess.Popen([SOFTHOP, *map(str, arguments)], cwd=self.folder, text=True,
                                   env={**os.environ, "TMPDIR": str(self.temporary)},
                                   stdout=subprocess.PIPE, stderr=subprocess.PIPE,
                                   start_new_session=True)
        self.addCleanup(process.communicate)
        self.addCleanup(process.kill)
        return process

    def finish(self, process, status=0):
        out, errors = process.communicate(timeout=120)
        self.assertEqual(process.returncode, status, errors)
        return json.loads(out) if out else None, errors

    def wait_until(self, condition, pause=0.02):
        give_up = time.monotonic() + 60
        while not condition():
            self.assertLess(time.monotonic(), give_up)
            time.sleep(pause)

    def children(self, up, count):
        """Waits until the run is under way, and maps each child's command line to its id."""
        def ids():
            return Path(f"/proc/{up.pid}/task/{up.pid}/children").read_text().split()

        def has_worked(pid):
            status = Path(f"/proc/{pid}/status").read_text()
            return int(status.split("\nvoluntary_ctxt_switches:")[1].split()[0]) > 400

        self.wait_until(lambda: len(ids()) == count and has_worked(ids()[0]))
        return {command_line(pid): int(pid) for pid in ids()}

    def child(self, children, words):
        return next(pid for line, pid in children.items() if words in line)

    def assert_nothing_left(self, children=None):
        self.wait_until(lambda: not any(map(command_line, (children or {}).values())))
        self.assertEqual(os.listdir(self.temporary), [])

    def test_it_gives_the_result_of_run_however_its_processes_stall(self):
        up = self.start("up", self.relay, "--seed", 5, "--json")
        children = self.children(up, 9)
        for words in ("radio --node 2", "net --node 1", " channel "):
            os.kill(self.child(children, words), signal.SIGSTOP)
            time.sleep(0.4)
            os.kill(self.child(children, words), signal.SIGCONT)
        self.assertEqual(self.finish(up)[0], self.result("run", self.relay, "--seed", 5))
        self.assert_nothing_left(children)

    def test_it_never_runs_ahead_of_the_wall_clock(self):
        started = time.monotonic()
        self.finish(self.start("up", self.endless, "--set", "duration=1.5s", "--json"))
        self.assertGreater(time.monotonic() - started, 1.5)

    def test_processes_started_by_hand_find_each_other(self):
        common = [self.endless, "--set", "duration=2.5s"]
        nodes = [self.start("net", *common, "--node", 1), self.start("up", *common, "--node", 2)]
        channel = self.start("channel", *common, "--fast", "--json")
        time.sleep(0.3)
        nodes.append(self.start("radio", *common, "--node", 1))
        self.assertEqual(self.finish(channel)[0], self.result("run", *common))
        for node in nodes:
            self.assertEqual(self.finish(node), (None, ""))
        self.assert_nothing_left()

    def test_a_process_with_another_seed_is_refused(self):
        channel = self.start("channel", self.endless, "--pipes", "here")
        node = self.start("up", self.endless, "--pipes", "here", "--node", 1, "--seed", 9)
        self.assertIn("same file, --seed and --set", self.finish(channel, status=2)[1])
        self.finish(node)
        self.assertFalse((self.folder / "here").exists())

    def test_a_node_must_be_named_and_exist(self):
        for arguments, cause in [(["radio"], "--node ID"), (["net", "--node", 9], "no node 9"),
                                 (["up", "--node", "x"], "whole number"),
                                 (["up", "--node", 1, "--json"], "softhop channel")]:
            self.assertIn(cause, self.finish(self.start(*arguments, self.endless), status=2)[1])
        self.assert_nothing_left()

    def test_an_interrupt_stops_everything_and_writes_the_results(self):
        for send, number in [(os.kill, signal.SIGINT), (os.killpg, signal.SIGINT),
                             (os.killpg, signal.SIGTERM)]:
            with self.subTest(send=send, number=number):
                up = self.start("up", self.endless, "--json", "--out", "out")
                children = self.children(up, 5)
                send(up.pid, number)
                result, _ = self.finish(up)
                self.assertGreater(result["flows"][0]["sent"], 0)
                self.assertEqual(json.loads((self.folder / "out/result.json").read_text()), result)
                self.assert_nothing_left(children)

    def test_a_death_is_named_and_the_results_so_far_are_given(self):
        for words, number, name in [("radio --node 2", signal.SIGKILL, "node 2's radio process"),
                                    ("net --node 1", signal.SIGKILL, "node 1's net process"),
                                    ("net --node 2", signal.SIGTERM, "node 2's net process"),
                                    (" channel ", signal.SIGKILL, "the channel process")]:
            with self.subTest(name):
                up = self.start("up", self.endless, "--json")
                children = self.children(up, 5)
                os.kill(self.child(children, words), number)
                result, errors = self.finish(up, status=1)
                self.assertIn(f"{name} died of signal {number:d}", errors)
                self.assertGreater(result["flows"][0]["sent"], 0)
                self.assert_nothing_left(children)

    def test_children_go_with_a_killed_supervisor(self):
        up = self.start("up", self.endless)
        children = self.children(up, 5)
        up.kill()
        self.assert_nothing_left(children)

    def test_children_that_have_hardly_started_clear_up_too(self):
        up = self.start("up", self.endless)
        self.wait_until(Path(f"/proc/{up.pid}/task/{up.pid}/children").read_text, pause=0)
        up.kill()
        self.finish(up, status=-signal.SIGKILL)
        self.assert_nothing_left()
