"""Files and messages of every released format still work. tests/samples holds them."""

import json
import shutil

import test_apps
from program import ROOT, ProgramTest
from seal import layers_in, unseal
from test_positions import COMMUTER
from wireshark import bursts

V1 = ROOT / "tests" / "samples" / "v1"


def kind(value):
    return float if type(value) is int else type(value)


def lacking(old, new, place=""):
    """The places in the old document that the new one lacks, or fills with another kind."""
    if old is None or new is None:
        return []
    if kind(old) != kind(new):
        return [place]
    if isinstance(old, list):
        return lacking(old[0], new[0], place + ".0") if old and new else []
    if not isinstance(old, dict):
        return []
    return [found for key in old for found in
            (lacking(old[key], new[key], f"{place}.{key}") if key in new else [f"{place}.{key}"])]


def sample(name):
    return json.loads((V1 / name).read_text())


class SamplesTest(ProgramTest):
    def test_bursts_of_every_mode_decode(self):
        lines = self.softhop("rx", "--format", "ci8", V1 / "bursts.ci8", "--json").stdout
        found = [json.loads(line) for line in lines.splitlines()]
        self.assertEqual(len(found), 10)
        for burst in found:
            self.assertEqual(bytes.fromhex(burst["base"]).decode().strip(), burst["mode"])
        self.assertEqual([burst["extra"] for burst in found if burst["extra"]], [b"extra".hex()])

    def test_the_flowgraph_and_its_key_run_and_give_every_key_of_the_old_result(self):
        result = self.result("run", V1 / "flowgraph.yaml")
        self.assertEqual(lacking(sample("result.json"), result), [])
        self.assertEqual([flow["delivered"] for flow in result["flows"]], [250, 20, 16, 16])
        self.assertTrue(result["handoffs"])

    def test_an_old_results_settings_run(self):
        shutil.copy(V1 / "key.txt", self.folder)
        self.write("again.yaml", json.dumps(sample("result.json")["settings"]))
        self.assertEqual(self.result("run", "again.yaml")["packets"]["sent"], 302)

    def test_the_sweep_gives_every_key_of_the_old_one(self):
        whole = self.result("sweep", V1 / "flowgraph.yaml", "--out", "a")
        self.assertEqual(lacking(sample("sweep.json"), whole), [])

    def test_the_trie_still_knows_its_round(self):
        shutil.copy(V1 / "habits.trie", self.folder)
        result = self.result("up", self.write("mesh.yaml", COMMUTER), "--fast")
        self.assertEqual(result["counters"]["moves_foreseen"], 4)

    def test_the_capture_is_dissected_and_its_seals_hold(self):
        found = bursts(V1 / "bursts.pcap")
        layers = list(layers_in(V1 / "bursts.pcap"))
        self.assertEqual([burst["faults"] for burst in found], [[]] * len(layers))
        self.assertEqual({unseal(bytes(range(32)), *each)[0][0] >> 4 for each in layers}, {1})

    def test_a_later_flowgraph_is_told_apart_from_a_slip(self):
        said = self.softhop("check", self.write("a.yaml", "version: 2\nnovelty: 1"), status=2)
        self.assertIn("knows no other flowgraph version", said.stderr)


class AppSamplesTest(test_apps.LiveTest):
    def test_each_request_gets_its_old_reply(self):
        app, _ = self.start_pair()
        for request, layers, old in sample("app-messages.json"):
            reply = app.ask(request.pop("type"), *map(str.encode, layers), **request)
            self.assertEqual((reply["type"], lacking(old, reply)), (old["type"], []), request)
        self.assertIn("version", json.dumps(app.ask("status", version=2)["message"]))
