"""Calls over several circuits: through a sudden break, and beyond the room of one route."""

import os

from program import routers
from runs import seeds, spread

ROUTERS = os.environ.get("ROUTERS", "").split() or routers()
CHANNEL = "channel.model=" + os.environ.get("CHANNEL", "frame")


def report(flowgraph, count, *settings):
    results = seeds(flowgraph, count, (CHANNEL, *settings))
    flows = [flow for result in results for flow in result["flows"]]
    admitted = [flow for flow in flows if flow["admitted"]]
    whole = sum(flow["delivered"] == flow["sent"] for flow in flows)
    print(f"{flowgraph} {' '.join(settings)}: {len(flows)} flows, {len(admitted)} admitted, "
          f"{whole} with nothing lost")
    if admitted:
        gaps = [flow["longest_gap_ms"] for flow in admitted]
        total = {key: sum(flow[key] for flow in admitted)
                 for key in ("sent", "delivered", "duplicates", "reordered")}
        print("  packets        ", ", ".join(f"{n} {key}" for key, n in total.items()))
        print("  longest gap, ms", spread(gaps), f"; over 40 in {sum(gap > 40 for gap in gaps)}",
              flush=True)


for router in ROUTERS:
    routing = f"network.routing={router}"
    report("hard-break.yaml", 100, routing, "flows.0.spread=duplicate")
    report("hard-break.yaml", 100, routing, "flows.0.spread=standby")
    report("hard-break.yaml", 100, routing, "flows.0.paths=1")
    report("hard-break.yaml", 20, routing, "flows.0.spread=duplicate", "flows.0.two_way=true")
    report("stripes.yaml", 20, routing, "flows.0.paths=1")
    report("stripes.yaml", 20, routing)
