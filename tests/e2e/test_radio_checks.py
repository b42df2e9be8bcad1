"""`ber-send`, `ber-receive` and `doctor`, on the stand-in for a USRP."""

import json
import math
import os
import subprocess
import time
from pathlib import Path

from program import SOFTHOP, ProgramTest

BUILD = Path(SOFTHOP).parent
BAND = ("--frequency", "915MHz")


class StandInTest(ProgramTest):
    def setUp(self):
        super().setUp()
        self.environment = {**os.environ, "SOAPY_SDR_ROOT": str(self.folder),
                            "SOAPY_SDR_PLUGIN_PATH": str(BUILD / "libstandin_usrp.so")}
        self.log = self.write("radio.log", "")

    def softhop(self, *arguments, **options):
        return super().softhop(*arguments, env=self.environment, **options)

    def start(self, *command):
        process = subprocess.Popen(list(map(str, command)), cwd=self.folder, env=self.environment,
                                   stdout=subprocess.PIPE, text=True)
        self.addCleanup(process.communicate)
        self.addCleanup(process.kill)
        return process


class ErrorRateTest(StandInTest):
    def measure(self, snr, *sending, receiving=("--json",), faults=""):
        """The receiver's lines. The sender's crystal is 2 ppm fast."""
        self.write("air.yaml", f"""
            radio: {{profile: usrp, frequency: 915MHz}}
            channel: {{links: [{{between: [1, 2], snr: {snr}}}]}}
            nodes: [{{id: 1, ppm: 2}}, {{id: 2}}]""")
        server = self.start(BUILD / "standin_air", "air.yaml", "air")
        while not (self.folder / "air").exists():
            self.assertIsNone(server.poll())
            time.sleep(0.01)
        line = "--device=driver=standin,air=air,node="
        sender = self.start(SOFTHOP, "ber-send", "air.yaml", f"{line}1", *sending)
        lines = self.softhop("ber-receive", *BAND, f"{line}2,log=radio.log{faults}",
                             *receiving).stdout.splitlines()
        self.assertIn("0 late, 0 underflows", sender.stdout.read())
        self.assertNotIn("burst", self.log.read_text().split("\n"))
        return [json.loads(line) for line in lines] if "--json" in receiving else lines

    def test_uncoded_qpsk_agrees_with_theory_each_second_and_in_all(self):
        *seconds, summary = self.measure("7dB", "--mode", "qpsk", "--count", 300)
        theory = math.erfc(math.sqrt(10 ** 0.7 / 2)) / 2
        self.assertEqual((summary["packets"], summary["missed"], len(seconds)), (300, 0, 1))
        for line in (*seconds, summary):
            self.assertAlmostEqual(line["ber"] / theory, 1.05, delta=0.15)
            self.assertAlmostEqual(line["snr_db"], 7, delta=0.4)
            self.assertAlmostEqual(line["cfo_hz"], 2 * 915, delta=30)

    def test_a_failed_extra_layer_counts_beside_a_sound_base(self):
        summary = self.measure("6dB", "--mode", "layered", "--bytes", 64, "--count", 50)[-1]
        self.assertEqual((summary["per"], summary["ber"]), (0, 0))
        self.assertGreater(summary["extra_per"], 0.9)
        self.assertGreater(summary["extra_ber"], 0.05)

    def test_a_link_that_dies_half_way_loses_half(self):
        summary = self.measure("[[0.31s, 20dB], [0.31s, -50dB]]", "--mode", "qpsk", "--duration",
                               "0.4s")[-1]
        self.assertEqual((summary["packets"], summary["heard_ber"]), (100, 0))
        self.assertAlmostEqual(summary["missed"], 50, delta=3)
        self.assertAlmostEqual(summary["ber"], summary["missed"] / 200)

    def test_the_table_owns_up_to_an_overflow(self):
        lines = self.measure("20dB", "--mode", "qpsk", "--count", 280, receiving=(),
                             faults=",overflow=300,gap=20")
        self.assertEqual(lines[0].split()[:3], ["time_s", "packets", "missed"])
        self.assertRegex(lines[3], "280 packets, [56] missed; . other bursts, 1 overflows")

    def test_silence_is_a_failure_and_not_a_clean_link(self):
        done = self.softhop("ber-receive", "--device", "driver=standin", *BAND, "--duration", 0.1,
                            status=1)
        self.assertIn("no burst of a test", done.stderr)

    def test_nothing_is_opened_to_transmit_without_a_frequency(self):
        for command in (("ber-send", "--mode", "qpsk"), ("doctor", "--transmit")):
            done = self.softhop(*command, "--device", "driver=standin,log=radio.log", status=2)
            self.assertIn("--frequency", done.stderr)
        self.assertEqual(self.log.read_text(), "")


class DoctorTest(StandInTest):
    def checks(self, *arguments):
        """By name. A slow build may fail the host's checks, so the status only has to agree."""
        doctor = self.start(SOFTHOP, "doctor", "--json", *arguments)
        report = json.loads(doctor.stdout.read())
        self.assertEqual(doctor.wait(), 0 if report["ok"] else 1)
        return {check["name"]: check for check in report["checks"]}

    def radio(self, traits, *arguments):
        return self.checks("--device", f"driver=standin,log=radio.log,{traits}", *arguments)

    def test_with_no_device_it_checks_the_host(self):
        checks = self.checks()
        self.assertEqual(list(checks), ["modem", "governor", "usb", "priority", "tun", "device"])
        self.assertEqual(checks["device"]["verdict"], "skipped")

    def test_a_sound_radio_passes_and_is_not_keyed_unasked(self):
        checks = self.radio("latency=1", *BAND)
        for name in ("device", "rate", "read_back", "time_stamps", "overflows"):
            self.assertEqual(checks[name]["verdict"], "ok", checks[name])
        self.assertEqual(checks["lead"]["verdict"], "skipped")
        self.assertNotIn("burst", self.log.read_text().split("\n"))

    def test_the_least_lead_is_the_next_step_above_the_latency_and_a_2_ms_block(self):
        for latency, least, verdict in ((1, 4, "ok"), (5, 9, "ok"), (13, 18, "failed")):
            checks = self.radio(f"latency={latency}", *BAND, "--transmit")
            self.assertNotIn("driver", checks)
            lead = checks["lead"]
            self.assertIn(f"on time from {least} ms", lead["found"])
            self.assertEqual(lead["verdict"], verdict)

    def test_each_fault_is_found(self):
        for trait, name, verdict in (("overflow=300", "overflows", "failed"),
                                     ("master_clock=25e6", "read_back", "warning"),
                                     ("unplug=300", "streaming", "failed"),
                                     ("missing=1", "device", "failed")):
            self.assertEqual(self.radio(trait)[name]["verdict"], verdict, trait)

    def test_a_flowgraph_names_the_radio_by_its_node(self):
        nodes = self.write("two.yaml", """nodes: [{id: 1, device: "driver=standin,missing=1"},
                                                  {id: 2, device: "driver=standin"}, 3]""")
        self.assertEqual(self.checks(nodes, "--node", 2)["device"]["verdict"], "ok")
        self.assertIn("--node", self.softhop("doctor", nodes, status=2).stderr)
        self.assertIn("no node 3", self.softhop("doctor", nodes, "--node", 3, status=2).stderr)

    def test_a_missing_driver_is_named(self):
        done = self.softhop("doctor", "--device", "driver=absent", status=1)
        self.assertRegex(done.stdout, "failed +device .*absent")
