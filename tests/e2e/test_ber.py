"""`softhop ber`: its theory, intervals, cores, plot and errors."""

import os
from xml.etree import ElementTree

from scipy.stats import binomtest, norm

from program import ProgramTest


class BerTest(ProgramTest):
    def point(self, mode, snr_db, *options):
        return self.result("ber", "--mode", mode, "--snr", snr_db, *options)["points"][0]

    def test_the_number_of_cores_changes_nothing(self):
        command = ("ber", "--mode", "layered", "--bytes", 32, "--snr", "1:10:9", "--errors", 40,
                   "--json")
        one_core = {min(os.sched_getaffinity(0))}
        alone = self.softhop(*command, preexec_fn=lambda: os.sched_setaffinity(0, one_core))
        self.assertEqual(alone.stdout, self.softhop(*command).stdout)

    def test_missed_bursts_raise_ber_but_leave_heard_ber_on_the_theory(self):
        point = self.point("bpsk", -5, "--packets", 500)
        missed, theory = point["missed"], norm.sf((2 * 10 ** -0.5) ** 0.5)
        self.assertGreater(missed, 0.05)
        self.assertAlmostEqual(point["theory_ber"], theory)
        self.assertAlmostEqual(point["heard_ber"] / theory, 1, delta=0.05)
        self.assertAlmostEqual(point["ber"], missed / 2 + (1 - missed) * point["heard_ber"])

    def test_undecoded_rates_are_withheld_where_their_layer_fails(self):
        weak, strong = (self.point("layered", snr_db, "--packets", 50) for snr_db in (5, 12))
        self.assertIsNone(weak["third_ber"])
        self.assertAlmostEqual(weak["merged_ber"] / weak["merged_theory_ber"], 1, delta=0.06)
        self.assertAlmostEqual(strong["third_ber"] / strong["third_theory_ber"], 1, delta=0.06)

    def test_a_point_ends_on_enough_losses_and_stays_above_the_bound(self):
        point = self.point("qpsk-1/2", 0.8, "--bytes", 64, "--packets", 100000, "--errors", 20)
        self.assertLess(point["packets"], 2000)
        lost = round(point["per"] * point["packets"])
        self.assertGreaterEqual(lost, 20)
        wilson = binomtest(lost, point["packets"]).proportion_ci(method="wilson")
        self.assertAlmostEqual(point["per_low"], wilson.low, places=6)
        self.assertAlmostEqual(point["per_high"], wilson.high, places=6)
        self.assertLess(point["bound_per"], point["per_low"])

    def test_the_table_and_the_plot_show_each_layer(self):
        table = self.softhop("ber", "--mode", "layered", "--snr", "2:12:5", "--packets", 20,
                             "--plot", "ber.svg").stdout
        self.assertRegex(table, r"(?s)Base layer.*merged_ber.*Extra layer.*third_ber")
        labels = set(ElementTree.parse(self.folder / "ber.svg").getroot().itertext())
        self.assertLessEqual({"base", "extra", "third bit, theory", "Packet error rate"}, labels)

    def test_bad_ranges_name_the_fault(self):
        for snr, words in {"9:1:1": "lower first", "0:5:0": "STEP", "0:5:-1": "STEP", "x": "FROM",
                           "0::1": "TO", "0:1:2:3": "STEP", "0:99:0.01": "larger STEP"}.items():
            with self.subTest(snr):
                done = self.softhop("ber", "--mode", "qpsk", "--snr", snr, status=2)
                self.assertIn(words, done.stderr)
