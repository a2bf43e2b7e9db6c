"""The ways in which a task stops on purpose."""

from __future__ import annotations


class TaskError(Exception):
    """A failure that a second attempt would only repeat."""

    exit_code = 1


class BadUsage(TaskError):
    exit_code = 2


class BadInput(TaskError):
    """Input that cannot be read with certainty. Whoever knows the file and the line fills them in."""

    exit_code = 65
    file = ""
    place = ""


class OpenQuote(BadInput):
    """A quoted field runs past its line, so the file cannot be read a line at a time."""


def shown(text: bytes) -> str:
    """Quote users' text for a message: short, on one line, and harmless to a terminal."""
    return repr(text[:80].decode(errors="replace") + ("..." if len(text) > 80 else ""))
