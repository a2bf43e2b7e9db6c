"""Recognising and ending our own processes. An id alone proves nothing: the system reuses them."""

from __future__ import annotations

import os
import signal
import subprocess
import time
from contextlib import suppress
from pathlib import Path

from .steps import SandboxError

GRACE_SECONDS = 15


def command_line(pid: int) -> str:
    if not Path("/proc/self").exists():
        return subprocess.run(["ps", "-ww", "-o", "args=", "-p", str(pid)], capture_output=True, text=True).stdout
    try:
        return Path(f"/proc/{pid}/cmdline").read_text(errors="replace")
    except OSError:
        return ""


def live_pid(pid_file: Path, mark: str) -> int | None:
    """Return the id in the file, if that process is alive and has `mark` in its command line."""
    try:
        pid = int(pid_file.read_text())
    except (OSError, ValueError):
        return None
    return pid if mark in command_line(pid) else None


def end(pid_file: Path, mark: str, gently: bool) -> None:
    """End the process with the group that it leads, and wait until it is gone."""
    pid = live_pid(pid_file, mark)
    if pid is None:
        return
    for number in (signal.SIGTERM, signal.SIGKILL) if gently else (signal.SIGKILL,):
        with suppress(ProcessLookupError):
            # A container has no group of its own on a system without setsid.
            (os.killpg if os.getpgid(pid) == pid else os.kill)(pid, number)
        deadline = time.monotonic() + GRACE_SECONDS
        while time.monotonic() < deadline:
            if mark not in command_line(pid):
                return
            time.sleep(0.05)
    raise SandboxError(f"process {pid}, of {pid_file}, does not end")
