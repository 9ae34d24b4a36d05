"""A from-to chart with the machines' names across and down."""

import re
import sys
from collections.abc import Iterable, Sequence

from gpu_aco._files.cells import Cell, Row, Sheet, fold
from gpu_aco._formats.tables.choices import IGNORE, READ
from gpu_aco._formats.tables.doubts import RowDoubts
from gpu_aco._formats.tables.flows.chart_edges import column_labels, label_column
from gpu_aco._formats.tables.flows.closeness import rating_of
from gpu_aco._formats.tables.flows.figures import Chart, Line
from gpu_aco._formats.tables.flows.reading import Context
from gpu_aco._formats.tables.names import Names
from gpu_aco._formats.tables.numbers import is_number
from gpu_aco._formats.tables.unseen import warn_of_hidden_chart_columns, warn_of_unseen_rows
from gpu_aco._formats.tables.vocabulary import FLOWS, meanings
from gpu_aco._text import shown

_DIAGONAL = re.compile(r"-+|x+|\\|/|\*|\.|0|n/?a")


def read_chart(sheet: Sheet, index: int, context: Context) -> Chart:
    names = context.names
    header = column_labels(sheet, index, names)
    left = label_column(sheet, index, names) or 0
    first = min(cell.column for cell in header.cells() if cell in names)
    inside = range(left + 1, sys.maxsize) if left < first else range(left)
    rows = _rows(sheet.rows[index + 1 :], header, left, inside, context)
    across = _labels(_heads(header, rows, inside, context), names)
    columns = {name: head.column for name, head in across.items()}
    down = _labels((row.at(left) for row in rows), names)
    shifts = _triangle_shifts(down, across, context)
    if sheet.separator == " " and shifts is None:
        _check_no_blanks(down, across)
    lines = {
        name: Line(label.row, _shifted(columns, shifts[name], inside) if shifts else columns)
        for name, label in down.items()
    }
    warn_of_unseen_rows(sheet, rows, {*columns.values()}, context.choices)
    warn_of_hidden_chart_columns(across.values(), context.choices)
    form = "from-to chart" if shifts is None else "triangular chart without its leading blanks,"
    return Chart(sheet, lines, _columns_send(sheet, index, left, inside, context), form)


def _shifted(columns: dict[str, int], shift: int, inside: range) -> dict[str, int]:
    return {name: column - shift for name, column in columns.items() if column - shift in inside}


def _is_content(cell: Cell) -> bool:
    return is_number(cell.raw) or cell.is_error or bool(rating_of(cell))


def _rows(
    below: Sequence[Row], header: Row, left: int, inside: range, context: Context
) -> list[Row]:
    """Those with a machine's name, and those that need one: they have figures and are no total."""
    names = context.names
    last = max(row.number for row in below if row.at(left) in names)
    doubts = RowDoubts(context.choices)
    rows = []
    is_set_off = False
    previous = header.number
    for row in below:
        is_set_off = is_set_off or (row.number > last and row.number > previous + 1)
        previous = row.number
        if row.values == header.values or all(cell.is_copy for cell in row.cells()):
            continue
        if row.at(left) in names:
            rows.append(row)
        elif row.at(left).is_error or _has_figures(row, inside):
            has_error = any(cell.is_error for cell in row.cells())
            if has_error or not is_set_off or context.choices.of_row(row) == READ:
                rows.append(row)
            elif 2 * len(row.values) > len(header.values) > 2:
                doubts.add(row, "this is set off from the chart, and is not read.")
    doubts.warn()
    return rows


def _has_figures(row: Row, inside: range) -> bool:
    is_total = any(cell.mentions_total for cell in row.cells() if cell.column not in inside)
    return not is_total and any(_is_content(c) for c in row.cells() if c.column in inside)


def _heads(header: Row, rows: Sequence[Row], inside: range, context: Context) -> list[Cell]:
    """The cells that name a chart's columns."""
    titles = {cell.column: cell.text for cell in header.cells()}
    heads = []
    for column in sorted({*header.values}.union(*(row.values for row in rows))):
        head = header.at(column)
        stated = context.choices.of_column(header.sheet, column, titles) or ""
        if column not in inside or fold(stated) == IGNORE:
            continue
        if head in context.names or (
            not head.mentions_total and any(_is_content(row.at(column)) for row in rows)
        ):
            heads.append(head)
    return heads


