"""The frame channel beside the IQ channel: delivery within 2 points, latency within a frame."""

from math import inf

from runs import percentile, seeds

SEEDS = 20
FIGURES = {"delivered %": 2, "both layers %": 2, "handoffs": inf, "median latency ms": 20}
RAYLEIGH = "channel.fading=rayleigh"
CASES = [
    ("soft-handoff.yaml", []),
    ("hard-break.yaml", []),
    ("no-way-round.yaml", []),
    ("no-way-round.yaml", ["radio.merging=false"]),
    ("fading.yaml", []),
    ("fading.yaml", [RAYLEIGH, "channel.edge_snr=6", "channel.doppler=1"]),
    ("fading.yaml", [RAYLEIGH, "channel.edge_snr=0", "channel.doppler=1"]),
    ("fading.yaml", [RAYLEIGH, "channel.edge_snr=-1"]),
]


def figures(flowgraph, settings):
    """Percent delivered, percent delivered whole, handoffs, and their median latency."""
    results = seeds(flowgraph, SEEDS, settings)
    sent, delivered, whole = (sum(result["flows"][0][key] for result in results)
                              for key in ("sent", "delivered", "delivered_full"))
    latencies = [handoff["latency_ms"] for result in results for handoff in result["handoffs"]]
    return (100 * delivered / sent, 100 * whole / sent, len(latencies),
            percentile(latencies, 0.5) if latencies else 0)


def main():
    for flowgraph, settings in CASES:
        iq, frame = (figures(flowgraph, [*settings, f"channel.model={model}"])
                     for model in ("iq", "frame"))
        print(" ".join([flowgraph, *settings]))
        for name, of_iq, of_frame, allowed in zip(FIGURES, iq, frame, FIGURES.values()):
            verdict = "DIFFERS" if abs(of_iq - of_frame) > allowed else ""
            print(f"  {name:18} iq {of_iq:7.2f}  frame {of_frame:7.2f}  {verdict}", flush=True)


if __name__ == "__main__":
    main()
