"""Reserved slots on the frame channel: conflicts, overload, delay over four hops, and handoff."""

import itertools
import json
import os
import sys
import tempfile

import crowds
from runs import run, seeds, spread


def results(make, count):
    """Runs the flowgraph that `make` gives for each seed, up to count or $SEEDS."""
    found = []
    for seed in range(1, int(os.environ.get("SEEDS", count)) + 1):
        with tempfile.NamedTemporaryFile("w", suffix=".yaml") as file:
            json.dump(make(seed), file)
            file.flush()
            found.append(run(file.name, seed))
    return found


def conflicts():
    for law in ("disc", "power"):
        runs = results(lambda seed, law=law: crowds.to_the_end(crowds.scattered(seed, law)), 100)
        held = sum(len(node["slots"]) for result in runs for node in result["nodes"])
        clashes = {r["seed"]: found for r in runs if (found := crowds.conflicts(r))}
        print(f"{law}: {len(runs)} networks, {held} slots held, conflicts by seed: {clashes}")


def print_admission(title, runs):
    counts = [len(crowds.admitted(result)) for result in runs]
    shares = [flow["delivered"] / flow["sent"] for r in runs for flow in crowds.admitted(r)]
    print(f"{title}: {min(counts)} to {max(counts)} admitted; worst delivery {min(shares):.3f}; "
          f"{sum(share < 0.99 for share in shares)} of {len(shares)} below 99%")


def overload():
    variants = {"at once": {}, "staggered": {"stagger": 0.053}, "one layer": {"extra_bytes": 0},
                "flooded": {"flooded": True}}
    for shape, (name, how) in itertools.product(crowds.SHAPES, variants.items()):
        flowgraph = crowds.overloaded(shape, **how)
        print_admission(f"{shape}, {name}, {crowds.SHAPES[shape][2]} fit",
                        results(lambda _, flowgraph=flowgraph: flowgraph, 10))
    for law in ("disc", "power"):
        print_admission(f"random, {law}, 40 offered",
                        results(lambda seed, law=law: crowds.scattered(seed, law, calls=40), 10))


def delay():
    for others, flooded in itertools.product((0, 2), (False, True)):
        runs = results(
            lambda seed, how=(others, flooded): crowds.four_hops(2 + seed * 0.0013, *how), 40)
        delays = [flow["delay_ms"]["p95"] for result in runs for flow in crowds.admitted(result)]
        print(f"4 hops, {others} other calls, {'flooded' if flooded else 'quiet'}: "
              f"{len(delays)} calls, p95 delay in ms: {spread(delays)}")


def handoff():
    runs = seeds("soft-handoff.yaml", 100, ["channel.model=frame"])
    lost = sum(r["flows"][0]["sent"] - r["flows"][0]["delivered"] for r in runs)
    latencies = [entry["latency_ms"] for result in runs for entry in result["handoffs"]]
    print(f"soft handoff: {len(runs)} seeds, {lost} lost, {len(latencies)} handoffs, "
          f"latency in ms: {spread(latencies)}")


sys.stdout.reconfigure(line_buffering=True)
for part in (conflicts, overload, delay, handoff):
    if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
        part()
