"""Routings with a row for each operation."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise

from gpu_aco._files.cells import Cell, Row, fold
from gpu_aco._formats.tables.flows.demand import Volumes
from gpu_aco._formats.tables.flows.reading import Context, Reading, Record
from gpu_aco._formats.tables.flows.stops import Stops, leg_flows
from gpu_aco._formats.tables.flows.volumes import Volume
from gpu_aco._formats.tables.table import Table
from gpu_aco._text import counted

_NUMBER = r"\d+(?:[.,]\d+)?(?:e[+-]?\d+)?"
_ORDERING = re.compile(
    r"\b(seq\w*|op\w?|step|order|pos(ition)?|line|no|nr|num|number|rank|stage)\b"
)
_MEASURE = re.compile(
    r"time|min|sec|hour|hrs?\b|cost|price|rate|qty|quantity|operators|workers|zeit"
)
_ARRIVING = re.compile(r"\b(from|previous|prev|before|inbound|incoming|arriving)\b")

Routing = list[Row]  # the first may only name the product


def read_operations(table: Table, context: Context) -> Reading:
    """The table's column of machines is settled."""
    if "product" not in table.used:
        table.used["product"] = table.columns("product")[0]
    numbered = [c for c in table.columns("operation") if c not in table.used.values()]
    if numbered := [c for c in numbered if any(map(_is_numbered, table.sample(c)))]:
        table.used["operation"] = max(
            numbered, key=lambda c: sum(map(_is_numbered, table.sample(c)))
        )
    volumes = Volumes(table, context)
    stops = Stops(context.names, context.choices.between_stops)

    def belongs(row: Row) -> bool:
        cell = table.cell(row, "machine")
        has_figure = volumes.own.has_figure(row) or _is_numbered(table.cell(row, "operation"))
        return stops.mentions_machine(cell) or (cell.raw is not None and has_figure)

    table.find_rows(belongs, keeps_titles=True)
    rows = [row for row in table.rows if not _is_total(table, row, context)]
    for row in rows:
        table.check_width(row)
    routings = _split_further(table, _by_product(table, rows))
    if "operation" not in table.used:
        _settle_order(table, routings)
    flows: list[Record] = []
    for routing in routings:
        flows += _flows(table, routing, volumes, stops)
    order = table.title("operation") if "operation" in table.used else "their rows"
    shape = f"operations of {counted(len(routings), 'product')}, in the order of {order}"
    return Reading(
        flows, f"{shape}, with {volumes}", volumes.account(), also_read=volumes.also_read
    )


def _is_total(table: Table, row: Row, context: Context) -> bool:
    machine = table.cell(row, "machine")
    is_blank = machine.is_nothing or machine.mentions_total
    return is_blank and machine not in context.names and any(c.mentions_total for c in row.cells())


def _is_title(table: Table, row: Row) -> bool:
    """Whether a row only names the product of the rows under it."""
    is_bare = all(table.cell(row, field).raw is None for field in ("machine", "operation"))
    return is_bare and table.cell(row, "product").raw is not None


def _by_product(table: Table, rows: Sequence[Row]) -> list[Routing]:
    """A product and its period are often given on its first row only."""
    routings: dict[tuple[str, str], Routing] = defaultdict(list)
    product = None
    period = ""
    for row in rows:
        cell = table.cell(row, "product")
        if cell.raw is not None or product is None:
            product = fold(cell.name("product"))
        stated_period = fold(table.cell(row, "period").text)
        if stated_period or cell.raw is not None:
            period = stated_period
        routings[period, product].append(row)
    return list(routings.values())


def _split_further(table: Table, routings: list[Routing]) -> list[Routing]:
    """One label may cover several routings, which another column tells apart."""
    labels = [column for column in table.columns("product") if column not in table.used.values()]
    for column in dict.fromkeys([*labels, *table.unread()]):
        parts = [part for routing in routings for part in _split(routing, column)]
        if len(parts) == len(routings):
            continue
        lone = sum(sum(not _is_title(table, row) for row in part) == 1 for part in parts)
        if "operation" in table.used:
            had_repeats = any(_repeats_number(table, routing) for routing in routings)
            splits = had_repeats and not any(_repeats_number(table, part) for part in parts)
        else:
            splits = column in labels
        if table.heads[column].is_stated or (splits and 4 * lone <= len(parts)):
            table.used[f"label {column}"] = column
            routings = parts
        elif (
            not lone
            and "operation" not in table.used
            and _may_name_routings(table, routings, column)
        ):
            table.doubt(column, "is not read, so routings run on where it changes.", "product")
    return routings


def _split(routing: Routing, column: int) -> list[Routing]:
    parts: dict[str, Routing] = defaultdict(list)
    label = next((fold(row.at(column).text) for row in routing if column in row.values), "")
    for row in routing:
        label = fold(row.at(column).text) or label
        parts[label].append(row)
    return list(parts.values())


