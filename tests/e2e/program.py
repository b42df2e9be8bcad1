"""What every end-to-end test needs: the built program and a scratch folder."""

import json
import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SOFTHOP = os.environ.get("SOFTHOP", str(ROOT / "build" / "softhop"))
FLOWGRAPHS = ROOT / "flowgraphs"
PUBLIC_DATA = ROOT.parent / "shared" / "data"


def choices(key):
    """The words that a key takes, from the program's reference of keys."""
    keys = subprocess.run([SOFTHOP, "check", "--keys"], check=True, capture_output=True, text=True)
    [words] = re.findall(rf"^\| `{key}` \| (.+?) \|", keys.stdout, re.MULTILINE)
    return re.split(", | or ", words)


def routers():
    return choices("routing")


class ProgramTest(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory(prefix="softhop-test-")
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def softhop(self, *arguments, status=0, **options):
        """Runs the program in the scratch folder, and checks its exit status."""
        options.setdefault("text", True)
        done = subprocess.run([SOFTHOP, *map(str, arguments)], cwd=self.folder,
                              capture_output=True, timeout=300, **options)
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def result(self, *arguments):
        return json.loads(self.softhop(*arguments, "--json").stdout)

    def write(self, name, text):
        path = self.folder / name
        path.write_text(text, encoding="utf-8")
        return path

    def public_file(self, name):
        """A file as users bring them. Skips the test where these files are absent."""
        if not (PUBLIC_DATA / name).exists():
            self.skipTest(f"{name} is not in {PUBLIC_DATA}")
        return PUBLIC_DATA / name
