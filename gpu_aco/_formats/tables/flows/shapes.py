"""Recognising the shape of a table of flows."""

from collections.abc import Callable
from functools import partial

from gpu_aco._files.cells import Cell, Row, Sheet
from gpu_aco._formats.tables.flows.chart_edges import label_column
from gpu_aco._formats.tables.flows.charts import read_chart
from gpu_aco._formats.tables.flows.figures import Chart, chart_flows
from gpu_aco._formats.tables.flows.lists import read_list
from gpu_aco._formats.tables.flows.matrices import read_matrix
from gpu_aco._formats.tables.flows.operations import read_operations
from gpu_aco._formats.tables.flows.reading import Context, Reading
from gpu_aco._formats.tables.flows.routings import read_routes, step_columns
from gpu_aco._formats.tables.flows.stops import Stops
from gpu_aco._formats.tables.names import Names
from gpu_aco._formats.tables.numbers import Numbers, is_number
from gpu_aco._formats.tables.table import TITLE_ROWS, Table, possible_tables, tables_at
from gpu_aco._formats.tables.unseen import warn_of_unseen_rows
from gpu_aco._formats.tables.vocabulary import FLOWS
from gpu_aco._notices import log
from gpu_aco._text import counted

Reader = Callable[[], Reading | Chart]


def read_flows(sheet: Sheet, context: Context) -> Reading:
    found = read_table(sheet, context)
    reading = chart_flows(found, context) if isinstance(found, Chart) else found
    flows = counted(len(reading.flows), "flow")
    log.info(f"{sheet}: read as {reading.shape}: {flows}{reading.rest}")
    return reading


def read_table(sheet: Sheet, context: Context) -> Reading | Chart:
    reader = recognise(sheet, context)
    if reader is None:
        count = len(context.names.all)
        sheet.fail(
            f"row {sheet.rows[0].number}: not a table of flows that can be recognised. Use the "
            "headings From, To and Amount; or Product, Quantity and Route; or a chart with the "
            f"machines' names across and down; or a bare {count} × {count} matrix. "
            'Other headings can be explained, as with --column "Sender=from".'
        )
    return reader()


def recognise(sheet: Sheet, context: Context, *, by_contents: bool = True) -> Reader | None:
    """Headings come first. Only if none will do is a table known by what its columns hold."""
    names = context.names
    for index in range(min(len(sheet.rows), TITLE_ROWS)):
        tables = tables_at(sheet, index, FLOWS, context.choices)
        for table in tables:
            if "from" in table and "to" in table and _is_list(table, index, names):
                return partial(read_list, table, context)
        if _is_figures(sheet.rows[index], names):
            return partial(_read_unlabelled, sheet, index, context)
        if _is_chart_header(sheet, index, names):
            return partial(read_chart, sheet, index, context)
        for table in filter(_is_headed_as_routings, tables):
            if reader := _routings_reader(table, context):
                return reader
    for table in possible_tables(sheet, FLOWS, context.choices) if by_contents else ():
        is_header = len(table.heads) > 1 and not any(c in names for c in table.header.cells())
        if is_header and (reader := _routings_reader(table, context)):
            return reader
    return None


def _is_headed_as_routings(table: Table) -> bool:
    has_routes = ("route" in table or "step" in table) and "amount" in table
    has_stops = any(field in table for field in ("route", "step", "machine"))
    return has_routes or (has_stops and "product" in table)


def _routings_reader(table: Table, context: Context) -> Reader | None:
    """A heading such as Machines, Routing or Sequence suits several shapes, so the cells decide."""
    stops = Stops(context.names, context.choices.between_stops)

    def names_machines(column: int) -> bool:
        return any(map(stops.mentions_machine, table.sample(column)))

    def runs_on(cell: Cell) -> bool:
        beside = cell.row.at(cell.column + 1)
        return beside.column not in table.heads and beside in context.names

    def has_routes(column: int) -> bool:
        if column in table.columns("route"):
            cells = table.sample(column)
            return not cells or any(stops.count(cell) != 1 or runs_on(cell) for cell in cells)
        return table.mostly(column, lambda cell: stops.count(cell) > 1)

    steps = [c for c in step_columns(table) if names_machines(c) or not table.holds_numbers(c)]
    if len(steps) == 2 and "rating" in table:
        return _unheaded_list_reader(table, steps, context)
    if steps:
        return partial(read_routes, table, steps, context)
    headed = list(dict.fromkeys([*table.columns("machine"), *table.columns("route")]))
    unheaded = (
        c for c in table.unread() if not table.heads[c].fields.keys() & {"amount", "product"}
    )
    held = list(filter(names_machines, headed))
    found = held or [c for c in unheaded if table.mostly(c, stops.mentions_machine)] or headed
    routes = list(filter(has_routes, found))
    singles = [column for column in found if column not in routes]
    if singles and (not routes or "operation" in table):
        if len(singles) > 1 and not held and "product" not in table:
            return _unheaded_list_reader(table, singles, context)
        if _settle_product(table, found):
            table.used["machine"] = max(
                singles, key=lambda c: sum(cell in context.names for cell in table.sample(c))
            )
            return partial(read_operations, table, context)
    columns = routes or [column for column in singles if column in table.columns("route")]
    return partial(read_routes, table, columns[:1], context) if columns else None


