"""Head changes under (p, t, d) clustering and the baselines, in the paper's setting.

With arguments, it runs only the settings of those names.
"""

import statistics
import sys

from runs import seeds

COMMON = ("duration=120s", "mobility.past=20000s", "flows=[]", "network.routing=reversal")
BASELINES = ("lowest-id", "max-degree", "ldv")

SCHEMES = {
    "predictive": ("network.clustering=predictive",),
    "prediction off": ("network.clustering=predictive", "network.prediction=false"),
    **{name: (f"network.clustering={name}",) for name in BASELINES},
    **{f"{name}, keep_heads": (f"network.clustering={name}", "network.keep_heads=true")
       for name in BASELINES},
}

# Each with its number of seeds.
SETTINGS = {
    "paper": (20, ()),
    "25": (3, ("nodes=25",)),
    "50": (3, ("nodes=50",)),
    "200": (1, ("nodes=200",)),
    "random": (3, ("mobility.random_share=1",)),
}


def report(scheme, results):
    """Prints one row, and returns its mean number of head changes."""
    changes = [result["head_changes"] for result in results]
    nodes = [node for result in results for node in result["nodes"]]
    heads = sum(node["head"] == node["id"] for node in nodes) / len(results)
    headless = sum(node["head"] is None for node in nodes) / len(nodes)
    control = statistics.mean(result["control_airtime"] for result in results)
    handovers, takeovers = (
        statistics.mean(result["counters"].get(counter, 0) for result in results)
        for counter in ("head_handovers", "head_takeovers"))
    print(f"  {scheme:24} {statistics.mean(changes):6.1f} head changes "
          f"({min(changes)} to {max(changes)}), {handovers:.1f} handed over, "
          f"{takeovers:.1f} taken over, control {control:.1%}; "
          f"at the end {heads:.1f} heads, {headless:.1%} of nodes with none", flush=True)
    return statistics.mean(changes)


def main():
    for name in sys.argv[1:] or SETTINGS:
        count, setting = SETTINGS[name]
        print(name, flush=True)
        means = {scheme: report(scheme, seeds("habits.yaml", count, COMMON + setting + choice))
                 for scheme, choice in SCHEMES.items()}
        for suffix in ("", ", keep_heads"):
            best = min(means[baseline + suffix] for baseline in BASELINES)
            if best:
                print(f"  {means['predictive'] / best:.2f} of the best baseline{suffix}")


if __name__ == "__main__":
    main()
