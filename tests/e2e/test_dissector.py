"""The Wireshark dissector, on captures from every router, clusterer and call service."""
import json
import random
import re
from collections import Counter

import component_cases
from program import FLOWGRAPHS, ROOT, ProgramTest, choices, routers
from wireshark import broadcast, bursts, frame, read_capture, record, tshark, write_capture

UNKNOWN = "Not known to this dissector"
MALFORMED = "Cut short, or out of range"
LEFT_OVER = "Bytes are left over"

WALKERS = """version: 1
duration: 25s
channel: {model: frame, path_loss: disc, range: 150m, edge_snr: 15dB}
nodes: 10
mobility: {model: random-waypoint, area: 350m, speed: [10m/s, 20m/s], pause: 0s}
flows:
  - {from: 1, to: 2, service: circuit, rate: 10, bytes: 30, extra_bytes: 12, start: 8s}
  - {from: 3, to: 4, service: datagram, rate: 1, bytes: 700, start: 8s}
  - {from: 5, to: [6, 7], service: multicast, rate: 1, bytes: 20, start: 8s, stop: 20s}
"""


def enumerations(*folders):
    """The members of each enumeration in those folders' headers, with their initialisers."""
    for header in sorted(path for folder in folders for path in (ROOT / folder).rglob("*.h")):
        text = re.sub(r"/\*.*?\*/", "", header.read_text(), flags=re.DOTALL)
        for body in re.findall(r"enum\s*\{(.*?)\}", text, re.DOTALL):
            yield header, re.findall(r"(\w+)\s*(?:=([^,]*))?(?:,|$)", body)


def members(prefix, folder):
    """The names, by value, in the enumeration whose members begin so."""
    [names] = [[name.removeprefix(prefix).lower() for name, _ in found]
               for _, found in enumerations(folder) if found and found[0][0].startswith(prefix)]
    return [name for name in names if not name.endswith("kinds")]


