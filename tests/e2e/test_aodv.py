"""The aodv and longevity routers on the whole stack. `./dev bench longevity` goes further."""

from program import FLOWGRAPHS, ProgramTest


def packets_for_each_delivered(result):
    counters = result["counters"]
    return (counters["data_packets"] + counters["control_packets"]) / result["packets"]["delivered"]


class Aodv(ProgramTest):
    def run_under(self, router, name, *settings):
        options = [word for setting in (f"network.routing={router}", *settings)
                   for word in ("--set", setting)]
        return self.result("run", FLOWGRAPHS / f"{name}.yaml", *options)

    def test_both_deliver_among_fifty_moving_nodes(self):
        for router in "aodv", "longevity":
            packets = self.run_under(router, "mobile-50")["packets"]
            self.assertGreaterEqual(packets["delivered"] / packets["sent"], 0.97)

    def test_longevity_sends_fewer_packets_on_habitual_routes(self):
        plain, lasting = (self.run_under(router, "longevity") for router in ("aodv", "longevity"))
        self.assertLess(packets_for_each_delivered(lasting), packets_for_each_delivered(plain))
        self.assertGreaterEqual(lasting["packets"]["delivered"] / lasting["packets"]["sent"], 0.97)
        self.assertEqual(plain["counters"]["early_searches"], 0)

    def test_both_hand_a_call_off_in_a_network_that_has_only_just_started(self):
        for router in "aodv", "longevity":
            for name, path in ("hard-break", [1, 3, 4]), ("soft-handoff", [1, 2, 3, 4, 5]):
                [flow] = self.run_under(router, name, "channel.model=frame")["flows"]
                self.assertEqual((flow["path"], flow["delivered"]), (path, flow["sent"]))
