"""Run a command and print its exit status, time and peak memory as JSON.

usage: python -I -S stopwatch.py LIMIT_SECONDS LOG COMMAND...

A child's high-water mark starts at its parent's size, so this is a small process of its own, without NumPy.
"""

from __future__ import annotations

import contextlib
import json
import os
import signal
import sys
import time

SAMPLE_SECONDS = 0.025  # a sample costs about a hundredth of that
GRACE_SECONDS = 3


def _status(pid: int, *fields: bytes) -> list[int]:
    """Numbers from the kernel's status page of a process; zeros once it has ended."""
    try:
        with open(f"/proc/{pid}/status", "rb", buffering=0) as page:
            text = page.read()
        return [int(text.partition(field)[2].split(None, 1)[0]) for field in fields]
    except (OSError, IndexError):
        return [0] * len(fields)


def _processes() -> set[int]:
    return {int(name) for name in os.listdir("/proc") if name.isdigit()}


class Tree:
    """A process and its descendants, with the most memory that they were seen to hold."""

    def __init__(self, root: int, others: set[int]) -> None:
        self.members = {root}
        self.known = others | self.members
        self.total_kb = self.largest_kb = 0

    def sample(self) -> None:
        # Newcomers count from the next sample: between fork and exec they show their parent's memory.
        sizes = [_status(pid, b"\nVmRSS:", b"\nVmHWM:") for pid in self.members]
        self.total_kb = max(self.total_kb, sum(now for now, _ in sizes))
        self.largest_kb = max([self.largest_kb, *(peak for _, peak in sizes)])
        self.refresh()

    def refresh(self) -> None:
        alive = _processes()
        parents = {pid: _status(pid, b"\nPPid:")[0] for pid in alive - self.known}
        while children := {pid for pid, parent in parents.items() if parent in self.members} - self.members:
            self.members |= children
        self.members &= alive
        self.known = alive


def _stop(group: int, tree: Tree) -> None:
    """End whatever is left, so that it cannot slow the next run. Asks first, to let it clean up."""
    for request in (signal.SIGTERM, signal.SIGKILL):
        tree.refresh()
        for target in (-group, *tree.members):  # a task may have left the group
            with contextlib.suppress(ProcessLookupError):
                os.kill(target, request)
        deadline = time.monotonic() + GRACE_SECONDS
        while time.monotonic() < deadline and any(_status(pid, b"\nVmRSS:")[0] for pid in tree.members):
            time.sleep(SAMPLE_SECONDS)


def watch(command: list[str], limit: float, log: str) -> dict[str, float | None]:
    streams = [
        (os.POSIX_SPAWN_OPEN, 0, os.devnull, os.O_RDONLY, 0),
        (os.POSIX_SPAWN_OPEN, 1, log, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o644),
        (os.POSIX_SPAWN_DUP2, 1, 2),
    ]
    # Waiting for the signal, instead of sleeping, times the end exactly whatever the sampling rate.
    signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGCHLD])
    others = _processes()
    start = time.perf_counter()
    root = os.posix_spawn(
        command[0], command, os.environ, file_actions=streams, setsid=True, setsigmask=[], setsigdef=[signal.SIGPIPE]
    )
    tree = Tree(root, others)
    try:
        while True:
            signal.sigtimedwait([signal.SIGCHLD], SAMPLE_SECONDS)
            ended, status, usage = os.wait4(root, os.WNOHANG)
            seconds = time.perf_counter() - start
            if ended or seconds > limit:
                break
            tree.sample()
    finally:
        _stop(root, tree)
    largest_kb = max(tree.largest_kb, usage.ru_maxrss if ended else 0)
    return {
        "status": os.waitstatus_to_exitcode(status) if ended else None,
        "seconds": seconds,
        "peak_mb": max(tree.total_kb, largest_kb) / 1024,
        "largest_mb": largest_kb / 1024,
    }


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    signal.signal(signal.SIGINT, lambda *_: sys.exit(1))
    print(json.dumps(watch(sys.argv[3:], float(sys.argv[1]), sys.argv[2])))
