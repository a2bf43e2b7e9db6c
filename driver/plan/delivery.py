"""The lines of a plan that put its results in place: each only once it is whole, and never over other files."""

from __future__ import annotations

import json
import os
from typing import NamedTuple

from ..errors import OutputExists, UsageError
from ..report import REPORT_FORMAT, Report
from ..run import Result
from ..state.publish import ONE_FILE, REPORT_FILE, RESULT_FILE, SUCCESS_FILE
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
        output, changes = self.targets.output, self.targets.changes
        lines = []
        for target in filter(None, [output, changes]):
            if not self.overwrite:
                test, cure = self._files("test", "-e", target), "or replace it with --overwrite"
            elif target == changes or target.endswith(ONE_FILE):
                test, cure = self._files("test", "-d", target), "since it is a directory"
            else:
                test, cure = self._is_no_result(target), "since it is not just a result of mrgraph"
            error = OutputExists(f"{target} exists. Choose another name, {cure}")
            lines.append(f"if {test}; then {failing(error)}; fi")
        return lines

    def _is_no_result(self, directory: str) -> str:
        listing = self._files("ls", "-C" if is_remote(directory) else "-A", directory)
        has_others = f"{listing} | grep -qvE {quoted([f'(^|/){RESULT_FILE.pattern}$'])}"
        is_ours = f"{self._files('cat', f'{directory}/{REPORT_FILE}')} 2>/dev/null | grep mrgraph_report >/dev/null"
        return f"{self._files('test', '-e', directory)} && {{ {has_others} || ! {is_ours}; }}"

    def after_jobs(self, shell: Shell, report: Report) -> list[str]:
        result, output, lines = self.result, self.targets.output, []
        if result.problems:
            lines += [f"if {shell.cat(result.problems)} | cut -f 3 | grep . >&2; then exit 1; fi; check"]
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
        keep_private = f"if {self._files('test', '-f', target)}; then {self._files('cp', '-p', target, draft)}; fi"
        return [
            self._files("mkdir", "-p", os.path.dirname(target)),
            *[keep_private] * (self.overwrite and not below and not is_remote(target)),
            f"{self._write(stream, draft)}; check",
            *[self._files("mkdir", "-p", target)] * bool(below),
            *([self._files("rm", "-f", *replaced) + " >&2"] if replaced else []),
            self._files("mv", draft, target + below),
        ]

    def _write(self, stream: str, file: str) -> str:
        return (
            f"{stream} | {self._files('put', '-f', '-', file)}" if is_remote(file) else f"{stream} >| {quoted([file])}"
        )

    def _files(self, command: str, *words: str) -> str:
        """`hadoop fs` knows these commands by the same names."""
        if is_remote(words[-1]):
            return quoted([self.hadoop, "fs", f"-{command}", *words])
        return quoted([command, *words])
