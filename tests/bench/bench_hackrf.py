"""The HackRF profile's rate and delay, and three nodes through SoapyHackRF on its stand-in.

An argument chooses one part: `profile` or `standin`.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from program import FLOWGRAPHS, SOFTHOP
from runs import seeds, spread

BUILD = Path(SOFTHOP).resolve().parent
FRAME = ["channel.model=frame"]


def profile():
    for hops in (1, 2):
        path = FRAME + [f"flows.0.to={hops + 1}"]
        flows = [result["flows"][0] for result in seeds("hackrf.yaml", 3, path)]
        for key in ("p50", "p95"):
            print(f"{hops} hops, delay {key}, ms:", spread(one["delay_ms"][key] for one in flows))
        full = seeds("hackrf.yaml", 3, path + ["flows.0.rate=20", "flows.0.bytes=1000",
                                               "duration=160s"])
        print(f"{hops} hops, saturated, kbit/s:",
              spread(result["flows"][0]["delivered"] * 8 / 120 for result in full))


def on_standins(folder, changes):
    library = BUILD / "standin" / "libhackrf.so.0"
    modules = list(Path("/usr/lib").glob("*/SoapySDR/modules0.8/libHackRFSupport.so"))
    if not library.exists() or not modules:
        sys.exit("this needs libhackrf-dev and soapysdr0.8-module-hackrf, and then a build")
    environment = dict(os.environ, LD_PRELOAD=str(library), STANDIN_AIR="air",
                       SOAPY_SDR_ROOT=folder, SOAPY_SDR_PLUGIN_PATH=str(modules[0]))
    flowgraph = FLOWGRAPHS / "hackrf.yaml"
    options = [word for change in changes for word in ("--set", change)]
    with subprocess.Popen([BUILD / "standin_air", flowgraph, "air", *changes], cwd=folder,
                          stdout=subprocess.PIPE) as server:
        try:
            server.stdout.readline()
            return json.loads(subprocess.run([SOFTHOP, "up", flowgraph, "--json", *options],
                                             cwd=folder, env=environment, check=True,
                                             stdout=subprocess.PIPE, timeout=1800).stdout)
        finally:
            server.terminate()


def standin():
    changes = ["duration=30s", "flows.0.start=12s", "flows.0.stop=22s"]
    changes += [f"nodes.{i}.device=driver=hackrf,serial={i + 1:032x}" for i in range(3)]
    with tempfile.TemporaryDirectory() as folder:
        result = on_standins(folder, changes)
    flow = result["flows"][0]
    print("on stand-ins: neighbours", [node["neighbours"] for node in result["nodes"]],
          f"delivered {flow['delivered']} of {flow['sent']},",
          "late bursts", result["counters"]["late_bursts"])
    if flow["delivered"] < 0.9 * flow["sent"]:
        sys.exit("the stand-ins did not relay the flow")


if __name__ == "__main__":
    for part in (profile, standin):
        if sys.argv[1:] in ([], [part.__name__]):
            part()
