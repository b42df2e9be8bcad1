"""Delivery and control cost among moving nodes, under each router, and for multicast."""

import os
import resource

from runs import run

ROUTERS = ("backbone", "reversal")
TRACES = int(os.environ.get("SEEDS", 5))
OTHER_TRACE = ("nodes=50", "mobility={model: random-waypoint, area: [1500, 300], speed: [1, 20]}",
               "flows.0.from=50")
MULTICAST = ("flows=[{from: 49, to: [48, 27, 8, 42, 14, 6, 15, 25, 23, 22], service: multicast, "
             "rate: 4, bytes: 64, start: 20s, stop: 118s}]",)
HUNDRED = ("nodes=100", "mobility.area=949m", "flows=[" + ", ".join(
    f"{{from: {i}, to: {i + 50}, service: datagram, rate: 4, bytes: 64, start: 20s, stop: 55s}}"
    for i in range(1, 11)) + "]")


def report(title, flowgraph, seeds, *settings):
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    results = [run(flowgraph, seed, settings) for seed in seeds]
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    cpu = (after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime) / len(results)
    delivered = [r["packets"]["delivered"] / r["packets"]["sent"] for r in results]
    flows = [flow for result in results for flow in result["flows"]]
    delays = sorted(flow["delay_ms"]["p50"] or 0 for flow in flows)
    print(f"{title:34} delivered {min(delivered):6.1%} to {max(delivered):6.1%}, "
          f"control at most {max(r['control_airtime'] for r in results):5.1%}, "
          f"median delay {delays[len(delays) // 2]:4.0f} ms, "
          f"{sum(flow['duplicates'] for flow in flows)} duplicates, "
          f"{cpu:.1f} CPU-s for {results[0]['duration_s']:g} s, "
          f"largest so far {after.ru_maxrss // 1024} MB", flush=True)


for router in ROUTERS:
    routing = f"network.routing={router}"
    report(f"mobile-50, {router}", "mobile-50.yaml", [1], routing)
    report(f"{TRACES} other traces, {router}", "mobile-50.yaml", range(1, TRACES + 1), routing,
           *OTHER_TRACE)
report("mobile-50, multicast", "mobile-50.yaml", [1], *MULTICAST)
report("100 moving nodes", "thousand.yaml", [1], *HUNDRED)
report("1000 moving nodes", "thousand.yaml", [1])
