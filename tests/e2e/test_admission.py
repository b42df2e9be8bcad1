"""Reserved slots on the whole stack: who gets them, which, and what becomes of them."""

import json

import crowds
from crowds import call, chain, listed, to_the_end
from program import ProgramTest


def slots(result, node):
    return [entry["slot"] for entry in result["nodes"][node - 1]["slots"]]


class AdmissionTest(ProgramTest):
    def simulate(self, flowgraph, seed=1):
        return self.result("run", self.write("net.yaml", json.dumps(flowgraph)), "--seed", seed)

    def test_the_result_shows_each_nodes_slots(self):
        nodes = self.simulate(to_the_end(listed(chain(3), [call(1, 2), call(3, 1)], 3)))["nodes"]
        held = [[(entry["flow"], entry["to"]) for entry in node["slots"]] for node in nodes]
        self.assertEqual(held, [[(0, 2)], [(1, 1)], [(1, 2)]])
        self.assertEqual([node["free_slots"] for node in nodes], [crowds.RESERVABLE - 3] * 3)

    def test_no_slot_is_held_twice_within_two_hops(self):
        for law in ("disc", "power"):
            result = self.simulate(to_the_end(crowds.scattered(1, law)))
            self.assertGreater(sum(len(node["slots"]) for node in result["nodes"]), 5)
            self.assertEqual(crowds.conflicts(result), [])

    def test_the_excess_is_refused_and_the_rest_deliver_beside_floods(self):
        for shape, (_, _, fit) in crowds.SHAPES.items():
            with self.subTest(shape):
                result = self.simulate(crowds.overloaded(shape, flooded=True))
                self.assertIn(len(crowds.admitted(result)), range(fit - 2, fit + 1))
                self.assertGreaterEqual(crowds.worst_delivery(result), 0.99)

    def test_four_hops_take_sixty_milliseconds_at_most_beside_calls_and_floods(self):
        for seed in range(1, 4):
            result = self.simulate(crowds.four_hops(2 + seed * 0.007, 2, flooded=True), seed)
            self.assertLessEqual(result["flows"][0]["delay_ms"]["p95"], 60)

    def test_a_large_circuit_gets_adjacent_slots(self):
        for seed in range(1, 5):
            flows = [call(1, 2, 2 + seed * 0.001, bytes=120, extra_bytes=0)]
            held = slots(self.simulate(to_the_end(listed(chain(2), flows, 3)), seed), 1)
            self.assertGreater(len(held), 1)
            self.assertEqual(held, list(range(held[0], held[0] + len(held))))

    def test_a_call_holds_more_slots_while_its_link_is_down_to_bpsk(self):
        # A BPSK slot has 42 bytes, of which headers take 21, and the packet has 53.
        link = [(1, 2, [[2.5, 20], [4, 2], [6, 2], [6.5, 20]])]
        for duration, count in [(6, 3), (9, 1)]:
            result = self.simulate(to_the_end(listed(link, [call(1, 2)], duration)))
            self.assertEqual(len(slots(result, 1)), count)

    def test_a_handoff_needs_no_free_slot_at_the_node_that_makes_it(self):
        # One call of three hops and eleven of one leave a single slot, which the new relay needs.
        links = [(1, 2), (2, 4, [[5, 20], [6, 10]]), (4, 5), (2, 3, [[3, -20], [3.1, 20]]), (3, 4)]
        flows = [call(1, 5, 1.5)] + [call(1, 2, 2 + 0.05 * i) for i in range(11)]
        result = self.simulate(listed(links, flows, 8))
        self.assertEqual(len(crowds.admitted(result)), 12)
        self.assertEqual(result["flows"][0]["path"], [1, 2, 3, 4, 5])
        self.assertEqual(crowds.worst_delivery(result), 1)

    def test_the_slots_of_a_broken_link_are_soon_free_at_both_ends(self):
        flowgraph = listed([(1, 2, [[3, 20], [3.001, -20]])], [call(1, 2)], 3.4)
        nodes = self.simulate(to_the_end(flowgraph))["nodes"]
        self.assertEqual([node["free_slots"] for node in nodes], [crowds.RESERVABLE] * 2)

    def test_of_five_calls_that_break_together_the_two_that_fit_resume(self):
        links = [(1, 2), (2, 4, [[4, 20], [7, -5]]), (4, 5), (2, 3), (3, 4)]
        result = self.simulate(listed(links, [call(1, 5, 2 + 0.3 * i) for i in range(5)], 10), 2)
        # Two fit in the slots that the break frees. More do once the ends reuse each other's slots.
        prompt = [handoff for handoff in result["handoffs"] if handoff["latency_ms"] < 1200]
        self.assertGreaterEqual(len(prompt), 2)

    def test_calls_that_drive_together_move_out_of_each_others_slots(self):
        nodes = [{"id": 1, "at": [0, 0]}, {"id": 2, "at": [100, 0]}]
        nodes += [{"id": 3 + i, "path": [[3, x, 600], [6, x, 50]]} for i, x in enumerate([0, 100])]
        flows = [call(*ends, 2 + 0.05 * i) for i in range(6) for ends in [(1, 2), (3, 4)]]
        result = self.simulate(to_the_end({
            "version": 1, "duration": 9, "nodes": nodes, "flows": flows,
            "channel": {"model": "frame", "path_loss": "disc", "range": 250, "edge_snr": 20}}))
        self.assertEqual((len(slots(result, 1)), len(slots(result, 3))), (6, 6))
        self.assertEqual(crowds.conflicts(result), [])
        self.assertGreaterEqual(crowds.worst_delivery(result), 0.95)

    def test_slots_time_out_when_the_caller_vanishes(self):
        flowgraph = to_the_end(listed(chain(3), [call(1, 3)], 10))
        flowgraph["nodes"] = [{"id": 1, "power_off": 3}, {"id": 2}, {"id": 3}]
        result = self.simulate(flowgraph)
        self.assertTrue(result["flows"][0]["admitted"])
        self.assertEqual([node["free_slots"] for node in result["nodes"]], [0, 15, 15])

    def test_a_call_crosses_sixty_four_nodes(self):
        flow = self.simulate(listed(chain(64), [call(1, 64, stop=12)], 14))["flows"][0]
        self.assertEqual(flow["path"], list(range(1, 65)))
        self.assertGreaterEqual(flow["delivered"], 0.99 * flow["sent"])

    def test_the_first_packets_are_held_for_as_long_as_set_up_lasts(self):
        flowgraph = listed(chain(2), [call(1, 2, 1, stop=8)], 9)
        flowgraph["nodes"] = [{"id": 1}, {"id": 2, "power_on": 4.6}]
        flow = self.simulate(flowgraph)["flows"][0]
        self.assertGreater(flow["admitted_s"], 4.6)
        self.assertEqual(flow["delivered"], flow["sent"])

    def test_a_lone_call_is_admitted_over_frail_links(self):
        for count in (2, 6):
            links = [(*pair, 4) for pair in chain(count)]
            result = self.simulate(listed(links, [call(1, count)], 8))
            self.assertEqual(len(crowds.admitted(result)), 1)
            self.assertGreaterEqual(crowds.worst_delivery(result), 0.99)

    def test_a_frail_link_takes_no_new_call_where_most_slots_are_in_use(self):
        flows = [call(1, 2, 2 + 0.05 * i) for i in range(9)] + [call(1, 3, 3), call(1, 4, 3)]
        result = self.simulate(listed([(1, 2), (1, 3, 4), (1, 4, 9)], flows, 6))
        self.assertEqual([flow["admitted"] for flow in result["flows"][-2:]], [False, True])

    def test_a_new_call_goes_round_a_frail_link(self):
        links = [(1, 2, 4), (2, 4, 10), (1, 3, 10), (3, 4, 10)]
        for seed in range(1, 5):
            result = self.simulate(listed(links, [call(1, 4)], 4), seed)
            self.assertEqual((result["flows"][0]["path"], result["handoffs"]), ([1, 3, 4], []))

    def test_a_link_that_stays_weak_soon_stops_causing_floods(self):
        floods = [self.simulate(listed([(1, 2), (2, 3, 8), (3, 4)], [call(1, 4)], duration))
                  ["counters"]["floods"] for duration in (10, 20)]
        self.assertEqual(floods[0], floods[1])

    def test_calls_that_begin_together_in_a_crowd_keep_their_slots_and_their_backlog(self):
        for seed in range(1, 4):
            result = self.simulate(crowds.scattered(seed, "disc", calls=40), seed)
            self.assertGreaterEqual(len(crowds.admitted(result)), 10)
            self.assertGreaterEqual(crowds.worst_delivery(result), 0.99)

    def test_calls_that_begin_together_in_a_clique_fill_every_slot(self):
        result = self.simulate(crowds.overloaded("clique"))
        self.assertEqual(len(crowds.admitted(result)), crowds.RESERVABLE)

    def test_calls_refused_together_try_again(self):
        for seed in range(1, 5):
            result = self.simulate(crowds.overloaded("chain", flooded=True), seed)
            self.assertGreaterEqual(len(crowds.admitted(result)), 5)
