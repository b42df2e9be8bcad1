"""Delivery, delay and handoff latency on the ready-made flowgraphs, through the real modem."""

from collections import Counter

from runs import seeds, spread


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


report("soft-handoff.yaml", 100)
report("hard-break.yaml", 20)
report("no-way-round.yaml", 20)
report("no-way-round.yaml", 20, "radio.merging=false")
report("soft-handoff.yaml", 20, "duration=2.5s", "nodes.2.power_on=0", "flows.0.start=0")
