"""The live view of `up --http`: its page in a real browser, and its server."""

import filecmp
import http.client
import json
import re
import signal
import socket
import subprocess

import test_report
import test_run
from family import wait_until
from pages import AWKWARD_NAME, PageTest
from program import SOFTHOP, ProgramTest


def start(test, *arguments):
    """Returns the process, and the port of its view."""
    up = subprocess.Popen([SOFTHOP, "up", *map(str, arguments), "--http", "0"], cwd=test.folder,
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
    test.addCleanup(up.communicate)
    test.addCleanup(up.kill)
    for line in up.stderr:
        if found := re.search(r"live view is at http://127\.0\.0\.1:(\d+)/$", line):
            return up, int(found[1])
    test.fail("there is no live view")


def ask(port, path, method="GET", **headers):
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=60)
    try:
        connection.request(method, path, headers=headers)
        response = connection.getresponse()
        return response.status, response.read()
    finally:
        connection.close()


class LivePageTest(PageTest):
    def test_it_follows_the_run_and_ends_on_the_figures_of_its_result(self):
        name = AWKWARD_NAME + ".yaml"
        endless = test_report.CALL.replace("duration: 5s", "").replace("stop: 5s, ", "")
        up, port = start(self, self.write(name, endless), "--out", "out")
        self.page.open(f"http://127.0.0.1:{port}/")
        self.assertEqual((self.page.text("state"), self.page.text("name")), ("live", name))
        wait_until(lambda: float(self.page.text("time").split()[0]) > 4.5, 120, 0.2)

        self.page.slide_to(30)
        shown, heading = self.page.text("time"), self.page.text("run")
        wait_until(lambda: self.page.text("run") != heading, pause=0.2)
        self.assertEqual(self.page.text("time"), shown)

        up.send_signal(signal.SIGINT)
        self.assertEqual(up.wait(60), 0)
        wait_until(lambda: self.page.text("state") != "live")
        self.assertEqual(self.page.text("state"), "the run has ended")
        self.assert_headlines(json.loads((self.folder / "out/result.json").read_text()))
        self.assert_silent()


class ServerTest(ProgramTest):
    def test_watching_changes_nothing_and_a_stuck_viewer_holds_nothing_up(self):
        relay = self.write("relay.yaml", test_run.RELAY)
        capture = ["--capture", "packets"]
        up, port = start(self, relay, "--out", "live", "--json", *capture)
        for request in (b"GET /da", b"GET / HTTP/1.1\r\nHost: localhost\r\n\r\n"):
            stuck = self.enterContext(socket.socket())
            stuck.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1024)
            stuck.connect(("127.0.0.1", port))
            stuck.sendall(request)
        with socket.create_connection(("127.0.0.1", port)) as hasty:
            hasty.sendall(b"GET /data.json HTTP/1.1\r\nHost: localhost\r\n\r\n")
        last = wait_until(lambda: not (data := json.loads(ask(port, "/data.json")[1]))["running"]
                          and data, 120, 0.2)
        result = json.loads(up.communicate(timeout=60)[0])

        self.assertEqual(last["result"], result)
        self.assertEqual(self.result("run", relay), result)
        self.assertEqual(self.result("run", relay, "--out", "alone", *capture), result)
        for name in ("report.html", "packets.csv"):
            self.assertTrue(filecmp.cmp(self.folder / "live" / name, self.folder / "alone" / name,
                                        shallow=False), name)

    def test_it_only_reads_and_only_under_loopback_s_names(self):
        endless = self.write("endless.yaml", test_run.ENDLESS)
        up, port = start(self, endless)
        for path in ("/", "/data.json"):
            self.assertEqual(ask(port, path, Host=f"localhost:{port}")[0], 200)
            self.assertEqual(ask(port, path, "HEAD"), (200, b""))
            self.assertEqual(ask(port, path, Host=f"example.org:{port}")[0], 403)
            self.assertEqual(ask(port, path, "POST")[0], 405)
        self.assertEqual(ask(port, "/endless.yaml")[0], 404)
        self.assertIn("already in use",
                      self.softhop("up", endless, "--http", port, status=2).stderr)
        up.send_signal(signal.SIGINT)
        self.assertEqual(up.wait(60), 0)

    def test_bad_usage_says_what_to_do(self):
        endless = self.write("endless.yaml", test_run.ENDLESS)
        self.assertIn("0 to 65535", self.softhop("up", endless, "--http", "web", status=2).stderr)
        self.assertIn("softhop channel",
                      self.softhop("up", endless, "--http", 0, "--node", 1, status=2).stderr)
