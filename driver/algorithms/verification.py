"""Checks a result against components found by another method: a flood by breadth-first search, with no union-find.

A graph too big for one task is checked by random mate, or by contraction if random mate made the result.
"""

from __future__ import annotations

from ..errors import WrongResult
from ..jobs import Data, Job, Script
from ..run import Run
from ..streaming.mrtask.counters import NODES
from . import contract, random_mate
from .search import in_one_task, may_fit


def verify(run: Run, result: Data, made_by: str, links: Data) -> Data:
    """Return the list of problems, which is empty unless this is a plan."""
    run.report.algorithm = "flood"
    truth = in_one_task(run, "flood", [links], flood=True) if may_fit(run, links) else None
    if not truth:
        run.report.algorithm = "contract" if made_by == "random-mate" else "random-mate"
        truth = (contract if made_by == "random-mate" else random_mate).components(run, [links]).labels
    both = [result.as_side("old"), truth.as_result().as_side("new")]
    compared = run.job(Job("compared", both, Script("history_map"), Script("compare_reduce")))
    problems = run.job(Job("problems", [compared], Script("copy_map"), Script("mismatch_reduce")))
    run.report.nodes = compared.count(NODES)
    if problems.records:
        raise WrongResult(min(run.rows(problems))[2].decode())
    return problems
