"""Ordinary IP programs over `up`. Only the tests that make interfaces need root."""

import json
import os
import shutil
import signal
import subprocess
import sys
import unittest
from pathlib import Path

import family
import hosts
from hosts import Network, chain, run
from program import FLOWGRAPHS, SOFTHOP, ProgramTest

LISTENER = """
import socket, sys
listener = socket.socket(socket.AF_INET6, socket.SOCK_DGRAM)
index = socket.if_nametoindex("hop0").to_bytes(4, sys.byteorder)
listener.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_JOIN_GROUP,
                    socket.inet_pton(socket.AF_INET6, "ff15::7") + index)
other = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
other.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP,
                 socket.inet_aton("239.1.2.3") + socket.inet_aton("10.77.0.3"))
open("/proc/sys/net/ipv4/icmp_echo_ignore_broadcasts", "w").write("0")
sys.stdin.read()
"""


def exists(node):
    return (Path("/run/netns") / hosts.namespace(node)).exists()


class WithoutPrivilege(ProgramTest):
    def with_tun(self, *tuns):
        nodes = [{"id": index + 1, "tun": tun} for index, tun in enumerate(tuns)]
        return self.write("ip.yaml", json.dumps({"duration": 1, "nodes": nodes}))

    def test_run_says_that_it_ignores_tun(self):
        done = self.softhop("run", FLOWGRAPHS / "ip-chain.yaml", "--set", "duration=0.1")
        self.assertIn("ignores `tun`", done.stderr)

    def test_up_names_the_remedy_and_starts_nothing(self):
        path = self.with_tun(hosts.host(1)["tun"])
        drop = ["setpriv", "--bounding-set=-net_admin"] if os.geteuid() == 0 else []
        done = subprocess.run([*drop, SOFTHOP, "up", path], capture_output=True, text=True,
                              timeout=60, check=False)
        self.assertEqual((done.returncode, done.stdout), (1, ""))
        self.assertRegex(done.stderr, r"^softhop: node 1: no permission.*CAP_NET_ADMIN.*sudo.*\n$")

    def test_two_nodes_cannot_have_one_interface(self):
        path = self.with_tun(hosts.host(1)["tun"], hosts.host(1)["tun"])
        self.assertIn("nodes 1 and 2 both want", self.softhop("up", path, status=2).stderr)

    def test_a_bad_key_is_named(self):
        bad = {"address": ["10.77.0.1", "10.77.0.1/33", "10.77.0.256/8", "10.77.0.255/24", "::/64",
                           "224.0.0.1/24", "fd77::1/129", "10.77.0.1/", [], ["10.77.0.1/8", 5]],
               "name": ["sixteen-letters-", "hop%d", ""], "netns": ["../up", "..", "a b"]}
        for key, values in bad.items():
            for value in values:
                with self.subTest(value):
                    path = self.with_tun({"address": "10.77.0.1/24", key: value})
                    self.assertIn(f"tun.{key}", self.softhop("check", path, status=2).stderr)


@unittest.skipUnless(hosts.PRIVILEGED and shutil.which("ip") and shutil.which("ping"),
                     "needs root, /dev/net/tun, ip and ping")
class BetweenNamespaces(ProgramTest):
    def assert_answers(self, address, *options):
        done = run(1, "ping", "-c1", "-i0.5", "-w50", "-I", "hop0", *options, address)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)

    def test_every_kind_of_address_is_reached_through_a_relay(self):
        listen = hosts.inside(3, sys.executable, "-c", LISTENER, seconds=300)
        with Network(chain(3)) as network, subprocess.Popen(listen, stdin=subprocess.PIPE):
            self.assert_answers("10.77.0.3", "-s1472", "-Mdo")
            self.assert_answers("fd77::3")
            self.assert_answers("239.1.2.3", "-L")
            self.assert_answers("ff15::7", "-L")
            self.assert_answers("10.77.0.255", "-b")
            run(3, "ip", "address", "add", "10.77.0.33/24", "dev", "hop0")
            self.assert_answers("10.77.0.33")
        self.assertEqual(network.result["counters"].get("ip_malformed", 0), 0)
        self.assertFalse(exists(1) or exists(3))

    def test_the_interface_comes_back_with_a_killed_net_process(self):
        with Network(chain(2)) as network:
            self.assert_answers("10.77.0.2")
            family.kill(network.up, "net --node 2")
            self.assert_answers("10.77.0.2")
            self.assert_answers("fd77::2")
        self.assertEqual(network.result["counters"]["restarts"], 1)
        self.assertFalse(exists(1) or exists(2))

    def test_a_net_process_killed_as_the_run_stops_leaves_no_namespace(self):
        with Network(chain(2)) as network:
            victim = family.child(network.up, "net --node 2")
            network.up.send_signal(signal.SIGSTOP)  # so that it learns of both at once
            os.kill(victim, signal.SIGKILL)
            network.up.terminate()
            network.up.send_signal(signal.SIGCONT)
        self.assertFalse(exists(1) or exists(2))

    def test_idle_hosts_send_nothing_and_a_namespace_that_existed_is_left(self):
        subprocess.run(["ip", "netns", "add", hosts.namespace(1)], check=True)
        self.addCleanup(subprocess.run, ["ip", "netns", "delete", hosts.namespace(1)])
        result = self.result("up", self.write("ip.yaml", json.dumps({"duration": 2, **chain(2)})))
        self.assertEqual([name for name, count in result["counters"].items()
                          if count and name.startswith(("ip_", "floods"))], [])
        self.assertEqual((exists(1), exists(2)), (True, False))
        self.assertNotIn("hop0", run(1, "ip", "link").stdout)
