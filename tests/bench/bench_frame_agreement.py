"""The frame channel beside the IQ channel: delivery within 2 points, latency within a frame."""

import sys

from runs import percentile, seeds

SEEDS = 20
FRAME_MS = 20
CASES = [
    ("soft-handoff.yaml", []),
    ("hard-break.yaml", []),
    ("no-way-round.yaml", []),
    ("no-way-round.yaml", ["radio.merging=false"]),
    ("fading.yaml", []),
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
    print(f"{'iq, then frame':38} {'delivered %':>13} {'both layers %':>13} {'handoffs':>9} "
          f"{'median ms':>13}")
    all_agree = True
    for flowgraph, settings in CASES:
        iq, frame = (figures(flowgraph, [*settings, f"channel.model={model}"])
                     for model in ("iq", "frame"))
        agree = abs(iq[0] - frame[0]) <= 2 and abs(iq[3] - frame[3]) <= FRAME_MS
        all_agree &= agree
        print(f"{' '.join([flowgraph, *settings]):38} {iq[0]:6.2f} {frame[0]:6.2f} {iq[1]:6.2f} "
              f"{frame[1]:6.2f} {iq[2]:4} {frame[2]:4} {iq[3]:6.1f} {frame[3]:6.1f} "
              f"{'agree' if agree else 'DIFFER'}", flush=True)
    return 0 if all_agree else 1


if __name__ == "__main__":
    sys.exit(main())
