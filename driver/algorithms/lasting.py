"""Labels that last: an old label stays with the component that holds that id.

Both results are joined by node, and then grouped by new component, so neither has to fit in memory.
"""

from __future__ import annotations

from ..jobs import Data, Job, Script, pair
from ..run import Run


def inherit(run: Run, fresh: Data, earlier: Data, with_changes: bool) -> tuple[Data, Data | None]:
    """The labels, and the lines `old, new, kind`."""
    history = run.job(pair("history", [earlier.as_side("old"), fresh.as_result().as_side("new")], "history"))
    copy = Script("copy_map")
    labels = run.job(Job("inherited", [history], copy, Script("inherit_reduce")))
    if not with_changes:
        return labels, None
    moves = run.job(Job("moves", [history], copy, Script("inherit_reduce", changes=True)))
    changes = run.job(Job("changes", [moves], copy, Script("changes_reduce")))
    run.report.changes = {kind: changes.count(kind) for kind in ("merge", "split", "retired")}
    return labels, changes
