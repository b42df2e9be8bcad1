"""A live network's memory over a long run under load, and its recovery from each kind of kill.

MINUTES sets the long run's length (20 by default; 0 leaves it out). KILLS=0 leaves out the kills.
"""

import json
import os
import signal
import subprocess
import tempfile
import time
from pathlib import Path

from program import SOFTHOP

KILL_AT_S = 6
KILL_RUN_S = 16
FADE_PERIOD_S = 20
SAMPLES = 8

CALL = {"from": 1, "to": 3, "service": "circuit", "rate": 50, "bytes": 46, "start": "2s"}
FLOOD = {"from": 3, "to": 1, "service": "datagram", "rate": 400, "bytes": 200, "start": "2s"}
RELAY = [{"between": [1, 2], "snr": "20dB"}, {"between": [2, 3], "snr": "20dB"}]


def start(folder, seconds, links, flows):
    path = Path(folder) / "live.yaml"
    path.write_text(json.dumps({"duration": f"{seconds}s", "nodes": 3,
                                "channel": {"links": links}, "flows": flows}))
    return subprocess.Popen([SOFTHOP, "up", path, "--json"], text=True,
                            stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)


def processes(up):
    """Maps a name such as "radio 2" to the process's id."""
    found = {"up": up.pid}
    for pid in Path(f"/proc/{up.pid}/task/{up.pid}/children").read_text().split():
        words = Path(f"/proc/{pid}/cmdline").read_text().split("\0")
        found[f"{words[1]} {words[3]}" if words[2] == "--node" else words[1]] = int(pid)
    return found


def resident_kib(pid):
    return int(Path(f"/proc/{pid}/status").read_text().split("VmRSS:")[1].split()[0])


def fading_link(seconds):
    """The direct link comes and goes, so that neighbours and routes keep changing."""
    return {"between": [1, 3], "snr": [
        [f"{begin + offset}s", f"{level}dB"] for begin in range(0, seconds, FADE_PERIOD_S)
        for offset, level in [(0, 20), (8, 20), (13, -5), (18, -5)]]}


def measure_memory(folder, seconds):
    up = start(folder, seconds + FADE_PERIOD_S, [*RELAY, fading_link(seconds)], [CALL, FLOOD])
    try:
        for sample in range(1, SAMPLES + 1):
            time.sleep(seconds / SAMPLES)
            running = processes(up)
            if sample == 1:
                print("RSS, KiB" + "".join(f"{name:>9}" for name in running))
            print(f"{sample * seconds / SAMPLES:6.0f} s"
                  + "".join(f"{resident_kib(pid):9}" for pid in running.values()), flush=True)
    finally:
        up.terminate()
    result = json.loads(up.communicate()[0])
    print(f"reached {result['duration_s']:.0f} s with {len(result['handoffs'])} handoffs;",
          "delivered",
          ", ".join(f"{flow['delivered']} of {flow['sent']}" for flow in result["flows"]))


def measure_recovery(folder, name):
    """The call's outage, in the run's time, and the wall time that the run took beyond its own."""
    began = time.monotonic()
    up = start(folder, KILL_RUN_S, RELAY, [CALL])
    time.sleep(KILL_AT_S)
    if name:
        os.kill(processes(up)[name], signal.SIGKILL)
    call = json.loads(up.communicate()[0])["flows"][0]
    print(f"{name or 'no kill':8} longest gap {call['longest_gap_ms']:.0f} ms;"
          f" {call['delivered']} of {call['sent']} delivered, {call['duplicates']} twice;"
          f" run ended {time.monotonic() - began - KILL_RUN_S:.2f} s late", flush=True)


def main():
    seconds = round(60 * float(os.environ.get("MINUTES", "20")))
    with tempfile.TemporaryDirectory() as folder:
        if os.environ.get("KILLS") != "0":
            for name in (None, "channel", "radio 1", "radio 2", "net 1", "net 2", "net 3"):
                measure_recovery(folder, name)
        if seconds:
            measure_memory(folder, seconds)


if __name__ == "__main__":
    main()
