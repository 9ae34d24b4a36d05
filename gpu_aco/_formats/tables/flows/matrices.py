"""A from-to matrix without labels, in the order of the machine table."""

from collections.abc import Sequence

from gpu_aco._files.cells import Cell, Row, Sheet
from gpu_aco._formats.tables.flows.figures import Chart
from gpu_aco._formats.tables.flows.reading import Context
from gpu_aco._formats.tables.numbers import is_number


def read_matrix(sheet: Sheet, index: int, context: Context) -> Chart | None:
    """None unless the rows from `index` on, with any lone numbers above, fit in exactly one way."""
    names = context.names.all
    count = len(names)
    while index and _is_lone_number(sheet.rows[index - 1]):
        index -= 1
    rows = [row for row in sheet.rows[index:] if not row.is_remark]
    begins_with_count = _is_lone_number(rows[0]) and next(rows[0].cells()).text == str(count)
    bodies = [rows[1:], rows] if begins_with_count and len(rows) > 1 else [rows]
    for body in bodies:
        cells = _spaced(body, count) if sheet.separator == " " else _in_columns(body, count)
        if cells is not None:
            kind = "matrix in the machine table's order, in which"
            if context.choices.chart == "columns-send":
                entries = [(names[j], names[i], cell) for i, j, cell in cells]
                return Chart(sheet, entries, f"{kind} columns send to rows")
            entries = [(names[i], names[j], cell) for i, j, cell in cells]
            return Chart(sheet, entries, f"{kind} rows send to columns")
    return None


def _is_lone_number(row: Row) -> bool:
    return len(row.values) == 1 and is_number(next(row.cells()).raw)


def _in_columns(rows: Sequence[Row], count: int) -> list[tuple[int, int, Cell]] | None:
    """Empty rows and columns are padding if that leaves a square, and otherwise blanks in it."""
    down = _positions([row.number - 1 for row in rows], count)
    across = _positions(sorted({column for row in rows for column in row.values}), count)
    if down is None or across is None:
        return None
    cells = [
        (down[row.number - 1], across[cell.column], cell) for row in rows for cell in row.cells()
    ]
    # Rows and columns that are missing could be blank or forgotten; only blanks elsewhere tell.
    short = min(len(down), len(across)) < count
    return None if short and len(cells) == len(down) * len(across) else cells


def _positions(used: Sequence[int], count: int) -> dict[int, int] | None:
    if len(used) == count:
        return {place: position for position, place in enumerate(used)}
    if used[-1] < count or used[-1] - used[0] == count - 1:
        first = 0 if used[-1] < count else used[0]
        return {place: place - first for place in used}
    return None


def _spaced(rows: Sequence[Row], count: int) -> list[tuple[int, int, Cell]] | None:
    """Without separators a blank is unseen, so the rows must make a square or a triangle."""
    lengths = [len(row.values) for row in rows]
    cells = [(i, j, cell) for i, row in enumerate(rows) for j, cell in enumerate(row.cells())]
    if lengths == [count] * count:
        return cells
    if len(rows) in (count, count - 1):
        if lengths == list(range(len(rows), 0, -1)):
            return [(i, j + count - lengths[i], cell) for i, j, cell in cells]
        if lengths == list(range(1, len(rows) + 1)):
            return [(i + count - len(rows), j, cell) for i, j, cell in cells]
    return None
