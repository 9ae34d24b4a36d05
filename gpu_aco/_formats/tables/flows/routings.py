"""Routings with a row for each product: its stops in one cell, or across columns."""

import math
import re
from collections import Counter

from gpu_aco._files.cells import Row, fold
from gpu_aco._formats.tables.flows.demand import Volumes
from gpu_aco._formats.tables.flows.reading import Context, Reading, Record
from gpu_aco._formats.tables.flows.stops import Stops, route_flows
from gpu_aco._formats.tables.table import Table
from gpu_aco._text import counted


def step_columns(table: Table) -> list[int]:
    """In the order of their numbers."""

    def number(column: int) -> float:
        digits = re.findall(r"\d+", table.heading_of(column).full)
        return float(digits[0]) if digits else math.inf

    return sorted(table.columns("step"), key=number)


def read_routes(table: Table, steps: list[int], context: Context) -> Reading:
    """`steps` are the columns that hold the stops."""
    table.used |= {f"step {column}": column for column in steps}
    volumes = Volumes(table, context)
    stops = Stops(context.names, context.choices.between_stops)

    def belongs(row: Row) -> bool:
        cells = [cell for column in steps if (cell := row.at(column)).raw is not None]
        return bool(cells) and (
            volumes.own.has_figure(row) or any(map(stops.mentions_machine, cells))
        )

    table.find_rows(belongs)
    # Stops may run on under no heading, as far as the next one.
    end = min((column for column in table.heads if column > max(steps)), default=math.inf)
    rows = [row for row in table.rows if not _is_total(row, steps, stops)]
    flows: list[Record] = []
    for row in rows:
        if end < math.inf:
            table.check_width(row)
        more = [column for column in row.values if max(steps) < column < end]
        cells = [row.at(column) for column in (*steps, *more)]
        filled = [cell for cell in cells if cell in context.names or not cell.is_nothing]
        read = stops.of_route if len(cells) == 1 else stops.of_step
        route = [stop for cell in filled for stop in read(cell)]
        if not route:
            cells[0].fail("the route is missing.")
        for volume in volumes.of(row):
            volumes.check_load_size(row, volume)
            flows += route_flows(route, volume.fields())
    _doubt_shared_amounts(table, rows, volumes)
    shape = f"routings of {counted(len(rows), 'product')}, with {volumes}"
    return Reading(flows, shape, volumes.account(), also_read=volumes.also_read)


def _is_total(row: Row, steps: list[int], stops: Stops) -> bool:
    has_stops = any(stops.mentions_machine(row.at(column)) for column in steps)
    is_blank = all(row.at(column).is_nothing or row.at(column).is_total for column in steps)
    return not has_stops and is_blank and any(cell.mentions_total for cell in row.cells())


def _doubt_shared_amounts(table: Table, rows: list[Row], volumes: Volumes) -> None:
    """Routes that have one amount between them may be alternatives."""
    cause = "each route of this product carries its whole amount."
    products = Counter(fold(table.cell(row, "product").text) for row in rows)
    for row in rows:
        is_repeated = products[fold(table.cell(row, "product").text)] > 1
        if table.cell(row, "amount").is_copy or (is_repeated and not volumes.own.has_amounts):
            volumes.doubts.add(row, cause)
