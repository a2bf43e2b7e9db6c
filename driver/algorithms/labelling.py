"""From an algorithm's components to what the user asked for: lasting labels, figures, the guard, and --emit."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import Callable

from ..jobs import Data, Job, Script
from ..options import Labels
from ..run import Result, Run
from ..streaming.mrtask.counters import COMPONENTS, LARGEST, NODES
from .census import take_census, too_large
from .common import Components, relabel
from .lasting import inherit


def deliver(
    run: Run, found: Components, wanted: Labels, earlier: Data | None, links: Callable[[], Sequence[Data]]
) -> Result:
    """`links` gives the edges that were followed, which only a failed guard looks at."""
    labels, changes, report = found.labels, None, run.report
    if report.status == "partial":  # Then a label may not be its group's least id, or even a member.
        labels = relabel(run, labels.as_result(), "partial")
    if earlier:
        labels, changes = inherit(run, labels, earlier, with_changes=bool(wanted.changes))
    if found.is_counted:
        report.nodes, report.components, report.largest = map(found.labels.count, (NODES, COMPONENTS, LARGEST))

    def is_too_large() -> bool:
        return wanted.max_component_size is not None and (report.largest or 0) > wanted.max_component_size

    wants_page = os.fspath(run.options.report or "").endswith(".html")
    if not run.is_plan and (not found.is_counted or is_too_large() or wants_page):
        take_census(run, labels)
    if is_too_large():
        raise too_large(run, labels, links(), wanted.max_component_size or 0)
    if wanted.emit == "sizes":
        vertices = found.vertices if labels is found.labels else None
        inputs, mapper = ([vertices], "size_map") if vertices else ([labels.as_result()], "tally_map")
        job = Job("sizes", inputs, Script(mapper), Script("size_reduce", plain=True), Script("size_reduce"))
        return Result(run.job(job), ("label", "size"), changes)
    if wanted.emit == "sets":
        job = Job("sets", [labels.as_result()], Script("relabel_map"), Script("relabel_reduce", sets=True))
        return Result(run.job(job), ("ids[]",), changes)
    if wanted.emit == "records":
        return Result(found.records, ("fields[]",))
    return Result(labels, ("node", "label"), changes)
