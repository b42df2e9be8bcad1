"""Packets sent for each one delivered, under aodv and longevity, by load and by movement."""

from runs import seeds

FLOWS = 10
AODV, LONGEVITY = "network.routing=aodv", "network.routing=longevity"
RANDOM = "mobility.model=random-waypoint"
NO_FIX = "nodes=[" + ", ".join(f"{{id: {i}, fix: false}}" for i in range(1, 51)) + "]"
ROUTING = ("route_queries", "route_replies", "route_errors")


def total(results, part, *keys):
    return sum(result[part][key] for result in results for key in keys)


def cost(results, *keys):
    return total(results, "counters", *keys) / total(results, "packets", "delivered")


def report(title, rate, *settings):
    """Prints a row, and returns each seed's cost."""
    load = [f"flows.{i}.rate={rate}" for i in range(FLOWS)]
    results = seeds("longevity.yaml", 5, [*settings, *load])
    share = total(results, "packets", "delivered") / total(results, "packets", "sent")
    print(f"{title:22} {rate:2} packets/s: delivered {share:6.1%}, for each "
          f"{cost(results, 'data_packets', 'control_packets'):5.2f} packets "
          f"({cost(results, 'data_packets'):.2f} data, {cost(results, *ROUTING):.2f} routing), "
          f"{cost(results, 'bursts_sent'):.2f} bursts", flush=True)
    return [cost([result], "data_packets", "control_packets") for result in results]


def compare(movement, rate, *settings):
    plain = report(f"{movement}, aodv", rate, AODV, *settings)
    lasting = report(f"{movement}, longevity", rate, LONGEVITY, *settings)
    wins = sum(ours < theirs for ours, theirs in zip(lasting, plain))
    print(f"  longevity sends fewer on {wins} of {len(plain)} seeds", flush=True)


for packets_a_second in 1, 4, 10, 20:
    compare("habitual", packets_a_second)
compare("random", 4, RANDOM)
compare("untrained", 4, "mobility.past=0s")
report("habitual, no fixes", 4, LONGEVITY, NO_FIX)
