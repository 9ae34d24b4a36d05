"""Flows from product routings: in one cell, across columns, or a row for each operation."""

import logging
import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Any

from gpu_aco._model.values import shown
from gpu_aco._tables.cells import Cell, Row, fold
from gpu_aco._tables.names import Names
from gpu_aco._tables.numbers import is_number
from gpu_aco._tables.reading import Reading, is_total, period_of, use_amounts, volume
from gpu_aco._tables.table import Table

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
    end = min((c for c in table.header.values if c > max(steps)), default=None)
    flows: list[dict[str, Any]] = []
    routes = 0
    for row in table.rows():
        if is_total(row, names, table, "route") and not any(c in row.values for c in steps):
            continue
        more = [c for c in row.values if c > max(steps) and (end is None or c < end)]
        if end is not None:
            table.check_width(row)
        cells = [row.at(column) for column in (*steps, *more)]
        stops = [s for c in cells if c in names or not c.is_nothing for s in _stops(c, names)]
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
    product, period = None, ""
    for row in table.rows():
        if is_total(row, names, table, "machine"):
            continue
        table.check_width(row)
        cell = table.cell(row, "product")
        if cell.raw is not None or product is None:  # often given on a product's first row only
            product = fold(cell.name("product"))
        period = fold(table.cell(row, "period").text) or period * (cell.raw is None)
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
    return max(table.columns(field), key=lambda c: sum(suits(row.at(c)) for row in rows))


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
        gaps = [m.span() for m in re.finditer(rf"[^\S\n]*(?:(?:{between})\s*)+", text)]
        parts = zip((0, *(end for _, end in gaps)), (*(s for s, _ in gaps), len(text)), strict=True)
        spans = [(start, end) for start, end in parts if start < end]
        ways: list[list[list[str]]] = [[[]]]  # for the first so many parts; two are enough
        for last, (_, end) in enumerate(spans):
            found = [
                [*way, text[spans[first][0] : end]]
                for first in range(max(0, last - _LONGEST_NAME), last + 1)
                if ways[first] and names.matching(text[spans[first][0] : end])
                for way in ways[first]
            ]
            ways.append(found[:2])
        if len(ways[-1]) > 1:
            one, other = (shown(" > ".join(way)) for way in ways[-1])
            cell.fail(f"the route could be {one} or {other}. Put > between its stops.")
        if ways[-1]:
            return [names.read(cell, part) for part in ways[-1][0]]
    between = next((b for b in _BETWEEN if re.search(b, text)), _ARROW)
    return [names.read(cell, part.strip()) for part in re.split(between, text) if part.strip()]
