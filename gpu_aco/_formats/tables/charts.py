"""A from-to chart with the machines' names across and down."""

import logging
import re
import sys
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from gpu_aco._files.cells import Cell, Row, Sheet, fold
from gpu_aco._formats.tables.names import Names
from gpu_aco._formats.tables.numbers import Numbers, is_number
from gpu_aco._formats.tables.reading import Reading
from gpu_aco._text import shown

log = logging.getLogger("gpu_aco")

Entry = tuple[str, str, Cell]  # sender, receiver, amount


class _Merit(NamedTuple):
    """Of a column, as the one with the row labels. They compare in this order."""

    names: int
    worded_names: int  # that are not numbers
    column: int


def is_chart_header(sheet: Sheet, index: int, names: Names) -> bool:
    return _label_column(sheet, index, names) is not None


def _label_column(sheet: Sheet, index: int, names: Names) -> int | None:
    """The column of row labels, if this row holds the column labels that go with one."""
    header = _shifted(sheet, index, names)
    below = sheet.rows[index + 1 : index + 2000]
    known = [cell.column for cell in header.cells() if cell in names]
    if not known or not below:
        return None
    labels = [cell for cell in header.cells() if cell.column >= known[0] and not cell.is_total]
    if 2 * len(known) < len(labels) or any(
        is_number(cell.raw) and cell not in names for cell in labels
    ):
        return None

    def merit(column: int) -> _Merit:
        cells = [cell for row in below if (cell := row.at(column)) in names]
        return _Merit(len(cells), sum(not is_number(cell.raw) for cell in cells), column)

    best = max(range(max(0, known[0] - 4), known[0]), key=merit, default=None)
    if best is None or not merit(best).names:  # they may stand on the right instead
        best = max(below[0].values)
        if best <= known[-1] or not merit(best).worded_names:
            return None
    # A title that happens to be a machine's name has the true header under it.
    lower = [
        cell
        for cell in below[0].cells()
        if cell.column in known and cell in names and not is_number(cell.raw)
    ]
    return None if lower else best


def _shifted(sheet: Sheet, index: int, names: Names) -> Row:
    """A text file may leave out the corner, so that its header is one cell short."""
    header = sheet.rows[index]
    below = sheet.rows[index + 1 :]
    if sheet.separator == " ":
        cells = list(header.cells())
        while cells and cells[0] not in names:
            cells.pop(0)
    elif sheet.separator and header.at(0) in names:
        cells = list(header.cells())
    else:
        return header
    short = below and max(max(row.values) for row in below[:2000]) == len(cells)
    moved = {place: cell.text for place, cell in enumerate(cells, start=1)}
    return header._replace(values=dict(moved)) if short else header


def read_chart(sheet: Sheet, index: int, names: Names) -> Reading:
    header = _shifted(sheet, index, names)
    left = _label_column(sheet, index, names) or 0
    first = min(cell.column for cell in header.cells() if cell in names)
    inside = range(left + 1, sys.maxsize) if left < first else range(left)
    rows = [
        row
        for row in sheet.rows[index + 1 :]
        if row.values != header.values and (row.at(left) in names or _has_figures(row, inside))
    ]
    used = {column for row in rows for column, raw in row.values.items() if is_number(raw)}
    heads = [header.at(column) for column in sorted({*used, *header.values}) if column in inside]
    across = _labels(
        (cell for cell in heads if cell in names or (cell.column in used and not cell.is_total)),
        names,
    )
    down = _labels((row.at(left) for row in rows), names)
    if sheet.separator == " ":
        for row in rows:
            if max(row.values) != max(header.values):
                row.fail("with spaces between cells, a blank cannot be seen. Fill it with 0.")
    entries = [
        (sender, receiver, label.row.at(head.column))
        for sender, label in down.items()
        for receiver, head in across.items()
    ]
    corner = fold(
        " ".join(cell.text for cell in sheet.rows[index].cells() if cell.column not in inside)
    )
    if re.fullmatch(r"(to|nach) ?(\\ ?(from|von))?", corner) and "\\" in corner:
        entries = [(sender, receiver, cell) for receiver, sender, cell in entries]
        return chart_reading(sheet, entries, "from-to chart in which columns send to rows")
    return chart_reading(sheet, entries, "from-to chart in which rows send to columns")


def _has_figures(row: Row, inside: range) -> bool:
    """Whether a row has amounts and is no total. Only such a row needs a machine's name."""
    total = any(cell.is_total for cell in row.cells() if cell.column not in inside)
    return not total and any(is_number(cell.raw) for cell in row.cells() if cell.column in inside)


def _labels(cells: Iterable[Cell], names: Names) -> dict[str, Cell]:
    labels: dict[str, Cell] = {}
    for cell in cells:
        name = names.read(cell)
        if labels.setdefault(name, cell) is not cell:
            cell.fail(f"{shown(name)} is in the chart twice: also at {labels[name].place}.")
    return labels


def chart_reading(sheet: Sheet, entries: Sequence[Entry], kind: str) -> Reading:
    """Whatever is on the diagonal is passed over, and nothing is mirrored."""
    filled = [(a, b, cell) for a, b, cell in entries if a != b and not cell.is_nothing]
    numbers = Numbers(sheet, (cell for _, _, cell in filled))
    amounts = {(a, b): value for a, b, cell in filled if (value := numbers.read(cell, "amount"))}
    flows = [{"from": a, "to": b, "amount": amount} for (a, b), amount in amounts.items()]
    if amounts and all(amounts.get((b, a)) == amount for (a, b), amount in amounts.items()):
        log.warning(
            f"{sheet}: the chart is symmetric, and both directions count. If each figure is the "
            "total between two machines, clear one triangle."
        )
    one_way = amounts and not any((b, a) in amounts for a, b in amounts)
    return Reading(flows, f"a {kind}", ", each one way and not mirrored" if one_way else "")
