"""Recognising the shape of a table of flows, and the simplest shape: a list."""

import logging

from gpu_aco._files.cells import Row, Sheet
from gpu_aco._formats.tables.charts import is_chart_header, read_chart
from gpu_aco._formats.tables.matrices import read_matrix
from gpu_aco._formats.tables.names import Names
from gpu_aco._formats.tables.numbers import Numbers, is_number
from gpu_aco._formats.tables.reading import Reading, is_total, period_of, use_amounts, volume
from gpu_aco._formats.tables.routings import (
    has_operations,
    has_routes,
    read_operations,
    read_routes,
)
from gpu_aco._formats.tables.table import TITLE_ROWS, Table
from gpu_aco._formats.tables.vocabulary import FLOWS
from gpu_aco._text import counted

log = logging.getLogger("gpu_aco")


def read_flows(sheet: Sheet, names: Names, unit: str | None) -> Reading:
    reading = recognise(sheet, names, unit)
    if reading is None:
        count = len(names.all)
        sheet.fail(
            f"row {sheet.rows[0].number}: not a table of flows that can be recognised. Use the "
            "headings From, To and Amount; or Product, Quantity and Route; or a chart with the "
            f"machines' names across and down; or a bare {count} × {count} matrix."
        )
    flows = counted(len(reading.flows), "flow")
    log.info(f"{sheet}: read as {reading.shape}: {flows}{reading.rest}")
    return reading


def recognise(sheet: Sheet, names: Names, unit: str | None) -> Reading | None:
    for index in range(min(len(sheet.rows), TITLE_ROWS)):
        table = Table(sheet, index, FLOWS)
        if "from" in table and "to" in table and not _is_chart_caption(sheet, index, names):
            return _read_list(table, names, unit)
        if _is_figures(sheet.rows[index], names):
            return _read_unlabelled(sheet, index, names)
        if is_chart_header(sheet, index, names):
            return read_chart(sheet, index, names)
        if has_operations(table):
            return read_operations(table, names, unit)
        if has_routes(table):
            return read_routes(table, names, unit)
    return None


def _is_chart_caption(sheet: Sheet, index: int, names: Names) -> bool:
    """Whether From and To only label a chart's two edges."""
    cells = list(sheet.rows[index].cells())
    below = len(cells) == 2 and index + 1 < len(sheet.rows)
    return is_chart_header(sheet, index, names) or (
        below and is_chart_header(sheet, index + 1, names)
    )


def _read_list(table: Table, names: Names, unit: str | None) -> Reading:
    table.use("from", "to")
    use_amounts(table)
    flows = []
    for row in table.rows():
        if not is_total(row, names, table, "from"):
            table.check_width(row)
            ends = {end: names.read(table.cell(row, end)) for end in ("from", "to")}
            flows.append({**ends, **volume(table, row, unit), **period_of(table, row)})
    return Reading(
        flows, f"a from/to list, with amounts in {table.title('amount')}", table.ignored()
    )


def _is_figures(row: Row, names: Names) -> bool:
    """Whether a row is data that needs no headings: numbers alone, or two names and a number."""
    cells = list(row.cells())
    numeric = all(is_number(cell.raw) or cell.is_nothing or cell.text in "xX" for cell in cells)
    has_numbers = len(cells) > 1 and any(is_number(cell.raw) for cell in cells)
    return (numeric and has_numbers) or _is_triple(row, names)


def _is_triple(row: Row, names: Names) -> bool:
    cells = list(row.cells())
    return len(cells) == 3 and cells[0] in names and cells[1] in names and is_number(cells[2].raw)


def _read_unlabelled(sheet: Sheet, index: int, names: Names) -> Reading:
    """With machines that are numbered, more than one shape can fit. Then none is picked."""
    rows = [row for row in sheet.rows[index:] if not row.is_remark]
    matrix = read_matrix(sheet, index, names)
    chart = is_chart_header(sheet, index, names)
    triples = all(_is_triple(row, names) for row in rows)
    fitting = [matrix is not None, chart, triples].count(True)
    is_plainly_chart = chart and matrix is None and 0 not in rows[0].values  # its corner is blank
    if fitting > 1 and not is_plainly_chart:
        rows[0].fail(
            "these numbers could be machines or amounts. Head a list with From, To and Amount, "
            "or write From in the corner of a chart."
        )
    if matrix is not None:
        return matrix
    if chart:
        return read_chart(sheet, index, names)
    if not triples and is_number(next(rows[0].cells()).raw):
        count = len(names.all)
        columns = len({column for row in rows for column in row.values})
        rows[0].fail(
            f"a matrix without labels needs a row and a column for each of the {count} machines, "
            f"but this has {len(rows)} rows and {columns} columns. Label them with the names."
        )
    columns_used = list(rows[0].values)
    numbers = Numbers(sheet, (row.at(columns_used[2]) for row in rows))
    flows = []
    for row in rows:
        sender, receiver, amount = map(row.at, columns_used[:3])
        if max(row.values) > amount.column:
            row.at(max(row.values)).fail("a list without headings has only from, to and amount.")
        ends = {"from": names.read(sender), "to": names.read(receiver)}
        flows.append({**ends, "amount": numbers.read(amount, "amount")})
    return Reading(flows, "a list of from, to and amount, without headings")
