"""One command from start to end: take the lock, run the algorithm, publish, and report."""

from __future__ import annotations

import os
import signal
import sys
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Callable, NamedTuple

from .console import Console
from .errors import (
    Damaged,
    IterationLimit,
    JobFailed,
    MrgraphError,
    RowsSpanLines,
    UsageError,
    WouldOverwriteInput,
    with_advice,
)
from .execution import Execution
from .extras import require_pyarrow
from .hadoop import Hadoop
from .inputs.catalog import Catalog
from .inputs.notices import check_lengths, input_notices
from .jobs import Data
from .options import Labels, Options
from .report import Report, listed
from .run import Run
from .runners import Runner
from .state.journal import Journal
from .state.publish import content, encoded, write_whole
from .state.targets import Targets, resolved
from .storage import Storages, is_remote, normal_path
from .streaming.mrtask.kernel import c_kernel
from .streaming.mrtask.splits import whole_lines
from .workspace import Workspace

MOST_REPAIRS = 3


class Result(NamedTuple):
    data: Data | None
    columns: Sequence[str] = ()  # For Parquet.
    changes: Data | None = None


Work = Callable[[Run, Catalog], Result]


class Session:
    """`inputs` are all that it reads, but for an earlier result. `arguments` tell it from another, for resuming."""

    def __init__(
        self, report: Report, options: Options, inputs: Sequence[str], arguments: object, labels: Labels | None = None
    ) -> None:
        self.started = time.monotonic()
        self.blank, self.options, self.inputs, self.labels = report, options, inputs, labels or Labels()
        self.console, self.hadoop = Console(options.verbosity), Hadoop(options)
        self.storages = Storages(self.hadoop)
        self.targets = Targets(*map(resolved, (options.output, self.labels.changes, options.report)))
        self.report = replace(report)
        self.fingerprint = ascii(
            (report.command, arguments, labels, replace(options, verbosity=0, report=None, overwrite=False))
        )
        self._told: set[str] = set()

    def execute(self, work: Work, check: Callable[[], None]) -> Report:
        """`check` refuses wrong arguments. It runs in here, so that a report is written then too."""
        try:
            self.targets.check(self.storages, self.inputs, self.labels.earlier)
            self.options.check()
            check()
            if any(target.endswith(".parquet") for target in self.targets):
                require_pyarrow()
            (self._plan if self.options.plan else self._execute)(work)
        except BaseException as error:
            failure = self._as_failure(error)
            with suppress(OSError, MrgraphError):
                if not isinstance(error, WouldOverwriteInput):
                    self._write_report()
            raise failure from (None if failure is not error else error.__cause__)
        try:
            self._write_report()
        except OSError as error:
            raise self._as_failure(error, "the result is in place, but the report is not: ") from None
        if self.report.status == "partial":
            raise self._as_failure(IterationLimit(self.report.error))
        return self.report

    def _prepare(self) -> tuple[Workspace, Runner, Catalog]:
        remote = [
            path
            for path in [*self.inputs, self.labels.earlier, self.targets.output, os.fspath(self.options.work_dir or "")]
            if is_remote(path)
        ]
        on_hadoop = (self.options.runner or ("hadoop" if remote else "local")) == "hadoop"
        workspace = Workspace(self.options, self.targets.output, self.storages, self.hadoop if on_hadoop else None)
        runner: Runner
        if on_hadoop:
            from .runners.hadoop import HadoopRunner

            runner = HadoopRunner(self.hadoop, self.storages, workspace.scratch, polls=self.console.is_live)
        else:
            from .runners.local import LocalRunner

            runner = LocalRunner(self.options)
        names = {self.storages[normal_path(path)].name for path in [workspace.work, *remote]}
        storage = next(name for name in ("hadoop-fs", "pydoop", "local") if name in names)
        self.blank = replace(self.blank, runner=runner.name, storage=storage, kernel="c" if c_kernel() else "python")
        self._start_report()
        return workspace, runner, Catalog(self.storages, workspace.scratch, self._tell)

    def _start_report(self) -> None:
        told = self.report
        self.report = replace(self.blank, inputs=told.inputs, notices=told.notices, jobs=[], open_work=[])

    def _tell(self, text: str, is_notice: bool = True) -> None:
        if text not in self._told:
            self._told.add(text)
            (self.report.notices if is_notice else self.report.inputs).append(text)
            self.console.say(f"note: {text}" if is_notice else text)

    def _plan(self, work: Work) -> None:
        from .plan import Plan

        workspace, runner, catalog = self._prepare()
        plan = Plan(self.options, runner, self.report, self.hadoop)
        result = work(plan, catalog)
        self.report.plan = plan.render([(result.changes, self.targets.changes), (result.data, self.targets.output)])

    def _execute(self, work: Work) -> None:
        workspace, runner, catalog = self._prepare()
        try:
            journal = workspace.open(runner, self.fingerprint)
            self._run_with_repairs(work, workspace, runner, journal, catalog)
        except BaseException as error:
            with suppress(OSError):
                workspace.close(error)
            raise
        finally:
            self.console.clear()
        try:
            workspace.close(None)
        except OSError as error:
            self._tell(f"the work directory could not be removed: {error}")
        self.report.seconds = self._seconds()
        if self.options.keep_work:
            self._tell(f"the iteration directories are in {workspace.work}")
        if self.report.hubs:
            self.console.say(f"worst hubs: {listed(self.report.hubs)}")
        self.console.say(self.report.summary())

    def _run_with_repairs(
        self, work: Work, workspace: Workspace, runner: Runner, journal: Journal, catalog: Catalog
    ) -> None:
        """Damaged work is made again, from the last job whose input is still whole."""
        earliest, repairs = sys.maxsize, 0
        while True:
            self._start_report()
            run = Execution(self.options, runner, self.report, self.storages, journal, self.console)
            try:
                result = work(run, catalog)
                check_lengths(run, list(catalog.read.values()))
                for notice in input_notices(run, list(catalog.read.values())):
                    self._tell(notice)
                run.check_intact([data for data in (result.data, result.changes) if data])
                break
            except Damaged as damage:
                repairs += damage.job_index >= earliest
                earliest = min(earliest, damage.job_index)
                journal.forget_from(damage.job_index)
                if repairs >= MOST_REPAIRS:
                    raise
                self.console.say(f"note: {damage}; making it again", 2)
            except RowsSpanLines as error:
                if error.file in catalog.rows_span_lines:
                    raise
                catalog.rows_span_lines.add(error.file)
            journal.may_have_litter = True
        catalog.check_unchanged()
        self._publish(result, workspace)

    def _publish(self, result: Result, workspace: Workspace) -> None:
        report, output = self.report, workspace.output
        ran = {name for job in report.jobs for name in job.counters.get("mrgraph", {}) if name.endswith("_kernel")}
        report.kernel = "python" if "python_kernel" in ran else "c" if ran else report.kernel
        report.lines, report.seconds = result.data.records if result.data else None, self._seconds()
        if report.status == "partial":
            report.exit_code, report.error = (
                IterationLimit.exit_code,
                "the result is partial: --max-iterations was reached",
            )
        if output and result.data:
            output.prepare(result.data, result.columns, report, may_move=not self.options.keep_work)
        workspace.check_lock()
        # The changes go first: once an update in place is published, they can no longer be worked out.
        if result.changes:
            path, lines = self.targets.changes, content(self.storages, result.changes)
            write_whole(self.storages[path], path, encoded(path, lines, ("old", "new", "kind")))
        if output and result.data:
            output.publish(self.options.overwrite)
        elif result.data:
            self.console.clear()
            _print(content(self.storages, result.data))

    def _seconds(self) -> float:
        return round(time.monotonic() - self.started, 3)

    def _as_failure(self, error: BaseException, prefix: str = "") -> BaseException:
        report = self.report
        if isinstance(error, OSError) and not isinstance(error, BrokenPipeError):
            said = f"{error.filename}: {error.strerror}" if error.filename else str(error)
            error = JobFailed(with_advice(prefix + said))
        if isinstance(error, MrgraphError):
            error.report, report.exit_code, report.error = report, error.exit_code, str(error)
        elif isinstance(error, (KeyboardInterrupt, BrokenPipeError)):
            number = getattr(error, "signal_number", signal.SIGPIPE if isinstance(error, OSError) else signal.SIGINT)
            report.exit_code, report.error = (
                0 if number == signal.SIGPIPE else 128 + number,
                f"stopped by {signal.Signals(number).name}",
            )
        else:
            report.exit_code, report.error = 1, repr(error)
        report.seconds = self._seconds()
        if not (report.status == "partial" and isinstance(error, IterationLimit)):
            report.status = "failed"
        return error

    def _write_report(self) -> None:
        if self.options.plan or not self.targets.report.endswith((".json", ".html")):
            return
        if self.targets.report.endswith(".html"):
            from .report_page import report_page

            text = report_page(self.report)
        else:
            text = self.report.to_json()
        write_whole(self.storages[self.targets.report], self.targets.report, [text.encode(errors="backslashreplace")])


def _print(chunks: Iterable[bytes]) -> None:
    if sys.stdout is None:
        raise UsageError("standard output is closed. Name an output with -o")
    sys.stdout.flush()
    for chunk in whole_lines(iter(chunks)):
        try:
            if hasattr(sys.stdout, "buffer"):
                sys.stdout.buffer.write(chunk)
            else:  # As in a notebook.
                sys.stdout.write(chunk.decode())
            sys.stdout.flush()
        except BrokenPipeError:
            raise
        except OSError as error:
            raise JobFailed(f"standard output: {error.strerror}") from None
