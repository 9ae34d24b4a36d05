"""Where a table ends: at notes or another table below it, and at another table beside it."""

import sys
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from gpu_aco._files.cells import Row, fold
from gpu_aco._formats.tables.headings import Column, Headings
from gpu_aco._formats.tables.numbers import is_number

_KEYS = {"name", "product"}  # fields by which another table can refer to this one's rows
_SAMPLE = 200


def side_by_side(headings: Headings, below: Sequence[Row]) -> list[range]:
    """The columns of each table that has its headings in these rows. Mostly there is just one.

    An empty column is no proof, since people use them as spacers.
    """
    rows = below[:_SAMPLE]
    filled = {*headings.columns, *(column for row in rows[:30] for column in row.values)}
    keys = [column for column, head in headings.columns.items() if head.fields.keys() & _KEYS]
    starts = sorted({column for column in filled if column - 1 not in filled} | {*keys[1:]})
    cuts = [0]
    for start, end in pairwise([*starts[1:], sys.maxsize]):
        # What follows a second key may run on past further keys, up to an empty column.
        last = next(column for column in range(start, end + _SAMPLE**2) if column not in filled)
        left, right = range(cuts[-1], start), range(start, last)
        if _is_apart(headings, rows, left, right, after_gap=start - 1 not in filled):
            cuts.append(start)
    return [range(start, end) for start, end in pairwise([*cuts, sys.maxsize])]


def _is_apart(
    headings: Headings, rows: Sequence[Row], left: range, right: range, *, after_gap: bool
) -> bool:
    heads = [head for column, head in headings.columns.items() if column in right]
    if any(head.is_stated and head.fields for head in heads[:1]) or not heads:
        return not heads
    if len(right) < 2 or not _may_be_key(heads[0], rows):
        return False
    keys = _texts(rows, right.start)
    for column in headings.columns:
        texts = _texts(rows, column) if column in left else {}
        if 2 * len({*keys.values()} & {*texts.values()}) >= len({*keys.values()}) > 0:
            return any(texts.get(number) != key for number, key in keys.items())
    # Tables that have nothing to do with each other seldom end on the same row.
    ends = [_last_filled(rows, columns) for columns in (left, right)]
    is_full = len(keys) == sum(row.number <= ends[1] for row in rows)
    return after_gap and is_full and ends[0] != ends[1] and len(keys) > 1


def _may_be_key(head: Column, rows: Sequence[Row]) -> bool:
    if head.fields:
        return bool(head.fields.keys() & _KEYS)
    return not any(is_number(row.values.get(head.cell.column)) for row in rows)


def _texts(rows: Sequence[Row], column: int) -> dict[int, str]:
    return {row.number: fold(row.at(column).text) for row in rows if column in row.values}


def _last_filled(rows: Sequence[Row], columns: range) -> int:
    return max((row.number for row in rows if row.within(columns).values), default=0)


@dataclass
class Extent:
    body: list[Row] = field(default_factory=list)
    notes: list[Row] = field(default_factory=list)
    others: list[list[Row]] = field(default_factory=list)  # tables, each with its title


def split_rows(
    rows: Sequence[Row],
    headings: Headings,
    columns: Collection[int],
    belongs: Callable[[Row], bool],
    is_stated: Callable[[Row], bool],
    *,
    keeps_titles: bool,
) -> Extent:
    """Sorts the rows under the headings, of which `columns` are in use.

    An odd row counts as the table's, and so gets refused, unless it is prose, or an empty row sets
    it off and nothing that `belongs` follows it. With `keeps_titles`, a word on a row of its own
    may name the rows under it.
    """
    extent = Extent()
    set_off: list[Row] = []
    other: list[Row] | None = None
    previous = 0
    is_after_set_off_note = False
    for row in rows:
        follows_gap = bool(extent.body) and (row.number > previous + 1 or is_after_set_off_note)
        previous = row.number
        is_after_set_off_note = False
        if _repeats_headings(row, headings, columns):
            other = None
        elif other is not None and not is_stated(row):
            other.append(row)
        elif is_stated(row) or belongs(row):
            for odd in set_off:
                is_title = len(odd.values) == 1 and not keeps_titles
                (extent.notes if is_title else extent.body).append(odd)
            extent.body.append(row)
            set_off = []
        elif is_prose(row):
            extent.notes.append(row)
            is_after_set_off_note = follows_gap
        elif not (follows_gap or set_off):
            extent.body.append(row)
        elif looks_like_headings(row) and row.within(columns).values:
            other = [*set_off, row]
            extent.others.append(other)
            set_off = []
        else:
            set_off.append(row)
    extent.notes += set_off
    return extent


def is_prose(row: Row) -> bool:
    words = next(row.cells()).text.split()
    return row.is_remark or (len(row.values) == 1 and len(words) > 3)


def looks_like_headings(row: Row) -> bool:
    cells = list(row.cells())
    is_text = all(isinstance(cell.raw, str) and not is_number(cell.raw) for cell in cells)
    return len(cells) > 1 and is_text and not any(cell.is_total for cell in cells[:1])


def _repeats_headings(row: Row, headings: Headings, columns: Collection[int]) -> bool:
    """As on each page of a printed export. Columns that are not in use may differ."""
    values = row.within(columns).values
    return any(
        row.values == above.values or (len(values) > 1 and values == above.within(columns).values)
        for above in headings.rows
    )
