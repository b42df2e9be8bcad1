"""`softhop up` and its processes: the same result as `run`, and a clean end however it comes."""

import json
import os
import signal
import subprocess
import time
from pathlib import Path

import family
import test_run
from family import command_line, wait_until
from program import SOFTHOP, ProgramTest

CALL = """
duration: 4s
channel: {links: [{between: [1, 2], snr: 20dB}]}
nodes: 2
flows: [{from: 1, to: 2, service: circuit, rate: 50, bytes: 46, start: 0.1s, stop: 3.9s}]
"""


def has_worked(pid, waits=400):
    status = Path(f"/proc/{pid}/status").read_text()
    return int(status.split("\nvoluntary_ctxt_switches:")[1].split()[0]) > waits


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

    def children(self, up, count):
        """Waits until the run is under way, and returns their ids."""
        wait_until(lambda: len(ids := family.children(up)) == count and has_worked(ids[0]))
        return family.children(up)

    def assert_nothing_left(self, children=()):
        wait_until(lambda: not any(map(command_line, children)))
        self.assertEqual(os.listdir(self.temporary), [])

    def test_it_gives_the_result_of_run_however_its_processes_stall(self):
        up = self.start("up", self.relay, "--seed", 5, "--json")
        children = self.children(up, 9)
        for words in ("radio --node 2", "net --node 1", " channel "):
            os.kill(family.child(up, words), signal.SIGSTOP)
            time.sleep(0.4)
            os.kill(family.child(up, words), signal.SIGCONT)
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
            result, errors = self.finish(node)
            self.assertIsNone(result)
            self.assertRegex(errors, r"\A(softhop: apps reach node 2 at .*\n)?\Z")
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

    def test_a_killed_process_is_restarted_and_the_call_goes_on(self):
        """A hard handoff repeats six frames' packets, which a new receiver cannot know again."""
        call = self.write("call.yaml", CALL)
        for words, name, repeats in [("radio --node 2", "node 2's radio process", 6),
                                     ("net --node 1", "node 1's net process", 0),
                                     (" channel ", "the channel process", 0)]:
            with self.subTest(name):
                up = self.start("up", call, "--json")
                children = self.children(up, 5)
                os.kill(family.child(up, words), signal.SIGKILL)
                result, errors = self.finish(up)
                self.assertIn(f"{name} died of signal 9 (Killed); restarting it", errors)
                self.assertEqual((result["duration_s"], result["counters"]["restarts"]), (4, 1))
                flow = result["flows"][0]
                self.assertLessEqual(flow["duplicates"], repeats)
                self.assertAlmostEqual(flow["sent"], 190, delta=1)  # a report may die with it
                self.assertGreater(flow["delivered"], 95)
                self.assert_nothing_left(children)

    def test_a_process_that_keeps_dying_ends_the_run(self):
        up = self.start("up", self.endless, "--json")
        children = self.children(up, 5)
        for _ in range(4):
            children.append(family.kill(up, "net --node 1"))
        os.kill(children[-1], signal.SIGKILL)
        result, errors = self.finish(up, status=1)
        self.assertIn("it keeps dying", errors)
        self.assertGreater(result["flows"][0]["sent"], 0)
        self.assert_nothing_left(children)

    def test_an_interrupt_during_a_restart_leaves_nothing(self):
        up = self.start("up", self.endless, "--json")
        children = self.children(up, 5)
        children.append(family.kill(up, "radio --node 1"))
        up.terminate()
        self.finish(up)
        self.assert_nothing_left(children)

    def test_a_process_stopped_alone_is_named_and_ends_the_run(self):
        up = self.start("up", self.endless, "--json")
        children = self.children(up, 5)
        os.kill(family.child(up, "net --node 2"), signal.SIGTERM)
        result, errors = self.finish(up, status=1)
        self.assertIn("node 2's net process died of signal 15", errors)
        self.assertGreater(result["flows"][0]["sent"], 0)
        self.assert_nothing_left(children)

    def test_a_process_started_by_hand_takes_a_killed_one_s_place(self):
        call = self.write("call.yaml", CALL)
        self.start("up", call, "--node", 2)
        self.start("radio", call, "--node", 1)
        net = self.start("net", call, "--node", 1)
        channel = self.start("channel", call, "--json")
        wait_until(lambda: has_worked(net.pid, waits=150))
        net.kill()
        net.wait()
        self.finish(self.start("net", call, "--node", 1))
        result, _ = self.finish(channel)
        self.assertEqual((result["duration_s"], result["counters"]["restarts"]), (4, 1))

    def test_children_go_with_a_killed_supervisor(self):
        up = self.start("up", self.endless)
        children = self.children(up, 5)
        up.kill()
        self.assert_nothing_left(children)

    def test_children_that_have_hardly_started_clear_up_too(self):
        up = self.start("up", self.endless)
        wait_until(lambda: family.children(up), pause=0)
        up.kill()
        self.finish(up, status=-signal.SIGKILL)
        self.assert_nothing_left()
