"""A multipoint call whose branch point dies, and one among moving nodes beside separate calls."""

from runs import seeds, spread

for router in "reversal", "backbone", "clique", "hierarchy":
    results = seeds("multipoint.yaml", 20, ["channel.model=frame", f"network.routing={router}"])
    every = [flow for result in results for flow in result["flows"]]
    named = [flow for result in results for flow in result["flows"][:2]]
    joiners = [result["flows"][2] for result in results if result["flows"][2]["admitted"]]
    print(f"{router}: {len(results)} seeds,",
          f"{sum(flow['admitted'] for flow in every)} of {len(every)} members admitted,",
          f"{sum(flow['duplicates'] + flow['reordered'] for flow in every)} twice or out of order")
    print(f"  targets got {sum(flow['delivered'] for flow in named)}",
          f"of {sum(flow['sent'] for flow in named)} packets")
    print("  naming to admission, s ",
          spread(flow["admitted_s"] - 5 for flow in named if flow["admitted"]))
    print("  asking to admission, s ", spread(flow["admitted_s"] - 8 for flow in joiners))
    for name, place in ("on the trunk", 0), ("on the branch", 1):
        gaps = [result["flows"][place]["longest_gap_ms"] for result in results]
        print(f"  longest gap {name}, ms ", spread(filter(None, gaps)), flush=True)

SEPARATE = ", ".join(f"{{from: 49, to: {member}, service: circuit, rate: 50, bytes: 46, "
                     "extra_bytes: 24, start: 20s}" for member in (48, 27, 8, 42, 14))

for name, count, settings in [("backbone, one tree", 5, []),
                              ("backbone, separate calls", 5, [f"flows=[{SEPARATE}]"]),
                              ("hierarchy, one tree", 2, ["network.routing=hierarchy"])]:
    every = [flow for result in seeds("multipoint-50.yaml", count, settings)
             for flow in result["flows"]]
    admitted = [flow for flow in every if flow["admitted"]]
    delivered = sum(flow["delivered"] for flow in every)
    print(f"moving, {name}: {len(admitted)} of {len(every)} admitted,",
          f"{delivered / sum(flow['sent'] for flow in every):.1%} of all packets,",
          f"{delivered / sum(flow['sent'] for flow in admitted):.1%} of those admitted")
    gaps = [flow["longest_gap_ms"] for flow in every]
    print("  longest gap, ms ", spread(filter(None, gaps)), flush=True)
