"""Checking an equipment list against common sense, which shows mixed units and centres."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from gpu_aco._formats.tables.choices import IGNORE
from gpu_aco._formats.tables.machines.equipment import MachineTable
from gpu_aco._formats.tables.machines.footprints import Size
from gpu_aco._formats.tables.machines.properties import corner_of
from gpu_aco._formats.tables.units import Units, converted, length_unit
from gpu_aco._model.boxes import overlapping_pairs
from gpu_aco._model.geometry import TOLERANCE
from gpu_aco._text import listing

_LARGER = {"mm": "m", "cm": "m", "m": "m", "in": "ft", "ft": "ft", "yd": "yd"}
_SMALLER = {"m": ("mm", "cm"), "ft": ("in", "mm")}
_SPECK = 1e-3  # of the hall's shorter side, which the longest side of any machine is far above


def settle_units(machines: MachineTable, labels: dict[str, str], *, has_own_unit: bool) -> Units:
    """Lengths without a unit are taken to be like the others, unless that makes no sense.

    A workbook that `has_own_unit` has them in that. If `labels` has no unit, it gets one.
    """
    stated = machines.units
    units = Units(length_unit(labels.get("unit")), () if has_own_unit else stated)
    if stated and "unit" not in labels:
        units.unit = stated[0]
        _mend_unit_column(machines, units)
        _mend_floor(machines, units)
        labels["unit"] = units.unit or stated[0]
    else:
        _mend_unit_column(machines, units)
    _mend_places(machines, units)
    _check_sizes(machines, units)
    return units


def _sizes(machines: MachineTable, units: Units) -> list[Size]:
    """Of all but points."""
    sizes = (machines.size(row, units) for row in machines.table.rows)
    return [size for size in sizes if min(size) > 0]


def _holds_any(hall: Size, sizes: Iterable[Size], scale: float = 1.0) -> bool:
    return any(min(s) * scale <= min(hall) and max(s) * scale <= max(hall) for s in sizes)


def _unmarked(machines: MachineTable, fields: Iterable[str]) -> list[str]:
    table = machines.table
    return [
        field
        for field in fields
        if any(table.has(row, field) and not table.unit(row, field) for row in table.rows)
    ]


def _flags(machines: MachineTable, fields: Iterable[str], unit: str) -> str:
    table = machines.table
    columns = [table.used[field] for field in fields]
    names = [table.heads[column].read_as.partition("(")[0].strip() for column in columns]
    return " ".join(
        table.flag(c, f"{name} ({unit})") for c, name in zip(columns, names, strict=True)
    )


def _mend_unit_column(machines: MachineTable, units: Units) -> None:
    """Where each row has its own unit for the sizes, nothing says that of the places."""
    table = machines.table
    if len(units.unmarked) > 1 and table.unit_columns and (fields := _unmarked(machines, "xy")):
        unit = _LARGER[max(units.unmarked, key=lambda unit: converted(1.0, unit, "m"))]
        units.unmarked = (unit,)
        head = table.heads[next(iter(table.unit_columns.values()))]
        head.cell.warn(
            f"{head.title!r} is read for the sizes alone, and the places are taken as {unit}. "
            f"Confirm that, or give another unit, with {_flags(machines, fields, unit)}."
        )


def _mend_floor(machines: MachineTable, units: Units) -> None:
    """For a hall whose size came without a unit."""
    small = units.unit or "m"
    large = _LARGER[small]
    sizes = _sizes(machines, units)
    is_mixed = len(set(machines.units)) > 1 and large in machines.units
    if sizes and not _holds_any(machines.hall, sizes) and large != small:
        if _holds_any(machines.hall, sizes, converted(1.0, small, large)):
            units.unit = large
        if units.unit == large and not is_mixed:
            width, height = machines.hall
            machines.table.sheet.warn(
                f"its unit is {small}, but a hall of {width:g} × {height:g} {small} holds "
                f"none of the machines, so the hall is taken to be in {large}. Confirm that with "
                f"--floor {width:g}x{height:g}{large}."
            )


def _places(machines: MachineTable, units: Units) -> list[list[float]]:
    return [p for row in machines.table.rows if (p := corner_of(machines.table, row, units))]


def _is_one_spot(places: Sequence[Sequence[float]], sizes: Sequence[Size]) -> bool:
    """Whether they all lie within the smallest machine's shorter side."""
    if len(places) < 2 or not sizes:
        return False
    return bool(np.ptp(places, axis=0).max() < min(map(min, sizes)) * (1 - 1e-9))


