"""Networks of several clusters, as settings over hard-break.yaml."""

HIERARCHY = ("network.routing=hierarchy", "channel.model=frame")
RUNGS = 8


def components(on):
    return f"network.circuits.components={str(on).lower()}"


def network(pairs, calls, duration, nodes):
    links = ", ".join(f"{{between: [{a}, {b}], snr: 20dB}}" for a, b in pairs)
    flows = ", ".join(f"{{from: {a}, to: {b}, service: circuit, rate: 50, bytes: 46, "
                      f"extra_bytes: 24, start: {start}s}}" for a, b, start in calls)
    return (*HIERARCHY, f"duration={duration}s", f"nodes={nodes}", f"channel.links=[{links}]",
            f"flows=[{flows}]")


def chain():
    """Three calls, one after another, along 12 switches."""
    return network([(a, a + 1) for a in range(1, 12)], [(1, 12, 20), (1, 12, 23), (2, 11, 26)],
                   36, 12)


def ladder(dead=None):
    """Each switch hears its twin and both of the next rung, so every gateway has peers."""
    pairs = [(top, top + RUNGS) for top in range(1, RUNGS + 1)]
    pairs += [(top + a, top + 1 + b) for top in range(1, RUNGS) for a in (0, RUNGS)
              for b in (0, RUNGS)]
    nodes = ", ".join(f"{{id: {name}{', power_off: 25s' if name == dead else ''}}}"
                      for name in range(1, 2 * RUNGS + 1))
    return network(pairs, [(1, RUNGS, 20)], 30, f"[{nodes}]")


def gateway_member(result):
    """The near member of the first gateway on the call's path that is clear of its ends."""
    cluster = {node["id"]: node["clusters"] for node in result["nodes"]}
    path = result["flows"][0]["path"]
    return next(a for a, b in zip(path[1:-2], path[2:]) if cluster[a] != cluster[b])


def member_beyond_relay(result):
    """The last near member of a gateway that the call reaches by a relay in its cluster, if any."""
    cluster = {node["id"]: node["clusters"] for node in result["nodes"]}
    path = result["flows"][0]["path"]
    return next((c for a, b, c, d in reversed(list(zip(path, path[1:], path[2:], path[3:])))
                 if cluster[a] == cluster[b] == cluster[c] != cluster[d]), None)
