"""report.html in a real browser."""

import base64
import cmath
import io
import json
import math
import os
import re
import shutil
import struct
import wave

from family import wait_until
from pages import AWKWARD_NAME, PageTest

# A call on 1-2-4 that must move to 1-3-4, in a few seconds.
DIAMOND = """
duration: 5s
channel:
  links:
    - {between: [1, 2], snr: 20dB}
    - {between: [2, 4], snr: 20dB}
    - {between: [1, 3], snr: 20dB}
    - {between: [3, 4], snr: 20dB}
nodes: [{id: 1}, {id: 2, power_off: 3.5s}, {id: 3, power_on: 2s}, {id: 4}]
flows:
  - {from: 1, to: 4, start: 1.5s, stop: 5s, %s}
"""
CALL = DIAMOND % "rate: 50, bytes: 46, extra_bytes: 24"

DIP = """
duration: 3s
channel: {links: [{between: [1, 2], snr: [[2s, 20dB], [2.2s, 7dB]]}]}
radio: {adapt: false}
nodes: 2
flows: [{from: 1, to: 2, rate: 50, bytes: 46, extra_bytes: 24, start: 1s, stop: 3s}]
"""

# A row of still nodes, and one that drives beside it at 10 m/s.
ROW = """
duration: 12s
channel: {model: frame, path_loss: disc, range: 250m, edge_snr: 20dB}
network: {clustering: lowest-id}
nodes:
  - {id: 1, at: [0, 0]}
  - {id: 2, at: [200, 0]}
  - {id: 3, at: [400, 0]}
  - {id: 4, at: [600, 0]}
  - {id: 5, path: [[0s, 540, 100], [12s, 660, 100]]}
flows: [{from: 1, to: 4, service: datagram, rate: 4, bytes: 64, start: 5s, stop: 12s}]
"""


