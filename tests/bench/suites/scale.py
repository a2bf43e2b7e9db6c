"""mrgraph at the extremes: little memory, much input, one huge hub, and next to no input."""

from __future__ import annotations

from collections.abc import Iterator

from tests.bench import commands
from tests.bench.bench import Bench
from tests.bench.inputs import Input
from tests.bench.measure import Run
from tests.bench.table import Row, at_most, cost, ratio

LEVELS_MB = {"web": 4, "identity": 32, "path": 14}  # about a tenth of what one task would need
LEVELS_JOBS = {"web": (9, 5), "identity": (9, 5), "path": (15, 9)}  # the most allowed, and the aim
ALLOWANCE_MB = 64  # for the interpreter and its buffers


def _confined(bench: Bench, name: str, megabytes: int) -> tuple[Run, Row]:
    task_kb = bench.task_kb(megabytes)
    [run] = bench.compare(commands.components(bench.input(name), "--task-memory", f"{task_kb}k"))
    return run, {
        "input": name,
        "task MB": task_kb / 1024,
        **cost(run),
        "largest process MB": run.largest_mb,
        "memory target": at_most(None if run.problem else run.largest_mb, task_kb / 1024 + ALLOWANCE_MB),
        "jobs": run.jobs,
    }


def levels(bench: Bench) -> Iterator[Row]:
    """Components with about a tenth of the task memory that one task would need."""
    for name in bench.names():
        run, row = _confined(bench, name, LEVELS_MB[name])
        yield {**row, "jobs target": at_most(run.jobs, *LEVELS_JOBS[name])}


def tenfold(bench: Bench) -> Iterator[Row]:
    """Components of ten times each input, with the default task memory."""
    for name in bench.names():
        small, large = bench.compare(*(commands.components(bench.input(name, scale)) for scale in (1, 10)))
        yield {
            "input": name,
            **cost(small, "1x"),
            "1x jobs": small.jobs,
            **cost(large, "10x"),
            "10x jobs": large.jobs,
            "time ratio": ratio(large, small),
            "time target": at_most(ratio(large, small), 13, aim=11),
        }


def star(bench: Bench) -> Iterator[Row]:
    """Components of a star, whose hub has more neighbours than a task can hold."""
    run, row = _confined(bench, "star", 64)
    yield {**row, "leaves": bench.input("star").edges, "target": f"finishes: {'missed' if run.problem else 'met'}"}


def tiny(bench: Bench) -> Iterator[Row]:
    """The whole command on ten lines."""
    [run] = bench.compare(commands.components(Input(bench.cache, "path", 10)))
    yield {**cost(run), "time target": at_most(None if run.problem else run.seconds, 0.5, aim=0.2)}
