"""Random networks, and what graph theory says of them, worked out apart from the stack."""

import math
import random

RANGE = 250


def disc_graph(places):
    return {a: {b for b in places if b != a and math.dist(places[a], places[b]) <= RANGE}
            for a in places}


def without(graph, node):
    return {a: near - {node} for a, near in graph.items() if a != node}


def component(graph, start, among):
    found, frontier = {start}, [start]
    while frontier:
        fresh = graph[frontier.pop()] & among - found
        found |= fresh
        frontier += fresh
    return found


def is_connected(graph, among):
    return bool(among) and component(graph, min(among), among) == among


def is_connected_dominating_set(graph, black):
    return is_connected(graph, black) and all(a in black or graph[a] & black for a in graph)


def greedy_connected_dominating_set(graph):
    """Guha and Khuller's: grow one tree by the covered node that covers the most new ones."""
    black, covered, choices = set(), set(), set(graph)
    while len(covered) < len(graph):
        best = max(sorted(choices), key=lambda a: len(graph[a] - covered))
        black.add(best)
        covered |= graph[best] | {best}
        choices = covered - black
    return black


def connected_places(count, neighbours, seed):
    """Uniform in a square whose side gives about that many neighbours, edges allowed for."""
    rng = random.Random(seed)
    side = RANGE * 1.1
    while count * (math.pi * (RANGE / side) ** 2 - 8 / 3 * (RANGE / side) ** 3
                   + (RANGE / side) ** 4 / 2) > neighbours:
        side *= 1.01
    while True:
        places = {node: (round(rng.uniform(0, side), 1), round(rng.uniform(0, side), 1))
                  for node in range(1, count + 1)}
        if is_connected(disc_graph(places), set(places)):
            return places


def flowgraph(places, **rest):
    channel = {"model": "frame", "path_loss": "disc", "range": RANGE, "edge_snr": 20}
    nodes = [{"id": node, "at": list(place)} for node, place in places.items()]
    return {"channel": channel, "nodes": nodes, **rest}
