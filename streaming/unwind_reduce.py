#!/usr/bin/env python3
"""Give each retired node its parent's label. A parent without a label is its own.

In:  parent<TAB>node and parent<TAB>|label, sorted
Out: node<TAB>label at --level=1, and |label<TAB>node<TAB>label above

    cat level.1 labels.2 | unwind_map.py | LC_ALL=C sort | unwind_reduce.py
"""

import os
import sys
from collections.abc import Iterator

sys.path.insert(0, os.path.dirname(__file__))
from mrtask.groups import groups
from mrtask.levels import NOTE, label_records
from mrtask.spool import Spool
from mrtask.task import Task, run


def unwind(task: Task, *, level: int = 1) -> Iterator[bytes]:
    return label_records(inherited(task), level)


def inherited(task: Task) -> Iterator[tuple[bytes, bytes]]:
    for parent, values in groups(task):
        label, children = parent, Spool()
        for value in values:
            if value.startswith(NOTE):
                label = value[1:]
            else:
                children.append(value)
        for child in children:
            yield child, label


if __name__ == "__main__":
    run(unwind)
