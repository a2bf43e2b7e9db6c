"""The records that `contract` passes between its levels.

member<TAB>representative     a link: both are in one component
node<TAB>|id                  a note: this smaller id is in the node's component
|parent<TAB>node<TAB>parent   a retired node, which waits for its parent's label
|label<TAB>node<TAB>label     a label on its way down
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from .ids import unescape

NOTE = b"|"
PARENT = b"|parent"
LABEL = b"|label"


def label_records(pairs: Iterable[tuple[bytes, bytes]], level: int) -> Iterator[bytes]:
    """Result lines at level 1. Above it, a node that is its own label needs no record."""
    if level == 1:
        return (unescape(b"%s\t%s\n" % pair) for pair in pairs)
    return (b"%s\t%s\t%s\n" % (LABEL, node, label) for node, label in pairs if node != label)
