"""A multipoint call whose branch point dies, under each router, on the frame channel."""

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
