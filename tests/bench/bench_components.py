"""Component circuits beside plain ones, under the hierarchy router. Arguments name the cases."""

import os
import sys

import component_cases as cases
import runs


def dead_member(seed, setting):
    member = cases.gateway_member(runs.run("hard-break.yaml", seed, (*cases.ladder(), setting)))
    return runs.run("hard-break.yaml", seed, (*cases.ladder(member), setting))


def case(flowgraph, settings):
    return lambda seed, setting: runs.run(flowgraph, seed, (*settings, setting))


CASES = {
    "soft-handoff": (10, case("soft-handoff.yaml", cases.HIERARCHY)),
    "hard-break": (10, case("hard-break.yaml", cases.HIERARCHY)),
    "chain": (10, case("hard-break.yaml", cases.chain())),
    "dead-member": (10, dead_member),
    "three-calls": (3, case("three-calls.yaml", cases.HIERARCHY)),
}


def report(name, results):
    flows = [flow for result in results for flow in result["flows"]]
    carried = [flow for flow in flows if flow["delivered"]]
    share = sum(flow["delivered"] for flow in flows) / sum(flow["sent"] for flow in flows)
    counts = ", ".join(f"{key} {sum(result['counters'][key] for result in results)}"
                       for key in ("components", "calls_multiplexed", "gateway_repairs"))
    print(f"{name}: admitted {sum(flow['admitted'] for flow in flows)} of {len(flows)}, "
          f"delivered {share:.2%}; {counts}")
    print("  median delay, ms:", runs.spread(flow["delay_ms"]["p50"] for flow in carried))
    print("  longest gap, ms:", runs.spread(flow["longest_gap_ms"] for flow in carried), flush=True)


def main():
    for name in sys.argv[1:] or CASES:
        count, run = CASES[name]
        seeds = range(1, int(os.environ.get("SEEDS", count)) + 1)
        for on in (False, True):
            report(f"{name}, {'components' if on else 'plain'}",
                   [run(seed, cases.components(on)) for seed in seeds])


if __name__ == "__main__":
    main()
