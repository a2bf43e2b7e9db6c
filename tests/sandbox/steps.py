"""Running one step of the set-up, and telling the user about it."""

from __future__ import annotations

import subprocess
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path


class SandboxError(Exception):
    """A failure whose message is all that the user needs."""


def say(message: str) -> None:
    print(f"sandbox: {message}", file=sys.stderr, flush=True)


def failure(what: str, log: Path) -> SandboxError:
    # Java's stack frames would push the message itself out of sight.
    lines = [line for line in log.read_text(errors="replace").splitlines() if not line.startswith("\t")]
    return SandboxError("\n    ".join([f"{what}; the end of {log}:", *lines[-12:]]))


def run(command: Sequence[str | Path], log: Path, env: Mapping[str, str] | None = None, timeout: int = 1800) -> None:
    """Run a command to its end, with its output in `log`."""
    program = Path(command[0]).name
    log.parent.mkdir(parents=True, exist_ok=True)
    with log.open("wb") as out:
        try:
            done = subprocess.run(
                command, stdin=subprocess.DEVNULL, stdout=out, stderr=out, cwd=log.parent, env=env, timeout=timeout
            )
        except subprocess.TimeoutExpired:
            raise failure(f"{program} took more than {timeout} seconds", log) from None
    if done.returncode:
        raise failure(f"{program} failed", log)
