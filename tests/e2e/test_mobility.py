"""Real movement and topology files, against positions worked out here by other means."""

import gzip
import json
import math
import re
from datetime import datetime
from xml.etree import ElementTree

import numpy as np
from program import FLOWGRAPHS, ProgramTest


def ns2_positions(path, end):
    text = path.read_text()
    at = {}
    for node, axis, value in re.findall(r"^\$node_\((\d+)\) set ([XY])_ (\S+)", text, re.M):
        at[int(node)] = at.get(int(node), 0) + float(value) * (1 if axis == "X" else 1j)
    moves = re.findall(r'^\$ns_ at (\S+) "\$node_\((\d+)\) setdest (\S+) (\S+) (\S+)"', text, re.M)
    moves = sorted((tuple(map(float, move)) for move in moves), key=lambda move: move[0])
    for node in at:
        own = [move for move in moves if move[1] == node and move[0] < end]
        for (start, _, x, y, speed), stop in zip(own, [move[0] for move in own[1:]] + [end]):
            way = complex(x, y) - at[node]
            at[node] += way * min(1, speed * (stop - start) / abs(way)) if way else 0
    return {node: (place.real, place.imag) for node, place in at.items()}


def interpolate(tracks, end):
    return {node: (np.interp(end, t, x), np.interp(end, t, y))
            for node, (t, x, y) in enumerate(tracks)}


def bonnmotion_positions(path, end):
    lines = path.read_text().splitlines()
    return interpolate([np.array(line.split(), float).reshape(-1, 3).T for line in lines], end)


def gpx_positions(path, end):
    """From the ellipsoid's radii of curvature at mid-latitude, and the meridians' convergence."""
    points = ElementTree.parse(path).findall(".//{*}trkpt")
    t = np.array([datetime.fromisoformat(p.findtext("{*}time")).timestamp() for p in points])
    lat, lon = (np.radians([float(p.get(key)) for p in points]) for key in ("lat", "lon"))
    middle, e2 = (lat + lat[0]) / 2, 0.00669437999014
    normal = 6378137 / np.sqrt(1 - e2 * np.sin(middle) ** 2)
    east = normal * np.cos(middle) * (lon - lon[0])
    north = normal * (1 - e2) / (1 - e2 * np.sin(middle) ** 2) * (lat - lat[0])
    place = (east + 1j * north) * np.exp(0.5j * (lon - lon[0]) * np.sin(middle))
    return interpolate([(t - t[0], place.real, place.imag)], end)


class UsersFiles(ProgramTest):
    def positions(self, path, end, count):
        """The radios stay off until the last moment, which keeps long traces quick."""
        nodes = [{"id": node, "power_on": end - 0.1} for node in range(count)]
        flowgraph = {"duration": end, "mobility": {"file": str(path)}, "nodes": nodes,
                     "channel": {"model": "frame", "range": 100}}
        result = self.result("run", self.write("moving.yaml", json.dumps(flowgraph)))
        return {node["id"]: node["position"] for node in result["nodes"]}

    def check_positions(self, path, calculate, *ends):
        for end in ends:
            expected = calculate(path, end)
            found = self.positions(path, end, len(expected))
            self.assertEqual(found.keys(), expected.keys())
            for node, place in expected.items():
                self.assertLess(math.dist(found[node], place), 0.002, (end, node))

    def test_the_example_trace(self):
        self.check_positions(FLOWGRAPHS / "mobile-50.ns_movements", ns2_positions, 0.5, 40)

    def test_a_setdest_scenario(self):
        path = self.public_file("cmu-scen-670x670-50-600-20-0")
        self.check_positions(path, ns2_positions, 1, 640)

    def test_a_trace_grouped_by_node(self):
        path = self.public_file("ns3-default.ns_movements")
        self.check_positions(path, ns2_positions, 1, 33, 101)

    def test_a_bonnmotion_scenario(self):
        path = self.public_file("inet-bonnmotion_scenario.movements")
        self.check_positions(path, bonnmotion_positions, 1, 30, 120)

    def test_a_recorded_drive(self):
        path = self.public_file("around-visnjan-with-car.gpx")
        self.check_positions(path, gpx_positions, 20, 200, 600)

    def test_a_community_mesh(self):
        path = self.public_file("ninux-roma-netjson.json")
        graph = json.loads(path.read_text())
        ids = [node["id"] for node in graph["nodes"]]
        costs = {frozenset(ids.index(link[end]) for end in ("source", "target")): link["cost"]
                 for link in graph["links"]}
        flowgraph = {"duration": 3, "channel": {"model": "frame", "topology": str(path)}}
        nodes = self.result("run", self.write("mesh.yaml", json.dumps(flowgraph)))["nodes"]
        self.assertEqual([node["id"] for node in nodes], list(range(len(ids))))
        heard = {frozenset((node["id"], other)) for node in nodes for other in node["neighbours"]}
        self.assertLessEqual({pair for pair, cost in costs.items() if cost <= 10}, heard)
        self.assertLessEqual(heard, {pair for pair, cost in costs.items() if cost < 4096})

    def test_a_trace_reads_the_same_however_it_was_saved(self):
        text = "# café\n$node_(0) set X_ 3\n$node_(0) set Y_ -4"
        for saved in (text.encode("utf-8-sig"), text.encode("cp1252"), gzip.compress(text.encode()),
                      text.replace("\n", "\r\n").encode("utf-16")):
            (self.folder / "trace").write_bytes(saved)
            self.assertEqual(self.positions("trace", 0.2, 1), {0: [3, -4]})

    def test_a_packed_trace_that_is_cut_short_is_refused(self):
        (self.folder / "trace").write_bytes(gzip.compress(b"0 1 2\n" * 50)[:-9])
        done = self.softhop("check", self.write("f.yaml", "mobility: {file: trace}"), status=2)
        self.assertIn("cut short", done.stderr)
