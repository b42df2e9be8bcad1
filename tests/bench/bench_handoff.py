"""Loss, gap and latency when a call's link fades or its relay dies. $CHANNEL picks the model."""

import os

from runs import seeds, spread

CHANNEL = "channel.model=" + os.environ.get("CHANNEL", "iq")


def report(flowgraph, *settings):
    results = seeds(flowgraph, 100, (CHANNEL, *settings))
    flows = [result["flows"][0] for result in results]
    latencies = [handoff["latency_ms"] for result in results for handoff in result["handoffs"]]
    whole = sum(flow["delivered"] == flow["sent"] for flow in flows)
    total = {key: sum(flow[key] for flow in flows)
             for key in ("sent", "delivered", "delivered_full", "duplicates", "reordered")}
    print(f"{flowgraph} {' '.join(settings)}: {len(results)} seeds, {whole} with nothing lost")
    print("  packets            ", ", ".join(f"{n} {key}" for key, n in total.items()))
    print("  longest gap, ms    ", spread(flow["longest_gap_ms"] for flow in flows))
    print(f"  {len(latencies):3} handoffs, ms   ", spread(latencies), flush=True)


report("hard-break.yaml")
report("hard-break.yaml", "flows.0.spread=duplicate")
report("soft-handoff.yaml")
report("soft-handoff.yaml", "channel.links.1.snr=[[6s, 20dB], [7s, -5dB]]")
