"""Every ready-made sweep is valid in all its cases, and its measures name figures that exist."""

import re

from program import FLOWGRAPHS, ROOT, ProgramTest, routers

SWEEPS = sorted((FLOWGRAPHS / "sweeps").glob("*.yaml"))
NO_RUN = "--shard=1000000/1000000"  # checks every case, and has no run of its own

# Short runs in which the traffic starts, and each kind of fault that is measured occurs.
FAULTS = ["duration=12s", "channel.link_failures.rate=0.3", "channel.link_degradations.rate=0.3"]
LOOKUPS = ["duration=25s", "flows.0.rate=2"]
SHORT = {"change-rate": FAULTS, "jamming": FAULTS, "location-calls": LOOKUPS,
         "location-speed": LOOKUPS, "fade-rate": [], "efficiency": ["duration=13s"],
         "repairs": ["duration=18s"], "routers": ["duration=23s"],
         "head-changes": ["duration=5s", "mobility.past=0s"]}


class Experiments(ProgramTest):
    def test_every_case_is_valid_and_every_measure_finds_a_figure(self):
        for path in SWEEPS:
            with self.subTest(path.name):
                self.softhop("sweep", path, "--out", "checked", NO_RUN)
                settings = ["sweep.vary=null", *SHORT.get(path.stem, ["duration=5s"])]
                whole = self.result("sweep", path, "--out", path.stem, "--seeds", 1,
                                    *(f"--set={setting}" for setting in settings))
                [point] = whole["points"]
                self.assertTrue(point["figures"])
                for name, figure in point["figures"].items():
                    self.assertIsNotNone(figure["mean"], name)

    def test_the_manual_gives_every_sweep(self):
        page = (ROOT / "docs" / "experiments.md").read_text(encoding="utf-8")
        self.assertEqual(set(re.findall(r"flowgraphs/sweeps/([a-z-]+\.yaml)", page)),
                         {path.name for path in SWEEPS})

    def test_no_router_is_left_out(self):
        text = (FLOWGRAPHS / "sweeps" / "routers.yaml").read_text(encoding="utf-8")
        [listed] = re.findall(r"network\.routing: \[(.+)\]", text)
        self.assertCountEqual(listed.split(", "), routers())
