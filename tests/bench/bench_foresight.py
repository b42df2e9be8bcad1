"""Hard breaks with prediction and without: hard handoffs, and calls interrupted."""

import collections
import sys

from runs import percentile, seeds

CASES = {"habitual": (), "error-3m": ("mobility.fix_error=3m",),
         "error-10m": ("mobility.fix_error=10m",), "random": ("mobility.random_share=1",)}


def report(title, settings):
    """Prints one row, and returns its hard breaks."""
    results = seeds("rounds.yaml", 10, settings)
    handoffs = [handoff for result in results for handoff in result["handoffs"]]
    causes = collections.Counter(handoff["cause"] for handoff in handoffs)
    calls = {key: sum(result["calls"][key] for result in results)
             for key in ("admitted", "interrupted", "sent", "delivered")}
    unmended = sum(fault["cause"] == "hard" for result in results
                   for fault in result["unmended_faults"])
    latency = percentile([h["latency_ms"] for h in handoffs if h["cause"] == "predicted"], 0.5)
    control = sum(result["control_airtime"] for result in results) / len(results)
    print(f"{title}: {causes['hard']} hard handoffs, {calls['interrupted']} of {calls['admitted']} "
          f"calls interrupted, {unmended} hard faults unmended, {causes['predicted']} predicted "
          f"handoffs (median {latency:.0f} ms), {calls['delivered'] / calls['sent']:.2%} "
          f"delivered, {control:.1%} control", flush=True)
    return causes["hard"] + calls["interrupted"]


def main(words):
    """Each word is the name of a case to run, or a setting for all of them."""
    extra = [word for word in words if "=" in word]
    for name in [word for word in words if "=" not in word] or CASES:
        on, off = (report(f"{name}, prediction {word}",
                          (*CASES[name], *extra, f"network.prediction={word}"))
                   for word in ("true", "false"))
        print(f"{name}: {on} hard breaks against {off}, or {on / max(off, 1):.2f} as many")


main(sys.argv[1:])
