"""Small flowgraphs that load the MAC, for the tests and the benchmark of its links."""

import itertools
import json
import random
import subprocess
import tempfile

from program import SOFTHOP

SYMBOLS_A_SECOND = 1e6
START = 2
FIXED_MODES = ["bpsk-1/2", "qpsk-1/2", "qpsk-3/4", "8psk-1/2", "8psk-2/3", "8psk-5/6"]


def run(nodes, links, flows, seconds=3, drain=0, seed=1, radio=None, **channel):
    """Runs the flows from START for that long."""
    graph = {"seed": seed, "duration": START + seconds + drain, "nodes": nodes,
             "radio": radio or {}, "channel": {"model": "frame", "links": links, **channel},
             "flows": [{"start": START, "stop": START + seconds, **flow} for flow in flows]}
    with tempfile.NamedTemporaryFile("w", suffix=".yaml") as file:
        json.dump(graph, file)
        file.flush()
        done = subprocess.run([SOFTHOP, "run", file.name, "--json"], check=True, timeout=300,
                              stdout=subprocess.PIPE)
    return json.loads(done.stdout)


def chain(count, snr=20):
    return [{"between": [node, node + 1], "snr": snr} for node in range(1, count)]


def clique(count, snr=20):
    return [{"between": list(pair), "snr": snr}
            for pair in itertools.combinations(range(1, count + 1), 2)]


def datagrams(source, sink, size=1000, load=3, **more):
    """A flow that offers `load` bits a symbol."""
    return {"from": source, "to": sink, "service": "datagram", "bytes": size,
            "rate": load * SYMBOLS_A_SECOND / (8 * size), **more}


def bits_a_symbol(flow, size=1000):
    return 8 * size * flow["delivered"] / (flow["stop_s"] - flow["start_s"]) / SYMBOLS_A_SECOND


def jain(result):
    shares = [flow["delivered"] for flow in result["flows"]]
    return sum(shares) ** 2 / (len(shares) * sum(share ** 2 for share in shares))


def saturated_link(snr, seconds=3, **options):
    """Its bits of user data a symbol."""
    result = run(2, chain(2, snr), [datagrams(1, 2)], seconds, **options)
    return bits_a_symbol(result["flows"][0])


def hostile(seed):
    """Overload, power cuts, fades, partitions and a jammer, then long enough to drain."""
    draw = random.Random(seed)
    ids = range(1, 8)

    def moment():
        return round(draw.uniform(START, START + 3), 3)

    def snr():
        at = moment()
        return draw.choice([20, 20, 20, 8, 1, [[at, 20], [at, -30]], [[at, 20], [at + 1, -10]],
                            [[at, 20], [at, -30], [at + 0.5, -30], [at + 0.5, 20]]])

    def flow():
        source, sink = draw.sample(ids, 2)
        if draw.random() < 0.4:
            return {"from": source, "to": sink, "extra_bytes": 24}
        return datagrams(source, sink, draw.choice([200, 1500]), draw.choice([0.05, 1]))

    pairs = [(a, b) for a, b in itertools.combinations(ids, 2) if b == a + 1 or draw.random() < 0.2]
    links = [{"from": a, "to": b, "snr": snr()} for pair in pairs for a, b in (pair, pair[::-1])]
    nodes = [{"id": node, "power_off": moment() if draw.random() < 0.15 else "never"}
             for node in ids]
    jammed_at = moment()
    return run(nodes, links, [flow() for _ in range(5)], drain=20, seed=seed,
               burst_loss=draw.choice([0, 0.1]), fading=draw.choice(["none", "rayleigh"]),
               node_failures={"rate": draw.choice([0, 0.2]), "duration": 0.3},
               jammers=[{"nodes": [draw.choice(ids)], "level": 25, "start": jammed_at,
                         "stop": jammed_at + 0.5}])
