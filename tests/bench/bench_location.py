"""How often a moving endpoint is found at each roaming level, and what finding nodes costs."""

import json
import sys
from collections import Counter

from runs import seeds

ENDPOINT = "nodes.36"
KINDS = ("updates", "cancels", "refreshes", "repairs", "copies", "handovers", "queries", "pages",
         "searches")

# Besides the top manager, two more low ids die; a block of switches comes late, which splits
# clusters, and another goes, which merges them. The endpoint never leaves the others' range.
UPHEAVAL = ("nodes.1.power_off=160s", "nodes.2.power_off=200s",
            *(f"nodes.{i - 1}.power_on=60s" for i in (14, 19, 20, 21, 26)),
            *(f"nodes.{i - 1}.power_off=180s" for i in (10, 16, 17, 22)))


def datagrams(pairs, rate, start):
    return "flows=" + json.dumps([
        {"from": a, "to": b, "service": "datagram", "rate": rate, "bytes": 32,
         "start": start + i / rate / len(pairs)} for i, (a, b) in enumerate(pairs)])


def report(title, flowgraph, count, *settings):
    results = seeds(flowgraph, count, settings)
    total = sum((Counter(result["counters"]) for result in results), Counter())
    sent, delivered = (sum(r["packets"][key] for r in results) for key in ("sent", "delivered"))
    costs = ", ".join(f"{total['location_' + kind] / len(results):.0f} {kind}" for kind in KINDS)
    drops = dict(sum((Counter(result["drops"]) for result in results), Counter()))
    print(f"{title}: {total['lookups_answered']} of {total['lookups']} lookups answered "
          f"({total['lookups_failed']} given up), {delivered / sent:.2%} of {sent} delivered, "
          f"lost {drops}; "
          f"a run has {costs}", flush=True)


def roaming():
    for level in range(4):
        report(f"roaming level {level}", "roaming.yaml", 3, f"{ENDPOINT}.roaming_level={level}")


def upheaval():
    for level in range(4):
        report(f"upheaval, level {level}", "roaming.yaml", 3, f"{ENDPOINT}.roaming_level={level}",
               *UPHEAVAL)


def large():
    pairs = [(i, (i * 7 + 250) % 500 + 1) for i in range(3, 500, 10)]
    report("500 switches", "roaming.yaml", 1, "nodes=500", "mobility.columns=25", "duration=100s",
           datagrams(pairs, 0.08, 60))


def mobile():
    report("mobile-50", "mobile-50.yaml", 3, "network.routing=hierarchy")


for study in (roaming, upheaval, large, mobile):
    if study.__name__ in sys.argv or len(sys.argv) == 1:
        study()
