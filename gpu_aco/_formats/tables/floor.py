"""The hall: its size, its areas, and the distances to keep between machines."""

import json
import math
import re
from contextlib import suppress
from typing import Any

from gpu_aco._errors import InputError
from gpu_aco._files.cells import Cell, Row, Sheet, fold
from gpu_aco._files.values import Value, check_format
from gpu_aco._formats.carrier_records import carrier_misfit
from gpu_aco._formats.records import FORMAT
from gpu_aco._formats.tables.choices import Choices
from gpu_aco._formats.tables.names import Names
from gpu_aco._formats.tables.numbers import Numbers, typed_length, typed_unit
from gpu_aco._formats.tables.table import Table, possible_tables, side_fields
from gpu_aco._formats.tables.units import Units, converted, length_unit
from gpu_aco._formats.tables.vocabulary import AREAS, FLOOR, SEPARATIONS, meanings
from gpu_aco._formats.tables.wording import heading
from gpu_aco._model.parts import HEADINGS
from gpu_aco._text import shown

_KINDS = {
    **dict.fromkeys(("blocked", "column", "pillar", "wall", "obstacle"), "blocked"),
    **dict.fromkeys(("aisle", "walkway"), "aisles"),
    "zone": "zones",
}
_HEADINGS = {word: way for way in HEADINGS for word in (way, way[0])}
_BOTH_WAYS = ("no", "both", "both ways", "two way", "two-way", "false")


def parse_floor(floor: str | tuple[float, float]) -> tuple[dict[str, Any], str | None]:
    """The floor's record and its unit, from a pair or from text such as 40x25 or 40 x 25.5 m."""
    if not isinstance(floor, str):
        sides = [side.number(positive=True) for side in Value(floor, "", "floor").items()]
        if len(sides) != 2:
            raise InputError("floor must be a width and a height.")
        return {"width": sides[0], "height": sides[1]}, None
    parts = re.split("[x×*]", fold(floor))
    lengths = [length for part in parts if (length := typed_length(part))]
    units = {unit for _, unit in lengths if unit}
    is_pair = len(lengths) == 2 == len(parts)
    if not is_pair or len(units) > 1 or re.search(r",\d{3}(?!\d)", floor):
        raise InputError(f"--floor must be WIDTHxHEIGHT, such as 40x25.5, not {shown(floor)}.")
    return parse_floor((lengths[0][0], lengths[1][0]))[0], next(iter(units), None)


def _labelled_cells(sheet: Sheet, choices: Choices) -> list[tuple[Cell, Cell]]:
    """Labels with their values, which stand below them or beside them."""
    table = next(filter(side_fields, possible_tables(sheet, FLOOR, choices)), None)
    if table is None:
        labels = [next(row.cells()) for row in sheet.rows]
        return [(label, label.row.at(label.column + 1)) for label in labels]
    below = next((row for row in sheet.rows if row.number > table.header.number), None)
    return [(label, below.at(label.column)) for label in table.header.cells()] if below else []


def read_floor(sheet: Sheet, choices: Choices) -> tuple[dict[str, Any], dict[str, Any]]:
    """The floor's record; and the name, the unit, the years and the drawing."""
    found: dict[str, tuple[Cell, Cell]] = {}
    for label, cell in _labelled_cells(sheet, choices):
        if cell.raw is None:
            continue
        for field in meanings(label.text, FLOOR):
            if field in found:
                label.fail(f"the {field} is given twice.")
            found[field] = (label, cell)
    numbers = Numbers(sheet, (cell.raw for _, cell in found.values()), choices.decimal)
    if "format" in found:
        version = numbers.read(found["format"][1], "format", positive=True)
        check_format(Value({"format": version}, str(sheet)), FORMAT)
    labels: dict[str, Any] = {
        field: cell.text if cell.literal is None else cell.literal
        for field, (_, cell) in found.items()
        if field in ("name", "unit")
    }
    # Any other text there is a drawing's number.
    if "drawing" in found and found["drawing"][1].text.startswith("{"):
        labels["drawing"] = _drawing_record(found["drawing"][1])
    if "years" in found and not found["years"][1].is_nothing:
        labels["years"] = numbers.read(found["years"][1], "number of years", positive=True)
    sides = side_fields(found)
    if sides is None:
        sheet.fail("needs the hall's Width and Height, each with its number in the next cell.")
    record = {}
    lengths = {"width": sides[0], "height": sides[1], "cell": "cell", "path_width": "path width"}
    for key, field in lengths.items():
        if field in found and not found[field][1].is_nothing:
            label, cell = found[field]
            if unit := typed_unit(cell) or heading(label.text).unit:
                labels.setdefault("unit", unit)
            length = numbers.read(cell, field, positive=key != "path_width")
            record[key] = converted(length, unit, length_unit(labels.get("unit")))
    if "off aisle" in found and not found["off aisle"][1].is_nothing:
        cell = found["off aisle"][1]
        record["off_aisle"] = numbers.read(cell, "off aisle")
        if record["off_aisle"] < 1:
            cell.fail(f"off aisle must be at least 1, not {shown(cell.text)}.")
    hall = record.get("width", math.inf), record.get("height", math.inf)
    if cause := carrier_misfit(record.get("path_width", 0), *hall):
        found["path width"][1].fail(cause)
    return record, labels


