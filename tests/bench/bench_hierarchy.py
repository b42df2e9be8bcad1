"""The hierarchy of clusters: how it settles, and the state that it costs."""

import json
import os
import statistics
import tempfile

import graphs
import hierarchies
from runs import run

SEEDS = range(1, int(os.environ.get("SEEDS", 3)) + 1)
CLUSTERING = "network.clustering=hierarchy"


def static(count, seed):
    places = graphs.connected_places(count, 10, seed)
    with tempfile.NamedTemporaryFile("w", suffix=".yaml") as file:
        json.dump(graphs.flowgraph(places, duration=45), file)
        file.flush()
        result = run(file.name, seed, [CLUSTERING])
    return result, hierarchies.faults(result, graphs.disc_graph(places))


def total(results, *counters):
    return sum(result["counters"][name] for result in results for name in counters)


print("Static networks with 10 neighbours a switch, 45 s after all switch on")
every = []
for size in (24, 50, 100, 200, 500):
    results, faults = zip(*(static(size, seed) for seed in SEEDS))
    entries = statistics.mean(node["cluster_entries"] for r in results for node in r["nodes"])
    print(f"  {size:3} switches: {faults.count([])} of {len(SEEDS)} sound, "
          f"levels {[hierarchies.levels(result) for result in results]}, {entries:.0f} entries",
          *filter(None, faults), flush=True)
    every += results
print(f"  {total(every, 'even_cuts')} of {total(every, 'even_cuts', 'uneven_cuts')} splits even")
