"""Components by contraction: do as much as possible inside each task, and shuffle only what is left.

A task unites ids in a forest of bounded size, and sends each member to a representative. A level retires the members,
so that the next names representatives only. Once those fit in one task it labels them, and the labels are handed
back down, one level a job. A task whose forest fills up just becomes another level, so a wrong guess costs only time.
"""

from __future__ import annotations

from collections.abc import Sequence

from ..jobs import Data, Job, Script
from ..run import Run
from ..streaming.mrtask.counters import FINISHED, NOTES, RETIRED, TREES
from ..streaming.mrtask.forest import FOREST_BYTES_PER_NODE
from ..streaming.mrtask.kernel import c_kernel
from .common import Components

C_BYTES_PER_NODE, C_BYTES_INLINE = 17, 8


def components(run: Run, links: Sequence[Data]) -> Components:
    size = sum(data.size for data in links)
    memory = run.lone_task_memory
    mapper = Script("contract_map", memory=run.task_memory)
    # Most ids occur twice or more, so the C kernel mostly needs less memory than the input has bytes.
    if size <= (2 * memory if c_kernel() else memory // 4):
        reducer, solo = Script("finish_reduce", memory=memory), Script("finish_map", memory=memory)
        first = run.job(Job("contract", links, mapper, reducer, one_task=True, needs_sort=False, solo=solo))
        if _is_finished(first):
            return Components(first, first, is_counted=True)
        links, mapper = [first], Script("level_map")
    labels = _unwind(run, *_climb(run, links, mapper))
    return Components(labels, labels)


def _climb(run: Run, links: Sequence[Data], mapper: Script) -> tuple[list[Data], Data | None]:
    """Return the levels whose nodes wait for a label, and the labels of the level above them."""
    levels: list[Data] = []
    run.report.open_work_unit = "links and notes"
    trust = 2.0  # The estimate is about twice too high. This halves whenever a finish does not fit.
    while not levels or run.may_iterate(len(levels)):
        number = len(levels) + 1
        finish = bool(levels) and _bytes_to_finish(levels[-1]) <= trust * run.lone_task_memory
        memory = run.lone_task_memory if finish else run.task_memory
        reducer = Script("level_reduce", level=number, memory=memory, finish=finish)
        level = run.job(Job(f"level.{number}", links, mapper, reducer, one_task=finish))
        if finish and _is_finished(level):
            run.report.open_work.append(0)
            return levels, level
        levels.append(level)
        run.report.open_work.append((level.records or 0) - level.count(RETIRED))
        links, mapper, trust = [level], Script("level_map"), trust / 2 if finish else trust
    return levels, None


def _unwind(run: Run, levels: list[Data], above: Data | None) -> Data:
    for number in range(len(levels), 0, -1):
        inputs = [levels[number - 1], *([above] if above else [])]
        above = run.job(Job(f"labels.{number}", inputs, Script("unwind_map"), Script("unwind_reduce", level=number)))
    assert above
    return above


def _is_finished(output: Data) -> bool:
    # Hadoop drops the counters of a reducer that had no input.
    return bool(output.count(FINISHED)) or not output.records


def _bytes_to_finish(level: Data) -> float:
    """A finish holds some of the representatives that the level elected, and some of the noted ids."""
    id_bytes = level.booked("reduce_bytes_out") / max(level.records or 0, 1) / 2 - 3
    if level.booked("c_kernel"):
        node_bytes = C_BYTES_PER_NODE + (id_bytes if id_bytes > C_BYTES_INLINE else 0)
    else:
        node_bytes = FOREST_BYTES_PER_NODE + id_bytes
    return (level.count(TREES) + level.count(NOTES)) * node_bytes
