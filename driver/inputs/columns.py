"""Given a file's column names and first rows: is it edges or lists, and which columns hold the ids?"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from ..errors import InputRefused, UsageError
from ..streaming.mrtask.forms import Form
from .banners import Ambiguous, Decision
from .doubts import lists_in_fields, rewritten_numbers, shared_attribute, stray_punctuation, unlike_first_row
from .headers import A_NUMBER, NOTHING, filled, numbers_in
from .names import ATTRIBUTE, LIST_NAME, find_column, id_pairs, squeezed, weight_column

MOST_ATTRIBUTES = 1000  # More fields than this are a list.


class Wanted(NamedTuple):
    """What the command, and the user, want of a file."""

    format: str = "auto"  # As --format, or `table`.
    columns: Sequence[str | int] = ()
    weights: bool = False


def choose_columns(form: Form, names: list[str], rows: list[list[str]], wanted: Wanted, file: str) -> Decision:
    decision = _choose(form, names, rows, wanted, file)
    if decision.form.kind == "table":
        return decision
    columns = decision.form.columns
    ids = [[row[at] for at in columns if at < len(row)] if columns else row[:50] for row in rows]
    doubts = [doubt(ids) for doubt in (rewritten_numbers, stray_punctuation, lists_in_fields)]
    if decision.form.kind == "edges" and wanted.columns[2:] and not wanted.weights:
        doubts.insert(
            0, "the third of --columns is a weight, which is not used here. If it holds ids, say --format sets"
        )
    doubts += [] if names else [unlike_first_row(ids)]
    return decision._replace(warning=next(filter(None, [decision.warning, *doubts]), ""))


def edge_columns(wanted: Sequence[str | int], names: Sequence[str], file: str) -> tuple[int, ...]:
    columns = tuple(find_column(column, names, file) for column in wanted)
    if columns and (len(columns) not in (2, 3) or len(set(columns)) < len(columns)):
        raise UsageError("--columns names two different id columns, and perhaps a weight. For more, say --format sets")
    return columns


def _choose(form: Form, names: list[str], rows: list[list[str]], wanted: Wanted, file: str) -> Decision:
    columns = tuple(find_column(column, names, file) for column in wanted.columns)
    if wanted.format == "table":
        width = filled(names) or max(map(len, rows), default=0)
        return Decision(form._replace(kind="table", columns=columns, width=width), "a table")
    if wanted.format in ("sets", "adjacency"):
        said = "id lists" if wanted.format == "sets" else "adjacency lists"
        return Decision(form._replace(kind=wanted.format, columns=columns), said)
    columns = edge_columns(wanted.columns, names, file)
    if names:
        return _by_names(form._replace(width=len(names)), names, rows, columns, wanted, file)
    if columns or wanted.format == "edges":
        source, target, weight = (*columns, -1)[:3] if columns else (0, 1, 2)
        weight = 2 if weight < 0 and {source, target} == {0, 1} else weight
        said = f"edges in columns {source + 1} and {target + 1}"
        return Decision(form._replace(kind="edges", columns=(source, target), weight=weight), said)
    return _by_shape(form, rows, wanted, file)


def _by_names(
    form: Form, names: list[str], rows: list[list[str]], columns: tuple[int, ...], wanted: Wanted, file: str
) -> Decision:
    pairs = [columns[:2]] if columns else id_pairs(names)
    named = [at for at, name in enumerate(names) if name]  # pandas leaves its index column without a name.
    outgrow_header = 4 * sum(filled(row) > len(names) for row in rows) > len(rows)
    are_lists = len(named) < 2 or (outgrow_header and LIST_NAME.search(squeezed(names[named[-1]])))
    if not pairs and wanted.format == "auto" and are_lists:
        return Decision(form._replace(kind="sets", width=0), "id lists")
    is_plain = all(ATTRIBUTE.search(squeezed(names[at])) or _is_fractional(rows, at) for at in named[2:])
    if not pairs and len(named) > 1 and (is_plain or wanted.format == "edges"):
        pairs = [tuple(named[:2])]
    if len(pairs) != 1:
        raise InputRefused(
            f"{file}: which of the columns {', '.join(map(repr, names[:20]))} are the ids? Name two with --columns, "
            f"or say {'--format edges for the first two or ' * (not pairs)}--format sets for all"
        )
    ids = tuple(pairs[0])
    weight = columns[2] if columns[2:] else weight_column(names, ids)
    said = f"edges from {names[ids[0]]!r} to {names[ids[1]]!r}"
    said += f" weighted by {names[weight]!r}" if wanted.weights and weight >= 0 else ""
    return Decision(form._replace(kind="edges", columns=ids, weight=weight), said)


def _by_shape(form: Form, rows: list[list[str]], wanted: Wanted, file: str) -> Decision:
    edges = form._replace(kind="edges", columns=(0, 1), lone_ids=True)
    lengths = Counter(map(len, rows))
    widest = max(map(filled, rows), default=0)
    if widest <= 2 and (len(lengths) == 1 or 1 not in lengths):
        return Decision(edges._replace(width=2), "lone ids" if 1 in lengths else "edges")
    thirds = [row[2] for row in rows if row[2:] and row[2] not in NOTHING]
    if thirds and all(third.startswith("{") for third in thirds):  # As networkx writes an edge's data.
        return Decision(edges, "edges with attributes")
    usual, usual_rows = lengths.most_common(1)[0]
    is_table = 10 * usual_rows >= 9 * len(rows) or widest == 3
    is_weight = _is_fractional(rows, 2) and not _is_fractional(rows, 0) and not _is_fractional(rows, 1)
    if (is_weight and (is_table or _is_fractional(rows, 2, share=0.5))) or (
        wanted.weights and is_table and numbers_in(rows, 2)
    ):
        return Decision(edges._replace(weight=2, width=max(usual, 3), weight_shows_form=True), "edges with a weight")
    is_uniform = len(lengths) == 1 or len(set(map(filled, rows))) == 1
    has_attribute = _has_attribute(rows, usual)
    if (is_uniform or has_attribute) and widest <= MOST_ATTRIBUTES:
        # Only a file that shows no attribute may be taken for lists on the word of its siblings.
        raise (InputRefused if has_attribute else Ambiguous)(
            f"{file}: {'every' if is_uniform else 'nearly every'} line has {usual} columns, which could be edges with "
            "attributes or sets of ids. Say --format edges for the first two columns, or --format sets for all"
        )
    nearly = f"nearly every line has {usual} columns, and all are read as ids. If they are edges, say --format edges"
    is_nearly_a_table = len(rows) >= 10 and 10 * usual_rows >= 9 * len(rows) and 2 <= usual <= MOST_ATTRIBUTES
    warning = nearly if is_nearly_a_table and widest > 2 else shared_attribute(rows) if widest == 3 else ""
    return Decision(form._replace(kind="sets"), "id lists", warning)


def _has_attribute(rows: list[list[str]], width: int) -> bool:
    """Most rows are of this width, and a column after the second repeats a few values that are never ids."""
    regular = [row for row in rows if len(row) == width]
    if len(regular) < 3 or 4 * len(regular) < 3 * len(rows) or width > MOST_ATTRIBUTES:
        return False
    ids = {field for row in rows for field in row[:2]}
    columns = (set(column) - {""} for column in list(zip(*regular))[2:])
    return any(values and 2 * len(values) <= len(regular) and not values & ids for values in columns)


def _is_fractional(rows: list[list[str]], column: int, share: float = 0) -> bool:
    """Mostly numbers, and more than `share` of them with a fraction."""
    values = [row[column] for row in rows if column < len(row) and row[column] not in NOTHING]
    numbers = list(filter(A_NUMBER.fullmatch, values))
    fractions = sum(bool(re.search(r"[.,]\d|[eE]-", number)) for number in numbers)
    return 2 * len(numbers) > len(values) and fractions > share * len(values)
