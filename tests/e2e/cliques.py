"""What a result's cliques and routes should be, worked out apart from the stack."""

import itertools
import random

from graphs import component


def link_graph(links):
    graph = {node: set() for link in links for node in link}
    for a, b in links:
        graph[a].add(b)
        graph[b].add(a)
    return graph


def links_within(clusters):
    return sorted({pair for cluster in clusters
                   for pair in itertools.combinations(sorted(cluster), 2)})


def flowgraph(links, nodes, duration):
    """`nodes` gives each id its other keys."""
    return {"duration": duration, "network": {"routing": "clique"},
            "channel": {"model": "frame",
                        "links": [{"between": list(link), "snr": 20} for link in links]},
            "nodes": [{"id": node, **keys} for node, keys in nodes.items()]}


def tree_of_cliques(count, seed):
    """Each shares one node with those before it, so these are the only clusters possible."""
    rng = random.Random(seed)
    ids = iter(rng.sample(range(65001), 5 * count))
    clusters = [[next(ids), next(ids)]]
    for _ in range(count - 1):
        shared = rng.choice(rng.choice(clusters))
        clusters.append([shared, *itertools.islice(ids, rng.randint(1, 4))])
    return {frozenset(cluster) for cluster in clusters}


def distances(graph, start):
    found, frontier = {start: 0}, [start]
    for node in frontier:
        for near in graph[node] - found.keys():
            found[near] = found[node] + 1
            frontier.append(near)
    return found


def clusters_by_node(result):
    return {node["id"]: {frozenset(cluster) for cluster in node["clusters"]}
            for node in result["nodes"]}


def cluster_graph(result):
    return {node: set().union(*own) - {node} for node, own in clusters_by_node(result).items()}


def faults(result, graph):
    """The rules that the clusters break, in a graph of the nodes that are on."""
    believed, mates = clusters_by_node(result), cluster_graph(result)
    for node in graph:
        if component(mates, node, set(graph)) != component(graph, node, set(graph)):
            yield f"{node} is not cluster-connected"
        for cluster in believed[node]:
            if not cluster - {node} <= graph[node]:
                yield f"{sorted(cluster)} is not a clique"
            if any(cluster not in believed[member] for member in cluster):
                yield f"{sorted(cluster)} is not agreed"
            if cluster <= set().union(*believed[node] - {cluster}):
                yield f"{sorted(cluster)} is redundant at {node}"


def route_lengths(result, graph):
    """(hops taken, fewest hops) for each connected pair. None for a route that fails."""
    via = {(node["id"], route["to"]): route["via"]
           for node in result["nodes"] for route in node["routes"]}
    for start in graph:
        for end, fewest in distances(graph, start).items():
            at, hops = start, 0
            while at not in (end, None) and hops < len(graph):
                at, hops = via.get((at, end)), hops + 1
            if start != end:
                yield hops if at == end else None, fewest
