"""Reads captures with tshark and the project's dissector, and makes small ones."""
import struct
import subprocess

from program import ROOT

DISSECTOR = ROOT / "wireshark" / "softhop.lua"
USER0 = 147


def tshark(capture, *arguments):
    done = subprocess.run(["tshark", "-n", "-X", f"lua_script:{DISSECTOR}", "-r", capture,
                           *arguments], capture_output=True, text=True, timeout=300, check=True)
    assert "Lua" not in done.stderr, done.stderr
    return done.stdout


def bursts(capture, *fields, where="", two_passes=False):
    """For each burst, a list of values for each field, under the last part of its name."""
    fields = ("_ws.expert.message", *fields)
    text = tshark(capture, *(["-2"] if two_passes else []), "-Y", where or "frame", "-T", "fields",
                  "-E", "aggregator=|", *(f"-e{field}" for field in fields))
    names = ["faults", *(field.removeprefix("softhop.") for field in fields[1:])]
    return [{name: cell.split("|") if cell else [] for name, cell in zip(names, line.split("\t"))}
            for line in text.splitlines()]


def record(base, router="backbone", version=1, flags=0, mode=1, fates=()):
    """A burst from node 1, laid out as docs/captures.md says."""
    head = struct.pack(">BBHBBqBBIHHH", version, flags, 1, mode, 0, 0, 0, 1, 900, len(base), 0,
                       len(fates))
    listeners = b"".join(struct.pack(">HBBhhHh", 2, fate, 0, 0, 0, 0xfffe, -32768)
                         for fate in fates)
    return head + bytes([len(router)]) + router.encode() + listeners + base


def frame(records=b""):
    return bytes([0x10, 0, 1, 0]) + records


def broadcast(packet):
    return frame(bytes([1, 0, 0, len(packet)]) + packet)


def write_capture(path, records):
    head = struct.pack("<IHHQII", 0xa1b23c4d, 2, 4, 0, 262144, USER0)
    path.write_bytes(head + b"".join(struct.pack("<4I", 0, 0, len(one), len(one)) + one
                                     for one in records))
    return path


def read_capture(path):
    data, records, at = path.read_bytes(), [], 24
    while at < len(data):
        [size] = struct.unpack_from("=I", data, at + 8)
        records.append(data[at + 16:at + 16 + size])
        at += 16 + size
    return records
