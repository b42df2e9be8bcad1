"""The predictive router beside the backbone router: among moving nodes, and round voids."""

import json
import math
import os
import random

from runs import run

ROUTERS = os.environ.get("ROUTERS", "predictive backbone").split()
SEEDS = range(1, int(os.environ.get("SEEDS", 5)) + 1)
RANGE = 250
OTHER_TRACE = ("nodes=50", "mobility={model: random-waypoint, area: [1500, 300], speed: [1, 20]}",
               "flows.0.from=50")
CALLS = "flows=" + json.dumps([{"from": i, "to": i + 25, "service": "circuit", "rate": 4,
                                "bytes": 64, "start": 20 + i, "stop": 120} for i in range(1, 3)])


def holed_field(seed):
    """The largest connected part of 100 nodes in a 1800 m square, with three 600 m holes."""
    draw = random.Random(seed)
    holes = [(draw.uniform(300, 1500), draw.uniform(300, 1500)) for _ in range(3)]
    places = []
    while len(places) < 100:
        place = (draw.randrange(1800), draw.randrange(1800))
        if all(math.dist(place, hole) > 300 for hole in holes):
            places.append(place)
    parts = []
    while places:
        part = [places.pop()]
        for place in part:
            part += [other for other in places if math.dist(place, other) < RANGE]
            places = [other for other in places if other not in part]
        parts.append(part)
    return max(parts, key=len)


def round_voids(seed, service, count):
    places, draw = holed_field(seed), random.Random(seed)
    nodes = [{"id": i, "at": place} for i, place in enumerate(places)]
    flows = [{"from": source, "to": to, "service": service, "rate": 4, "bytes": 64,
              "start": 20 + i, "stop": 50}
             for i, (source, to) in enumerate(draw.sample(range(len(nodes)), 2)
                                              for _ in range(count))]
    return ("duration=55s", "mobility=null", f"nodes={json.dumps(nodes)}",
            f"flows={json.dumps(flows)}")


CASES = {
    "mobile-50": lambda seed: (),
    "mobile-50, fixes 10 m out": lambda seed: ("mobility.fix_error=10m",),
    "other traces": lambda seed: OTHER_TRACE,
    "other traces, calls": lambda seed: (*OTHER_TRACE, CALLS),
    "voids, datagrams": lambda seed: round_voids(seed, "datagram", 10),
    "voids, calls": lambda seed: round_voids(seed, "circuit", 3),
}

for title, settings in CASES.items():
    for router in ROUTERS:
        results = [run("mobile-50.yaml", seed, (f"network.routing={router}", *settings(seed)))
                   for seed in SEEDS]
        delivered = [r["packets"]["delivered"] / r["packets"]["sent"] for r in results]
        delays = sorted(flow["delay_ms"]["p50"] or 0 for r in results for flow in r["flows"])
        floods = sum(r["counters"]["floods"] for r in results) / len(results)
        print(f"{title:26} {router:10} delivered {min(delivered):7.2%} to {max(delivered):7.2%}, "
              f"control at most {max(r['control_airtime'] for r in results):5.1%}, "
              f"median delay {delays[len(delays) // 2]:4.0f} ms, {floods:.1f} floods a run",
              flush=True)
