"""The optional C extension. Where it is absent, or MRGRAPH_KERNEL=python, the Python twins run."""

from __future__ import annotations

import importlib
import os
import threading
from collections.abc import Iterator
from queue import Queue
from typing import Any, Protocol

from .task import Task


def c_kernel() -> Any:
    if os.environ.get("MRGRAPH_KERNEL") == "python" or not __package__:
        return None
    try:
        return importlib.import_module(f"{__package__}._kernel")
    except ImportError:
        return None


def count_kernel(task: Task, in_c: bool) -> None:
    task.counters.books["c_kernel" if in_c else "python_kernel"] = 1


def machine_memory() -> int:
    return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")


class HasRows(Protocol):
    def rows(self, start: int) -> tuple[bytes, int]:
        """A block of lines for the nodes from number `start` on, and where the next begins. Empty at the end."""


def all_rows(table: HasRows) -> Iterator[bytes]:
    block, start = table.rows(0)
    while block:
        yield block
        block, start = table.rows(start)


def ahead(blocks: Iterator[bytes]) -> Iterator[bytes]:
    """Make the blocks in a second thread. The C kernel lets go of the interpreter, so both threads run at once."""
    if not c_kernel():
        yield from blocks
        return
    made: Queue[bytes | Exception | None] = Queue(4)

    def make() -> None:
        try:
            for block in blocks:
                made.put(block)
            made.put(None)
        except Exception as error:
            made.put(error)

    threading.Thread(target=make, daemon=True).start()
    for block in iter(made.get, None):
        if isinstance(block, Exception):
            raise block
        yield block
