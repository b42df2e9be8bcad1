"""The three ways in which a call follows an endpoint: loss, longest gap and slots held."""

import statistics
import sys

from runs import percentile, run, seeds

CHANNELS = {"fading": ("channel.fading=rician", "channel.doppler=5Hz"),
            "disc": ("channel.path_loss=disc", "channel.edge_snr=20dB")}
DIRECTIONS = {"to": (), "from": ("flows.0.from=7", "flows.0.to=1")}
FORMS = {"extend": (), "tree": ("flows.0.roaming=tree",),
         "tree, no share": ("flows.0.roaming=tree", "network.circuits.branch_share=0"),
         "copy": ("flows.0.roaming=copy",)}


def slots_held(settings):
    """By all nodes. A result shows them as the run ends, so runs are cut short in mid-call."""
    results = [run("drive-by.yaml", 1, (*settings, f"duration={end}", "flows.0.stop=never"))
               for end in range(14, 55, 8)]
    return statistics.mean(sum(len(node["slots"]) for node in r["nodes"]) for r in results)


def report(title, settings):
    flows = [result["flows"][0] for result in seeds("drive-by.yaml", 10, settings)]
    sent, delivered, full, faults = (
        sum(flow[key] for flow in flows) for key in ("sent", "delivered", "delivered_full",
                                                     "duplicates"))
    faults += sum(flow["reordered"] for flow in flows)
    gaps = [flow["longest_gap_ms"] or 0 for flow in flows]
    print(f"{title}: lost {sent - delivered} of {sent}, {full / sent:.1%} in full, longest gap "
          f"median {percentile(gaps, 0.5):.0f} and max {max(gaps):.0f} ms, "
          f"{slots_held(settings):.1f} slots, {faults} twice or out of order", flush=True)


for channel, conditions in CHANNELS.items():
    for direction, ends in DIRECTIONS.items():
        for form, keys in FORMS.items():
            report(f"{channel}, {direction}, {form}", (*conditions, *ends, *keys, *sys.argv[1:]))
