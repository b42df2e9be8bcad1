"""Runs a flowgraph over many seeds, for the benchmarks."""

import json
import math
import os
import subprocess
from concurrent.futures import ThreadPoolExecutor

from program import FLOWGRAPHS, SOFTHOP


def run(flowgraph, seed, settings=()):
    command = [SOFTHOP, "run", str(FLOWGRAPHS / flowgraph), "--json", "--seed", str(seed)]
    for setting in settings:
        command += ["--set", setting]
    return json.loads(subprocess.run(command, check=True, capture_output=True).stdout)


def seeds(flowgraph, count, settings=()):
    """The results of seeds 1 to count, or to $SEEDS where that is set."""
    count = int(os.environ.get("SEEDS", count))
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return list(pool.map(lambda seed: run(flowgraph, seed, settings), range(1, count + 1)))


def percentile(values, share):
    """By nearest rank."""
    ordered = sorted(values)
    return ordered[math.ceil(share * len(ordered)) - 1] if ordered else math.nan


def spread(values):
    values = list(values)
    return ", ".join(f"{name} {percentile(values, share):.4g}"
                     for name, share in [("median", 0.5), ("p95", 0.95), ("max", 1)])
