"""A live network whose nodes have TUN interfaces, each in a namespace of this process's making."""

import json
import os
import subprocess
import tempfile
from pathlib import Path

from family import wait_until
from program import SOFTHOP

PRIVILEGED = os.access("/dev/net/tun", os.R_OK | os.W_OK) and subprocess.run(
    ["unshare", "--net", "--mount", "true"], capture_output=True, check=False).returncode == 0


def namespace(node):
    return f"softhop-test-{os.getpid()}-{node}"


def host(node):
    return {"id": node, "tun": {"address": [f"10.77.0.{node}/24", f"fd77::{node}/64"],
                                "netns": namespace(node)}}


def chain(length):
    """Links at 20 dB, and a host at each end."""
    return {"channel": {"links": [{"between": [n, n + 1], "snr": 20} for n in range(1, length)]},
            "nodes": [host(1), *({"id": n} for n in range(2, length)), host(length)]}


def inside(node, *command, seconds=60):
    return ["timeout", str(seconds), "ip", "netns", "exec", namespace(node), *map(str, command)]


def run(node, *command, seconds=60):
    return subprocess.run(inside(node, *command, seconds=seconds), capture_output=True, text=True,
                          check=False)


class Network:
    """Runs `up` for the length of a `with`, and then holds its result."""

    def __init__(self, flowgraph):
        self.flowgraph = {"duration": 600, **flowgraph}
        self.folder = tempfile.TemporaryDirectory(prefix="softhop-test-")
        self.up = self.result = None

    def __enter__(self):
        path = Path(self.folder.name) / "ip.yaml"
        path.write_text(json.dumps(self.flowgraph), encoding="utf-8")
        self.up = subprocess.Popen([SOFTHOP, "up", path, "--json"], stdout=subprocess.PIPE)
        try:
            for node in self.flowgraph["nodes"]:
                if "tun" in node:
                    self.wait_for(node["id"])
        except TimeoutError:
            self.__exit__()
            raise
        return self

    @staticmethod
    def wait_for(node):
        wait_until(lambda: "fd77" in run(node, "ip", "address", "show", "hop0").stdout)

    def __exit__(self, *_):
        self.up.terminate()
        out = self.up.communicate(timeout=60)[0]
        self.result = json.loads(out) if out else None
        self.folder.cleanup()