def _settle_product(table: Table, stops: list[int]) -> bool:
    """Under a heading that is not known, it is the first column of text that repeats."""
    if "product" in table:
        return True
    for column in table.unread() if "operation" in table or "amount" in table else ():
        texts = [cell.text for cell in table.sample(column)]
        repeats = len(set(texts)) < max(len(table.sample(stop)) for stop in stops)
        if column not in stops and not table.heads[column].fields and texts and repeats:
            table.used["product"] = column
            return True
    return False


def _unheaded_list_reader(table: Table, columns: list[int], context: Context) -> Reader:
    def read() -> Reading:
        if len(columns) > 2:
            return read_routes(table, columns, context)
        sender, receiver = sorted(columns, key=lambda c: "to" in table.heads[c].fields)
        table.used |= {"from": sender, "to": receiver}
        if context.is_directed and "from" not in table.heads[sender].fields:
            table.doubt(sender, "is read as the sender.", "from")
        return read_list(table, context)

    return read


def _is_chart_header(sheet: Sheet, index: int, names: Names) -> bool:
    return label_column(sheet, index, names) is not None


def _is_list(table: Table, index: int, names: Names) -> bool:
    """From and To may only label a chart's two edges."""
    sheet = table.sheet
    labels = [cell.column for cell in sheet.rows[index].cells() if cell in names]
    if labels and any(column < labels[0] for column in table.columns("amount")):
        return True
    may_be_below = len(sheet.rows[index].values) == 2 and index + 1 < len(sheet.rows)
    is_below = may_be_below and _is_chart_header(sheet, index + 1, names)
    return not (is_below or _is_chart_header(sheet, index, names))


def _is_figures(row: Row, names: Names) -> bool:
    """Whether a row is data that needs no headings: numbers alone, or two names and a number."""
    cells = list(row.cells())
    numeric = all(is_number(cell.raw) or cell.is_nothing or cell.text in "xX" for cell in cells)
    has_numbers = len(cells) > 1 and any(is_number(cell.raw) for cell in cells)
    return (numeric and has_numbers) or _is_triple(row, names)


def _is_triple(row: Row, names: Names) -> bool:
    cells = list(row.cells())
    return len(cells) == 3 and cells[0] in names and cells[1] in names and is_number(cells[2].raw)


def _read_unlabelled(sheet: Sheet, index: int, context: Context) -> Reading | Chart:
    """With machines that are numbered, more than one shape can fit. Then none is picked."""
    names = context.names
    for cell in (cell for row in sheet.rows[:index] for cell in row.cells() if cell.is_error):
        cell.check()  # it may have been the first row of figures
    rows = [row for row in sheet.rows[index:] if not row.is_remark]
    matrix = read_matrix(sheet, index, context)
    is_chart = _is_chart_header(sheet, index, names)
    triples = all(_is_triple(row, names) for row in rows)
    fitting = [matrix is not None, is_chart, triples].count(True)
    has_blank_corner = is_chart and matrix is None and 0 not in rows[0].values
    if fitting > 1 and not has_blank_corner:
        rows[0].fail(
            "these numbers could be machines or amounts. Head a list with From, To and Amount, "
            "or write From in the corner of a chart."
        )
    if is_chart:
        return read_chart(sheet, index, context)
    warn_of_unseen_rows(sheet, rows, range(len(names.all) + 50), context.choices)
    if matrix is not None:
        return matrix
    if not triples and is_number(next(rows[0].cells()).raw):
        count = len(names.all)
        columns = len({column for row in rows for column in row.values})
        rows[0].fail(
            f"a matrix without labels needs a row and a column for each of the {count} machines, "
            f"but this has {len(rows)} rows and {columns} columns. Label them with the names."
        )
    return _read_triples(rows, context)


def _read_triples(rows: list[Row], context: Context) -> Reading:
    columns = list(rows[0].values)[:3]
    amounts = (row.at(columns[-1]).raw for row in rows)
    numbers = Numbers(rows[0].sheet, amounts, context.choices.decimal)
    flows = []
    for row in rows:
        if len(columns) < 3 or max(row.values) > columns[-1]:
            row.at(max(row.values)).fail("a list without headings has only from, to and amount.")
        sender, receiver, amount = map(row.at, columns)
        ends = {"from": context.names.read(sender), "to": context.names.read(receiver)}
        flows.append({**ends, "amount": numbers.read(amount, "amount")})
    return Reading(flows, "a list of from, to and amount, without headings")
