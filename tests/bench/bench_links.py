"""Throughput, fairness, delay, adaptation and loss accounting of the MAC, on the frame channel."""

import os
from statistics import mean

import runs
from link_cases import (FIXED_MODES, bits_a_symbol, chain, clique, datagrams, hostile, jain, run,
                        saturated_link)


def throughput():
    print("One link at 20 dB, bits of user data a symbol (target 1.2), by bits a symbol offered")
    for size in (1500, 1000, 500, 200, 64, 48, 32):
        figures = []
        for load in (1.7, 5, 17):
            flow = run(2, chain(2), [datagrams(1, 2, size, load)])["flows"][0]
            figures.append(f"{load}: {bits_a_symbol(flow, size):.2f}")
        print(f"  {size:4} bytes  " + "  ".join(figures))


def sharing():
    eight = range(1, 9)
    for name, nodes, links, pairs in [
            ("Both ends of a link", 2, chain(2), [(1, 2), (2, 1)]),
            ("Eight to one sink", 9, clique(9), [(node, 9) for node in eight]),
            ("Eight in a ring", 8, clique(8), [(node, node % 8 + 1) for node in eight]),
            ("Three links of a chain of 12", 12, chain(12), [(1, 2), (5, 6), (9, 10)])]:
        result = run(nodes, links, [datagrams(*pair) for pair in pairs], 5)
        total = sum(map(bits_a_symbol, result["flows"]))
        print(f"{name}: {total:.2f} bits a symbol in all, Jain's index {jain(result):.3f}")


def describe(name, flow):
    print(f"{name}: {flow['delivered']} of {flow['sent']}, delay in ms {flow['delay_ms']}")


def delays():
    for name, pair in [("on the same link", (1, 2)), ("between neighbours", (3, 4))]:
        flows = [datagrams(1, 2), datagrams(*pair, 64, rate=20)]
        describe(f"A light flow beside a saturating one, {name}",
                 run(4, clique(4), flows, 20, drain=1)["flows"][1])
    lossy = run(2, chain(2), [datagrams(1, 2, 1500, rate=30)], 20, drain=1, burst_loss=0.1)
    describe("1500 bytes, a tenth of bursts lost", lossy["flows"][0])
    faint = run(4, chain(4, 0), [datagrams(1, 4, 64, rate=20)], 20, drain=1)
    describe("Three hops at 0 dB", faint["flows"][0])


def adaptation():
    print("Adaptation against the best fixed mode (target 85%)")
    for snr in range(21):
        best, mode = max((saturated_link(snr, radio={"mode": mode}), mode) for mode in FIXED_MODES)
        adapted = saturated_link(snr)
        print(f"  {snr:2} dB  {adapted:.2f} against {best:.2f} in {mode}: {adapted / best:.0%}")


def crowd():
    result = runs.run("mobile-50.yaml", 1)
    median = mean(flow["delay_ms"]["p50"] for flow in result["flows"])
    print(f"mobile-50.yaml: {result['packets']}, mean of the flows' median delays {median:.0f} ms")


def accounting():
    count = int(os.environ.get("SEEDS", 200))
    packets = [hostile(seed)["packets"] for seed in range(1, count + 1)]
    print(f"{count} hostile networks, drained:",
          {key: sum(each[key] for each in packets) for key in packets[0]})


if __name__ == "__main__":
    for measure in (throughput, sharing, delays, adaptation, crowd, accounting):
        measure()
