"""`sweep`: its figures, going on after a kill, shards, and runs that fail."""

import csv
import json
import shlex
import subprocess
import time
from xml.etree import ElementTree

from scipy import stats

from program import FLOWGRAPHS, SOFTHOP, ProgramTest

PAIR = """
duration: 3s
channel: {model: frame, links: [{between: [1, 2], snr: 20dB}]}
nodes: 2
flows: [{from: 1, to: 2, service: datagram, rate: 20, bytes: 64, start: 1s}]
"""
STUDY = ("sweep", "pair.yaml", "--seeds", 4, "--vary", "flows.0.rate=10:30:10",
         "--vary", "network.routing=backbone,reversal",
         "--measure", "flows.sent", "--measure", "flows.delay_ms.max")


class SweepTest(ProgramTest):
    def setUp(self):
        super().setUp()
        self.write("pair.yaml", PAIR)

    def files(self, name):
        folder = self.folder / name
        return {str(path.relative_to(folder)): path.read_bytes()
                for path in folder.rglob("*.*") if path.suffix != ".part"}

    def rows(self, name):
        with open(self.folder / name, newline="", encoding="utf-8") as file:
            return list(csv.DictReader(file))

    def texts(self, name):
        return [node.text for node in ElementTree.parse(self.folder / name).findall(".//{*}text")]

    def test_each_row_is_the_run_that_it_names_and_the_intervals_are_students(self):
        whole = self.result(*STUDY, "--out", "a", "--seed", 7)
        runs = self.rows("a/runs.csv")
        self.assertEqual(len(runs), 3 * 2 * 4)
        self.assertEqual([int(row["flows.sent"]) for row in runs],
                         [int(row["flows.0.rate"]) for row in runs])
        alone = self.result("run", "pair.yaml", "--seed", 10, "--set", "flows.0.rate=30",
                            "--set", "network.routing=reversal")
        self.assertEqual(json.loads((self.folder / "a" / runs[-1]["result"]).read_text()), alone)
        self.write("again.yaml", json.dumps(alone["settings"]))
        self.assertEqual(self.result("run", "again.yaml"), alone)

        delays = [float(row["flows.delay_ms.max"]) for row in runs[-4:]]
        low, high = stats.t.interval(0.95, 3, sum(delays) / 4, stats.sem(delays))
        figure = whole["points"][-1]["figures"]["flows.delay_ms.max"]
        for summary in self.rows("a/summary.csv")[-1], figure:
            self.assertAlmostEqual(float(summary["low"]), low, delta=1e-4 * (high - low))
            self.assertAlmostEqual(float(summary["high"]), high, delta=1e-4 * (high - low))
        self.assertIn("network.routing = reversal", self.texts("a/plot-2.svg"))

    def test_a_sweep_killed_halfway_ends_with_the_same_bytes(self):
        longer = *STUDY, "--set", "duration=40s"
        self.softhop(*longer, "--out", "whole")
        with subprocess.Popen([SOFTHOP, *map(str, longer), "--out", "cut", "--jobs", "1"],
                              cwd=self.folder, stdout=subprocess.DEVNULL) as sweep:
            while len(list(self.folder.glob("cut/runs/*.json"))) < 6 and sweep.poll() is None:
                time.sleep(0.002)
            sweep.kill()
        next(self.folder.glob("cut/runs/*.json")).write_text('{"cut": "sho')
        self.assertIn("of 24 runs are there already", self.softhop(*longer, "--out", "cut").stderr)
        self.assertEqual(self.files("cut"), self.files("whole"))

    def test_shards_under_gnu_parallel_merge_to_the_same_bytes(self):
        self.softhop(*STUDY, "--out", "whole")
        command = shlex.join([SOFTHOP, *map(str, STUDY)]) + " --out part-{} --shard {}/5 --jobs 1"
        subprocess.run(["parallel", "--plain", command, ":::", *"12345"], cwd=self.folder,
                       check=True, timeout=300, env={"HOME": self.folder, "PATH": "/usr/bin:/bin"})
        merges = [f"--merge=part-{shard}" for shard in "12345"]
        short = self.softhop(*STUDY, "--out", "merged", *merges[:-1], status=1)
        self.assertEqual(short.stderr.count("is in no shard"), 4)
        self.softhop(*STUDY, "--out", "merged", *merges)
        self.assertEqual(self.files("merged"), self.files("whole"))

    def test_a_changed_input_file_is_run_again(self):
        self.write("walk.yaml", "duration: 1s\nchannel: {model: frame}\nmobility: {file: walk.tcl}")
        for x in 10, 20:
            self.write("walk.tcl", f"$node_(0) set X_ {x}\n$node_(0) set Y_ 0\n")
            whole = self.result("sweep", "walk.yaml", "--out", "a", "--seeds", 1,
                                "--measure", "nodes.position.0")
            self.assertEqual(whole["points"][0]["figures"]["nodes.position.0"]["mean"], x)

    def test_fewer_measures_leave_no_plot_of_the_earlier_study(self):
        study = "sweep", "pair.yaml", "--out", "a", "--seeds", 1
        self.softhop(*study)
        self.softhop(*study, "--measure", "flows.sent")
        self.assertEqual([path.name for path in self.folder.glob("a/*.svg")], ["plot-1.svg"])

    def test_a_run_that_fails_is_named_and_the_rest_count(self):
        self.softhop(*STUDY, "--out", "a")
        blocked = self.folder / "a" / self.rows("a/runs.csv")[5]["result"]
        blocked.unlink()
        blocked.mkdir()
        done = self.softhop(*STUDY, "--out", "a", status=1)
        self.assertIn("flows.0.rate = 10, network.routing = reversal, seed 2 failed: cannot write",
                      done.stderr)
        self.assertEqual(self.rows("a/runs.csv")[5]["result"], "failed")
        self.assertEqual([row["runs"] for row in self.rows("a/summary.csv")[:4]], list("4433"))

    def test_bad_studies_are_refused_before_any_run(self):
        for option, cause in [("--vary=radio.merging=true,maybe", "with radio.merging = maybe"),
                              ("--vary=radio.mergin=true", "merging"),
                              ("--vary=flows.0.rate=1:5", "FROM:TO:STEP"),
                              ("--vary=flows.0.rate=1:5:0", "1 to 1000 values"),
                              ("--vary=seed=1,2", "sweep.seeds"),
                              ("--vary=sweep.seeds=1,2", "its own section"),
                              ("--measure=sum(flows", "closing bracket"),
                              ("--shard=0/4", "from 1 to N"), ("--seeds=0", "seeds")]:
            self.assertIn(cause, self.softhop("sweep", "pair.yaml", "--out", "a", option,
                                              status=2).stderr)
        self.assertFalse((self.folder / "a").exists())

    def test_names_stay_text(self):
        name, label = "=<b>&\"'.yaml", "=cmd|'<script>',\"x\""
        self.write(name, PAIR + "sweep: " + json.dumps(
            {"seeds": 2, "vary": {"@axis": {label: {}, "plain": {}}}, "measure": {"+m": "seed"}}))
        self.softhop("sweep", name, "--out", "a")
        self.assertLessEqual({name, label, "@axis", "+m"}, set(self.texts("a/plot-1.svg")))
        first = self.rows("a/summary.csv")[0]
        self.assertEqual((first["'@axis"], first["measure"]), ("'" + label, "'+m"))

    def test_the_ready_made_fade_loses_nothing_with_merging(self):
        whole = self.result("sweep", FLOWGRAPHS / "sweeps" / "fade-rate.yaml", "--out", "a",
                            "--seeds", 2)
        for point in whole["points"]:
            self.assertEqual(point["figures"]["Handoff latency (ms)"]["runs"], 2)
            if point["cases"]["radio.merging"] == "true":
                self.assertEqual(point["figures"]["Packets lost"]["mean"], 0)
