"""Networks that strain reserved slots, and the checks on them that need the true graph."""

import itertools
import math
import random

RESERVABLE = 15  # of 20 slots a frame; a call takes one on each hop
RANGE_M = 250  # links under the power law are at 4 dB there


def call(source, destination, start=2.0, **more):
    return {"from": source, "to": destination, "service": "circuit", "rate": 50, "bytes": 46,
            "extra_bytes": 24, "start": start} | more


def flood(source, destination):
    """2.4 Mbit/s of datagrams: more than the whole channel carries."""
    return {"from": source, "to": destination, "service": "datagram", "rate": 300, "bytes": 1000,
            "start": 1.0}


def listed(pairs, flows, duration):
    """Links at 20 dB, unless a pair comes with its own SNR."""
    links = [{"between": [a, b], "snr": snr[0] if snr else 20} for a, b, *snr in pairs]
    return {"version": 1, "duration": duration, "channel": {"model": "frame", "links": links},
            "nodes": max(max(pair[:2]) for pair in pairs), "flows": flows}


def chain(count):
    return list(itertools.pairwise(range(1, count + 1)))


def to_the_end(flowgraph):
    for flow in flowgraph["flows"]:
        flow["stop"] = flowgraph["duration"]
    return flowgraph


# For each shape: its links, the ends of its calls in turn, and how many calls fit. In all of them
# every sender is within two hops of every other, but for the two ends of the chain.
SHAPES = {
    "link": (chain(2), [(1, 2), (2, 1)], RESERVABLE),
    "clique": (list(itertools.combinations(range(1, 7), 2)),
               [(n, n % 6 + 1) for n in range(1, 7)], RESERVABLE),
    "chain": (chain(4), [(1, 4), (4, 1)], RESERVABLE * 2 // 5),
    "star": ([(1, n) for n in range(2, 8)], [(n, (n + 1) % 6 + 2) for n in range(2, 8)],
             RESERVABLE // 2),
}


def overloaded(shape, stagger=0.0, flooded=False, **more):
    """Three times the calls that fit. Floods come from a caller, and from a node with no call."""
    pairs, ends, fit = SHAPES[shape]
    flows = [call(*ends[i % len(ends)], 2 + i * stagger, **more) for i in range(3 * fit)]
    if flooded:
        bystander = max(map(max, pairs)) + 1
        pairs = [*pairs, (1, bystander)]
        flows += [flood(*ends[0]), flood(bystander, 1)]
    return listed(pairs, flows, 8 + 3 * fit * stagger)


def scattered(seed, path_loss, calls=12, count=20, side_m=800):
    lots = random.Random(seed)
    nodes = [{"id": n, "at": [lots.uniform(0, side_m), lots.uniform(0, side_m)]}
             for n in range(1, count + 1)]
    channel = {"model": "frame", "path_loss": path_loss, "range": RANGE_M,
               "edge_snr": 20 if path_loss == "disc" else 4}
    flows = [call(*lots.sample(range(1, count + 1), 2)) for _ in range(calls)]
    return {"version": 1, "duration": 8, "channel": channel, "nodes": nodes, "flows": flows}


def conflicts(result):
    """(node, node, slot) wherever two nodes within two hops, by distance, hold the same slot."""
    nodes = result["nodes"]
    near = {a["id"]: {b["id"] for b in nodes if math.dist(a["position"], b["position"]) <= RANGE_M}
            for a in nodes}
    held = {node["id"]: {entry["slot"] for entry in node["slots"]} for node in nodes}
    return [(a, b, slot) for a, b in itertools.combinations(held, 2) if near[a] & near[b]
            for slot in held[a] & held[b]]


def admitted(result):
    return [flow for flow in result["flows"] if flow["service"] == "circuit" and flow["admitted"]]


def worst_delivery(result):
    return min((flow["delivered"] / flow["sent"] for flow in admitted(result)), default=1)


def four_hops(start, others=0, flooded=False):
    flows = [call(1, 5, start)]
    flows += [call(*[(5, 1), (1, 5)][i % 2], 1.5 + 0.107 * i) for i in range(others)]
    return listed(chain(5), flows + ([flood(1, 5), flood(4, 2)] if flooded else []), 13)
