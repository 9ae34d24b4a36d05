"""A machine's size: from two sides, from both in one cell, or from an area."""

import math
import re

from gpu_aco._files.cells import Row, fold
from gpu_aco._formats.tables.numbers import is_number
from gpu_aco._formats.tables.table import Table
from gpu_aco._formats.tables.units import Units, converted, without_area_unit

Size = tuple[float, float]

_DOOR = re.compile(r"\b(door(way)?|dock|gate|entrance|entry|exit|ramp|tor|rampe|eingang|ausgang)")


class Footprints:
    def __init__(self, table: Table, sides: tuple[str, ...], hall: Size) -> None:
        self._table = table
        self.sides = sides
        self._hall = hall

    def __str__(self) -> str:
        titles = [self._table.title(field) for field in self.sides]
        if len(titles) == 2:
            return f"{titles[0]} along x and {titles[1]} along y"
        return titles[0] if self.sides == ("size",) else self._table.title("area")

    def is_stated(self, row: Row) -> bool:
        """Whether a row looks as if it gave a size."""
        texts = [self._table.cell(row, side).text for side in self.sides]
        if self.sides == ("size",):
            return bool(re.search(r"\d.*[x×*].*\d", fold(texts[0])))
        return (len(texts) == 2 and all(map(is_number, texts))) or self._has_area(row)

    def is_by_area(self, row: Row) -> bool:
        has_all = self.sides == ("size",) or len(self.sides) == 2
        is_sized = has_all and all(self._table.has(row, side) for side in self.sides)
        return not is_sized and self._table.has(row, "area")

    def is_door(self, row: Row) -> bool:
        """By its name."""
        return bool(_DOOR.search(fold(self._table.cell(row, "name").text)))

    def size(self, row: Row, units: Units, *, may_be_point: bool) -> Size:
        """A point has a side of 0, or none at all."""
        table = self._table
        if self.is_by_area(row):
            return self._shaped(row, units, may_be_point=may_be_point)
        if may_be_point and not any(table.has(row, side) for side in self.sides):
            return 0.0, 0.0
        if self.sides == ("size",):
            rows = self._halves(row)
            width, height = (
                table.length(r, "size", units, positive=not may_be_point) for r in rows
            )
        elif len(self.sides) == 2:
            width, height = (
                table.length(row, s, units, positive=not may_be_point) for s in self.sides
            )
        else:
            table.cell(row, "area").fail("the area is missing.")
        return width, height

    def area_units(self) -> list[str]:
        """The units of length whose squares the areas are stated in."""
        table = self._table
        rows = filter(self.is_by_area, table.rows)
        return list(dict.fromkeys(filter(None, (self._area(row)[1] for row in rows))))

    def _halves(self, row: Row) -> list[Row]:
        """The row twice, with one side in place of both."""
        cell = self._table.cell(row, "size")
        parts = re.split(r" ?[x×*] ?", fold(cell.text))
        if len(parts) not in (2, 3):
            cell.check()
            cell.fail("a size must be two lengths, such as 4 x 2.")
        unit = re.sub(r".*\d ?", "", parts[-1])
        typed = (part + unit if part[-1:].isdigit() else part for part in parts[:2])
        return [row._replace(values=row.values | {cell.column: text}) for text in typed]

    def _has_area(self, row: Row) -> bool:
        return is_number(without_area_unit(fold(self._table.cell(row, "area").text))[0])

    def _area(self, row: Row) -> tuple[Row, str | None]:
        """The row with a bare number for its area, and the unit of length."""
        cell = self._table.cell(row, "area")
        text, unit = without_area_unit(fold(cell.text))
        bare = row._replace(values=row.values | {cell.column: text}) if unit else row
        return bare, unit or self._table.heading("area").unit

    def _shaped(self, row: Row, units: Units, *, may_be_point: bool) -> Size:
        table = self._table
        bare, unit = self._area(row)
        scale = converted(1.0, unit, units.unit)
        area = table.number(bare, "area", positive=not may_be_point) * scale * scale
        if not area:
            return 0.0, 0.0
        for axis, side in enumerate(self.sides):
            if table.has(row, side):
                length = table.length(row, side, units, positive=True)
                return (area / length, length) if axis else (length, area / length)
        aspect = table.choices.aspect or 1.0
        if table.has(row, "aspect"):
            aspect = table.number(row, "aspect", positive=True)
        # A round width, so that plans read well, and a shape that the hall can hold.
        width = float(f"{math.sqrt(area * aspect):.3g}")
        width = min(max(width, area / self._hall[1]), self._hall[0])
        return width, area / width
