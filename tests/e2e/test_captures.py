"""--capture: the files, against the run's result and against theory."""
import csv
import json
import math
import resource
from collections import Counter

import numpy

from program import FLOWGRAPHS, ProgramTest
from wireshark import bursts

ALL = "pcap,packets,topology,samples:2"

CHAIN = """version: 1
duration: 2.5s
channel:
  links:
    - {between: [1, 2], snr: 20dB}
    - {between: [2, 3], snr: 14dB}
nodes: [1, {id: 2, power_on: 0.3s}, 3]
flows: [{from: 1, to: 3, rate: 50, bytes: 46, extra_bytes: 24, start: 1.5s, stop: 2.4s}]
"""

TROUBLE = """version: 1
duration: 50s
channel: {model: frame, path_loss: disc, range: 150m, edge_snr: 9dB, fading: rayleigh}
nodes: [1, 2, 3, 4, {id: 5, power_off: 20s}, 6, 7, 8]
mobility: {model: random-waypoint, area: 400m, speed: [10m/s, 20m/s], pause: 0s}
flows:
  - {from: 1, to: 2, rate: 25, bytes: 46, extra_bytes: 24, start: 5s}
  - {from: 5, to: 4, service: datagram, rate: 10, bytes: 200, start: 5s}
  - {from: 3, to: [6, 7], service: multicast, rate: 5, bytes: 20, start: 5s}
  - {from: 8, to: 6, size: 20kB, start: 5s}
"""


