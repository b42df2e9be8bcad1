"""The hierarchy router: delivery and state as networks grow, moving nodes, and one hop's delay."""

import math
import os
import random
import statistics
import sys

from runs import percentile, run

ROUTING = "network.routing=hierarchy"
AREA_PER_SWITCH = 9000  # square metres, as in mobile-50.yaml
FADING = "channel={model: frame, path_loss: power, range: 300m, edge_snr: 4dB}"
SEEDS = range(1, int(os.environ.get("SEEDS", 2)) + 1)
SIZES = [int(size) for size in os.environ.get("SIZES", "50 100 200 500").split()]
SETTLED = 60  # seconds
OTHER_TRACE = ("nodes=50", "mobility={model: random-waypoint, area: [1500, 300], speed: [1, 20]}",
               "flows.0.from=50")


def report(title, results):
    delivered = [r["packets"]["delivered"] / r["packets"]["sent"] for r in results]
    delays = [flow["delay_ms"]["p50"] or math.inf for r in results for flow in r["flows"]]
    entries = [node["cluster_entries"] for r in results for node in r["nodes"]]
    print(f"{title:24} delivered {min(delivered):7.2%} to {max(delivered):7.2%}, "
          f"control at most {max(r['control_airtime'] for r in results):5.1%}, "
          f"median delay {percentile(delays, 0.5):4.0f} ms, "
          f"entries {statistics.mean(entries):.0f}, at most {max(entries)}", flush=True)


def still(count, seed, *settings):
    """Twenty random pairs, which begin one after another once the clusters have formed."""
    draw = random.Random(seed)
    flows = ", ".join(
        "{{from: {}, to: {}, service: datagram, rate: 2, bytes: 64, start: {}s, stop: {}s}}".format(
            *draw.sample(range(1, count + 1), 2), SETTLED + i / 4, SETTLED + 17)
        for i in range(20))
    side = math.sqrt(count * AREA_PER_SWITCH)
    return run("thousand.yaml", seed, (ROUTING, f"nodes={count}", f"flows=[{flows}]",
                                       f"mobility={{model: uniform, area: {side:.0f}m}}",
                                       f"duration={SETTLED + 22}s", *settings))


def sizes():
    for count in SIZES:
        report(f"{count} still switches", [still(count, seed) for seed in SEEDS])


def weak():
    for count in SIZES:
        report(f"{count}, with weak links", [still(count, seed, FADING) for seed in SEEDS])


def moving():
    report("mobile-50", [run("mobile-50.yaml", seed, (ROUTING,)) for seed in (1, 2, 3)])
    report("3 other traces", [run("mobile-50.yaml", seed, (ROUTING, *OTHER_TRACE))
                              for seed in (1, 2, 3)])


def call_along_chain(snr, bound=""):
    links = ", ".join(f"{{between: [{i}, {i + 1}], snr: {snr}dB}}" for i in range(1, 5))
    return run("soft-handoff.yaml", 1, (
        ROUTING, "nodes=5", f"channel={{model: frame, links: [{links}]}}", "duration=20s",
        "flows=[{from: 1, to: 5, service: circuit, rate: 50, bytes: 46, start: 12s" + bound + "}]",
    ))["flows"][0]


def delays():
    """The least bound under which a call is admitted is the router's estimate."""
    for snr in (20, 10, 6.5, 5, 3.5, 2):
        low, high = 1, 256
        while high - low > 1:
            bound = (low + high) // 2
            admitted = call_along_chain(snr, f", max_delay: {bound}ms")["admitted"]
            low, high = (low, bound) if admitted else (bound, high)
        print(f"4 hops at {snr:4} dB: estimate {high} ms, "
              f"measured {call_along_chain(snr)['delay_ms']}", flush=True)


for part in (delays, moving, weak, sizes):
    if part.__name__ in sys.argv[1:] or len(sys.argv) == 1:
        part()