class ReportTest(PageTest):
    def browse(self, flowgraph, *options):
        """Runs the flowgraph, and opens its report alone in a folder."""
        self.softhop("run", flowgraph, "--out", "out", *options, errors="replace")
        report = shutil.move(self.folder / "out/report.html", self.folder / "report.html")
        self.page.open(report.as_uri())
        self.assert_silent()
        return json.loads((self.folder / "out/result.json").read_text())

    def still(self):
        """What the map is drawn from."""
        return self.page.run("""{
          const still = readStill(player.film, slider.valueAsNumber);
          ({...still, nodes: Object.fromEntries(still.nodes)});
        }""")

    def write_tone(self, name):
        with wave.open(str(self.folder / name), "wb") as sound:
            sound.setparams((1, 2, 16000, 0, "NONE", ""))
            sound.writeframes(b"".join(struct.pack("<h", int(8000 * math.sin(i / 5)))
                                       for i in range(16000)))

    def test_a_call_shows_the_figures_of_its_result_and_its_names_as_text(self):
        tone = AWKWARD_NAME + ".wav"
        self.write_tone(tone)
        name = AWKWARD_NAME + os.fsdecode(b"caf\xe9.yaml")
        result = self.browse(self.write(name, DIAMOND % f"service: voice, wav: {json.dumps(tone)}"))
        flow, (handoff,) = result["flows"][0], result["handoffs"]

        self.assert_headlines(result)
        self.assertIn("1 → 3 → 4", self.page.text("handoffs"))
        for cause, count in result["drops"].items():
            self.assertEqual(f"{cause}{count}" in self.page.text("drops"), count > 0)
        widths = self.page.run("[...document.querySelectorAll('canvas')].map(each => each.width)")
        self.assertEqual([width > 250 for width in widths], [True] * 9)
        delays = {point["y"]: point["x"] for point in self.page.points("delays")}
        self.assertEqual({"p50": delays[50], "p95": delays[95], "max": delays[100]},
                         flow["delay_ms"])
        self.assertEqual(self.page.points("latencies")[-1], {"x": handoff["latency_ms"], "y": 100})

        sources = self.page.run("[...document.querySelectorAll('audio')].map(each => each.src)")
        sent, received = (base64.b64decode(source.split(",")[1]) for source in sources)
        self.assertEqual(wave.open(io.BytesIO(sent)).getnframes(), 320 * flow["sent"])
        self.assertEqual(received, (self.folder / "out/flow-0-received.wav").read_bytes())

        self.assertEqual(self.page.text("name"), AWKWARD_NAME + "caf\ufffd.yaml")
        self.assertIn(tone, self.page.text("calls"))

    def test_the_slider_and_the_messages_follow_a_call_to_its_new_path(self):
        result = self.browse(self.write("call.yaml", CALL), "--set", "channel.model=frame")
        self.page.slide_to(30)
        self.assertEqual(self.page.text("time"), "3.0 s")
        self.assertEqual([(hop["from"], hop["to"]) for hop in self.still()["hops"]],
                         [(1, 2), (2, 4)])

        self.page.press("slider", "End")
        self.assertIn("3 nodes on", self.page.text("map-summary"))
        self.assertEqual([(hop["from"], hop["to"]) for hop in self.still()["hops"]],
                         [(1, 3), (3, 4)])
        cells = {(int(cell["y"]), int(cell["x"][0])) for cell in self.page.points("slots")}
        held = {(node["id"], slot["slot"]) for node in result["nodes"] for slot in node["slots"]}
        self.assertEqual(len(held), 2)
        self.assertLessEqual(held, cells)
        for node, slot in held:
            self.assertEqual(self.still()["nodes"][str(node)]["sent"][1] >> slot & 1, 1)

        self.page.click_point("map", 0)
        wait_until(lambda: "node 1 and its neighbours" in self.page.text("slots-summary"))

        self.assertRegex(self.page.text("messages"),
                         r"repair begins, at 1.*(request|brief), 1 → 3[\d.]+ ms[\d.]+ ms"
                         r".*accept, 3 → 1[\d.]+ ms[\d.]+ ms")
        [rejoined] = re.findall(r"new path, at 4([\d.]+) ms", self.page.text("messages"))
        self.assertAlmostEqual(float(rejoined), result["handoffs"][0]["latency_ms"], delta=0.1)
        self.assert_silent()

    def test_the_map_shows_movement_and_the_network_of_the_result(self):
        result = self.browse(self.write("row.yaml", ROW))
        self.page.press("slider", "Home")
        self.assertEqual(self.page.points("map")[4], {"x": 540, "y": 100})
        self.page.slide_to(60)
        self.page.press("slider", "ArrowRight")
        self.assertEqual(self.page.points("map")[4], {"x": 601, "y": 100})
        across, up = self.page.run("""["x", "y"].map(name => Chart.getChart("map").scales[name])
          .map(scale => Math.abs(scale.getPixelForValue(100) - scale.getPixelForValue(0)))""")
        self.assertAlmostEqual(across / up, 1, delta=0.03)

        self.page.press("slider", "End")
        still, nodes = self.still(), result["nodes"]
        self.assertEqual({(link["from"], link["to"]) for link in still["links"]
                          if link["grade"] != "one_way"},
                         {(node["id"], other) for node in nodes for other in node["neighbours"]
                          if node["id"] < other})
        self.assertEqual([bool(node["black"]) for node in still["nodes"].values()],
                         [node["backbone"] for node in nodes])
        self.assertEqual({frozenset(members) for members in still["clusters"]},
                         {frozenset(node["id"] for node in nodes if node["head"] == each["head"])
                          for each in nodes})
        self.assertEqual(still["routes"], [{"flow": 0, "path": result["flows"][0]["path"]}])

        self.assertIn("no received symbols", self.page.text("constellation-note"))
        self.assertEqual([len(self.page.points("constellation", i)) for i in (0, 1)], [8, 0])
        self.assert_silent()

    def test_the_constellation_has_the_channel_s_noise_and_merges_in_a_dip(self):
        self.browse(self.write("dip.yaml", DIP))
        self.page.slide_to(19)
        self.assertIn("Both layers passed", self.page.text("constellation-note"))
        ideal, received = ([complex(point["x"], point["y"])
                            for point in self.page.points("constellation", i)] for i in (0, 1))
        self.assertEqual(sorted(round(math.degrees(cmath.phase(point))) for point in ideal),
                         [-150, -120, -60, -30, 30, 60, 120, 150])
        noise = sum(min(abs(symbol - point) for point in ideal) ** 2 for symbol in received) / 256
        self.assertAlmostEqual(-10 * math.log10(noise), 20, delta=1)

        self.page.slide_to(26)
        self.assertIn("The pairs have merged", self.page.text("constellation-note"))

    def test_a_run_with_nothing_to_show_says_so(self):
        for nodes in ("1", "[{id: 1, power_on: 1s}]"):
            self.browse(self.write("alone.yaml", f"duration: 200ms\nnodes: {nodes}\n"))
            self.assertEqual(self.page.text("delivered"), "–")
            self.assertIn("no flows", self.page.text("flows"))