def _labels(cells: Iterable[Cell], names: Names) -> dict[str, Cell]:
    labels: dict[str, Cell] = {}
    for cell in cells:
        name = names.read(cell)
        if labels.setdefault(name, cell) is not cell:
            cell.fail(f"{shown(name)} is in the chart twice: also at {labels[name].place}.")
    return labels


def _triangle_shifts(
    down: dict[str, Cell], across: dict[str, Cell], context: Context
) -> dict[str, int] | None:
    """How far each row belongs to the right, if it is an upper triangle pasted flush left."""
    count = len(across)
    start = min(head.column for head in across.values())
    order = list(across)
    filled = {name: [c for c in label.row.values if c >= start] for name, label in down.items()}
    lengths = [len(columns) for columns in filled.values()]
    is_flush = all(
        columns == list(range(start, start + len(columns))) for columns in filled.values()
    )
    if not is_flush or len(down) < 2 or context.choices.chart in ("rows-send", "columns-send"):
        return None
    if lengths != list(range(lengths[0], lengths[0] - len(down), -1)) or lengths[0] < count - 1:
        return None
    # A header may leave out the first machine, whose column would be empty.
    is_in_order = list(down) == order[: len(down)] or list(down)[1:] == order[: len(down) - 1]
    if not is_in_order or len(down) < count - 1:
        return None
    firsts = [label.row.at(start) for label in down.values() if start in label.row.values]
    has_diagonal = lengths[0] == count and all(_DIAGONAL.fullmatch(fold(c.text)) for c in firsts)
    if not has_diagonal and context.choices.chart != "triangle":
        if lengths[0] == count and next(iter(down)) == order[0]:
            return None  # each row would begin with a flow from its machine to itself
        if len(firsts) < 3 and firsts[0].row.sheet.separator != " ":
            return None  # too small to tell
        firsts[0].row.sheet.warn(
            "each row is one cell shorter than the last, so this is read as an upper triangle that "
            "has lost its leading blanks. Confirm that with --chart triangle; to take the cells "
            "where they stand, give --chart rows-send."
        )
    return {name: count - len(columns) for name, columns in filled.items()}


def _check_no_blanks(down: dict[str, Cell], across: dict[str, Cell]) -> None:
    """A row may end early only at the diagonal, as in a lower triangle."""
    end = max(head.column for head in across.values())
    short = [name for name, label in down.items() if max(label.row.values) < end]
    gaps = {
        across[name].column - max(label.row.values) if name in across else None
        for name, label in down.items()
    }
    if short and gaps not in ({0}, {1}):
        down[short[0]].row.fail(
            "with spaces between cells, a blank cannot be seen. Fill it with 0."
        )


def _columns_send(sheet: Sheet, index: int, left: int, inside: range, context: Context) -> bool:
    """Whether From stands over the columns, or To beside the rows."""
    if context.choices.chart in ("rows-send", "columns-send"):
        return context.choices.chart == "columns-send"

    def says(end: str, cells: Iterable[Cell]) -> bool:
        return any(
            c not in context.names and meanings(c.text, FLOWS).keys() == {end} for c in cells
        )

    above = sheet.rows[max(0, index - 1) : index]
    over = [cell for row in above for cell in row.cells() if cell.column in inside]
    margin = range(max(0, left - 3), left + 1) if left < inside.start else range(left, left + 3)
    beside = [row.at(column) for row in sheet.rows[index + 1 :] for column in margin]
    corner = fold(" ".join(c.text for c in sheet.rows[index].cells() if c.column not in inside))
    if says("to", over) or says("from", beside):
        return False
    if says("from", over) or says("to", beside):
        return True
    if re.search(r"(from|von) ?[→>]|(to|nach) ?↓|^(to|nach) ?\\ ?(from|von)$", corner):
        return True
    if context.is_directed and re.fullmatch(r"(to|nach) ?[/| -] ?(from|von)", corner):
        sheet.rows[index].warn(
            f"the corner says {shown(corner)}, and rows are taken to send to columns. Confirm that "
            "with --chart rows-send, or give --chart columns-send."
        )
    return False
