"""File transfers and random calls through the whole stack."""

import json
import random

from program import FLOWGRAPHS, ProgramTest

PAIR = "duration: 4s\nnodes: 2\n"


def erlang_b(erlangs, servers):
    blocking = 1
    for count in range(1, servers + 1):
        blocking = erlangs * blocking / (count + erlangs * blocking)
    return blocking


class FileTest(ProgramTest):
    def send(self, flowgraph, *arguments):
        result = self.result("run", flowgraph, "--out", "out", *arguments)
        flow, = result["flows"]
        packets, file = result["packets"], flow["file"]
        self.assertEqual(packets["sent"], flow["sent"] + file["acknowledgements"]["sent"])
        self.assertEqual(packets["sent"], packets["delivered"] + sum(result["drops"].values())
                         + packets["in_flight"])
        return flow, file, (self.folder / "out" / file["name"]).read_bytes()

    def pair(self, name, contents):
        (self.folder / name).write_bytes(contents)
        flow = {"from": 1, "to": 2, "file": name, "start": 1}
        return self.write("f.yaml", f"{PAIR}flows: [{json.dumps(flow)}]")

    def test_a_file_of_any_length_is_saved_as_it_was_sent_under_a_plain_name(self):
        for name, size, saved in (("empty", 0, "bin"), ("a b.JPG", 1024, "JPG"),
                                  ("=x.<b>", 5001, "bin")):
            with self.subTest(name):
                contents = random.Random(size).randbytes(size)
                flow, file, received = self.send(self.pair(name, contents))
                self.assertEqual(received, contents)
                self.assertEqual(file["name"], f"flow-0-received.{saved}")
                self.assertTrue(file["complete"] and file["matches"])
                self.assertAlmostEqual(file["goodput_bps"], 8 * size / file["time_s"], delta=50)
                self.assertLess(flow["longest_gap_ms"] or 0, 500)

    def test_a_transfer_cut_short_says_so_and_keeps_its_beginning(self):
        contents = random.Random(1).randbytes(1000000)
        _, file, received = self.send(self.pair("big.dat", contents), "--set", "flows.0.stop=2s")
        self.assertEqual((file["complete"], file["matches"], file["time_s"]), (False, False, None))
        self.assertEqual(file["name"], "flow-0-received.dat.part")
        self.assertGreater(len(received), 0)
        self.assertEqual(received, contents[:file["received_bytes"]])

    def test_a_file_survives_the_loss_of_its_relay_and_an_outage(self):
        flow, file, _ = self.send(FLOWGRAPHS / "file-transfer.yaml", "--set", "nodes.4.power_on=9s")
        self.assertTrue(file["matches"])
        self.assertEqual(flow["path"], [1, 5, 3, 4])
        self.assertGreater(flow["longest_gap_ms"], 4000)
        self.assertLess(file["retransmissions"], 40)
        self.assertFalse({"queue_full", "hold_full"} & set(flow["drops"]))


class RandomTrafficTest(ProgramTest):
    def test_up_gives_the_same_result_as_run(self):
        mixed = self.write("f.yaml", PAIR + """flows:
  - {from: 1, to: 2, size: 30000, start: 1s}
  - {from: 2, to: 1, service: datagram, arrivals: poisson, start: 1s}
calls: {arrival_rate: 4, holding_time: 300ms, start: 1s}""")
        result = self.result("run", mixed)
        self.assertTrue(result["flows"][0]["file"]["matches"] and result["calls"]["admitted"])
        self.assertEqual(self.result("up", mixed, "--fast"), result)

    def test_blocking_on_one_link_follows_erlang_b(self):
        """Calls are long, since Erlang B knows nothing of the brief retries before a refusal."""
        link = self.write("f.yaml", """duration: 1003s
nodes: 2
channel: {model: frame}
calls: {arrival_rate: 0.6, holding_time: 8s, rate: 50, bytes: 160, extra_bytes: 24, start: 2s}""")
        servers = self.result("check", link)["flows"][0]["calls_that_fit"]
        calls = self.result("run", link)["calls"]
        self.assertEqual(calls["offered"], calls["admitted"] + calls["refusals"]["no_capacity"])
        self.assertAlmostEqual(calls["offered"], 600, delta=4 * 600 ** 0.5)
        # A call keeps its slots for half a second after its last packet.
        self.assertAlmostEqual(calls["blocking"], erlang_b(0.6 * (8 + 0.5), servers), delta=0.06)
        self.assertGreater(calls["delivery"], 0.99)

    def test_the_table_and_check_stay_short_with_many_calls(self):
        busy = self.write("f.yaml", PAIR + "calls: {arrival_rate: 100, holding_time: 50ms}")
        for command in ("run", "check"):
            text = self.softhop(command, busy).stdout
            self.assertIn("\nCalls ", text)
            self.assertLess(len(text.splitlines()), 25)
