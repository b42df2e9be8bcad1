"""Shared slots, the link service, rate adaptation and loss accounting, on the whole stack."""

import unittest

from link_cases import (FIXED_MODES, START, bits_a_symbol, chain, clique, datagrams, hostile, jain,
                        run, saturated_link)
from program import ProgramTest


def light(source, sink, **more):
    return datagrams(source, sink, 64, rate=20, **more)


def one_way(source, sink, snr):
    return {"from": source, "to": sink, "snr": snr}


def neighbours(result, node):
    return result["nodes"][node - 1]["neighbours"]


class SharedSlots(unittest.TestCase):
    def test_a_saturated_link_carries_its_due_at_any_size_and_overload(self):
        for size in (1500, 200, 64):
            for load in (1.7, 16):
                flow = run(2, chain(2), [datagrams(1, 2, size, load)], 1.5)["flows"][0]
                self.assertGreater(bits_a_symbol(flow, size), 1.2, (size, load))

    def test_hellos_take_little_from_a_saturated_link(self):
        # 8psk-5/6 gives about 2 in long bursts, and the peer wins a fifth of the slots.
        self.assertGreater(saturated_link(20), 1.55)

    def test_eight_saturated_neighbours_share_evenly(self):
        for sink in (lambda node: 9, lambda node: node % 8 + 1):
            flows = [datagrams(node, sink(node), load=0.5) for node in range(1, 9)]
            self.assertGreater(jain(run(9, clique(9), flows)), 0.95)

    def test_a_light_flow_beside_a_saturating_one_is_quick_and_whole(self):
        for flow in (light(1, 2), light(3, 4)):
            flow = run(4, clique(4), [datagrams(1, 2), flow], drain=1)["flows"][1]
            self.assertEqual(flow["delivered"], flow["sent"])
            self.assertLess(flow["delay_ms"]["p95"], 60)

    def test_links_far_apart_on_a_chain_use_the_same_slots(self):
        result = run(12, chain(12), [datagrams(node, node + 1) for node in (1, 5, 9)])
        self.assertGreater(min(map(bits_a_symbol, result["flows"])), 1.2)

    def test_a_newcomer_gets_into_a_saturated_neighbourhood(self):
        nodes = [*range(1, 9), {"id": 9, "power_on": START + 1}]
        flows = [datagrams(node, node % 8 + 1, load=0.5) for node in range(1, 9)]
        flow = run(nodes, clique(9), [*flows, light(9, 1, start=START + 2)], drain=1)["flows"][8]
        self.assertEqual(flow["delivered"], flow["sent"])


class LinkService(unittest.TestCase):
    def test_large_packets_arrive_whole_and_once_when_a_tenth_of_bursts_are_lost(self):
        for model in ("frame", "iq"):
            result = run(2, chain(2), [datagrams(1, 2, 1500, rate=30)], 1.5, drain=0.5,
                         model=model, burst_loss=0.1)
            flow = result["flows"][0]
            self.assertEqual((flow["delivered"], flow["duplicates"]), (flow["sent"], 0))
            self.assertGreater(result["counters"]["retransmissions"], 10)

    def test_a_handful_of_small_packets_held_up_in_a_crowd_is_not_shed(self):
        crowd = [datagrams(node, node + 1, load=0.3) for node in range(3, 24)]
        handful = datagrams(1, 2, 64, rate=1000, start=START + 1, stop=START + 1.025)
        flow = run(24, clique(24), [handful, *crowd], 2)["flows"][0]
        self.assertEqual(flow["delivered"], flow["sent"])

    def test_a_one_way_or_very_unequal_link_is_passed_by(self):
        detour = [{"between": [1, 3]}, {"between": [3, 2]}, one_way(1, 2, 30)]
        for back in ([], [one_way(2, 1, -4)], [one_way(2, 1, 0)]):
            result = run(3, detour + back, [light(1, 2, start=START + 2)], 4, drain=1)
            self.assertEqual(result["packets"]["delivered"], result["packets"]["sent"])
            tried = {(link["from"], link["to"]) for link in result["links"] if link["packet_tries"]}
            self.assertEqual(tried, {(1, 3), (3, 2)}, back)

    def test_a_flow_leaves_a_link_that_turns_one_way(self):
        fails = [[START + 1, 20], [START + 1, -30]]
        links = [{"between": [1, 3]}, {"between": [3, 2]}, one_way(1, 2, 20), one_way(2, 1, fails)]
        flow = run(3, links, [light(1, 2)], drain=1)["flows"][0]
        self.assertEqual((flow["path"], flow["delivered"]), ([1, 3, 2], flow["sent"]))


class Adaptation(ProgramTest):
    def test_it_stays_within_15_percent_of_the_best_fixed_mode(self):
        for snr in (0, 1, 2, 5, 8, 10, 11):
            best = max(saturated_link(snr, 1, radio={"mode": mode}) for mode in FIXED_MODES)
            self.assertGreater(saturated_link(snr, 1), 0.85 * best, snr)

    def test_a_fixed_mode_is_kept_however_good_or_bad_the_link(self):
        self.assertTrue(0.25 < saturated_link(20, radio={"mode": "bpsk-1/2"}) < 0.5)
        self.assertEqual(saturated_link(5, radio={"mode": "8psk-5/6"}), 0)

    def test_a_mode_unfit_for_datagrams_is_refused_with_the_choices(self):
        path = self.write("mode.yaml", "nodes: 2\nradio: {mode: layered}")
        self.assertIn("8psk-5/6", self.softhop("check", path, status=2).stderr)

    def test_datagrams_cross_three_hops_that_only_bpsk_can_carry(self):
        flow = run(4, chain(4, 0), [light(1, 4)], drain=1)["flows"][0]
        self.assertEqual(flow["delivered"], flow["sent"])

    def test_a_faint_link_joins_two_groups_even_if_it_is_faint_one_way(self):
        groups = [link for link in clique(8) if len({node > 4 for node in link["between"]}) == 1]
        for there, back in ((0, 0), (0, 20), (20, 0)):
            links = [*groups, one_way(4, 5, there), one_way(5, 4, back)]
            flow = run(8, links, [light(1, 8)], drain=1)["flows"][0]
            self.assertEqual(flow["delivered"], flow["sent"], (there, back))

    def test_faint_links_add_nothing_to_a_crowd_that_has_a_way_round(self):
        links = [{**link, "snr": 0 if link["between"][1] - link["between"][0] > 10 else 20}
                 for link in clique(20)]
        result = run(20, links, [], 20)
        self.assertEqual(neighbours(result, 1), list(range(2, 12)))
        self.assertLess(result["control_airtime"], 0.06)


class Accounting(unittest.TestCase):
    def test_once_a_hostile_network_has_drained_every_packet_is_delivered_or_has_a_cause(self):
        for seed in (*range(1, 12), 57):  # in 57, a stale copy fails after its packet has moved on
            result = hostile(seed)
            packets = result["packets"]
            self.assertEqual(packets["in_flight"], 0, seed)
            self.assertEqual(packets["sent"], packets["delivered"] + sum(result["drops"].values()))
