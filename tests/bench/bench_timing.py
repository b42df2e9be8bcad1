"""Slot timing on the whole stack: joining, merging, deaths and pulses.

docs/slot-timing.md has the figures. Arguments choose the cases whose names contain them.
MODEL=frame runs the cases of ten nodes without the modem.
"""

import json
import math
import os
import random
import sys
import tempfile
from pathlib import Path

import runs

SEEDS = range(1, int(os.environ.get("SEEDS", 5)) + 1)
MODEL = os.environ.get("MODEL", "iq")
MEETING_S = 4


def chain(seed, snr="20dB", delay="0us", spread_s=2):
    draw = random.Random(seed)
    return {
        "version": 1,
        "duration": "10s",
        "channel": {"model": MODEL,
                    "links": [{"between": [n, n + 1], "snr": snr, "delay": delay}
                              for n in range(1, 10)]},
        "nodes": [{"id": n, "ppm": round(draw.uniform(-20, 20), 2),
                   "power_on": round(draw.uniform(0, spread_s), 4)} for n in range(1, 11)],
    }


# Each case returns a flowgraph, and the time from which it has to get in step.

def joining(seed, **options):
    graph = chain(seed, **options)
    return graph, max(node["power_on"] for node in graph["nodes"])


def extremes(seed):
    graph, since = joining(seed)
    for node in graph["nodes"]:
        node["ppm"] = 20 if node["id"] % 2 else -20
    return graph, since


def merging(seed):
    graph = chain(seed, spread_s=1)
    graph["channel"]["links"][4]["snr"] = [[MEETING_S - 0.001, "-40dB"], [MEETING_S, "20dB"]]
    return graph, MEETING_S


def merging_with_calls(seed):
    graph, since = merging(seed)
    graph["flows"] = [{"from": first, "to": first + 4, "service": "circuit", "rate": 50,
                       "bytes": 46, "start": 3} for first in (1, 6)]
    return graph, since


def moving(seed):
    """The second group comes within range at MEETING_S."""
    graph = chain(seed, spread_s=1)
    graph["channel"] = {"model": MODEL, "path_loss": "disc", "range": "250m", "edge_snr": "20dB"}
    for node in graph["nodes"]:
        x, away = 200 * node["id"], 100 if node["id"] > 5 else 0
        node["path"] = [[0, x + away, 0], [2 * MEETING_S, x, 0]]
    return graph, MEETING_S


def killing(seed, pps=False):
    """The oldest node dies, in a ring so that the rest stay connected."""
    graph, since = joining(seed)
    graph["channel"]["links"].append({"between": [10, 1], "snr": "20dB"})
    min(graph["nodes"], key=lambda node: node["power_on"]).update(power_off=5, pps=pps)
    graph["duration"] = "14s"
    return graph, since


def restarting(seed):
    """Only the end of the chain fails, and is back within moments."""
    graph, since = joining(seed)
    graph["channel"]["node_failures"] = {"rate": 0.2, "duration": "200ms", "nodes": [1]}
    return graph, since


def pulsed(seed):
    graph, since = joining(seed)
    graph["nodes"][0]["pps"] = True
    return graph, since


def crowd(count):
    side = 110 * math.sqrt(count)
    return {"version": 1, "duration": "8s", "nodes": count,
            "channel": {"model": "frame", "path_loss": "disc", "range": "250m", "edge_snr": "20dB"},
            "mobility": {"model": "uniform", "area": [side, side]}}, 0


def strip(seed, length_m):
    """250 nodes that move as those of thousand.yaml do, at its density."""
    draw = random.Random(seed)
    graph, since = crowd(250)
    graph["duration"] = "20s"
    graph["nodes"] = [{"id": n, "ppm": round(draw.uniform(-20, 20), 2)} for n in range(1, 251)]
    graph["mobility"] = {"model": "random-waypoint", "area": [length_m, 2.25e6 / length_m],
                         "speed": [1, 20]}
    return graph, since


CASES = {
    "chain": joining,
    "extreme crystals": extremes,
    "3 us links": lambda seed: joining(seed, delay="3us"),
    "4 dB links": lambda seed: joining(seed, snr="4dB"),
    "merge by timeline": merging,
    "merge by moving": moving,
    "merge with calls": merging_with_calls,
    "oldest killed": killing,
    "restarts": restarting,
    "pulse at one end": pulsed,
    "only pulse killed": lambda seed: killing(seed, pps=True),
    "200 nodes": lambda seed: crowd(200),
    "3 km strip": lambda seed: strip(seed, 3000),
    "4.2 km strip": lambda seed: strip(seed, 4200),
    "1000 nodes": lambda seed: crowd(1000),
}


def measure(case, seed):
    graph, since = case(seed)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "timing.yaml"
        path.write_text(json.dumps(graph), encoding="utf-8")
        return runs.run(path, seed), since


def report(name, outcomes):
    def worst(key, relative=False):
        return max(math.inf if result["timing"][key] is None and not relative
                   else (result["timing"][key] or 0) - since * relative
                   for result, since in outcomes)

    packets = [sum(result["packets"][key] for result, _ in outcomes) for key in ("dropped", "sent")]
    print(f"{name:18} last out of step {worst('last_out_of_step_s', True):.1f} s, "
          f"last loose {worst('last_loose_s', True):.1f} s, "
          f"neighbours {worst('neighbour_error_us')} us, "
          f"network {worst('network_error_us')} us, lost {packets[0]} of {packets[1]}", flush=True)


def is_chosen(name):
    return any(word in name for word in sys.argv[1:] or [""])


if __name__ == "__main__":
    for title in filter(is_chosen, CASES):
        seeds = SEEDS[:1] if "nodes" in title else SEEDS
        report(title, [measure(CASES[title], seed) for seed in seeds])
    if is_chosen("mobile-50"):
        report("mobile-50", [(runs.run("mobile-50.yaml", 1, ["flows=[]", "duration=600s"]), 0)])
