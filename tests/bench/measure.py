"""Time commands under equal conditions, and check what each run wrote."""

from __future__ import annotations

import json
import math
import os
import shutil
import statistics
import subprocess
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from tests.bench.check import WrongAnswer

# A command runs in an empty directory, and writes these two there.
OUTPUT = "result.tsv"
REPORT = "report.json"

LONG_SECONDS = 15
SHORT_REPEATS = 3


@dataclass(frozen=True)
class Command:
    title: str
    argv: Sequence[str]
    reads: Path
    check: Callable[[Path], None]  # given the output; raises WrongAnswer
    ours: bool
    environment: Mapping[str, str]
    limit: float = math.inf
    excuses: Mapping[int, str] = field(default_factory=dict)  # exit codes that are an outcome, not a failure


@dataclass(frozen=True)
class Run:
    seconds: float
    peak_mb: float  # the whole process tree at one moment
    largest_mb: float  # its largest single process
    report: Mapping[str, Any] = field(default_factory=dict)
    problem: str = ""  # why there is no right answer
    failed: bool = False  # the problem is a wrong answer or a crash

    @property
    def jobs(self) -> int | None:
        return len(self.report["jobs"]) if "jobs" in self.report else None


def _prepare(directory: Path, reads: Path) -> None:
    """No old output, the input in the page cache, and no earlier writes left for the disk."""
    shutil.rmtree(directory, ignore_errors=True)
    directory.mkdir(parents=True)
    with reads.open("rb") as file:
        while file.read(1 << 20):
            pass
    os.sync()


def _time(command: Command, directory: Path, log: Path) -> dict[str, Any]:
    stopwatch = [sys.executable, "-I", "-S", str(Path(__file__).with_name("stopwatch.py"))]
    argv = [*stopwatch, str(command.limit), str(log), *command.argv]
    environment = {**command.environment, "TMPDIR": str(directory)}  # a stopped run leaves nothing elsewhere
    with subprocess.Popen(argv, cwd=directory, env=environment, stdout=subprocess.PIPE) as process:
        try:
            return json.loads(process.communicate()[0])
        finally:
            process.terminate()  # not kill: on Ctrl-C it has the command to stop
            process.wait()


def run_once(command: Command, directory: Path) -> Run:
    _prepare(directory, command.reads)
    log, report = directory / "log", directory / REPORT
    figures = _time(command, directory, log)
    status = figures.pop("status")
    run = Run(**figures)
    if status is None:
        return replace(run, problem="stopped at the time limit")
    if status in command.excuses:
        return replace(run, problem=command.excuses[status])
    if status:
        print(log.read_text(errors="replace")[-2000:], file=sys.stderr)
        return replace(run, problem=f"FAILED with exit {status}", failed=True)
    try:
        command.check(directory / OUTPUT)
    except WrongAnswer as error:
        return replace(run, problem=f"WRONG: {error}", failed=True)
    return replace(run, report=json.loads(report.read_text())) if report.exists() else run


def _typical(runs: list[Run]) -> Run:
    if runs[-1].problem:
        return runs[-1]
    return replace(
        runs[-1],
        seconds=statistics.median(run.seconds for run in runs),
        peak_mb=statistics.median(run.peak_mb for run in runs),
        largest_mb=max(run.largest_mb for run in runs),  # it is held against a bound, so the worst counts
    )


def compare(commands: Sequence[Command], directory: Path, repeat: int | None) -> list[Run]:
    """The median run of each command. They take turns, so that a busy spell of the machine slows them alike."""
    histories: list[list[Run]] = [[] for _ in commands]
    for _ in range(repeat or SHORT_REPEATS):
        for command, runs in zip(commands, histories):
            if runs and (runs[-1].problem or (repeat is None and runs[0].seconds > LONG_SECONDS)):
                continue
            runs.append(run_once(command, directory))
            print(f"{command.title}: {runs[-1].seconds:.2f} s {runs[-1].problem}".rstrip(), file=sys.stderr)
    return [_typical(runs) for runs in histories]
