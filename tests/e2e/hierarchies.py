"""What must hold of a settled hierarchy of clusters, worked out from a result alone."""

from collections import defaultdict

import graphs


def faults(result, graph, split=6):
    """Each way in which the switches of a connected graph are not one sound hierarchy."""
    nodes = {node["id"]: node for node in result["nodes"] if node["id"] in graph}
    upward = {name: node.get("address", [])[::-1] for name, node in nodes.items()}
    tops = {(len(address), *address[-1:]) for address in upward.values()}
    if len(tops) != 1 or not all(upward.values()):
        return [f"{len(tops)} top clusters"]
    found = []
    for level in range(1, levels(result) + 1):
        clusters = defaultdict(set)
        for name, address in upward.items():
            clusters[address[level]].add(name)
        for cluster, members in clusters.items():
            checks = {
                "is not connected": graphs.is_connected(graph, members),
                "is too large": len({upward[name][level - 1] for name in members}) <= split,
                "has two parents": len({tuple(upward[name][level:]) for name in members}) == 1,
                "is not agreed on": level > 1 or all(
                    nodes[name]["clusters"] == [sorted(members)]
                    and nodes[name]["head"] == min(members) for name in members),
            }
            found += [f"cluster {cluster} of level {level} {fault}"
                      for fault, holds in checks.items() if not holds]
    return found


def levels(result):
    """The level of the universal cluster."""
    return max(len(node.get("address", [])) for node in result["nodes"]) - 1
