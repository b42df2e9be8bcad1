"""ping and iperf3 over `up`. Needs root. Name some of the cases to run only those."""

import json
import os
import re
import subprocess
import sys
import time

import hosts
from hosts import Network, chain, host, run

SYMBOL_RATE = 1e6
SECONDS = 10
PACE = float(os.environ.get("PACE", "1"))  # of real time, on a host that cannot keep up


def reach(node):
    hosts.wait_until(lambda: run(1, "ping", "-c1", "-W5", f"10.77.0.{node}").returncode == 0)


def transfer(length, congestion):
    with Network(chain(length)) as network:
        began = time.monotonic()
        reach(length)
        serve = hosts.inside(length, "iperf3", "-s", "-1")
        with subprocess.Popen(serve, stdout=subprocess.DEVNULL):
            hosts.wait_until(lambda: "5201" in run(length, "ss", "-ltn").stdout)
            test = json.loads(run(1, "iperf3", "-c", f"10.77.0.{length}", "-J", "-t", SECONDS,
                                  "-C", congestion).stdout)["end"]
        wall_s = time.monotonic() - began
    # The whole run's channel time, with the network's forming, so a slow host cannot flatter it.
    channel_s = network.result["duration_s"]
    rate = 8 * test["sum_received"]["bytes"] / channel_s / SYMBOL_RATE
    print(f"TCP ({congestion}), {length - 1} hop(s): at least {rate:.3f} bits a symbol over "
          f"{channel_s:.1f} s ({channel_s / wall_s:.2f}x real time), "
          f"{test['sum_sent']['retransmits']} retransmissions", flush=True)


def one_hop():
    for congestion in ("cubic", "bbr"):
        transfer(2, congestion)


def three_hops():
    transfer(4, "cubic")


def handoff():
    """The soft-handoff flowgraph, with an expedited ping in place of its call."""
    links = [{"between": pair, "snr": 20} for pair in ([1, 2], [4, 5], [2, 3], [3, 4])]
    links.append({"between": [2, 4], "snr": [[6, 20], [11, -5]]})
    nodes = [host(1), {"id": 2}, {"id": 3, "power_on": 4}, {"id": 4}, host(5)]
    with Network({"channel": {"links": links}, "nodes": nodes}) as network:
        reach(5)
        out = run(1, "ping", "-Q", "0xb8", "-i", f"{0.02 / PACE:.3f}", "-c", 750, "10.77.0.5",
                  seconds=round(30 / PACE)).stdout
    counters = network.result["counters"]
    print(f"EF ping across the soft handoff, to {network.result['duration_s']:.1f} s:",
          *re.findall(r"\d+ packets.*loss|rtt.* ms", out),
          f"circuits {counters['ip_circuits']}, refused {counters['ip_circuits_refused']}")
    if network.result["duration_s"] < 12:
        print("the host fell behind, so the ping ended before the fade did: set PACE below 1")


if __name__ == "__main__":
    if not hosts.PRIVILEGED:
        print("skipped: TUN interfaces and namespaces need root")
        sys.exit()
    for case in (one_hop, three_hops, handoff):
        if case.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            case()
