"""The backbone on random static networks: its size, steadiness and healing, and floods' cost."""

import json
import os
import random
import statistics
import tempfile
from concurrent.futures import ThreadPoolExecutor

import graphs
from runs import run

NETWORKS = int(os.environ.get("SEEDS", 100))


def simulate(flowgraph, seed, *settings):
    with tempfile.NamedTemporaryFile("w", suffix=".yaml") as file:
        json.dump(flowgraph, file)
        file.flush()
        return run(file.name, seed, settings)


def black_nodes(result):
    return {node["id"] for node in result["nodes"] if node["backbone"]}


def life_of_a_backbone(seed, loss):
    rng = random.Random(seed)
    places = graphs.connected_places(rng.randint(20, 200), rng.uniform(8, 16), seed)
    graph, flowgraph = graphs.disc_graph(places), graphs.flowgraph(places)
    flowgraph["channel"]["burst_loss"] = loss
    formed = simulate(flowgraph, seed, "duration=15s")
    later = simulate(flowgraph, seed, "duration=30s")
    black = black_nodes(formed)

    spare = [node for node in sorted(black)
             if graphs.is_connected(graphs.without(graph, node), set(graph) - {node})]
    victim = rng.choice(spare)
    healed = simulate(flowgraph, seed, "duration=18s", f"nodes.{victim - 1}.power_off=15s")
    return {
        "formed at 15 s": graphs.is_connected_dominating_set(graph, black),
        "unchanged until 30 s":
            later["counters"]["backbone_changes"] == formed["counters"]["backbone_changes"],
        "healed 3 s after a death": graphs.is_connected_dominating_set(
            graphs.without(graph, victim), black_nodes(healed) - {victim}),
        "size": len(black) / len(graphs.greedy_connected_dominating_set(graph)),
    }


def floods(seed):
    places = graphs.connected_places(random.Random(seed).randint(100, 200), 12, seed)
    flow = {"from": 1, "to": "all", "service": "flood", "rate": 2, "bytes": 32, "start": 15,
            "stop": 20}
    flowgraph = graphs.flowgraph(places, duration=24, flows=[flow])
    backbone, plain = (simulate(flowgraph, seed, f"network.flooding={way}")
                       for way in ("backbone", "plain"))
    return (backbone["packets"]["delivered"] / backbone["packets"]["sent"],
            backbone["counters"]["flood_transmissions"] / plain["counters"]["flood_transmissions"])


with ThreadPoolExecutor(os.cpu_count()) as pool:
    for loss in (0, 0.1):
        lives = list(pool.map(life_of_a_backbone, range(1, NETWORKS + 1), [loss] * NETWORKS))
        print(f"{NETWORKS} networks of 20 to 200 nodes, {loss:.0%} of bursts lost")
        for key in list(lives[0])[:-1]:
            failures = [seed for seed, life in enumerate(lives, 1) if not life[key]]
            print(f"  {key:26} {NETWORKS - len(failures)}", f"(not {failures})" if failures else "")
        sizes = [life["size"] for life in lives]
        print(f"  size over greedy           mean {statistics.mean(sizes):.2f}, "
              f"max {max(sizes):.2f}", flush=True)

    reach, cost = zip(*pool.map(floods, range(1, NETWORKS // 4 + 2)))
    print(f"10 floods on each of {len(reach)} networks of 100 to 200 nodes, 12 neighbours each")
    print(f"  receivers reached          least {min(reach):.2%}")
    print(f"  transmissions over plain   mean {statistics.mean(cost):.1%}, max {max(cost):.1%}")