def _drawing_record(cell: Cell) -> Any:
    try:
        return json.loads(cell.text)
    except (ValueError, RecursionError):
        cell.fail("this was written by an import, and has been changed. Clear it, or import again.")


def read_areas(sheet: Sheet, units: Units, carriers: Names, choices: Choices) -> dict[str, Any]:
    """The floor's `blocked`, `aisles` and `zones`."""

    def suffices(table: Table) -> bool:
        return bool(side_fields(table)) and all(field in table for field in ("kind", "x", "y"))

    table = next(filter(suffices, possible_tables(sheet, AREAS, choices)), None)
    sides = side_fields(table) if table else None
    if table is None or sides is None:
        sheet.fail("needs the headings Kind, Name, X, Y, Width and Height.")
    fields = dict(zip(("x", "y", "width", "height"), ("x", "y", *sides), strict=True))
    table.use("kind", "name", numbers=list(fields.values()))
    # Without carriers no rule has any effect, and a Direction may be of something else.
    table.use(*("one way", "carriers") if carriers.all else ())
    if any(table.heading_of(column).words == "one way" for column in table.columns("one way")):
        table.use("one way", "carriers")
    table.find_rows(lambda row: table.has_number(row, "x") or _kind(table.cell(row, "kind")))
    areas: dict[str, Any] = {"blocked": [], "aisles": [], "zones": {}}
    spellings: dict[str, str] = {}
    for row in table.rows:
        cell = table.cell(row, "kind")
        kind = _kind(cell)
        if kind is None:
            cell.name("kind")
            cell.fail(f"the kind must be blocked, aisle or zone, not {shown(cell.text)}.")
        boxes = areas[kind]
        if kind == "zones":
            cell = table.cell(row, "name")
            name = cell.name("zone's name")
            boxes = boxes.setdefault(cell.literal or spellings.setdefault(fold(name), name), [])
            if not any(table.has(row, field) for field in fields.values()):
                continue
        boxes.append(
            {
                key: table.length(row, field, units, signed=key in "xy", positive=key not in "xy")
                for key, field in fields.items()
            }
        )
        if kind == "aisles":
            boxes[-1] |= _aisle_rule(table, row, carriers)
    table.account(AREAS)
    return areas


def _aisle_rule(table: Table, row: Row, carriers: Names) -> dict[str, Any]:
    rule: dict[str, Any] = {}
    cell = table.cell(row, "one way")
    word = fold(cell.text).removesuffix("bound").removesuffix("ward").strip()
    if not cell.is_nothing and word not in _BOTH_WAYS:
        if word not in _HEADINGS:
            cell.fail(f"one way must be {', '.join(HEADINGS)} or blank, not {shown(cell.text)}.")
        rule["one_way"] = _HEADINGS[word]
    cell = table.cell(row, "carriers")
    if cell in carriers:
        rule["carriers"] = [carriers.read(cell)]
    elif not cell.is_nothing and fold(cell.text) != "all":
        rule["carriers"] = [carriers.read(cell, name) for name in _listed_names(cell)]
    return rule


def _listed_names(cell: Cell) -> list[str]:
    """Between commas or semicolons; or in JSON, for names that have those in them."""
    with suppress(ValueError, RecursionError):
        names = json.loads(cell.text)
        if isinstance(names, list) and all(isinstance(name, str) for name in names):
            return names
    return list(filter(None, map(str.strip, re.split("[,;]", cell.text))))


def _kind(cell: Cell) -> str | None:
    return _KINDS.get(fold(cell.text).removesuffix("s"))


def read_separations(
    sheet: Sheet, names: Names, units: Units, choices: Choices
) -> list[dict[str, Any]]:
    def suffices(table: Table) -> bool:
        return all(field in table for field in SEPARATIONS)

    table = next(filter(suffices, possible_tables(sheet, SEPARATIONS, choices)), None)
    if table is None:
        sheet.fail("needs the headings Machine A, Machine B and Distance.")
    table.use("a", "b", numbers=["distance"])
    table.find_rows(lambda row: table.cell(row, "a") in names or table.has_number(row, "distance"))
    records = []
    for row in table.rows:
        a, b = (names.read(table.cell(row, end)) for end in "ab")
        if a == b:
            row.fail(f"{shown(a)} cannot be kept apart from itself.")
        records.append({"a": a, "b": b, "distance": table.length(row, "distance", units)})
    table.account(SEPARATIONS)
    return records
