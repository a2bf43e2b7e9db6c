"""The lines of a plan that put its results in place: each only once it is whole, and never over other files."""

from __future__ import annotations

import json
import os
from typing import NamedTuple

from ..errors import OutputExists, UsageError
from ..report import REPORT_FORMAT, Report
from ..run import Result
from ..state.publish import ONE_FILE, REPORT_FILE, SUCCESS_FILE
from ..state.targets import Targets
from ..storage import is_remote
from ..storage.hadoop_fs import escape_glob
from .quoting import failing, quoted
from .shell import Shell
from .steps import ANY


class Delivery(NamedTuple):
    result: Result
    targets: Targets
    overwrite: bool
    hadoop: str  # The command.

    def before_jobs(self) -> list[str]:
        output = self.targets.output
        if not output or (self.overwrite and output.endswith(ONE_FILE)):
            return []
        test, cure = self._exists(output), "or replace it with --overwrite"
        if self.overwrite:
            test, cure = f"{test} && ! {self._exists(f'{output}/{REPORT_FILE}')}", "since it is no result of mrgraph"
        return [f"if {test}; then {failing(OutputExists(f'{output} exists. Choose another -o, {cure}'))}; fi"]

    def after_jobs(self, shell: Shell, report: Report) -> list[str]:
        result, output, lines = self.result, self.targets.output, []
        if result.problems:
            lines += [f"if {shell.cat(result.problems)} | cut -f 3 | grep .; then exit 1; fi; check"]
        if result.changes:
            lines += self._save(shell.cat(result.changes), self.targets.changes)
        if not result.data:
            return lines
        if not output:
            return [*lines, f"{shell.cat(result.data)}; check"]
        if output.endswith(ONE_FILE):
            return lines + self._save(shell.cat(result.data), output)
        return lines + self._save_directory(shell.cat(result.data), output, report)

    def _save(self, stream: str, file: str) -> list[str]:
        if file.endswith(".parquet"):
            raise UsageError(f"a plan cannot write Parquet. Choose another name than {file}")
        if is_remote(file) and escape_glob(file) != file:
            raise UsageError(f"`hadoop fs` would take {file} for a pattern. Choose another name")
        return self._drafted(stream + " | try gzip" * file.endswith(".gz"), file, "", [file] * is_remote(file))

    def _save_directory(self, stream: str, output: str, report: Report) -> list[str]:
        known = {name: getattr(report, name) for name in ("command", "algorithm", "emit", "status")}
        text = json.dumps({"mrgraph_report": REPORT_FORMAT, **known, "parts": None})
        old = [f"{output}/{name}" for name in (SUCCESS_FILE, REPORT_FILE, "part-" + ANY)]
        return [
            *self._drafted(stream, output, "/part-00000", old * self.overwrite),
            self._write(quoted(["echo", text]), f"{output}/{REPORT_FILE}"),
            self._write(":", f"{output}/{SUCCESS_FILE}"),
        ]

    def _drafted(self, stream: str, target: str, below: str, replaced: list[str]) -> list[str]:
        draft = os.path.join(os.path.dirname(target), f".{os.path.basename(target)}.draft")
        return [
            self._files("mkdir", "-p", os.path.dirname(target)),
            f"{self._write(stream, draft)}; check",
            *[self._files("mkdir", "-p", target)] * bool(below),
            *([self._files("rm", "-f", *replaced)] if replaced else []),
            self._files("mv", draft, target + below),
        ]

    def _write(self, stream: str, file: str) -> str:
        return (
            f"{stream} | {self._files('put', '-f', '-', file)}" if is_remote(file) else f"{stream} >| {quoted([file])}"
        )

    def _exists(self, path: str) -> str:
        return self._files("test", "-e", path)

    def _files(self, command: str, *words: str) -> str:
        """`hadoop fs` knows these commands by the same names."""
        if is_remote(words[-1]):
            return quoted([self.hadoop, "fs", f"-{command}", *words]) + " >&2"
        return quoted([command, *words])
