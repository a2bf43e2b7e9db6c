"""Jobs that several algorithms use."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ..jobs import Data, Job, Script, pair
from ..run import Run


class Components(NamedTuple):
    """What a components algorithm gives."""

    labels: Data  # `node<TAB>label`, the ids as they were given.
    records: Data  # The algorithm's own final records.
    is_counted: bool = False  # The counters of `labels` hold the nodes, the components and the largest.
    vertices: Data | None = None  # Records for size_map.py.


def edge_table(run: Run, links: Sequence[Data], weighted: bool = False) -> Data:
    return run.job(Job("edges", links, Script("edges_map", weighted=weighted), Script("edges_reduce")))


def relabel(run: Run, groups: Data, name: str = "labels") -> Data:
    """From `node<TAB>any name of its group` to the result."""
    return run.job(pair(name, [groups], "relabel"))


def degrees(run: Run, name: str, links: Sequence[Data], both_ways: bool) -> Data:
    return run.job(Job(name, links, Script("indegree_map", both_ways=both_ways), Script("indegree_reduce")))


def join(
    run: Run,
    name: str,
    left: Data,
    right: Data,
    *,
    on: tuple[int, int] = (1, 1),
    how: str = "inner",
    widths: tuple[int, int] = (2, 2),
    select: str | None = None,
    plain: bool = False,
) -> Data:
    """Each left row, followed by the other fields of each right row with its key. Columns count from 1."""
    is_self_join = [file.path for file in left.files] == [file.path for file in right.files]
    inputs = [left.as_side("both")] if is_self_join else [left.as_side("left"), right.as_side("right")]
    mapper = Script("join_map", left_on=on[0], right_on=on[1])
    padding = {} if how == "inner" else {"left_on": on[0], "left_width": widths[0], "right_width": widths[1]}
    return run.job(Job(name, inputs, mapper, Script("join_reduce", how=how, select=select, plain=plain, **padding)))
