"""A from-to matrix without labels, in the order of the machine table."""

from collections.abc import Sequence

from gpu_aco._files.cells import Row, Sheet
from gpu_aco._formats.tables.flows.figures import Chart, Line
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
        lines = _spaced(body, names) if sheet.separator == " " else _in_columns(body, names)
        if lines is not None:
            columns_send = context.choices.chart == "columns-send"
            return Chart(sheet, lines, columns_send, "matrix in the machine table's order,")
    return None


def _is_lone_number(row: Row) -> bool:
    return len(row.values) == 1 and is_number(next(row.cells()).raw)


def _in_columns(rows: Sequence[Row], names: Sequence[str]) -> dict[str, Line] | None:
    """Empty rows and columns are padding if that leaves a square, and otherwise blanks in it."""
    count = len(names)
    down = _positions([row.number - 1 for row in rows], count)
    across = _positions(sorted({column for row in rows for column in row.values}), count)
    if down is None or across is None:
        return None
    # Rows and columns that are missing could be blank or forgotten; only blanks elsewhere tell.
    if min(len(down), len(across)) < count and all(len(row.values) == len(across) for row in rows):
        return None
    columns = {names[position]: column for column, position in across.items()}
    return {names[down[row.number - 1]]: Line(row, columns) for row in rows}


def _positions(used: Sequence[int], count: int) -> dict[int, int] | None:
    if len(used) == count:
        return {place: position for position, place in enumerate(used)}
    if used[-1] < count or used[-1] - used[0] == count - 1:
        first = 0 if used[-1] < count else used[0]
        return {place: place - first for place in used}
    return None


def _spaced(rows: Sequence[Row], names: Sequence[str]) -> dict[str, Line] | None:
    """Without separators a blank is unseen, so the rows must make a square or a triangle."""
    count = len(names)
    lengths = [len(row.values) for row in rows]
    may_be_triangle = len(rows) in (count, count - 1)
    if lengths == [count] * count or (may_be_triangle and lengths == [*range(len(rows), 0, -1)]):
        pairs = zip(names, rows, strict=False)
        return {name: _line(row, names[-len(row.values) :]) for name, row in pairs}
    if may_be_triangle and lengths == [*range(1, len(rows) + 1)]:
        pairs = zip(names[-len(rows) :], rows, strict=True)
        return {name: _line(row, names) for name, row in pairs}
    return None


def _line(row: Row, names: Sequence[str]) -> Line:
    return Line(row, dict(zip(names, row.values, strict=False)))
