"""Components by tagged vertices: each takes the least group among its neighbours, one job per step of the diameter."""

from __future__ import annotations

from collections.abc import Sequence

from ..jobs import Data, Job, Script, pair
from ..run import Run
from ..streaming.mrtask.counters import CHANGES
from .common import Components


def components(run: Run, links: Sequence[Data]) -> Components:
    adjacency = run.job(pair("neighbours", links, "neighbours"))
    first = run.job(Job("vertex.0", [adjacency], Script("vertex_parse_map", escaped=True)))
    last = run.repeat(first, lambda before, number: run.job(pair(f"vertex.{number}", [before], "vertex")), CHANGES).last
    return Components(run.job(Job("labels", [last], Script("vertex_label_map"))), last, vertices=last)
