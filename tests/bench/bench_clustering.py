"""Head changes under each baseline clusterer, among moving nodes."""

import statistics

from runs import seeds

CLUSTERERS = ("lowest-id", "max-degree", "ldv")
POWER_LAW = ("channel.path_loss=power", "channel.edge_snr=4dB")


def report(title, *settings):
    results = seeds("mobile-50.yaml", 3, settings)
    changes = [result["head_changes"] for result in results]
    delivered = [r["packets"]["delivered"] / r["packets"]["sent"] for r in results]
    control = statistics.mean(result["control_airtime"] for result in results)
    print(f"{title:40} {min(changes):3} to {max(changes):3} head changes, "
          f"control {control:5.1%}, delivered at least {min(delivered):6.1%}", flush=True)


def main():
    for channel, settings in (("disc", ()), ("power law", POWER_LAW)):
        report(f"{channel}, none", *settings)
        for name in CLUSTERERS:
            for keep in ("false", "true"):
                report(f"{channel}, {name}, keep_heads {keep}", *settings,
                       f"network.clustering={name}", f"network.keep_heads={keep}")


if __name__ == "__main__":
    main()
