"""What `softhop check` says of range, reach and sound files."""

import json
import math
import random

import numpy
from program import ProgramTest
from scipy.sparse.csgraph import connected_components


class ReachTest(ProgramTest):
    def check(self, places, **channel):
        nodes = [{"id": i, "at": at} for i, at in enumerate(places)]
        return self.result("check", self.write("f.yaml", json.dumps(
            {"nodes": nodes, "channel": {"range": 250, "edge_snr": 4, **channel}})))

    def test_each_range_is_where_the_power_law_leaves_the_needed_snr(self):
        plan = self.check([[0, 0]], path_loss="power", exponent=3)["slot_plan"]
        levels = [(mode["snr_db"], mode["range_m"]) for mode in plan["modes"]]
        levels += [(plan["extra_snr_db"], plan["extra_range_m"]), (13, plan["warning_range_m"])]
        for snr_db, range_m in levels:
            self.assertAlmostEqual(4 - 30 * math.log10(range_m / 250), snr_db, places=2)

    def test_on_a_disc_a_mode_works_to_the_edge_or_nowhere(self):
        for mode in self.check([[0, 0]], path_loss="disc")["slot_plan"]["modes"]:
            self.assertEqual(mode["range_m"], 250 if mode["snr_db"] <= 4 else 0)

    def test_groups_and_neighbours_match_a_search_of_all_pairs(self):
        draw = random.Random(1)
        places = [[draw.randrange(3000), draw.randrange(3000)] for _ in range(200)]
        near = [[0 < math.dist(a, b) <= 250 for a in places] for b in places]
        start = self.check(places, path_loss="disc")["start"]
        self.assertEqual(start["groups"], connected_components(numpy.array(near))[0])
        self.assertAlmostEqual(start["mean_neighbours"], sum(map(sum, near)) / 200)

    def test_a_wav_that_is_not_sound_is_refused_as_a_run_would_refuse_it(self):
        self.write("a.wav", "not sound")
        call = self.write("f.yaml", "duration: 2s\nnodes: 2\nflows: [{from: 1, to: 2, wav: a.wav}]")
        self.assertEqual(self.softhop("check", call, status=2).stderr,
                         self.softhop("run", call, status=2).stderr)
