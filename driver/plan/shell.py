"""A plan as a script for any POSIX shell."""

from __future__ import annotations

import json
import os
import shlex
import sys
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import replace

from ..errors import UsageError
from ..execution import staged_as
from ..hadoop import UNKNOWN_JAR, Hadoop
from ..inputs.convert import conversion_command, needs_conversion
from ..jobs import SCRIPTS_DIRECTORY, Data, Job, Script, Source
from ..run import Result
from ..runners import Runner
from ..runners.streaming_command import SCRIPTS_LINK, StreamingCommand
from ..state.places import work_directory
from ..state.publish import ONE_FILE
from ..state.targets import Targets
from ..storage import is_remote
from ..storage.hadoop_fs import escape_glob
from ..streaming.mrtask.forms import RECORDS_FORM, Form
from ..streaming.mrtask.splits import FORMS_VARIABLE
from .steps import MARK, WORK, Loop

UNPACKERS = {"gzip": "gzip", "bz2": "bzip2", "lzma": "xz"}


def quoted(words: Iterable[str]) -> str:
    """Words for the shell, in which only our stand-ins are expanded."""

    def word(text: str) -> str:
        if text == UNKNOWN_JAR:
            return f'"{text}"'
        pieces = text.split(MARK)
        variables = ["*" if name == "any" else f'"${{{name}}}"' for name in pieces[1::2]] + [""]
        return "".join((piece and shlex.quote(piece)) + variable for piece, variable in zip(pieces[::2], variables))

    return " ".join(map(word, words))


class Shell(ABC):
    """Everything is in one subshell, so pasting it changes nothing in the user's own."""

    @abstractmethod
    def start(self) -> list[str]:
        """Lines that set `log`, make the work directory, and define `count NAME`, which reads the log."""

    @abstractmethod
    def job(self, job: Job) -> list[str]: ...

    @abstractmethod
    def cat(self, data: Data) -> str: ...

    def script(self, steps: Sequence[Job | Loop], result: Result, targets: Targets) -> str:
        lines = ["(", "set -eC; (set -o pipefail) 2>/dev/null && set -o pipefail", *self.start()]
        for step in steps:
            lines += ["", *(self._loop(step) if isinstance(step, Loop) else self.job(step))]
        lines.append("")
        if result.problems:
            lines.append(f"if {self.cat(result.problems)} | cut -f 3 | grep .; then exit 1; fi")
        if result.changes:
            lines.append(self._save(result.changes, targets.changes))
        if result.data and targets.output:
            lines.append(
                self._save(result.data, targets.output + "/part-00000" * (not targets.output.endswith(ONE_FILE)))
            )
        elif result.data:
            lines.append(self.cat(result.data))
        return "\n".join([*lines, ")", ""])

    def _loop(self, loop: Loop) -> list[str]:
        body = ["  " + line for job in loop.jobs for line in self.job(job)]
        ends = [f'[ "$(count {shlex.quote(loop.counter)})" -eq 0 ]']
        ends += [f'[ "$(count {loop.stop_on})" -gt 0 ]'] * bool(loop.stop_on)
        ends += [f'[ "$n" -ge {loop.at_most} ]'] * (loop.at_most is not None)
        limit = [f'  [ "$n" -lt {loop.limit} ] || exit 3'] * (loop.limit is not None)
        return [
            "n=0",
            "while :; do",
            *limit,
            "  before=$n; n=$((n + 1))",
            "  {",
            *body,
            '  } 2>|"$log"',
            f"  if {' || '.join(ends)}; then break; fi",
            "done",
        ]

    def _save(self, data: Data, file: str) -> str:
        if file.endswith(".parquet"):
            raise UsageError(f"a plan cannot write Parquet. Choose another name than {file}")
        stream = self.cat(data) + " | gzip" * file.endswith(".gz")
        if is_remote(file):
            return f"{stream} | {quoted(['hadoop', 'fs', '-put', '-', file])}"
        return f"{quoted(['mkdir', '-p', os.path.dirname(file)])}; {stream} > {quoted([file])}"

    @staticmethod
    def reader(source: Source) -> str:
        """A command that writes the file's lines."""
        if needs_conversion(source) or is_remote(source.path):
            return quoted(conversion_command(source))
        return (
            f"{UNPACKERS[source.codec]} -dc < {quoted([source.path])}" if source.codec else quoted(["cat", source.path])
        )


