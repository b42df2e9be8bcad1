"""Calls with no way round a fade, from a cold start, and among moving nodes."""

from collections import Counter
from statistics import mean

from runs import seeds, spread

OTHER_TRACE = ("nodes=50", "mobility={model: random-waypoint, area: [1500, 300], speed: [1, 20]}")


def report(flowgraph, count, *settings):
    results = seeds(flowgraph, count, settings)
    flows = [result["flows"][0] for result in results]
    handoffs = [handoff for result in results for handoff in result["handoffs"]]
    total = {key: sum(flow[key] for flow in flows)
             for key in ("sent", "delivered", "delivered_full", "duplicates", "reordered")}
    paths = Counter("-".join(map(str, flow["path"] or [])) for flow in flows)
    whole = sum(flow["delivered"] == flow["sent"] for flow in flows)
    print(f"{flowgraph} {' '.join(settings)}: {len(results)} seeds, {whole} with nothing lost")
    print("  packets            ", ", ".join(f"{n} {key}" for key, n in total.items()))
    print("  final path         ", ", ".join(f"{path} in {n}" for path, n in paths.items()))
    print("  admitted at, s     ", spread(flow["admitted_s"] for flow in flows))
    print("  p95 delay, ms      ", spread(flow["delay_ms"]["p95"] for flow in flows))
    print("  longest gap, ms    ", spread(flow["longest_gap_ms"] for flow in flows))
    if handoffs:
        print(f"  {len(handoffs):3} handoffs, ms   ", spread(h["latency_ms"] for h in handoffs))
    print(flush=True)


def report_moving(title, count, *settings):
    results = seeds("three-calls.yaml", count, settings)

    def shares(key):
        return [sum(flow[key] for flow in result["flows"])
                / sum(flow["sent"] for flow in result["flows"]) for result in results]

    base, full = shares("delivered"), shares("delivered_full")
    call_minutes = sum(flow["sent"] for result in results for flow in result["flows"]) / 50 / 60
    handoffs = sum(len(result["handoffs"]) for result in results)
    print(f"three-calls.yaml, {title}: {len(results)} seeds, "
          f"{sum(share >= 0.99 for share in base)} deliver 99%")
    print(f"  base layer          mean {mean(base):.2%}, least {min(base):.2%}")
    print(f"  both layers         mean {mean(full):.1%}")
    print(f"  handoffs            {handoffs / call_minutes:.1f} a minute a call\n", flush=True)


report("no-way-round.yaml", 20)
report("no-way-round.yaml", 20, "radio.merging=false")
report("soft-handoff.yaml", 20, "duration=2.5s", "nodes.2.power_on=0", "flows.0.start=0")
for setting in ("radio.merging=true", "radio.merging=false", "radio.power_boost=6dB"):
    report_moving(setting, 10, setting)
    report_moving(f"other traces, {setting}", 10, setting, *OTHER_TRACE)
