"""Where a from-to chart's labels stand, and where it ends."""

from itertools import pairwise

from gpu_aco._files.cells import Row, Sheet
from gpu_aco._formats.tables.flows.closeness import rating_of
from gpu_aco._formats.tables.names import Names
from gpu_aco._formats.tables.numbers import is_number
from gpu_aco._formats.tables.table import TITLE_ROWS


def label_column(sheet: Sheet, index: int, names: Names) -> int | None:
    """The column of row labels, if this row holds the column labels that go with one."""
    header = column_labels(sheet, index, names)
    below = sheet.rows[index + 1 : index + 2000]
    known = [cell.column for cell in header.cells() if cell in names]
    if not known or not below:
        return None
    labels = [cell for cell in header.cells() if cell.column >= known[0] and not cell.is_total]
    if 2 * len(known) < len(labels) or any(
        is_number(cell.raw) and cell not in names for cell in labels
    ):
        return None

    def worded_names(column: int) -> int:
        return sum(not is_number(cell.raw) for row in below if (cell := row.at(column)) in names)

    def merit(column: int) -> tuple[int, int, int]:
        return sum(row.at(column) in names for row in below), worded_names(column), column

    best = max(range(max(0, known[0] - 4), known[0]), key=merit, default=None)
    if best is None or not any(row.at(best) in names for row in below):
        best = max(below[0].values)  # they may stand on the right instead
        if best <= known[-1] or not worded_names(best):
            return None
    # A title that happens to be a machine's name has the true header under it.
    lower = map(below[0].at, known)
    is_title = any(c in names and not is_number(c.raw) and not rating_of(c) for c in lower)
    return None if is_title else best


def column_labels(sheet: Sheet, index: int, names: Names) -> Row:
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
    labelled = [row for row in below[:2000] if row.at(0) in names] or below[:2000]
    short = below and max(max(row.values) for row in labelled) == len(cells)
    moved = {place: cell.text for place, cell in enumerate(cells, start=1)}
    return header._replace(values=dict(moved)) if short else header


def separate_charts(sheet: Sheet, names: Names) -> list[Sheet]:
    """The sheet itself, unless it has several charts below or beside each other."""
    indexes = range(min(len(sheet.rows), TITLE_ROWS))
    index = next((i for i in indexes if _has_two_names(sheet.rows[i], names)), None)
    if index is None:
        return [sheet]
    if cuts := _cuts_across(sheet.rows[index], names):
        edges = pairwise([0, *cuts, max(max(row.values) for row in sheet.rows) + 1])
        parts = [sheet.part(sheet.rows, range(*span)) for span in edges]
    else:
        cuts = _cuts_down(sheet, index, names)
        parts = [sheet.part(sheet.rows[a:b]) for a, b in pairwise([0, *cuts, len(sheet.rows)])]
    return parts if len(parts) > 1 and all(_is_chart(part, names) for part in parts) else [sheet]


def _is_chart(sheet: Sheet, names: Names) -> bool:
    indexes = range(min(len(sheet.rows), TITLE_ROWS))
    return any(label_column(sheet, index, names) is not None for index in indexes)


def _has_two_names(row: Row, names: Names) -> bool:
    return sum(cell in names for cell in row.cells()) > 1


def _cuts_across(header: Row, names: Names) -> list[int]:
    """Where the column labels start again, after the next chart's row labels."""
    cuts = []
    seen: set[str] = set()
    last = 0
    for cell in filter(names.__contains__, header.cells()):
        if cell.text in seen and cell.column > last + 1:
            cuts.append(cell.column - 1)
            seen.clear()
        seen.add(cell.text)
        last = cell.column
    return cuts


def _cuts_down(sheet: Sheet, index: int, names: Names) -> list[int]:
    """Where the header comes again, over row labels that have been seen; with its titles."""
    rows = sheet.rows
    left = label_column(sheet, index, names)
    if left is None:
        return []
    labels = [cell for cell in rows[index].cells() if cell in names]
    texts = {cell.text for cell in labels}
    cuts = []
    seen: set[str] = set()
    last = index
    for current in range(index + 1, len(rows) - 1):
        row = rows[current]
        if row.at(left) in names:
            seen.add(row.at(left).text)
            last = current
            continue
        repeats_header = {row.at(label.column).text for label in labels} == texts
        if repeats_header and rows[current + 1].at(left).text in seen:
            cuts.append(next(i for i in range(last + 1, current + 1) if not _is_total(rows[i])))
            seen.clear()
    return cuts


def _is_total(row: Row) -> bool:
    return next(row.cells()).is_total and any(map(is_number, row.values.values()))