class CapturesTest(ProgramTest):
    def setUp(self):
        super().setUp()
        self.chain = self.write("chain.yaml", CHAIN)
        self.out = self.folder / "out"

    def capture(self, flowgraph, what, *more):
        return self.result("run", flowgraph, "--out", "out", "--capture", what, *more)

    def packets(self):
        with open(self.out / "packets.csv", newline="") as file:
            return list(csv.DictReader(file))

    def test_capturing_changes_no_result(self):
        self.assertEqual(self.capture(self.chain, ALL), self.result("run", self.chain))
        trouble = self.write("trouble.yaml", TROUBLE)
        self.assertEqual(self.capture(trouble, "pcap,packets,topology"),
                         self.result("run", trouble))

    def test_live_processes_capture_the_same_bytes(self):
        self.capture(self.chain, ALL)
        self.softhop("up", self.chain, "--fast", "--out", "live", "--capture", ALL)
        names = ["bursts.pcap", "node-2.sigmf-data", "node-2.sigmf-meta", "packets.csv",
                 "report.html", "result.json", "topology.json"]
        self.assertEqual(sorted(path.name for path in (self.folder / "live").iterdir()), names)
        for name in set(names) - {"report.html", "result.json"}:
            self.assertTrue((self.out / name).read_bytes() ==
                            (self.folder / "live" / name).read_bytes(), name)

    def test_the_rows_add_up_to_the_result(self):
        result = self.capture(self.write("trouble.yaml", TROUBLE), "packets")
        rows = self.packets()
        self.assertGreaterEqual(len({row["cause"] for row in rows}), 4)
        for number, flow in enumerate(result["flows"]):
            own = [row for row in rows if row["flow"] == str(number)]
            fates = Counter(row["fate"] for row in own)
            self.assertEqual([row["sequence"] for row in own], list(map(str, range(flow["sent"]))))
            self.assertEqual([fates[fate] for fate in ("delivered", "dropped", "in_flight")],
                             [flow[fate] for fate in ("delivered", "dropped", "in_flight")])
            self.assertEqual(Counter(row["cause"] for row in own if row["cause"]),
                             +Counter(flow["drops"]))
        for row in rows:
            if row["path"]:
                path = row["path"].split()
                self.assertEqual((path[0], path[-1]), (row["from"], row["node"]))
            if row["cause"] not in ("", "not_reached"):
                self.assertGreaterEqual(float(row["dropped_s"]), float(row["offered_s"]))
            if row["cause"] == "power_off":
                self.assertEqual(row["node"], "5")

    def test_the_rows_follow_a_handoff(self):
        self.capture(FLOWGRAPHS / "hard-break.yaml", "packets", "--set", "channel.model=frame")
        for number, row in enumerate(self.packets()):
            offered, delivered = float(row["offered_s"]), float(row["delivered_s"])
            self.assertAlmostEqual(offered, 3 + number / 50, 6)
            self.assertAlmostEqual(float(row["delay_ms"]), 1000 * (delivered - offered), 2)
            self.assertEqual(row["path"], "1 2 4" if delivered < 8 else "1 3 4")
            self.assertEqual((row["layers_offered"], row["layers_delivered"]), ("2", "2"))

    def test_bursts_lie_in_their_slots_at_the_levels_of_their_links(self):
        self.capture(self.chain, "pcap")
        found = bursts(self.out / "bursts.pcap", "frame.time_epoch", "softhop.slot",
                       "softhop.hello.slot", "softhop.sender", "softhop.at.node", "softhop.at.snr",
                       "softhop.at.channel_snr")
        times = [float(burst["frame.time_epoch"][0]) for burst in found]
        self.assertEqual(times, sorted(times))
        self.assertTrue(all(burst["hello.slot"] in ([], burst["slot"]) for burst in found))
        origins = [time - int(burst["slot"][0]) / 1000 for time, burst in zip(times, found)]
        self.assertLess(numpy.ptp(origins[-100:]), 100e-6)
        for sender, level in (("1", 20), ("3", 14)):
            own = [burst for burst in found if burst["sender"] == [sender]]
            heard = {(*burst["at.node"], float(*burst["at.channel_snr"])) for burst in own}
            self.assertEqual(heard, {("2", level)})
            measured = [float(snr) for burst in own for snr in burst["at.snr"]]
            self.assertAlmostEqual(numpy.median(measured), level, delta=1)

    def test_a_rival_is_named_exactly_when_hidden_nodes_overlap(self):
        star = ", ".join(f"{{between: [1, {leaf}], snr: 20dB}}" for leaf in range(2, 14))
        self.capture(self.chain, "pcap", "--set", "nodes=13", "--set", f"channel.links=[{star}]",
                     "--set", "channel.model=frame", "--set", "flows=[]")
        found = bursts(self.out / "bursts.pcap", "frame.time_epoch", "softhop.duration_us",
                       "softhop.sender", "softhop.at.rival", where="softhop.sender != 1")
        spans = [(start := float(*burst["frame.time_epoch"]),
                  start + int(*burst["duration_us"]) / 1e6, *burst["sender"]) for burst in found]
        for (start, end, sender), burst in zip(spans, found):
            rivals = {other for a, b, other in spans if other != sender and a < end and start < b}
            self.assertIn(*burst["at.rival"], rivals or {"65534"})
        self.assertGreater(sum(burst["at.rival"] != ["65534"] for burst in found), 5)

    def test_samples_hold_the_bursts_that_their_annotations_name(self):
        self.capture(self.chain, "samples:2")
        meta = json.loads((self.out / "node-2.sigmf-meta").read_text())
        samples = numpy.fromfile(self.out / "node-2.sigmf-data", "<c8")
        rate = meta["global"]["core:sample_rate"]
        self.assertAlmostEqual(len(samples) / rate, 2.5, 3)
        self.assertFalse(samples[:int(0.29 * rate)].any())
        starts = [note["core:sample_start"] for note in meta["annotations"]]
        self.assertEqual(starts, sorted(starts))
        self.assertEqual({note["core:label"].split()[-1] for note in meta["annotations"]}
                         & {"off", "sent", "heard"}, {"off", "sent", "heard"})
        heard = [note["core:sample_start"] for note in meta["annotations"]
                 if note["core:label"].split()[-1] in ("heard", "base_only", "damaged")]
        lines = self.softhop("rx", self.out / "node-2.sigmf-meta", "--json").stdout.splitlines()
        decoded = [report["sample"] for report in map(json.loads, lines) if "sample" in report]
        self.assertEqual(len(decoded), len(heard))
        self.assertLess(numpy.abs(numpy.subtract(decoded, heard)).max(), 2)

    def test_the_topology_reads_back(self):
        def levels(graph):
            places = [node["id"] for node in graph["nodes"]]
            return {(places.index(link["source"]), places.index(link["target"])):
                    link["properties"]["snr_db"] for link in graph["links"]}

        line = self.write("line.yaml", """version: 1
duration: 2s
channel:
  model: frame
  links:
    - {between: [4, 7], snr: 33dB}
    - {between: [7, 9], snr: [[0s, 20dB], [1s, 10dB]]}
    - {from: 9, to: 4, snr: 12dB}
nodes: [4, 7, 9]
""")
        self.capture(line, "topology")
        graph = json.loads((self.out / "topology.json").read_text())
        self.assertEqual(levels(graph), {(0, 1): 33, (1, 0): 33, (1, 2): 10, (2, 1): 10,
                                         (2, 0): 12, (0, 2): -200})
        for link in graph["links"]:
            snr = link["properties"]["snr_db"]
            self.assertAlmostEqual(25 - 15 * math.log10(link["cost"]), min(snr, 25), 2)
            self.assertEqual(link["properties"]["neighbours"],
                             "7" in (link["source"], link["target"]))
        (self.out / "topology.json").rename(self.folder / "graph.json")
        again = self.write("again.yaml", "version: 1\nduration: 1s\n"
                           "channel: {model: frame, topology: graph.json}\n")
        self.capture(again, "topology")
        read_back = json.loads((self.out / "topology.json").read_text())
        self.assertEqual(levels(read_back), levels(graph))
        graph["links"][0]["properties"]["snr_db"] = "loud"
        self.write("graph.json", json.dumps(graph))
        self.assertIn('links[0]: expected a number from -200 to 200 as "snr_db"',
                      self.softhop("run", again, status=2).stderr)

    def test_bad_requests_are_refused_before_anything_is_made(self):
        for words, complaint in [
                (["--capture", "pcap"], "add --out DIR"),
                (["--out=out", "--capture", "pcap,csv"], 'found "csv"'),
                (["--out=out", "--capture", ""], 'found ""'),
                (["--out=out", "--capture", "samples:two"], 'found "two"'),
                (["--out=out", "--capture", "samples:9"], "no node 9"),
                (["--out=out", "--capture", "samples:1,samples:2"], "of one node"),
                (["--out=out", "--capture", "samples:1", "--set", "channel.model=frame"],
                 "the frame channel has no samples")]:
            self.assertIn(complaint, self.softhop("run", self.chain, *words, status=2).stderr)
            self.assertFalse(self.out.exists())

    def test_a_full_disk_is_an_error_and_spares_the_other_files(self):
        short = ["--set", "duration=0.5s", "--set", "flows=[]", "--capture", ALL]
        for name in ("bursts.pcap", "packets.csv", "topology.json", "node-2.sigmf-meta",
                     "node-2.sigmf-data"):
            with self.subTest(name):
                out = self.folder / name
                out.mkdir()
                (out / name).symlink_to("/dev/full")
                done = self.softhop("run", self.chain, "--out", out, *short, status=1)
                self.assertIn("No space left on device", done.stderr)
                self.assertIn("Packets", done.stdout)
                self.assertEqual(len(list(out.iterdir())), 6 if "sigmf" in name else 7)

    def test_a_capture_that_breaks_off_leaves_the_earlier_file(self):
        def limit_files():
            resource.setrlimit(resource.RLIMIT_FSIZE, (4 << 20, 4 << 20))

        self.out.mkdir()
        earlier = self.write("out/node-2.sigmf-data", "earlier")
        for command in (["run"], ["up", "--fast"]):
            done = self.softhop(*command, self.chain, "--set", "duration=1s", "--set", "flows=[]",
                                "--out", "out", "--capture", "samples:2", status=1,
                                preexec_fn=limit_files)
            self.assertIn("node-2.sigmf-data: File too large", done.stderr)
            self.assertEqual(earlier.read_text(), "earlier")
            self.assertEqual(sorted(path.name for path in self.out.iterdir()),
                             ["node-2.sigmf-data", "report.html", "result.json"])