def message_types():
    """(router, first byte, name) for each network message that the C code has."""
    parts = members("HOP_PART_", "net")
    for header, found in enumerations("net"):
        value = None
        for name, start in found:
            if part := re.match(r"\s*HOP_PART_(\w+) << 4", start):
                value = 16 * parts.index(part[1].lower())
            if value is not None and not name.endswith("_END"):
                router = header.parent.name if parts[value // 16] == "router" else "backbone"
                yield router, value, re.sub("^HOP_(MESSAGE_)?", "", name).lower()
                value += 1


class DissectorTest(ProgramTest):
    def capture(self, flowgraph, *settings):
        self.softhop("run", flowgraph, "--out", "out", "--capture", "pcap",
                     *(word for setting in settings for word in ("--set", setting)))
        return self.folder / "out" / "bursts.pcap"

    def messages(self, flowgraph, *settings):
        """Checks every burst, and the totals against the result. Returns the messages seen."""
        found = bursts(self.capture(flowgraph, *settings), "softhop.message", "softhop.sender",
                       "softhop.mac.sender", "softhop.verdict", "_ws.col.Info")
        result = json.loads((self.folder / "out" / "result.json").read_text())
        self.assertEqual([burst for burst in found if burst["faults"]][:3], [])
        self.assertEqual(len(found), result["counters"]["bursts_sent"])
        self.assertTrue(all(burst["sender"] == burst["mac.sender"] for burst in found))
        verdicts = Counter((int(burst["sender"][0]), *verdict.split(":"))
                           for burst in found for verdict in burst["verdict"])
        for link in result["links"]:
            whole, base = (verdicts[link["from"], str(link["to"]), outcome]
                           for outcome in ("heard", "base_only"))
            self.assertEqual((whole + base, base),
                             (link["bursts_heard"], link["extra_layers_lost"]))
        outcomes = Counter(outcome for _, _, outcome in verdicts.elements())
        self.assertEqual(outcomes["damaged"], result["counters"]["bursts_damaged"])
        self.assertEqual(outcomes["discarded"], result["counters"]["bursts_replayed"])
        return {name for burst in found for name in burst["message"]}

    def made_up(self, records, *fields):
        return bursts(write_capture(self.folder / "made-up.pcap", records), *fields)

    def test_every_router(self):
        for router in routers():
            with self.subTest(router):
                seen = self.messages(self.write("walkers.yaml", WALKERS),
                                     f"network.routing={router}")
                self.assertLessEqual({"circuit_request", "circuit_data", "multicast_data"}, seen)

    def test_every_clusterer(self):
        for clusterer in choices("clustering")[1:]:
            with self.subTest(clusterer):
                seen = self.messages(self.write("walkers.yaml", WALKERS), "flows=[]",
                                     f"network.clustering={clusterer}")
                self.assertTrue(seen - {"wire"})

    def test_a_multipoint_call(self):
        seen = self.messages(FLOWGRAPHS / "multipoint.yaml", "channel.model=frame",
                             "flows.0.rate=10")
        self.assertLessEqual({"multipoint_seek", "multipoint_offer", "multipoint_ask"}, seen)

    def test_a_two_way_call_over_two_paths(self):
        seen = self.messages(FLOWGRAPHS / "stripes.yaml", "channel.model=frame", "flows.0.rate=10",
                             "flows.0.two_way=true", "flows.0.stop=10s", "flows.0.spread=standby",
                             "network.circuits.capacity_news=flood")
        self.assertLessEqual({"circuit_capacity", "circuit_teardown"}, seen)

    def test_component_circuits(self):
        seen = self.messages(FLOWGRAPHS / "hard-break.yaml", *component_cases.ladder(dead=4),
                             component_cases.components(True), "flows.0.rate=10",
                             "flows.0.max_delay=900ms", "flows.0.stop=29s")
        self.assertLessEqual({"joint_setup", "joint_answer"}, seen)

    def test_a_call_to_an_endpoint_that_roams(self):
        seen = self.messages(
            FLOWGRAPHS / "roaming.yaml", "duration=50s", "mobility.columns=4",
            "nodes=[1, 2, 3, 4, 5, 6, 7, 8, {id: 9, role: endpoint, roaming_level: 1, "
            "path: [[20s, 0, 50], [45s, 500, 50]]}]",
            "flows=[{from: 5, to: 9, rate: 5, bytes: 32, start: 22s, roaming: tree}]")
        self.assertLessEqual({"cell_request", "location_update", "branch_order"}, seen)

    def test_a_call_that_may_slow_down(self):
        seen = self.messages(FLOWGRAPHS / "hard-break.yaml", "channel.model=frame",
                             "flows.0.min_rate=10", "duration=6s")
        self.assertLessEqual({"circuit_request", "circuit_report"}, seen)

    def test_bursts_under_a_key(self):
        self.softhop("keygen", "mesh.key")
        keyed = (FLOWGRAPHS / "hard-break.yaml", "channel.model=frame", "duration=5s",
                 f"network.key_file={self.folder / 'mesh.key'}")
        self.assertIn("circuit_data", self.messages(*keyed, "network.encrypt=false"))
        found = bursts(self.capture(*keyed), "softhop.base_encrypted", "_ws.col.Info")
        self.assertEqual({(*burst["faults"], *burst["base_encrypted"], *burst["_ws.col.Info"])
                          for burst in found}, {("1", "encrypted")})

    def test_layouts_that_short_runs_do_not_send(self):
        session = "0001 0002 0003 04 010005"
        cases = {"multipoint_query": f"d1 {session} 01 0006 0007 08 0009",
                 "multipoint_refuse": f"d4 {session} 01",
                 "circular": "b1 01 0001 0002 01  c9 0007 21 01 01 0001 0002",
                 "joint_alarm": "00 0001 0000 0000 0002 7f 03  04 f600 05"}
        found = self.made_up([record(broadcast(bytes.fromhex(text)), "hierarchy")
                              for text in cases.values()], "softhop.message")
        for name, burst in zip(cases, found, strict=True):
            self.assertIn(name, burst["message"])
            self.assertEqual(burst["faults"], [])

    def test_it_names_every_message_that_the_c_code_has(self):
        types = list(message_types())
        self.assertGreater(len(types), 60)
        found = self.made_up([record(broadcast(bytes([value])), router)
                              for router, value, _ in types], "softhop.message")
        self.assertEqual([burst["message"] for burst in found], [[name] for _, _, name in types])

    def test_it_knows_every_other_kind_that_the_c_code_has(self):
        def letter(body):
            return record(broadcast(bytes(10) + bytes(body)))

        def hello_with_field(kind):
            return record(frame(bytes([0x40]) + bytes(11) + bytes([2, 0x80, kind << 4, 0])))

        def request_at_rung(rung):
            return record(broadcast(bytes([0x11]) + bytes(27) + bytes([rung, 0])))

        makers = {
            ("RECORD_", "mac", "Record"): lambda kind: record(frame(bytes([kind << 5]))),
            ("HOP_FIELD_", "net", "Field"): hello_with_field,
            ("HOP_CALL_", "net", "Service"): lambda kind: letter([kind]),
            ("HOP_RUNG_", "core", "Rung"): request_at_rung,
            ("HOP_REFUSAL_", "core", "Reason"):
                lambda kind: record(broadcast(bytes([0x13, 0, 0, 0, 0, 0, 0, kind]))),
            ("HOP_OUTCOME_", "lab", "Outcome"): lambda kind: record(frame(), fates=[kind]),
        }
        records, lines = [], []
        for (prefix, folder, label), make in makers.items():
            names = members(prefix, folder) if prefix != "RECORD_" else re.findall(
                r"^    RECORD_(\w+)", (ROOT / "mac" / "frame_tags.h").read_text(), re.MULTILINE)
            records += [make(value) for value in range(len(names))]
            lines += [f"{label}: {name.lower()} ({value})" for value, name in enumerate(names)]
        for value, name in enumerate(members("HOP_JOINT_", "net")):
            records.append(letter([3, value]))
            lines.append(f"Message: joint_{name}")
        modes = re.findall(r'\] = "(.+?)"', (ROOT / "core" / "mode.c").read_text())
        for value, name in enumerate(modes):
            records.append(record(frame(), mode=value))
            lines.append(f"Mode: {name} ({value})")
        shown = tshark(write_capture(self.folder / "kinds.pcap", records), "-V").split("\nFrame ")
        absent = [line for line, text in zip(lines, shown, strict=True) if line not in text]
        self.assertEqual(absent, [])

    def test_it_marks_what_it_cannot_read(self):
        teardown = bytes([0x16, 0, 1, 0, 1])
        cases = [(record(broadcast(teardown)), []),
                 (record(broadcast(teardown[:-1])), [MALFORMED]),
                 (record(broadcast(teardown + b"x")), [LEFT_OVER]),
                 (record(broadcast(b"\x1f")), [UNKNOWN]),
                 (record(frame(), version=2), [UNKNOWN]),
                 (record(b"\xff" * 9, flags=16), [])]
        found = self.made_up([case for case, _ in cases])
        self.assertEqual([burst["faults"] for burst in found], [faults for _, faults in cases])

    def test_spoilt_bursts_never_break_it(self):
        draw = random.Random(1)
        records = read_capture(self.capture(self.write("walkers.yaml", WALKERS),
                                            "network.routing=hierarchy"))
        spoilt = [bytearray(one) for one in draw.sample(records, 1500)]
        for one in spoilt:
            for _ in range(3):
                one[draw.randrange(len(one))] = draw.randrange(256)
            del one[draw.randrange(1, 4 * len(one)):]
        faults = {fault for burst in self.made_up(spoilt) for fault in burst["faults"]}
        self.assertEqual(faults, {UNKNOWN, MALFORMED, LEFT_OVER})

    def test_it_shows_why_a_try_was_lost(self):
        """Node 2 dies at 8 s, under a call from node 1 whose packets are 20 ms apart from 3 s."""
        capture = self.capture(FLOWGRAPHS / "hard-break.yaml")
        tries = bursts(capture, "softhop.piece.to", "softhop.piece.outcome", "_ws.col.Info",
                       where='softhop.packet == "1:1:250"')
        self.assertIn("1:1:250 > 2 (off)", tries[0]["_ws.col.Info"][0])
        self.assertIn("1:1:250 > 4 (heard)", tries[-1]["_ws.col.Info"][0])

    def test_it_puts_a_long_packet_together(self):
        capture = self.capture(FLOWGRAPHS / "hard-break.yaml", "channel.model=frame",
                               "duration=4.5s",
                               "flows=[{from: 1, to: 2, service: datagram, rate: 1, bytes: 1400, "
                               "start: 3s, stop: 3.5s}]")
        pieces = bursts(capture, "softhop.payload", where='softhop.packet == "1:1:0"',
                        two_passes=True)
        self.assertGreater(len(pieces), 1)
        self.assertEqual({len(piece["payload"][0]) for piece in pieces}, {2 * 1400})