class LocalShell(Shell):
    def start(self) -> list[str]:
        return [
            'work=$(mktemp -d); log=$work/log; : > "$log"',
            """trap 'grep -v "^reporter:" "$log" >&2 || :; rm -rf "$work"' EXIT""",
            f'task() {{ script=$1; shift; {quoted([sys.executable])} {quoted([SCRIPTS_DIRECTORY])}/"$script" "$@"; }}',
            """count() { awk -F, -v name="$1" '$2 == name { sum += $3 } END { print sum + 0 }' "$log"; }""",
            f"export {_form_variable(RECORDS_FORM)}",
        ]

    def job(self, job: Job) -> list[str]:
        streams = [(self.cat(data), data.files[0].form) for data in job.inputs if data.directory]
        streams += [(self.reader(file), file.form) for data in job.inputs if not data.directory for file in data.files]
        if job.solo and len(streams) == 1:
            job = job.alone()

        def task(script: Script, form: Form = RECORDS_FORM) -> str:
            command = quoted(["task", script.file, *script.arguments()])
            return command if form == RECORDS_FORM else f"(export {_form_variable(form)}; {command})"

        maps = [f"{stream} | {task(job.mapper, form)}" for stream, form in streams]
        stages = maps if len(maps) == 1 else ["{ " + " &&\n  ".join(maps) + "; }"]
        if job.reducer:
            stages += ["LC_ALL=C sort"] * job.needs_sort + [task(job.reducer)]
        return [f"{' | '.join(stages)} > {quoted([f'{WORK}/{job.name}'])}"]

    def cat(self, data: Data) -> str:
        return quoted(["cat", data.directory])


class HadoopShell(Shell):
    def __init__(self, hadoop: Hadoop, runner: Runner) -> None:
        self.hadoop, self.runner = hadoop, runner
        # The forms name their files, so this cannot be left to a variable.
        base = os.path.dirname(work_directory(hadoop.options, "", hadoop))
        self.work = f"{base}/plan-{os.urandom(4).hex()}"
        self._staged: dict[Source, Source] = {}

    def _fs(self, *words: str) -> str:
        return quoted([self.hadoop.executable, "fs", *words])

    def _uri(self, path: str) -> str:
        path = path.replace(WORK, self.work)
        return path if is_remote(path) else "file://" + path

    def start(self) -> list[str]:
        remove_work = self._fs("-rm", "-r", "-f", "-skipTrash", self._uri(WORK))
        return [
            'here=$(mktemp -d); cd "$here"; log=$here/log; : > "$log"',
            f'tidy() {{ [ $? -eq 0 ] || cat "$log" >&2; cd /; rm -r "$here"; {remove_work} >&2; }}',
            "trap tidy EXIT",
            quoted(["cp", "-R", SCRIPTS_DIRECTORY, SCRIPTS_LINK]),
            "export HADOOP_ROOT_LOGGER=INFO,console",
            # Local mode prints each task's counters as well, before the job's end.
            """count() { awk -F= -v name="$1" '/Running job/ { ended = 0 } /completed successfully/ { ended = 1 }""",
            """  ended && $1 == "\\t\\t" name { sum += $2 } END { print sum + 0 }' "$log"; }""",
        ]

    def job(self, job: Job) -> list[str]:
        lines: list[str] = []
        inputs = [self._on_cluster(data, lines) for data in job.inputs]
        command = StreamingCommand(self.hadoop, replace(job, inputs=inputs), self.runner.task_memory)
        lines += [quoted(["cp", *names]) for names in command.aliases().items()]
        first, *rest = map(quoted, command.words(f"{self.work}/{job.name}"))
        return [*lines, f"{first} \\", *(f"  {line} \\" for line in rest[:-1]), f"  {rest[-1]} >&2"]

    def _on_cluster(self, data: Data, lines: list[str]) -> Data:
        if data.directory:
            return replace(data, directory=data.directory.replace(WORK, self.work))
        for source in data.files:
            if source not in self._staged:
                # What is uploaded goes up unpacked.
                is_in_place = self.runner.can_read(source) and not needs_conversion(source)
                copy = staged_as(replace(source, path="", codec=""), self.runner, self.work, len(self._staged))
                self._staged[source] = source if is_in_place else copy
                lines += [f"{self.reader(source)} | {self._fs('-put', '-', self._uri(copy.path))}"] * (not is_in_place)
        return replace(data, files=[self._staged[source] for source in data.files])

    def cat(self, data: Data) -> str:
        return self._fs("-cat", escape_glob(self._uri(data.directory)) + "/part-*")


def _form_variable(form: Form) -> str:
    return f"{FORMS_VARIABLE}={shlex.quote(json.dumps(form.to_json(), separators=(',', ':')))}"
