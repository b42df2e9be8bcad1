"""The manual's links, anchors and file names lead somewhere."""

import re
import unittest
from collections import Counter

from program import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
READERS_OWN = {"call.yaml", "pair.yaml"}  # the flowgraphs that the manual has its reader write


def prose(text):
    return re.sub(r"^```.*?^```", "", text, flags=re.DOTALL | re.MULTILINE)


def anchors(text):
    """As GitHub makes them from the headings: a repeated one gains -1, -2 and so on."""
    counts = Counter(re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
                     for heading in re.findall(r"^#+ (.+)$", prose(text), re.MULTILINE))
    return {f"{name}-{i}" if i else name for name, count in counts.items() for i in range(count)}


def links(page):
    """(file, anchor) for each relative link and picture."""
    outside_code = re.sub(r"`[^`]*`", "", prose(page.read_text("utf-8")))
    for path, anchor in re.findall(r"\]\((?!\w+:)([^)#]*)#?([^)]*)\)", outside_code):
        yield (page.parent / path).resolve() if path else page, anchor


def mentions(pattern):
    return [(page.name, found) for page in PAGES
            for found in re.findall(pattern, page.read_text("utf-8"))]


class ManualTest(unittest.TestCase):
    def assert_all(self, holds, cases):
        self.assertTrue(cases)
        self.assertEqual([(page, case) for page, case in cases if not holds(case)], [])

    def test_anchors_come_from_headings_and_not_from_comments_in_code(self):
        text = "# (p, t, d) `a.b`\n```sh\n# a comment\n```\n## Limits\n### Limits\n"
        self.assertEqual(anchors(text), {"p-t-d-ab", "limits", "limits-1"})

    def test_every_link_and_anchor_resolves(self):
        def resolves(link):
            file, anchor = link
            return file.exists() and (not anchor or anchor in anchors(file.read_text("utf-8")))

        self.assert_all(resolves, [(page.name, link) for page in PAGES for link in links(page)])

    def test_every_page_is_linked_from_another(self):
        linked = {file for page in PAGES for file, _ in links(page) if file != page}
        self.assertEqual([page.name for page in PAGES[1:] if page not in linked], [])

    def test_every_flowgraph_named_exists(self):
        shipped = {path.name for path in (ROOT / "flowgraphs").rglob("*")}
        self.assert_all(lambda name: name in shipped | READERS_OWN,
                        mentions(r"(?<![\w/.-])[\w-]+\.(?:yaml|grc)\b"))
        self.assert_all(lambda path: (ROOT / path).exists(), mentions(r"flowgraphs/[\w/.-]*\w"))

    def test_every_source_path_named_exists(self):
        folders = "core|phy|mac|net|hw|lab|apps|tests|examples|wireshark"
        self.assert_all(lambda path: (ROOT / path).exists(),
                        mentions(rf"`((?:{folders})/[\w/.-]*)`"))

    def test_every_benchmark_named_exists(self):
        self.assert_all(lambda name: any((ROOT / "tests" / "bench").glob(f"bench_*{name}*")),
                        mentions(r"\./dev bench ([a-z][\w.]*\w)"))
