"""Cliques over the real MAC: correctness in many networks, path stretch, and moving nodes."""

import json
import random
import resource
import tempfile
from pathlib import Path
from statistics import mean

import cliques
import graphs
from runs import run

OTHER_TRACE = ("nodes=50", "mobility={model: random-waypoint, area: [1500, 300], speed: [1, 20]}",
               "flows.0.from=50")


def run_graph(flowgraph, seed):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "graph.yaml"
        path.write_text(json.dumps(flowgraph), encoding="utf-8")
        return run(path, seed)


def is_exact(result, clusters):
    """In a tree of cliques, both the clusters and the distances can be only one thing."""
    graph = cliques.link_graph(cliques.links_within(clusters))
    return (not any(cliques.faults(result, graph))
            and set().union(*cliques.clusters_by_node(result).values()) == clusters
            and all(taken == fewest for taken, fewest in cliques.route_lengths(result, graph))
            and all({r["to"]: r["hops"] for r in node["routes"]} | {node["id"]: 0}
                    == cliques.distances(graph, node["id"]) for node in result["nodes"]))


def trees(count):
    nine = {frozenset(cluster) for cluster in [
        (1, 2, 3), (3, 4), (4, 5, 6, 7), (7, 8), (8, 9, 10, 11), (8, 12), (12, 13, 14, 15), (8, 16),
        (16, 17, 18)]}
    right = sum(is_exact(run("nine-cliques.yaml", seed), nine) for seed in range(count))
    print(f"nine-cliques: {right} of {count} seeds exact", flush=True)
    right = 0
    for seed in range(count):
        clusters, rng = cliques.tree_of_cliques(9, seed), random.Random(seed)
        links = cliques.links_within(clusters)
        nodes = {node: {"power_on": round(rng.uniform(0, 10), 2)}
                 for node in cliques.link_graph(links)}
        right += is_exact(run_graph(cliques.flowgraph(links, nodes, 20), seed), clusters)
    print(f"trees of cliques, staggered: {right} of {count} exact", flush=True)


def still(nodes, neighbours, count):
    """Half start together and the rest within 6 s. A tenth then switch off, within a second."""
    faults, lost, routed, clustered, sizes, boundary = 0, 0, [], [], [], []
    for seed in range(count):
        places, rng = graphs.connected_places(nodes, neighbours, seed), random.Random(seed)
        flowgraph = graphs.flowgraph(places, duration=25, network={"routing": "clique"})
        graph = graphs.disc_graph(places)
        for node in flowgraph["nodes"]:
            node["power_on"] = round(max(0, rng.uniform(-6, 6)), 2)
            if node["id"] % 10 == 0:
                node["power_off"] = round(rng.uniform(9, 10), 2)
                graph = graphs.without(graph, node["id"])
        result = run_graph(flowgraph, seed)
        faults += len(list(cliques.faults(result, graph)))
        lengths = list(cliques.route_lengths(result, graph))
        lost += sum(taken is None for taken, _ in lengths)
        routed += [taken / fewest for taken, fewest in lengths if taken]
        mates, believed = cliques.cluster_graph(result), cliques.clusters_by_node(result)
        for start in graph:
            fewest = cliques.distances(graph, start)
            clustered += [hops / fewest[end]
                          for end, hops in cliques.distances(mates, start).items() if hops]
        sizes += map(len, set().union(*(believed[node] for node in graph)))
        boundary += [len(believed[node]) > 1 for node in graph]
    print(f"{count} x {nodes} nodes, {neighbours} neighbours: {faults} faults, {lost} failed "
          f"routes, cluster size {mean(sizes):.1f}, {mean(boundary):.0%} boundary nodes, stretch "
          f"{mean(routed):.3f} (worst {max(routed):.2f}), by clusters' links alone "
          f"{mean(clustered):.3f} (worst {max(clustered):.2f})", flush=True)


def moving(title, seeds, *settings):
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    results = [run("mobile-50.yaml", seed, ("network.routing=clique", *settings)) for seed in seeds]
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    cpu = (after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime) / len(results)
    delivered = [r["packets"]["delivered"] / r["packets"]["sent"] for r in results]
    print(f"{title}: delivered {min(delivered):.1%} to {max(delivered):.1%}, control at most "
          f"{max(r['control_airtime'] for r in results):.1%}, {cpu:.1f} CPU-s a run", flush=True)


trees(30)
still(50, 7, 5)
still(50, 14, 5)
still(60, 40, 2)
moving("mobile-50", [1])
moving("3 other traces", [1, 2, 3], *OTHER_TRACE)
