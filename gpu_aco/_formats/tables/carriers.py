"""A list of carriers."""

import re
from typing import Any

from gpu_aco import _limits
from gpu_aco._files.cells import Row, Sheet, fold
from gpu_aco._formats.carrier_records import carrier_misfit
from gpu_aco._formats.tables.choices import Choices
from gpu_aco._formats.tables.roles import Source
from gpu_aco._formats.tables.table import Table, possible_tables
from gpu_aco._formats.tables.units import Units, converted
from gpu_aco._formats.tables.vocabulary import CARRIERS
from gpu_aco._notices import log
from gpu_aco._text import counted, shown

Record = dict[str, Any]

_NUMBERS = ("path width", "reach", "speed", "cost per hour", "handling", "empty travel")
_SECONDS = {r"\b(h|hrs?|hours?|mph|kmh|kph)\b": 3600, r"\b(min|mins|minutes?)\b": 60}
_METRES = {r"\b(km|kmh|kph)\b": 1000, r"\bmph\b": 1609.344}


def read_carriers(source: Source, hall: Record, units: Units, choices: Choices) -> list[Record]:
    """A sheet of that name without path widths may list pallets and boxes. It gives none."""
    table = _find_table(source.sheet, choices)
    if table is None:
        if source.is_stated:
            source.sheet.fail("needs the headings Name and Path width.")
        return []
    table.use("name", "keeps to aisles", numbers=_NUMBERS)
    table.find_rows(lambda row: table.has_number(row, "path width"))
    if len(table.rows) > _limits.CARRIERS:
        table.sheet.fail(f"lists {len(table.rows):,} carriers; the limit is {_limits.CARRIERS}.")
    records: dict[str, Record] = {}
    for row in table.rows:
        table.check_width(row)
        cell, record = table.cell(row, "name"), _record(table, row, units)
        if cause := carrier_misfit(record["path_width"], hall["width"], hall["height"]):
            table.cell(row, "path width").fail(cause)
        if ("speed" in record) != ("speed" in next(iter(records.values()), record)):
            row.fail(
                "only some carriers have a speed and a cost per hour. Give them for every one."
            )
        if records.setdefault(cell.literal or fold(record["name"]), record) is not record:
            cell.fail(f"another carrier is named {shown(record['name'])} too.")
    rest = table.account(CARRIERS)
    if records:
        log.info(f"{table.sheet}: read as {counted(len(records), 'carrier')}{rest}")
    return list(records.values())


def _find_table(sheet: Sheet, choices: Choices) -> Table | None:
    """Beside a length or a height, a bare width is that of a pallet."""

    def suffices(table: Table) -> bool:
        titles = {table.heading_of(column).words for column in table.heads}
        is_load = (
            "width" in titles
            and "speed" not in table
            and not titles.isdisjoint(("length", "height"))
        )
        return "name" in table and "path width" in table and not is_load

    return next(filter(suffices, possible_tables(sheet, CARRIERS, choices)), None)


def _record(table: Table, row: Row, units: Units) -> Record:
    record: Record = {
        "name": table.cell(row, "name").name("carrier's name"),
        "path_width": table.length(row, "path width", units),
    }
    if table.has(row, "keeps to aisles"):
        record["keeps_to_aisles"] = table.cell(row, "keeps to aisles").flag()
    if table.has(row, "reach"):
        record["reach"] = table.length(row, "reach", units)
    if table.has(row, "speed") != table.has(row, "cost per hour"):
        row.fail("the price of a trip takes both a speed and a cost per hour.")
    if table.has(row, "speed"):
        record["speed"] = _speed(table, row, units)
        record["cost_per_hour"] = table.number(row, "cost per hour")
    if table.has(row, "handling"):
        record["handling_seconds"] = table.number(row, "handling") * _factor(
            table, "handling", _SECONDS
        )
    if table.has(row, "empty travel"):
        record["empty_travel"] = table.number(row, "empty travel")
    return record


def _speed(table: Table, row: Row, units: Units) -> float:
    """In the problem's lengths a second, which is also what a heading without a unit means."""
    speed = table.number(row, "speed", positive=True) / _factor(table, "speed", _SECONDS)
    metres = _factor(table, "speed", _METRES)
    unit = "m" if metres > 1 else table.heading("speed").unit
    if unit and units.unit is None:
        table.cell(row, "speed").fail(
            "this speed has a unit of length, and the hall has none. Give it one."
        )
    return converted(speed * metres, unit, units.unit)


def _factor(table: Table, field: str, by_pattern: dict[str, float] | dict[str, int]) -> float:
    words = table.heading(field).full
    return next((factor for pattern, factor in by_pattern.items() if re.search(pattern, words)), 1)
