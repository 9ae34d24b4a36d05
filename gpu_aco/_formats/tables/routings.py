"""Flows from product routings: in one cell, across columns, or a row for each operation."""

import logging
import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Any

from gpu_aco._files.cells import Cell, Row, fold
from gpu_aco._formats.tables.names import Names
from gpu_aco._formats.tables.numbers import is_number
from gpu_aco._formats.tables.reading import Reading, is_total, period_of, use_amounts, volume
from gpu_aco._formats.tables.table import Table
from gpu_aco._text import shown

log = logging.getLogger("gpu_aco")

# What may stand between two stops. Each is tried only if the ones before it leave an unknown
# name, since names have dashes and spaces of their own.
_ARROW = r"[-=–—]*>+|[→⇒➔➜➝⟶»\n]"
_BETWEEN = (_ARROW, rf"{_ARROW}|[,;|]", rf"{_ARROW}|[,;|/–—-]", rf"{_ARROW}|[,;|/–—\s-]")
_NUMBER = r"\d+(?:[.,]\d+)?(?:e[+-]?\d+)?"
_LONGEST_NAME = 12  # in parts between separators


def has_routes(table: Table) -> bool:
    return ("route" in table or "step" in table) and ("amount" in table or "product" in table)


def has_operations(table: Table) -> bool:
    """The heading Machines suits routes too, unless there is a column of operation numbers."""
    if "product" not in table or "machine" not in table or "step" in table:
        return False
    return table.columns("machine")[0] not in table.columns("route") or "operation" in table


def read_routes(table: Table, names: Names, unit: str | None) -> Reading:
    use_amounts(table)
    steps = sorted(table.columns("step"), key=lambda column: _step_number(table.header.at(column)))
    if not steps:
        table.use("route")
        steps = [table.used["route"]]
    table.used["route"] = steps[0]
    table.used |= {f"step {column}": column for column in steps}
    # Stops may run on under no heading, as far as the next one.
    end = min((column for column in table.header.values if column > max(steps)), default=math.inf)
    flows: list[dict[str, Any]] = []
    routes = 0
    for row in table.rows():
        has_stops = any(column in row.values for column in steps)
        if is_total(row, names, table, "route") and not has_stops:
            continue
        more = [column for column in row.values if max(steps) < column < end]
        if end < math.inf:
            table.check_width(row)
        cells = [row.at(column) for column in (*steps, *more)]
        filled = [cell for cell in cells if cell in names or not cell.is_nothing]
        stops = [stop for cell in filled for stop in _stops(cell, names)]
        if not stops:
            cells[0].fail("the route is missing.")
        flows += _legs(stops, {**volume(table, row, unit), **period_of(table, row)})
        routes += 1
    shape = f"routings of {routes:,} products, with amounts in {table.title('amount')}"
    return Reading(flows, shape, table.ignored(table.columns("product")))


def read_operations(table: Table, names: Names, unit: str | None) -> Reading:
    table.used["product"] = table.columns("product")[0]
    table.used["machine"] = _best_column(table, "machine", lambda cell: cell in names)
    if "operation" in table:
        table.used["operation"] = _best_column(table, "operation", _is_numbered)
    use_amounts(table)
    products: dict[tuple[str, str], list[Row]] = defaultdict(list)
    product = None
    period = ""
    for row in table.rows():
        if is_total(row, names, table, "machine"):
            continue
        table.check_width(row)
        cell = table.cell(row, "product")
        if cell.raw is not None or product is None:  # often given on a product's first row only
            product = fold(cell.name("product"))
        stated_period = fold(table.cell(row, "period").text)
        if stated_period or cell.raw is not None:
            period = stated_period
        products[period, product].append(row)
    numbered = any(_is_numbered(table.cell(row, "operation")) for row in table.rows())
    flows: list[dict[str, Any]] = []
    for rows in products.values():
        if len(rows) == 1:  # as when its name is misspelt in that row
            place = f"{table.sheet.source}: {rows[0].place}"
            log.warning(f"{place}: this product has no other operation, so it moves nothing.")
        ordered = _by_number(table, rows) if numbered else rows
        stops = [names.read(table.cell(row, "machine")) for row in ordered]
        flows += _legs(stops, {**_one_volume(table, rows, unit), **period_of(table, rows[0])})
    order = table.title("operation") if numbered else "their rows"
    shape = f"operations of {len(products):,} products, in the order of {order}"
    return Reading(flows, f"{shape}, with amounts in {table.title('amount')}", table.ignored())


