"""The interface for apps, and `status`, against live nodes."""

import contextlib
import json
import os
import socket
import subprocess
import sys
import time
from unittest import mock

import zmq

from program import ROOT, SOFTHOP, ProgramTest

PAIR = "channel: {links: [{between: [1, 2], snr: 25dB}]}\nnodes: 2\n"
PATIENCE_S = 60


class App:
    def __init__(self, address, kind=zmq.DEALER, **options):
        self.socket = zmq.Context.instance().socket(kind)
        for name, value in {"linger": 0, "rcvtimeo": PATIENCE_S * 1000, **options}.items():
            setattr(self.socket, name, value)
        self.socket.connect(address)
        self.unread = []

    def post(self, kind, *layers, **fields):
        header = json.dumps({"version": 1, "type": kind, **fields}).encode()
        self.socket.send_multipart([header, *layers])

    def expect(self, *kinds):
        """The earliest header of one of those kinds, with its layers added."""
        give_up = time.monotonic() + PATIENCE_S
        while not (found := [header for header in self.unread if header["type"] in kinds]):
            assert time.monotonic() < give_up, f"no {kinds} among {self.unread[:20]}"
            first, *layers = self.socket.recv_multipart()
            self.unread.append({**json.loads(first), "layers": layers})
        self.unread.remove(found[0])
        return found[0]

    def ask(self, kind, *layers, **fields):
        self.post(kind, *layers, **fields)
        return self.expect("ok", "error")


