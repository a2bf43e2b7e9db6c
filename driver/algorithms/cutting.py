"""Partitioning: put beside each edge what the criteria need to know, and decide once whether to follow it."""

from __future__ import annotations

import os
from dataclasses import dataclass

from ..errors import InputMissing, UsageError
from ..jobs import Data, Job, Script, pair
from ..options import PathLike, check_at_least
from ..run import Run
from ..streaming.mrtask.weights import NUMBER
from .census import hubs
from .common import degrees, edge_table, join


@dataclass(frozen=True)
class Criteria:
    """An edge is followed if it meets every criterion that is set."""

    max_indegree: int | None = None
    max_degree: int | None = None
    min_weight: float | str | None = None
    follow: str | None = None  # FILE.py:FUNCTION
    nodes: PathLike | None = None

    def check(self) -> None:
        check_at_least(0, max_indegree=self.max_indegree, max_degree=self.max_degree)
        if self.nodes and not self.follow:
            raise UsageError("--nodes is for --follow")
        if self == Criteria():
            raise UsageError("say which edges to cut: --max-indegree, --max-degree, --min-weight or --follow")
        if self.min_weight is not None and not NUMBER.fullmatch(str(self.min_weight).encode()):
            raise UsageError(f"--min-weight {self.min_weight!r} is not a number")
        file, _, function = str(self.follow or "").rpartition(":")
        if self.follow is not None and not (file and function.isidentifier()):
            raise UsageError("--follow takes FILE.py:FUNCTION")
        if self.follow and not os.path.isfile(file):
            raise InputMissing(f"{file} does not exist")


def flagging(run: Run, links: Data, nodes: Data | None, criteria: Criteria) -> Job:
    """The job, not yet run, whose mapper writes `source, target, flag`."""
    edges = edge_table(run, [links], weighted=criteria.min_weight is not None)
    for name, limit, ends in [("indegree", criteria.max_indegree, [2]), ("degree", criteria.max_degree, [1, 2])]:
        if limit is not None:
            counts = degrees(run, name, [links], both_ways=name == "degree")
            run.report.hubs = [hub for hub in hubs(run, f"{name}-hubs", counts) if hub[1] > limit] or run.report.hubs
            edges = _attach(run, name, edges, counts, ends)
    if nodes:
        edges = _attach(run, "attributes", edges, run.job(pair("attributes", [nodes], "attributes")), [1, 2])
    file, _, function = (criteria.follow or "").rpartition(":")
    files = [os.path.abspath(file)] if file else []
    mapper = Script(
        "adjacency_map",
        max_indegree=criteria.max_indegree,
        max_degree=criteria.max_degree,
        min_weight=None if criteria.min_weight is None else str(criteria.min_weight),
        follow=f"{files[0]}:{function}" if files else None,
        with_attributes=bool(nodes),
    )
    return Job("flagged", [edges], mapper, files=files)


def _attach(run: Run, name: str, edges: Data, facts: Data, ends: list[int]) -> Data:
    for end in ends:
        edges = join(run, f"with-{name}.{end}", edges, facts, on=(end, 1), how="left")
    return edges


def followed(run: Run, flagged: Data) -> Data:
    return run.job(Job("followed", [flagged], Script("followed_map")))


def cuts(run: Run, flagged: Data) -> Data:
    return run.job(Job("cuts", [flagged], Script("followed_map", cuts=True)))
