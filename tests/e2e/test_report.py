"""report.html in a real browser."""

import base64
import io
import json
import math
import os
import shutil
import struct
import subprocess
import wave
from html.parser import HTMLParser

from program import ProgramTest

# A call on 1-2-4 that must move to 1-3-4, in a few seconds.
FLOWGRAPH = """
duration: 5s
channel:
  links:
    - {between: [1, 2], snr: 20dB}
    - {between: [2, 4], snr: 20dB}
    - {between: [1, 3], snr: 20dB}
    - {between: [3, 4], snr: 20dB}
nodes: [{id: 1}, {id: 2, power_off: 3.5s}, {id: 3, power_on: 2s}, {id: 4}]
flows:
  - {from: 1, to: 4, service: voice, start: 1.5s, stop: 4.5s, wav: %s}
"""


class Page(HTMLParser):
    """The page after its scripts have run: its elements, and the text of those with an id."""

    def __init__(self, html):
        super().__init__()
        self.elements, self.text, self.open = [], {}, []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.elements.append((tag, dict(attributes)))
        if tag != "meta":
            self.open.append(dict(attributes).get("id"))

    def handle_endtag(self, tag):
        self.open.pop()

    def handle_data(self, data):
        for name in self.open:
            self.text[name] = self.text.get(name, "") + data.replace("\xa0", " ")

    def all(self, wanted):
        return [attributes for tag, attributes in self.elements if tag == wanted]


class ReportTest(ProgramTest):
    def browse(self, flowgraph):
        """Runs the flowgraph, and opens its report alone in a folder, with a silent console."""
        browser = shutil.which("chromium")
        if not browser:
            self.skipTest("chromium is not installed")
        self.softhop("run", flowgraph, "--out", "out", errors="replace")
        report = shutil.move(self.folder / "out/report.html", self.folder / "report.html")
        flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
                 "--disable-background-networking", "--disable-component-update",
                 "--disable-sync", f"--user-data-dir={self.folder / 'profile'}",
                 "--enable-logging=stderr", "--dump-dom"]
        if os.geteuid() == 0:
            flags.append("--no-sandbox")
        done = subprocess.run([browser, *flags, report.as_uri()], capture_output=True,
                              encoding="utf-8", errors="replace", timeout=120, check=True)
        self.assertEqual([line for line in done.stderr.splitlines() if ":CONSOLE" in line], [])
        return Page(done.stdout), json.loads((self.folder / "out/result.json").read_text())

    def write_tone(self, name):
        with wave.open(str(self.folder / name), "wb") as sound:
            sound.setparams((1, 2, 16000, 0, "NONE", ""))
            sound.writeframes(b"".join(struct.pack("<h", int(8000 * math.sin(i / 5)))
                                       for i in range(16000)))

    def assert_shows(self, text, value):
        self.assertAlmostEqual(float(text.split()[0].rstrip("%")), value, delta=0.1)

    def test_a_call_shows_the_figures_of_its_result_and_its_names_as_text(self):
        tone = "<img src=x> \"it's\" &amp; {{data}}.wav"
        self.write_tone(tone)
        name = os.fsdecode(b"<!--<script>caf\xe9.yaml")
        page, result = self.browse(self.write(name, FLOWGRAPH % json.dumps(tone)))
        flow, (handoff,) = result["flows"][0], result["handoffs"]

        self.assert_shows(page.text["delivered"], 100 * flow["delivered"] / flow["sent"])
        self.assert_shows(page.text["latency"], handoff["latency_ms"])
        self.assert_shows(page.text["delay-p95"], flow["delay_ms"]["p95"])
        self.assert_shows(page.text["control"], 100 * result["control_airtime"])
        self.assertIn("1 → 3 → 4", page.text["handoffs"])
        for cause, count in result["drops"].items():
            self.assertEqual(f"{cause}{count}" in page.text["drops"], count > 0)
        self.assertEqual([int(chart["width"]) > 300 for chart in page.all("canvas")], [True] * 3)

        sent, received = (base64.b64decode(player["src"].split(",")[1])
                          for player in page.all("audio"))
        self.assertEqual(wave.open(io.BytesIO(sent)).getnframes(), 320 * flow["sent"])
        self.assertEqual(received, (self.folder / "out/flow-0-received.wav").read_bytes())

        self.assertEqual(page.text["name"], "<!--<script>caf\ufffd.yaml")
        self.assertIn(tone, page.text["calls"])
        self.assertEqual(page.all("img"), [])

    def test_a_run_with_nothing_to_show_says_so(self):
        page, _ = self.browse(self.write("alone.yaml", "duration: 200ms\nnodes: 1\n"))
        self.assertEqual(page.text["delivered"], "–")
        self.assertIn("no flows", page.text["flows"])
        for section in ("headlines", "handoffs", "drops", "links"):
            self.assertNotRegex(page.text[section], "NaN|null|undefined|Infinity")
