"""Headless Chromium, driven over its DevTools pipe."""

import base64
import json
import os
import select
import shutil
import subprocess
import unittest

from family import wait_until

FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--no-proxy-server",
         "--disable-background-networking", "--disable-component-update", "--disable-sync",
         "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--hide-scrollbars",
         "--remote-debugging-pipe"]
COMPLAINTS = ("Runtime.exceptionThrown", "Runtime.consoleAPICalled", "Log.entryAdded")
PATIENCE_S = 120


class Browser:
    """One tab. Whatever reaches its console is kept in `complaints`."""

    def __init__(self, profile, width=1200, height=900):
        program = shutil.which("chromium")
        if not program:
            raise unittest.SkipTest("chromium is not installed")
        flags = FLAGS + [f"--user-data-dir={profile}"] + ["--no-sandbox"] * (os.geteuid() == 0)
        # It takes commands on descriptor 3, and answers on 4.
        self.process = subprocess.Popen(
            ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh", program, *flags],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)
        self.unread, self.calls, self.session, self.complaints = b"", 0, {}, []
        tab = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True, **tab)
        self.call("Runtime.enable")
        self.call("Log.enable")
        self.call("Emulation.setDeviceMetricsOverride", width=width, height=height,
                  deviceScaleFactor=1, mobile=False)

    def close(self):
        self.session = {}
        self.send("Browser.close", {})
        try:
            self.process.communicate(timeout=PATIENCE_S)
        finally:
            self.process.kill()

    def send(self, method, parameters):
        self.calls += 1
        message = {"id": self.calls, "method": method, "params": parameters, **self.session}
        self.process.stdin.write(json.dumps(message).encode() + b"\0")

    def receive(self):
        while b"\0" not in self.unread:
            ready, _, _ = select.select([self.process.stdout], [], [], PATIENCE_S)
            more = self.process.stdout.read(1 << 20) if ready else b""
            if not more:
                raise ConnectionError("Chromium does not answer")
            self.unread += more
        message, self.unread = self.unread.split(b"\0", 1)
        return json.loads(message)

    def call(self, method, **parameters):
        self.send(method, parameters)
        while (message := self.receive()).get("id") != self.calls:
            if message.get("method") in COMPLAINTS:
                self.complaints.append(message["params"])
        if "error" in message or "exceptionDetails" in message["result"]:
            raise AssertionError(f"{method} {parameters}: {message}")
        return message["result"]

    def run(self, script):
        answer = self.call("Runtime.evaluate", expression=script, returnByValue=True)
        return answer["result"].get("value")

    def open(self, url):
        self.complaints.clear()
        self.call("Page.navigate", url=url)
        wait_until(lambda: self.complaints or self.run(
            f"location.href === {json.dumps(url)} && document.readyState === 'complete' && "
            "!document.querySelector('main').hidden"))

    def text(self, name):
        return self.run(f"document.getElementById('{name}').textContent").replace("\xa0", " ")

    def points(self, chart, dataset=0):
        return self.run(f"Chart.getChart('{chart}').data.datasets[{dataset}].data")

    def press(self, name, key):
        """As a user would, with the element in focus."""
        self.run(f"document.getElementById('{name}').focus()")
        code = {"End": 35, "Home": 36, "ArrowLeft": 37, "ArrowRight": 39}[key]
        for kind in ("rawKeyDown", "keyUp"):
            self.call("Input.dispatchKeyEvent", type=kind, key=key, windowsVirtualKeyCode=code)

    def slide_to(self, place):
        self.run(f"""{{
          const slider = document.getElementById("slider");
          slider.value = {place};
          slider.dispatchEvent(new Event("input"));
        }}""")

    def click_point(self, chart, index):
        x, y = self.run(f"""{{
          const chart = Chart.getChart("{chart}"), point = chart.getDatasetMeta(0).data[{index}];
          chart.canvas.scrollIntoView({{block: "center"}});
          const box = chart.canvas.getBoundingClientRect();
          [box.left + point.x, box.top + point.y];
        }}""")
        for kind in ("mousePressed", "mouseReleased"):
            self.call("Input.dispatchMouseEvent", type=kind, x=x, y=y, button="left", clickCount=1)

    def screenshot(self):
        return base64.b64decode(self.call("Page.captureScreenshot")["data"])
