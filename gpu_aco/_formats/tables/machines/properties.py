"""What a row says of a machine apart from its name and size."""

from typing import Any

from gpu_aco._files.cells import Row, fold
from gpu_aco._formats.tables.names import Names
from gpu_aco._formats.tables.table import Table
from gpu_aco._formats.tables.units import Units
from gpu_aco._model.parts import ROTATIONS, SIDES
from gpu_aco._text import shown

_SIDE_WORDS = {side: side for side in SIDES} | {
    "rear": "back",
    "vorne": "front",
    "hinten": "back",
    "links": "left",
    "rechts": "right",
}
_ANY_SIDE = ("any", "all", "centre", "center")


def properties(table: Table, row: Row, units: Units, zones: Names) -> dict[str, Any]:
    """The keys of its record that the row gives, but for `at`."""
    record = {
        "fixed": is_fixed(table, row),
        "rotatable": _flag(table, row, "rotatable"),
        "clearance": _clearance(table, row, units) or None,
        "workspace": _workspace(table, row, units) or None,
        "input": _port(table, row, "input", units),
        "output": _port(table, row, "output", units),
        "move_cost": table.number(row, "move cost") if table.has(row, "move cost") else None,
        "zone": zones.read(table.cell(row, "zone")) if table.has(row, "zone") else None,
    }
    return {key: value for key, value in record.items() if value is not None}


def is_fixed(table: Table, row: Row) -> bool | None:
    fixed, movable = _flag(table, row, "fixed"), _flag(table, row, "movable")
    return None if fixed is None and movable is None else bool(fixed) or movable is False


def turn_of(table: Table, row: Row) -> float:
    turn = table.number(row, "rotation", signed=True) % 360 if table.has(row, "rotation") else 0
    if turn not in ROTATIONS:
        table.cell(row, "rotation").fail("the rotation must be 0, 90, 180 or 270.")
    return turn


def corner_of(table: Table, row: Row, units: Units) -> list[float] | None:
    return _pair(table, row, ("x", "y"), units, signed=True)


def _flag(table: Table, row: Row, field: str) -> bool | None:
    return table.cell(row, field).flag() if table.has(row, field) else None


def _pair(
    table: Table, row: Row, fields: tuple[str, str], units: Units, *, signed: bool = False
) -> list[float] | None:
    if not any(table.has(row, field) for field in fields):
        return None
    for field in fields:
        if field not in table:
            table.header.fail(f"there is no heading for {field}, which {row.place} needs.")
    return [table.length(row, field, units, signed=signed) for field in fields]


def _clearance(table: Table, row: Row, units: Units) -> dict[str, float]:
    """A side's own column comes before the one for all sides."""
    clearance = {}
    for side in SIDES:
        field = side if table.has(row, side) else "clearance"
        if table.has(row, field):
            clearance[side] = table.length(row, field, units)
    return clearance


def _workspace(table: Table, row: Row, units: Units) -> dict[str, float]:
    """An operator's space is at the front. A side's own column comes first."""
    workspace = {}
    for side in SIDES:
        fields = [f"workspace {side}", *["operator space"] * (side == "front"), "workspace"]
        if field := next((field for field in fields if table.has(row, field)), None):
            workspace[side] = table.length(row, field, units)
    return workspace


def _port(table: Table, row: Row, port: str, units: Units) -> list[float] | str | None:
    """A point comes before the port's own side, and that before the side for both."""
    if point := _pair(table, row, (f"{port} x", f"{port} y"), units):
        return point
    field = f"{port} side" if table.has(row, f"{port} side") else "load from"
    cell = table.cell(row, field)
    word = fold(cell.text).removeprefix("the ").removesuffix(" side")
    if cell.is_nothing or word in _ANY_SIDE:
        return None
    if word not in _SIDE_WORDS:
        cell.fail(f"the side must be one of {', '.join(SIDES)}, not {shown(cell.text)}.")
    return _SIDE_WORDS[word]
