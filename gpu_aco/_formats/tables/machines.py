"""The equipment list."""

import logging
import re
from typing import Any, NamedTuple

from gpu_aco import _limits
from gpu_aco._files.cells import Row, Sheet, fold
from gpu_aco._formats.tables.names import Names
from gpu_aco._formats.tables.table import Table, Units, find_table, side_fields
from gpu_aco._formats.tables.vocabulary import MACHINES
from gpu_aco._model.parts import ROTATIONS, Clearance
from gpu_aco._text import shown

log = logging.getLogger("gpu_aco")

_PORTS = ("input", "output")
_OPTIONAL_LENGTHS = ("clearance", *Clearance._fields, "input x", "input y", "output x", "output y")


class Equipment(NamedTuple):
    records: list[dict[str, Any]]
    places: list[str]  # where each record stands
    names: Names


def find_machines(sheet: Sheet) -> Table | None:
    def suffices(table: Table) -> bool:
        return "name" in table and (side_fields(table) is not None or "size" in table)

    return find_table(sheet, MACHINES, suffices)


class MachineTable:
    def __init__(self, sheet: Sheet) -> None:
        table = find_machines(sheet)
        if table is None:
            sheet.fail(
                f"row {sheet.rows[0].number}: no row of headings was found. It needs a Name, and "
                "Width and Height, Length and Width, or Width and Depth."
            )
        self._table = table
        self._sides = side_fields(table) or ("size", "size")
        table.used["name"] = self._name_column()
        numbers = (*self._sides, "x", "y", *_OPTIONAL_LENGTHS, "rotation", "move cost", "count")
        table.use("fixed", "movable", "rotatable", "zone", numbers=numbers)
        self.units = table.units(("x", "y", *self._sides, *_OPTIONAL_LENGTHS))

    def read(self, units: Units, zones: Names) -> Equipment:
        table = self._table
        if (
            "zone" in table.used
            and not zones.all
            and any(table.has(row, "zone") for row in table.rows())
        ):
            log.warning(
                f"{table.sheet}: {table.title('zone')} is not read: the floor has no zones."
            )
            del table.used["zone"]
        rows = [row for row in table.rows() if not self._is_total(row)]
        if not 0 < len(rows) <= _limits.MACHINES:
            table.sheet.fail(f"must list 1 to {_limits.MACHINES:,} machines, not {len(rows):,}.")
        seen: dict[str, Row] = {}
        for row in rows:
            cell = table.cell(row, "name")
            name = cell.name("machine's name")
            first = seen.setdefault(cell.literal or fold(name), row)
            if first is not row:
                cell.fail(f"duplicate name {shown(name)}: row {first.number} has it too.")
        records = [self._record(row, units, zones) for row in rows]
        names = [record["name"] for record in records]
        others = [column for column in table.columns("name") if column != table.used["name"]]
        aliases = [
            (row.at(column).text, name)
            for row, name in zip(rows, names, strict=True)
            for column in others
        ]
        along_x, along_y = map(table.title, self._sides)
        sides = f"{along_x} along x and {along_y} along y" if along_x != along_y else along_x
        placed = sum("at" in record for record in records)
        log.info(
            f"{table.sheet}: read as {len(rows):,} machines, {placed:,} with a place today, "
            f"sized by {sides}{table.ignored(others)}"
        )
        return Equipment(records, [row.place for row in rows], Names(names, aliases))

    def _name_column(self) -> int:
        """The surest column that tells all machines apart; two lathes may differ only in code."""
        table = self._table
        sized = [row for row in table.sheet.rows if row.number > table.header.number]
        sized = [row for row in sized if table.columns(self._sides[0])[0] in row.values]

        def is_key(column: int) -> bool:
            return len({fold(row.at(column).text) for row in sized} - {""}) == len(sized)

        return next(filter(is_key, table.columns("name")), table.columns("name")[0])

    def _size(self, row: Row, units: Units) -> list[float]:
        table = self._table
        if self._sides[0] != "size":
            return [table.length(row, side, units, positive=True) for side in self._sides]
        cell = table.cell(row, "size")
        parts = re.split(r" ?[x×*] ?", fold(cell.text))
        if len(parts) not in (2, 3):
            cell.fail("a size must be two lengths, such as 4 x 2.")
        unit = re.sub(r".*\d ?", "", parts[-1])
        typed = (part + unit if part[-1:].isdigit() else part for part in parts[:2])
        halves = (row._replace(values={cell.column: text}) for text in typed)
        return [table.length(half, "size", units, positive=True) for half in halves]

    def _clearance(self, row: Row, units: Units) -> dict[str, float]:
        """A side's own column comes before the one for all sides."""
        clearance = {}
        for side in Clearance._fields:
            field = side if self._table.has(row, side) else "clearance"
            if self._table.has(row, field):
                clearance[side] = self._table.length(row, field, units)
        return clearance

    def _is_total(self, row: Row) -> bool:
        labels = [cell for cell in row.cells() if cell.is_total]
        name = self._table.cell(row, "name")
        return bool(labels) and (name.is_total or name.raw is None)

    def _record(self, row: Row, units: Units, zones: Names) -> dict[str, Any]:
        table = self._table
        table.check_width(row)

        def pair(first: str, second: str, *, signed: bool = False) -> list[float] | None:
            if not (table.has(row, first) or table.has(row, second)):
                return None
            for field in (first, second):
                if field not in table:
                    table.header.fail(f"there is no heading for {field}, which {row.place} needs.")
            return [table.length(row, field, units, signed=signed) for field in (first, second)]

        def flag(field: str) -> bool | None:
            return table.cell(row, field).flag() if table.has(row, field) else None

        width, height = self._size(row, units)
        record: dict[str, Any] = {
            "name": table.cell(row, "name").name("name"),
            "width": width,
            "height": height,
            "fixed": bool(flag("fixed")) or flag("movable") is False,
            "rotatable": flag("rotatable"),
            "clearance": self._clearance(row, units),
            **{port: pair(f"{port} x", f"{port} y") for port in _PORTS},
        }
        if table.has(row, "move cost"):
            record["move_cost"] = table.number(row, "move cost")
        if table.has(row, "zone"):
            record["zone"] = zones.read(table.cell(row, "zone"))
        if table.has(row, "count") and table.number(row, "count") != 1:
            table.cell(row, "count").fail("give each machine a row and a name of its own.")
        turn = table.number(row, "rotation", signed=True) % 360 if table.has(row, "rotation") else 0
        if turn not in ROTATIONS:
            table.cell(row, "rotation").fail("the rotation must be 0, 90, 180 or 270.")
        if corner := pair("x", "y", signed=True):
            record["at"] = {"x": corner[0], "y": corner[1], "rotation": turn}
        elif record["fixed"] or turn:
            row.fail(f"a {'turned' if turn else 'fixed'} machine needs an X and a Y.")
        return record
