"""The figures of a result, and the guard on the size of its components."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from ..errors import InputRefused
from ..jobs import Data, Job, Script
from ..report import listed
from ..run import Run
from ..streaming.mrtask.census import greatest
from ..streaming.mrtask.ids import unescape
from .common import degrees, join


def take_census(run: Run, labels: Data) -> None:
    rows = run.rows(run.job(Job("census", [labels.as_result()], Script("tally_map"), Script("census_reduce"))))
    components: Counter[int] = Counter()
    for _, bits, count, _ in (row for row in rows if row[0] == b"band"):
        components[int(bits)] += int(count)
    report = run.report
    report.size_bands = [(1 << bits - 1, (1 << bits) - 1, count) for bits, count in sorted(components.items())]
    report.largest_components = _top(rows)
    report.nodes = sum(int(row[3]) for row in rows if row[0] == b"band")
    report.components = sum(components.values())
    report.largest = max((size for _, size in report.largest_components), default=0)


def hubs(run: Run, name: str, counts: Data, label: str | None = None) -> list[tuple[str, int]]:
    return _top(run.rows(run.job(Job(name, [counts], Script("hubs_map", label=label)))))


def _top(rows: list[list[bytes]]) -> list[tuple[str, int]]:
    sizes = ((row[1], int(row[2])) for row in rows if row[0] == b"top")
    return [(unescape(node).decode(), size) for node, size in greatest(sizes)]


def too_large(run: Run, labels: Data, links: Sequence[Data], limit: int) -> InputRefused:
    """One bad id is the usual cause, and it has many more neighbours than the others."""
    label, size = run.report.largest_components[0]
    counts = join(run, "suspects", degrees(run, "neighbour-counts", links, both_ways=True), labels.as_result())
    run.report.hubs = hubs(run, "suspect-hubs", counts, label)
    return InputRefused(
        f"the component {label[:80]!r} has {size:,} nodes, more than --max-component-size {limit}, so nothing is "
        f"published. Its best-connected ids are {listed(run.report.hubs)}. If one means nothing, name it with --null"
    )