def _may_name_routings(table: Table, routings: Sequence[Routing], column: int) -> bool:
    """Whether a column has its values in runs, and is no property of the machines."""
    by_machine = defaultdict(set)
    for routing in routings:
        labels = [row.at(column).text for row in routing if column in row.values]
        if len(set(labels)) < len(list(groupby(labels))):
            return False
        for label, part in enumerate(_split(routing, column)):
            for row in part:
                by_machine[table.cell(row, "machine").text, routing[0].number].add(label)
    return any(len(labels) > 1 for labels in by_machine.values())


def _repeats_number(table: Table, routing: Routing) -> bool:
    cells = (table.cell(row, "operation") for row in routing)
    numbers = [_number(cell) for cell in cells if _is_numbered(cell)]
    return len(set(numbers)) < len(numbers)


def _settle_order(table: Table, routings: Sequence[Routing]) -> None:
    """Looks for the operations' numbers under a heading that is not known."""
    for column in table.unread():
        cells = [[row.at(column) for row in r if not _is_title(table, row)] for r in routings]
        if not all(_is_numbered(cell) for group in cells for cell in group):
            continue
        numbers = [list(map(_number, group)) for group in cells]
        words = table.heading_of(column).full
        is_distinct = all(len(set(group)) == len(group) for group in numbers)
        if (
            not is_distinct
            or all(group == sorted(group) for group in numbers)
            or _MEASURE.search(words)
        ):
            continue
        if _ORDERING.search(words) or all(map(_counts_up, numbers)):
            table.doubt(column, "is read as the number that orders the operations.", "operation")
            table.used["operation"] = column
            return


def _counts_up(numbers: Sequence[float]) -> bool:
    """1, 2, 3 or 10, 20, 40, in any order."""
    in_tens = all(number % 10 == 0 for number in numbers) and min(numbers, default=10) == 10
    return in_tens or sorted(numbers) == list(range(1, len(numbers) + 1))


def _is_numbered(cell: Cell) -> bool:
    return bool(re.fullmatch(rf"((op|step)[ .-]?)?{_NUMBER}", fold(cell.text)))


def _number(cell: Cell) -> float:
    return float(re.findall(_NUMBER, fold(cell.text))[0].replace(",", "."))


def _in_order(table: Table, rows: Sequence[Row]) -> list[Row]:
    if "operation" not in table.used:
        return list(rows)
    numbered: dict[float, Row] = {}
    for row in rows:
        cell = table.cell(row, "operation")
        if not _is_numbered(cell):
            cell.check()
            cell.fail(f"the operation must have a number, not {cell.text[:60]!r}.")
        first = numbered.setdefault(_number(cell), row)
        if first is not row:
            cell.fail(f"this product has operation {cell.text} in row {first.number} too.")
    return [numbered[number] for number in sorted(numbered)]


def _flows(table: Table, routing: Routing, volumes: Volumes, stops: Stops) -> Iterator[Record]:
    rows = _in_order(table, [row for row in routing if not _is_title(table, row)])
    route = [stops.one(table.cell(row, "machine")) for row in rows]
    if len(rows) < 2:  # as when its name is misspelt in that row
        volumes.doubts.add(routing[0], "this product has no other operation, so it moves nothing.")
    load_sizes = _load_sizes(table, rows, volumes)
    for volume in _product_volumes(table, routing, volumes):
        for row, ends, load_size in zip(rows, pairwise(route), load_sizes, strict=False):
            if ends[0] != ends[1]:
                leg = Volume(load_size=load_size).over(volume)
                volumes.check_load_size(row, leg)
                yield from leg_flows(*ends, leg.fields())


def _load_sizes(table: Table, rows: Sequence[Row], volumes: Volumes) -> list[float | None]:
    """[leg]. A row's is for the way to the next, unless it is plain that it is for the way in.

    A blank one is the one before.
    """
    sizes = [volumes.own.load_size(row) for row in rows]
    is_arriving = bool(_ARRIVING.search(table.heading("load size").full))
    if is_arriving or (len(sizes) > 1 and sizes[0] is None and sizes[-1] is not None):
        sizes = sizes[1:]
    for leg in range(1, len(sizes)):
        sizes[leg] = sizes[leg] or sizes[leg - 1]
    return sizes


def _product_volumes(table: Table, routing: Routing, volumes: Volumes) -> list[Volume]:
    stated = list(filter(volumes.own.states_amount, routing)) or routing[:1]

    def without_load_size(row: Row) -> list[Volume]:
        return [replace(volume, load_size=None) for volume in volumes.own.of(row, routing[0])]

    first = without_load_size(stated[0])
    for row in stated[1:]:
        if without_load_size(row) != first:
            row.at(table.used.get("amount", 0)).fail(
                f"this product has another quantity or weight in row {stated[0].number}, so what "
                "moves between its operations is unclear. Give it one, or use a from/to list."
            )
    return volumes.of(stated[0], routing[0])
