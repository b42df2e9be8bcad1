"""What the tests of the report and of the live view share."""

import tempfile

from browser import Browser
from program import ProgramTest

# It is plain text in the page only if every part of it is escaped.
AWKWARD_NAME = "=1+1 <img src=x> <!--<script> \"it's\" &amp; {{data}}"


class PageTest(ProgramTest):
    @classmethod
    def setUpClass(cls):
        profile = tempfile.TemporaryDirectory(prefix="softhop-test-", ignore_cleanup_errors=True)
        cls.addClassCleanup(profile.cleanup)
        cls.page = Browser(profile.name)
        cls.addClassCleanup(cls.page.close)

    def assert_silent(self):
        self.assertNotRegex(self.page.run("document.querySelector('main').innerText"),
                            "NaN|null|undefined|Infinity")
        self.assertEqual(self.page.run("document.images.length"), 0)
        self.assertEqual(self.page.complaints, [])

    def assert_shows(self, name, value):
        self.assertAlmostEqual(float(self.page.text(name).split()[0].rstrip("%")), value, delta=0.1)

    def assert_headlines(self, result):
        self.assert_shows("delivered",
                          100 * result["packets"]["delivered"] / result["packets"]["sent"])
        self.assert_shows("latency", max(handoff["latency_ms"] for handoff in result["handoffs"]))
        self.assert_shows("delay-p95", max(flow["delay_ms"]["p95"] for flow in result["flows"]))
        self.assert_shows("control", 100 * result["control_airtime"])
