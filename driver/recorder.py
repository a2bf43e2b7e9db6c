"""Keeps a command's report as it goes, says what belongs on the console, and writes the report at the end."""

from __future__ import annotations

import os
import signal
import time
from copy import deepcopy
from dataclasses import replace

from .console import Console
from .errors import IterationLimit, JobFailed, MrgraphError, with_advice
from .extras import GET_THE_KERNEL
from .jobs import Data
from .report import Report, listed
from .state.publish import write_whole
from .storage import Storage
from .streaming.mrtask.counters import BOOKS_GROUP
from .streaming.mrtask.kernel import c_kernel


class Recorder:
    def __init__(self, report: Report, console: Console) -> None:
        self.report, self.console = report, console
        self._started = time.monotonic()
        self._before_jobs: Report | None = None

    def start_jobs(self) -> Report:
        """A run that starts over forgets its jobs, but not what it has told the user."""
        told = self.report
        self._before_jobs = self._before_jobs or told
        self.report = replace(deepcopy(self._before_jobs), inputs=told.inputs, notices=told.notices)
        return self.report

    def tell(self, text: str, is_notice: bool = True) -> None:
        told = self.report.notices if is_notice else self.report.inputs
        if text not in told:
            told.append(text)
            self.console.say(f"note: {text}" if is_notice else text)

    def end_jobs(self, result: Data | None) -> None:
        report = self.report
        booked = {name for job in report.jobs for name in job.counters.get(BOOKS_GROUP, {})}
        report.kernel = next((kernel for kernel in ("python", "c") if f"{kernel}_kernel" in booked), report.kernel)
        report.lines = result.records if result else None
        if report.status == "partial":
            report.exit_code = IterationLimit.exit_code
            report.error = "the result is partial: --max-iterations was reached"
        self._note_time()

    def sum_up(self) -> None:
        self._note_time()
        if not c_kernel() and not os.environ.get("MRGRAPH_KERNEL"):
            self.console.say(f"note: this installation uses the Python kernel. {GET_THE_KERNEL}")
        if self.report.hubs:
            self.console.say(f"worst hubs: {listed(self.report.hubs)}")
        self.console.say(self.report.summary())

    def fail(self, error: BaseException, prefix: str = "") -> BaseException:
        """Put the failure in the report, and return what is to be raised for it."""
        report = self.report
        if isinstance(error, OSError) and not isinstance(error, BrokenPipeError):
            said = f"{error.filename}: {error.strerror}" if error.filename else str(error)
            error = JobFailed(with_advice(prefix + said))
        if isinstance(error, MrgraphError):
            error.report, report.exit_code, report.error = report, error.exit_code, str(error)
        elif isinstance(error, KeyboardInterrupt):
            stop = signal.Signals(getattr(error, "signal_number", signal.SIGINT))
            report.exit_code, report.error = 128 + stop, f"stopped by {stop.name}"
        elif isinstance(error, BrokenPipeError):
            report.error = "the reader of standard output did not want the rest"
        else:
            report.exit_code, report.error = 1, repr(error)
        report.status = "failed"
        self._note_time()
        return error

    def _note_time(self) -> None:
        self.report.seconds = round(time.monotonic() - self._started, 3)

    def write(self, storage: Storage, path: str) -> None:
        if path.endswith(".html"):
            from .report_page import report_page

            text = report_page(self.report)
        else:
            text = self.report.to_json()
        write_whole(storage, path, [text.encode(errors="backslashreplace")])
