"""CPU time and memory of the frame channel at 100 and 1000 nodes, at one density."""

import json
import math
import os
import random
import subprocess
import tempfile
from pathlib import Path

from program import SOFTHOP

DURATION = 10
NEIGHBOURS = 12
RANGE = 250
FLOWS = 10
CHANNELS = {
    "disc": "path_loss: disc, edge_snr: 20dB",
    "power law": "path_loss: power, edge_snr: 4dB",
    "with fading": "path_loss: power, edge_snr: 4dB, fading: rayleigh",
}


def flowgraph(count, channel):
    """Nodes that walk about a square. Ten send datagrams, each to a node two ranges away."""
    draw = random.Random(1)
    side = RANGE * math.sqrt(count * math.pi / NEIGHBOURS)
    places = [(draw.uniform(0, side), draw.uniform(0, side)) for _ in range(count)]
    lines = [f"duration: {DURATION}s", f"channel: {{model: frame, range: {RANGE}, {channel}}}",
             "nodes:"]
    for node, (x, y) in enumerate(places):
        end = f"{DURATION}s, {x + draw.uniform(-40, 40):.1f}, {y + draw.uniform(-40, 40):.1f}"
        lines.append(f"  - {{id: {node}, path: [[0s, {x:.1f}, {y:.1f}], [{end}]]}}")
    lines.append("flows:")
    for node in range(FLOWS):
        misses = [abs(math.dist(places[node], place) - 2 * RANGE) for place in places]
        lines.append(f"  - {{from: {node}, to: {misses.index(min(misses))}, service: datagram, "
                     f"rate: 4, bytes: 64, start: {5 + draw.random():.3f}s}}")
    return "\n".join(lines) + "\n"


def measure(path):
    """The result, CPU seconds, and the most megabytes in memory."""
    with subprocess.Popen([SOFTHOP, "run", path, "--json"], stdout=subprocess.PIPE,
                          stderr=subprocess.DEVNULL) as process:
        result = json.load(process.stdout)
        usage = os.wait4(process.pid, 0)[2]
    return result, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def main():
    print(f"{DURATION} simulated seconds, {NEIGHBOURS} nodes within range of each")
    print(f"{'channel':12} {'nodes':>5} {'CPU s':>7} {'x real time':>11} {'MB':>6} delivered")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "scale.yaml"
        for name, channel in CHANNELS.items():
            for count in (100, 1000):
                path.write_text(flowgraph(count, channel))
                result, seconds, megabytes = measure(path)
                sent, delivered = (sum(flow[key] for flow in result["flows"])
                                   for key in ("sent", "delivered"))
                print(f"{name:12} {count:5} {seconds:7.2f} {DURATION / seconds:11.1f} "
                      f"{megabytes:6.0f} {delivered / sent:9.1%}", flush=True)


if __name__ == "__main__":
    main()