def _legs(stops: Sequence[str], amounts: dict[str, Any]) -> Iterator[dict[str, Any]]:
    return ({"from": a, "to": b, **amounts} for a, b in pairwise(stops) if a != b)


def _best_column(table: Table, field: str, suits: Callable[[Cell], bool]) -> int:
    rows = table.sheet.rows[:200]
    return max(table.columns(field), key=lambda column: sum(suits(row.at(column)) for row in rows))


def _is_numbered(cell: Cell) -> bool:
    return bool(re.fullmatch(rf"((op|step)[ .-]?)?{_NUMBER}", fold(cell.text)))


def _step_number(cell: Cell) -> float:
    return float(re.findall(_NUMBER, fold(cell.text))[0].replace(",", "."))


def _by_number(table: Table, rows: Sequence[Row]) -> list[Row]:
    numbered: dict[float, Row] = {}
    for row in rows:
        cell = table.cell(row, "operation")
        if not _is_numbered(cell):
            cell.check()
            cell.fail(f"the operation must have a number, not {shown(cell.text)}.")
        first = numbered.setdefault(_step_number(cell), row)
        if first is not row:
            cell.fail(f"this product has operation {cell.text} in row {first.number} too.")
    return [numbered[number] for number in sorted(numbered)]


def _one_volume(table: Table, rows: Sequence[Row], unit: str | None) -> dict[str, float]:
    stated = [row for row in rows if table.cell(row, "amount").raw is not None] or rows[:1]
    first = volume(table, stated[0], unit)
    for row in stated[1:]:
        if volume(table, row, unit) != first:
            table.cell(row, "amount").fail(
                f"this product has another quantity or weight in row {stated[0].number}, so what "
                "moves between its operations is unclear. Give it one, or use a from/to list."
            )
    return first


def _stops(cell: Cell, names: Names) -> list[str]:
    """The machines in a cell: the one way to cut its text into known names."""
    cell.check()
    if cell in names or (is_number(cell.raw) and not isinstance(cell.raw, str)):
        return [names.read(cell)]
    text = cell.text
    for between in _BETWEEN:
        ways = _ways_to_cut(text, between, names)
        if len(ways) > 1:
            one, other = (shown(" > ".join(way)) for way in ways)
            cell.fail(f"the route could be {one} or {other}. Put > between its stops.")
        if ways:
            return [names.read(cell, part) for part in ways[0]]
    # No way works. Reading the likeliest parts names the one that is unknown.
    between = next((pattern for pattern in _BETWEEN if re.search(pattern, text)), _ARROW)
    return [names.read(cell, part.strip()) for part in re.split(between, text) if part.strip()]


def _ways_to_cut(text: str, between: str, names: Names) -> list[list[str]]:
    """Into known names, at some of the separators. Two ways are enough to show a doubt."""
    gaps = list(re.finditer(rf"[^\S\n]*(?:(?:{between})\s*)+", text))
    starts = [0, *(gap.end() for gap in gaps)]
    ends = [*(gap.start() for gap in gaps), len(text)]
    parts = [(start, end) for start, end in zip(starts, ends, strict=True) if start < end]
    ways: list[list[list[str]]] = [[[]]]  # for the first so many parts
    for last, (_, end) in enumerate(parts):
        found = []
        for first in range(max(0, last - _LONGEST_NAME), last + 1):
            start, _ = parts[first]
            if ways[first] and names.matching(text[start:end]):
                found += [[*way, text[start:end]] for way in ways[first]]
        ways.append(found[:2])
    return ways[-1]