def _mend_places(machines: MachineTable, units: Units) -> None:
    """For places that came without a unit, beside sizes that have one."""
    fields = _unmarked(machines, "xy")
    if not fields or len(units.unmarked) != 1 or _unmarked(machines, machines.footprints.sides):
        return
    (small,) = units.unmarked
    sizes = _sizes(machines, units)
    larger = Units(units.unit, (_LARGER[small],))
    was_one_spot = _is_one_spot(_places(machines, units), sizes)
    if was_one_spot and not _is_one_spot(_places(machines, larger), sizes):
        units.unmarked = larger.unmarked
        table = machines.table
        titles = listing(table.heads[table.used[field]].title for field in fields)
        table.heads[table.used[fields[0]]].cell.warn(
            f"{titles} have no unit. In {small}, like the sizes, all machines would share one "
            f"spot, so they are taken to be in {_LARGER[small]}. Confirm that with "
            f"{_flags(machines, fields, _LARGER[small])}."
        )


def _check_sizes(machines: MachineTable, units: Units) -> None:
    sizes = _sizes(machines, units)
    hall = machines.hall
    if not sizes:
        return
    largest = max(map(max, sizes))
    unit = units.unit or "m"
    floor = f"--floor {hall[0]:g}x{hall[1]:g}"
    sides = machines.footprints.sides or ("area",)
    if not _holds_any(hall, sizes):
        cause = "holds none of the machines"
        other = _fitting_unit(unit, lambda scale: _holds_any(hall, sizes, scale))
        advice = f"If the sizes are in {other}, give {floor}{unit} {_flags(machines, sides, other)}"
    elif largest < _SPECK * min(hall):
        cause = f"dwarfs the machines, whose longest side is {largest:g}"
        large = _LARGER[unit]
        advice = f"If the sizes are in {large}, give {floor}mm {_flags(machines, sides, large)}"
    else:
        return
    machines.table.sheet.warn(
        f"the hall, {hall[0]:g} × {hall[1]:g}{f' {units.unit}' if units.unit else ''}, {cause}, so "
        f"their units may differ. {advice}."
    )


def _fitting_unit(unit: str, fits: Callable[[float], bool]) -> str:
    smaller = _SMALLER.get(unit, ("mm",))
    return next((other for other in smaller[::-1] if fits(converted(1.0, other, unit))), smaller[0])


def check_places(machines: MachineTable, records: Sequence[dict[str, Any]]) -> None:
    table = machines.table
    placed = [record for record in records if "at" in record]
    if not placed:
        return
    corners = np.array([(record["at"]["x"], record["at"]["y"]) for record in placed])
    sizes = np.array([_turned_size(record) for record in placed])
    x = table.heads[table.used["x"]]
    titles = f"{x.title!r} and {table.title('y')}"
    without = " ".join(table.flag(table.used[axis], IGNORE) for axis in "xy")
    solid = [(width, height) for width, height in sizes.tolist() if min(width, height) > 0]
    if _is_one_spot(corners.tolist(), solid) and len(solid) > 1:
        x.cell.warn(
            f"by {titles}, all machines stand on one spot. Give their unit, as with "
            f"{_flags(machines, 'xy', 'm')}, or leave them out with {without}."
        )
    elif np.median(np.abs(corners).max(axis=1)) > 5 * max(machines.hall):
        x.cell.warn(
            f"by {titles}, most machines stand far outside the hall. Give their unit, as with "
            f"{_flags(machines, 'xy', 'mm')}, or leave them out with {without}."
        )
    elif table.choices.places is None and not machines.has_centres:
        as_corners = _misfits(corners, sizes, machines.hall)
        if as_corners > 1 and not _misfits(corners - sizes / 2, sizes, machines.hall):
            x.cell.warn(
                f"{titles} are read as lower-left corners, though the machines would fit better "
                "if they were centres. Say which with --places corners or --places centres."
            )


def _turned_size(record: dict[str, Any]) -> Size:
    width, height = record["width"], record["height"]
    return (height, width) if record["at"]["rotation"] % 180 else (width, height)


def _misfits(lows: Any, sizes: Any, hall: Size) -> int:
    """How many machines reach outside the hall or overlap another."""
    highs = lows + sizes
    is_outside = ((lows < -TOLERANCE) | (highs > np.array(hall) + TOLERANCE)).any(axis=1)
    boxes = np.hstack([lows, highs])
    ones, others = overlapping_pairs(boxes, boxes)
    return len(np.union1d(np.flatnonzero(is_outside), ones[ones != others]))