class LiveTest(ProgramTest):
    def setUp(self):
        super().setUp()
        self.enterContext(mock.patch.dict(os.environ, TMPDIR=str(self.folder)))

    def wait_for(self, find):
        give_up = time.monotonic() + PATIENCE_S
        while not (found := find()):
            self.assertLess(time.monotonic(), give_up)
            time.sleep(0.05)
        return found

    def start(self, text=PAIR, *options):
        """Returns the address that `up` prints."""
        self.write("mesh.yaml", text)
        up = subprocess.Popen([SOFTHOP, "up", "mesh.yaml", *options], cwd=self.folder, text=True,
                              stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
        self.addCleanup(up.communicate)
        self.addCleanup(up.terminate)
        self.address = up.stderr.readline().split()[-1]
        return self.address

    def socket_of(self, node):
        return self.address.replace("app-ID", f"app-{node}")

    def app(self, node, **options):
        app = App(self.socket_of(node), **options)
        self.addCleanup(app.socket.close)
        return app

    def start_pair(self, text=PAIR, *options):
        self.start(text, *options)
        apps = self.app(1), self.app(2)
        for app in apps:
            self.wait_for(lambda: app.ask("status")["backbone"]["colour"] != "white"
                          and any(link["state"] == "up"
                                  for link in app.ask("status")["neighbours"]))
        return apps

    def call(self, app):
        circuit = app.ask("open", to=2, port=5, rate=50, bytes=20, extra_bytes=8)["circuit"]
        self.assertEqual(app.expect("admitted", "refused")["type"], "admitted")
        return circuit

    def status(self, *options):
        """A busy host may keep a node from answering in the time that `status` gives it."""
        def attempt():
            with contextlib.suppress(AssertionError):
                return self.softhop("status", "mesh.yaml", *options).stdout
        return self.wait_for(attempt)


class AppsTest(LiveTest):
    def test_only_listed_keys_get_in_over_tcp(self):
        public, secret = {}, {}
        for name in "node", "friend", "stranger":
            self.softhop("keygen", name)
            public[name] = bytes.fromhex(self.softhop("keygen", "--public", name).stdout)
            secret[name] = bytes.fromhex((self.folder / name).read_text().split()[1])
        with socket.create_server(("127.0.0.1", 0)) as spare:
            address = f"tcp://127.0.0.1:{spare.getsockname()[1]}"
        section = {"address": address, "key_file": "node", "clients": [public["friend"].hex()]}
        self.start(PAIR, "--set", f"nodes.0.apps={json.dumps(section)}")
        apps = {name: App(address, curve_serverkey=public["node"], curve_publickey=public[name],
                          curve_secretkey=secret[name]) for name in ("stranger", "friend")}
        outsiders = apps["stranger"], App(address)
        for app in *outsiders, apps["friend"]:
            self.addCleanup(app.socket.close)
        for app in outsiders:
            with contextlib.suppress(zmq.Again):
                app.socket.send(b'{"version": 1, "type": "status"}', zmq.DONTWAIT)
        self.assertEqual(apps["friend"].ask("status")["node"], 1)
        self.assertEqual(self.app(1).ask("status")["node"], 1)
        self.assertEqual([app.socket.poll(500) for app in outsiders], [0, 0])
        for key in "key_file", "clients":
            lacking = json.dumps({**section, key: None})
            said = self.softhop("check", "mesh.yaml", "--set", f"nodes.0.apps={lacking}", status=2)
            self.assertIn(f"{key}: missing", said.stderr)

    def test_the_callee_answers_a_two_way_call(self):
        caller, callee = self.start_pair()
        shape = {"port": 5, "rate": 50, "bytes": 20}
        for wrong in ({"spread": "all"}, {"paths": 5}, {"two_way": 1}, {"max_delay_ms": 0}):
            self.assertEqual(caller.ask("open", to=2, **shape, **wrong)["code"], "bad_request")
        for app in caller, callee:
            app.ask("listen", port=5)
        circuit = caller.ask("open", to=2, **shape, two_way=True, spread="duplicate")["circuit"]
        self.assertEqual(caller.expect("admitted", "refused")["type"], "admitted")
        caller.ask("send", b"hello", circuit=circuit)
        heard = callee.expect("delivered")
        back = callee.ask("open", to=heard["from"], answers=heard["stream"], **shape)["circuit"]
        self.assertEqual(callee.expect("admitted", "refused")["type"], "admitted")
        callee.ask("send", b"speaking", circuit=back)
        self.assertEqual(caller.expect("delivered")["layers"], [b"speaking"])

    def test_an_urgent_call_takes_the_slots_of_another(self):
        app, _ = self.start_pair()
        most = {"to": 2, "port": 5, "rate": 400, "bytes": 44, "extra_bytes": 24}
        self.assertEqual(app.ask("open", **most, priority=4)["code"], "bad_request")
        first = app.ask("open", **most)["circuit"]
        self.assertEqual(app.expect("admitted", "refused")["type"], "admitted")
        app.ask("open", **most)
        self.assertEqual(app.expect("admitted", "refused").get("reason"), "no_capacity")
        urgent = app.ask("open", **most, priority=1)["circuit"]
        verdicts = [app.expect("admitted", "refused") for _ in range(2)]
        self.assertEqual({each["circuit"]: each.get("reason") for each in verdicts},
                         {first: "preempted", urgent: None})

    def test_a_call_with_a_minimum_rate_takes_what_room_is_left(self):
        app, _ = self.start_pair()
        most = {"to": 2, "port": 5, "rate": 400, "bytes": 44, "extra_bytes": 24}
        app.ask("open", **most)
        self.assertEqual(app.expect("admitted", "refused")["type"], "admitted")
        app.ask("open", **most, min_rate=401)
        self.assertEqual(app.expect("admitted", "refused").get("reason"), "bad_request")
        app.ask("open", **most, min_rate=50)
        self.assertEqual([app.expect("narrowed", "admitted", "refused")["type"] for _ in range(2)],
                         ["narrowed", "admitted"])

    def test_a_multipoint_call_carries_packets_both_ways(self):
        host, member = self.start_pair()
        terms = {"group": 3, "port": 5, "rate": 50, "bytes": 20}
        for app in host, member:
            app.ask("listen", port=5)
        call = host.ask("host", **terms)["circuit"]
        seat = member.ask("enter", direction="none", **terms)["circuit"]
        self.assertEqual(member.ask("name", circuit=seat, to=1)["code"], "bad_request")
        self.assertEqual(host.ask("name", circuit=call, to=2, direction=1)["code"], "bad_request")
        host.ask("name", circuit=call, to=2, direction="both")
        self.assertEqual(host.expect("member_admitted", "member_refused")["type"],
                         "member_admitted")
        host.ask("send", b"down", circuit=call)
        member.ask("send", b"up", circuit=seat)
        self.assertEqual(member.expect("delivered")["layers"], [b"down"])
        self.assertEqual(host.expect("delivered")["layers"], [b"up"])

    def test_the_example_makes_its_call(self):
        self.start(PAIR, "--fast")
        done = subprocess.run([sys.executable, ROOT / "examples" / "call.py", self.socket_of(1),
                               self.socket_of(2)], capture_output=True, text=True, timeout=120)
        self.assertEqual(done.stdout, "node 1 says: hello, in full\n", done.stderr)

    def test_each_packet_reaches_only_the_apps_that_asked_for_it(self):
        sender, listener = self.start_pair(PAIR, "--fast")
        member, quitter = self.app(2), self.app(2)
        listener.ask("listen", port=5)
        member.ask("join", group=5)
        quitter.ask("join", group=5)
        quitter.ask("leave", group=5)

        sender.ask("datagram", b"unwanted", to=2, port=6)
        sender.ask("datagram", bytes(1498), to=2, port=5)
        packet = listener.expect("delivered")
        self.assertEqual((packet["service"], packet["from"], packet["layers"]),
                         ("datagram", 1, [bytes(1498)]))

        def multicast_arrives():
            sender.ask("multicast", b"all", group=5)
            member.ask("status")
            return any(header["type"] == "delivered" for header in member.unread)

        self.wait_for(multicast_arrives)
        self.assertEqual(member.expect("delivered")["layers"], [b"all"])
        for app in listener, quitter:
            app.ask("status")
            self.assertNotIn("delivered", [header["type"] for header in app.unread])

    def test_status_shows_a_circuit_until_its_app_vanishes(self):
        caller, _ = self.start_pair()
        other = self.app(1)
        circuit = self.call(caller)
        self.assertEqual(other.ask("close", circuit=circuit)["code"], "no_circuit")
        self.assertEqual(caller.ask("send", bytes(21), circuit=circuit)["code"], "too_big")

        def holds_slots():
            caller.ask("send", b"base", circuit=circuit)
            return other.ask("status")["slots"]["held"]

        self.assertEqual(self.wait_for(holds_slots)[0]["stream"], circuit)
        status = json.loads(self.status("--node", 1, "--json"))
        self.assertEqual(status["socket"], self.socket_of(1))
        self.assertEqual([(entry["stream"], entry["path"]) for entry in status["circuits"]],
                         [(circuit, [1, 2])])
        self.assertGreater(status["counters"]["bursts_sent"], 0)
        self.assertRegex(self.status("--node", 2), r"quality_out\n +1 +up +1[45] +1[45]\n")
        caller.socket.close()
        self.wait_for(lambda: not other.ask("status")["circuits"])

    def test_an_app_that_stops_reading_lapses_while_the_node_serves_others(self):
        other, _ = self.start_pair(PAIR, "--fast")
        slow = self.app(1, rcvhwm=1)
        self.call(slow)
        slow.ask("listen", port=9)
        for _ in range(15):
            for _ in range(100):
                other.post("datagram", bytes(1400), to=1, port=9)
            for _ in range(100):
                other.expect("ok")
        self.wait_for(lambda: not other.ask("status")["circuits"])
        self.assertGreater(slow.expect("lapsed")["missed"], 0)

    def test_a_follower_learns_of_a_lost_link_and_a_caller_of_its_refusal(self):
        self.start("channel: {links: [{between: [1, 2], snr: 25dB}]}\n"
                   "nodes: [{id: 1}, {id: 2, power_on: 2s, power_off: 4s}]\n", "--fast")
        app = self.app(1)
        app.ask("follow")
        while (event := app.expect("link"))["state"] != "down":
            self.assertEqual(event["neighbour"], 2)
        sent = app.ask("datagram", b"lost", to=2, port=1)
        circuit = app.ask("open", to=2, port=1, rate=1, bytes=1)["circuit"]
        refusal = app.expect("refused")
        self.assertEqual((refusal["circuit"], refusal["reason"]), (circuit, "no_route"))
        drop = app.expect("drop")
        self.assertEqual((drop["stream"], drop["reason"]), (sent["stream"], "no_route"))
        self.assertEqual(app.ask("status")["drops"]["no_route"], 1)
        self.assertEqual(self.app(2).ask("datagram", b"", to=1, port=1)["code"], "off")

    def test_a_bad_message_gets_an_error_that_names_the_fault(self):
        self.start("nodes: 1\n", "--pipes", self.folder / "pipes")
        app = self.app(1, kind=zmq.REQ)
        for frames, code, words in [
            ([b"\xff"], "bad_request", "JSON object"),
            ([b'{"version": 2, "type": "status"}'], "bad_version", '"version": 1'),
            ([b'{"version": 1, "type": "dance"}'], "bad_request", "dance"),
            ([b'{"version": 1, "type": "status", "\xc3\xa9": 1}'], "bad_request", "no key"),
            ([b'{"version": 1, "type": "status"}', b"x"], "bad_request", "no frame"),
            ([b'{"version": 1, "type": "send"}', b"", b"", b""], "bad_request", "one or two"),
        ]:
            with self.subTest(frames):
                app.socket.send_multipart(frames)
                error = app.expect("error")
                self.assertEqual(error["code"], code)
                self.assertIn(words, error["message"])
        error = self.app(1).ask("join", group=1.5, id=["mine"])
        self.assertEqual(error["id"], ["mine"])
        self.assertIn('"group" must be a whole number', error["message"])
        self.assertIn("Neighbours: none", self.status("--node", 1, "--pipes", "pipes"))

    def test_status_says_why_it_has_nothing_to_show(self):
        self.write("mesh.yaml", PAIR)

        def complaint(status, *options):
            return self.softhop("status", "mesh.yaml", *options, status=status).stderr

        self.assertIn("not running", complaint(1, "--node", 1))
        self.assertIn("no node 3", complaint(2, "--node", 3))
        self.assertIn("--node ID", complaint(2))
        self.start(PAIR, "--node", "1")
        self.wait_for(lambda: "does not answer" in complaint(1, "--node", 1))
