"""Nodes on the air through SoapySDR, on the stand-in for a USRP. No other module is loaded."""

import json
import os
import signal
import subprocess
from pathlib import Path

import family
from program import FLOWGRAPHS, SOFTHOP, ProgramTest
from test_apps import App
from wireshark import bursts

BUILD = Path(SOFTHOP).parent
USRP = FLOWGRAPHS / "usrp.yaml"
TUNED = ["radio.frequency=915MHz"]


def as_options(assignments):
    return [word for assignment in assignments for word in ("--set", assignment)]


class OnAirTest(ProgramTest):
    def setUp(self):
        super().setUp()
        self.pipes = self.folder / "tmp"
        self.pipes.mkdir()
        self.environment = dict(os.environ, TMPDIR=str(self.pipes), SOAPY_SDR_ROOT=str(self.pipes),
                                SOAPY_SDR_PLUGIN_PATH=str(BUILD / "libstandin_usrp.so"))

    def softhop(self, *arguments, **options):
        return super().softhop(*arguments, env=self.environment, **options)

    def start(self, *command):
        process = subprocess.Popen(list(map(str, command)), cwd=self.folder, env=self.environment,
                                   stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
        self.addCleanup(process.communicate)
        self.addCleanup(process.kill)
        return process

    def alone(self, faults, *more, radio=", frequency: 915MHz", node=""):
        """The arguments of `up` for one node, whose radio hears only noise."""
        path = self.write("alone.yaml", f"""version: 1
radio: {{profile: usrp{radio}}}
nodes: [{{id: 1, device: "driver=standin,log=log,{faults}"{node}}}, {{id: 2}}]
flows: [{{from: 1, to: 2, service: datagram, rate: 10, bytes: 20, start: 0.4s, stop: 1.4s}}]
""")
        return ["up", path, "--node", 1, *as_options(more)]

    def log(self):
        path = self.folder / "log"
        return path.read_text() if path.exists() else ""

    def assert_left_nothing(self):
        self.assertNotIn("fault", self.log())
        self.assertTrue(self.log().endswith("released\n"))
        self.assertEqual(list(self.pipes.iterdir()), [])

    def test_three_nodes_form_a_network_and_relay_a_call(self):
        changes = TUNED + ["duration=3.5s", "flows.0.start=2s", "flows.0.stop=3.2s",
                           "nodes.0.ppm=2", "nodes.2.ppm=-2"]
        changes += [f"nodes.{i}.device=driver=standin,log=log,air=air,node={i + 1}"
                    for i in range(3)]
        server = self.start(BUILD / "standin_air", USRP, "air", *changes)
        self.assertEqual(server.stdout.readline(), "ready\n")
        result = self.result("up", USRP, *as_options(changes), "--out=out",
                             "--capture=pcap,topology")
        self.assertEqual([node["neighbours"] for node in result["nodes"]], [[2], [1, 3], [2]])
        self.assertEqual(result["flows"][0]["sent"], 60)
        self.assertGreaterEqual(result["flows"][0]["delivered"], 57)
        self.assertEqual(result["counters"]["late_bursts"], 0)
        self.assertEqual(len(result["links"]), 4)  # so none heard itself
        for link in result["links"]:
            self.assertAlmostEqual(link["snr_db"], 20, delta=1.5)
        self.assert_captured(result)
        self.assert_left_nothing()

    def assert_captured(self, result):
        found = bursts(self.folder / "out/bursts.pcap", "softhop.sender", "softhop.verdict")
        self.assertFalse(any(burst["faults"] for burst in found))
        self.assertEqual(sum(not burst["verdict"] for burst in found),
                         result["counters"]["bursts_sent"])
        heard = [burst for burst in found if burst["verdict"] and burst["sender"] != ["65534"]]
        self.assertEqual(len(heard), sum(link["bursts_heard"] for link in result["links"]))
        graph = json.loads((self.folder / "out/topology.json").read_text())
        self.assertEqual(sorted(link["properties"]["snr_db"] for link in graph["links"]),
                         sorted(link["snr_db"] for link in result["links"]))

    def test_one_node_reports_only_what_it_can_know(self):
        result = self.result(*self.alone("overflow=200", "duration=1.5s", node=", pps: true"),
                             "--out", "out")
        self.assertEqual(result, json.loads((self.folder / "out/result.json").read_text()))
        self.assertEqual([node["id"] for node in result["nodes"]], [1])
        self.assertEqual(result["flows"], [{"from": 1, "to": 2, "service": "datagram",
                                            "sent": 10, "delivered": None}])
        self.assertEqual((result["duration_s"], result["counters"]["overflows"]), (1.5, 1))
        self.assertFalse({"handoffs", "timing", "packets"} & set(result))
        self.assert_left_nothing()

    def test_there_is_no_live_view_of_what_cannot_be_known(self):
        done = self.softhop(*self.alone("overflow=200", "duration=1s"), "--http", 0, status=2)
        self.assertIn("softhop status", done.stderr)
        self.assertEqual(os.listdir(self.pipes), [])

    def test_late_bursts_are_counted_and_never_fatal(self):
        done = self.softhop(*self.alone("latency=20", "duration=1.5s"))
        self.assertRegex(done.stdout, r"on the air(.|\n)*late_bursts [1-9]")
        self.assertIn("raise the lead", done.stderr)
        self.assertNotIn("burst", self.log())

    def test_an_interrupt_leaves_the_transmitter_off(self):
        up = self.start(SOFTHOP, *self.alone("paced=1"))
        family.wait_until(lambda: "burst" in self.log())
        up.send_signal(signal.SIGINT)
        self.assertEqual(up.wait(60), 0)
        self.assert_left_nothing()

    def test_a_killed_radio_s_time_goes_on_from_where_it_was(self):
        """Each process lives for 0.6 s of samples, so 1.5 s takes three."""
        result = self.result(*self.alone("kill=600", "duration=1.5s"))
        self.assertEqual((result["duration_s"], result["counters"]["restarts"]), (1.5, 2))
        self.assertEqual((result["flows"][0]["sent"], result["counters"]["late_bursts"]), (10, 0))
        self.assert_left_nothing()

    def assert_carries(self, address, text):
        sender, listener = (App(address.replace("app-ID", f"app-{node}")) for node in (1, 2))
        with sender.socket, listener.socket:
            def arrives():
                sender.ask("datagram", text, to=2, port=5)
                listener.ask("listen", port=5)
                return any(header["layers"] == [text] for header in listener.unread)

            family.wait_until(arrives, pause=0.1)

    def test_apps_reach_each_other_again_after_each_kind_of_kill(self):
        path = self.write("pair.yaml", json.dumps({
            "radio": {"profile": "usrp", "frequency": "915MHz"},
            "channel": {"links": [{"between": [1, 2], "snr": 20}]},
            "nodes": [{"id": node, "device": f"driver=standin,log=log,air=air,node={node}"}
                      for node in (1, 2)]}))
        server = self.start(BUILD / "standin_air", path, "air")
        self.assertEqual(server.stdout.readline(), "ready\n")
        up = self.start(SOFTHOP, "up", path, "--json")
        address = up.stderr.readline().split()[-1]
        self.assert_carries(address, b"at first")
        for words in ("radio --node 2", "net --node 2"):
            family.kill(up, words)
            self.assert_carries(address, words.encode())
        up.terminate()
        out, errors = up.communicate(timeout=60)
        self.assertEqual((up.returncode, json.loads(out)["counters"]["restarts"]), (0, 2), errors)
        self.assert_left_nothing()

    def test_a_node_that_finishes_does_not_end_one_that_is_slow_to_open(self):
        more = "nodes.1.device=driver=standin,opening=1000"
        result = self.result(*self.alone("")[:2], *as_options([more, "duration=0.1s"]))
        self.assertEqual((result["duration_s"], len(result["nodes"])), (0.1, 2))

    def test_a_missing_or_unplugged_device_ends_the_run_with_the_reason(self):
        self.assertIn("plugged in", self.softhop(*self.alone("missing=1"), status=1).stderr)
        self.assertIn("cable", self.softhop(*self.alone("unplug=300"), status=1).stderr)
        self.assert_left_nothing()

    def test_nothing_is_opened_without_a_frequency_a_driver_or_a_device_for_each(self):
        for reason, arguments in [
                ("radio.frequency", lambda: self.alone("", radio="")),
                ("must name its driver", lambda: self.alone("", "nodes.0.device=serial=ABC")),
                ("node 2 has none", lambda: self.alone("")[:2])]:
            self.assertIn(reason, self.softhop(*arguments(), status=2).stderr)
        self.assertEqual(self.log(), "")

    def test_gains_are_set_by_name_and_read_back(self):
        done = self.softhop(*self.alone("", "duration=0.1s", "radio.rx_gain={PGA: 80dB}"))
        self.assertIn("node 1: the radio altered its receive gain PGA from 80 to 76", done.stderr)

    def test_a_soft_handoff_loses_nothing_with_a_lead_of_over_half_a_frame(self):
        result = self.result("run", FLOWGRAPHS / "soft-handoff.yaml",
                             *as_options(["radio.profile=usrp", "channel.model=frame"]))
        self.assertEqual([(one["cause"], one["lost"]) for one in result["handoffs"]], [("soft", 0)])
        self.assertEqual(result["flows"][0]["path"], [1, 2, 3, 4, 5])
