"""How large the components are, in a few records."""

from __future__ import annotations

import heapq
from collections import Counter
from collections.abc import Iterable, Iterator

from .ids import order

LISTED = 10
TALLY_BYTES = 16 * 1024 * 1024


def tally(keys: Iterable[bytes]) -> Iterator[tuple[bytes, int]]:
    """Count keys in bounded memory, so one key may come out several times."""
    counts: Counter[bytes] = Counter()
    room = TALLY_BYTES
    for key in keys:
        if key not in counts:
            room -= 150 + len(key)
        counts[key] += 1
        if room < 0:
            yield from counts.items()
            counts, room = Counter(), TALLY_BYTES
    yield from counts.items()


def greatest(sizes: Iterable[tuple[bytes, int]]) -> list[tuple[bytes, int]]:
    return heapq.nsmallest(LISTED, sizes, key=lambda pair: (-pair[1], order(pair[0])))


def census_records(sizes: Iterable[tuple[bytes, int]]) -> Iterator[bytes]:
    """`top<TAB>id<TAB>size` for the greatest, and `band<TAB>b<TAB>how many<TAB>their sum` for sizes of b bits."""
    counts: Counter[int] = Counter()
    sums: Counter[int] = Counter()
    top: list[tuple[bytes, int]] = []
    floor = 0
    for key, size in sizes:
        counts[size.bit_length()] += 1
        sums[size.bit_length()] += size
        if size >= floor:
            top.append((key, size))
            if len(top) > 100 * LISTED:
                top = greatest(top)
                floor = top[-1][1]
    yield from (b"top\t%s\t%d\n" % pair for pair in greatest(top))
    yield from (b"band\t%d\t%d\t%d\n" % (bits, counts[bits], sums[bits]) for bits in counts)
