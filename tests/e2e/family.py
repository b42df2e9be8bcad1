"""The processes that one `softhop up` has started."""

import contextlib
import os
import signal
import time
from pathlib import Path


def wait_until(find, seconds=60, pause=0.02):
    """Returns the first true answer."""
    give_up = time.monotonic() + seconds
    while not (found := find()):
        if time.monotonic() > give_up:
            raise TimeoutError
        time.sleep(pause)
    return found


def command_line(pid):
    """Empty once the process has ended."""
    with contextlib.suppress(OSError):
        return Path(f"/proc/{pid}/cmdline").read_text().replace("\0", " ")
    return ""


def children(up):
    return [int(pid) for pid in Path(f"/proc/{up.pid}/task/{up.pid}/children").read_text().split()]


def child(up, words, other_than=None):
    """Waits for one with those words in its command line."""
    return wait_until(lambda: [pid for pid in children(up)
                               if words in command_line(pid) and pid != other_than])[0]


def kill(up, words):
    """Kills that child, and returns the one that takes its place."""
    victim = child(up, words)
    os.kill(victim, signal.SIGKILL)
    return child(up, words, other_than=victim)
