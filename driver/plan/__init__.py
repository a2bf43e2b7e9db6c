"""A run that only notes its jobs, to print them as commands or as a Graphviz flow."""

from __future__ import annotations

from collections.abc import Sequence

from ..hadoop import Hadoop
from ..jobs import Data, Job, Source
from ..options import Options
from ..report import Report
from ..run import Rounds, Run, Step
from ..runners import Runner
from .dot import as_dot
from .shell import HadoopShell, LocalShell
from .steps import ANY_ROUND, ROUND, ROUND_BEFORE, WORK, Loop


class Plan(Run):
    is_plan = True

    def __init__(self, options: Options, runner: Runner, report: Report, hadoop: Hadoop) -> None:
        super().__init__(options, runner, report)
        self.runner, self.hadoop = runner, hadoop
        self.steps: list[Job | Loop] = []

    def job(self, job: Job) -> Data:
        self.steps.append(job)
        return _output(job.name)

    def repeat(
        self,
        first: Data,
        step: Step,
        counter: str,
        *,
        at_most: int | None = None,
        stop_on: str = "",
        keep: bool = False,
    ) -> Rounds:
        if at_most == 0:
            return Rounds(first, [first])
        stem, start = first.name.removesuffix("0"), len(self.steps)
        last = step(_output(stem + ROUND_BEFORE), ROUND)
        jobs = [job for job in self.steps[start:] if isinstance(job, Job)]
        self.steps[start:] = [Loop(jobs, counter, at_most, stop_on, self.options.max_iterations)]
        return Rounds(last, [_output(stem + ANY_ROUND)])

    def rows(self, data: Data) -> list[list[bytes]]:
        return []

    def render(self, results: Sequence[tuple[Data | None, str]]) -> str:
        """`results` are the outputs that the user wants, each with where it goes."""
        if self.options.plan == "dot":
            return as_dot(self.steps, self.report.command)
        wanted = [(data, target) for data, target in results if data]
        if self.runner.name == "local":
            return LocalShell().script(self.steps, wanted)
        return HadoopShell(self.hadoop, self.runner).script(self.steps, wanted)


def _output(name: str) -> Data:
    directory = f"{WORK}/{name}"
    return Data(name, [Source(directory + "/part-00000", 0)], directory, records=0)
