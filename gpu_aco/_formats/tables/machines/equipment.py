"""From the rows of an equipment list to the machines' records."""

import math
from typing import Any, NamedTuple

from gpu_aco import _limits
from gpu_aco._files.cells import Row, Sheet, fold
from gpu_aco._formats.tables.choices import Choices
from gpu_aco._formats.tables.doubts import RowDoubts
from gpu_aco._formats.tables.machines.columns import (
    OTHER_LENGTHS,
    find_machines,
    name_column,
    settle_columns,
    settle_sizes,
    warn_of_unread_columns,
)
from gpu_aco._formats.tables.machines.footprints import Footprints, Size
from gpu_aco._formats.tables.machines.properties import corner_of, is_fixed, properties, turn_of
from gpu_aco._formats.tables.names import Names
from gpu_aco._formats.tables.units import Units
from gpu_aco._formats.tables.vocabulary import MACHINES
from gpu_aco._notices import log
from gpu_aco._text import counted, shown

Record = dict[str, Any]


class Equipment(NamedTuple):
    sheet: Sheet
    records: list[Record]
    places: list[str]  # where each record stands
    names: Names  # of the rows
    groups: dict[str, list[str]]  # the machines of each row that stands for several


class MachineTable:
    def __init__(self, sheet: Sheet, choices: Choices, hall: Size, *, may_be_empty: bool) -> None:
        table = find_machines(sheet, choices)
        if table is None:
            sheet.fail(
                f"row {sheet.rows[0].number}: no row of headings was found. It needs a Name, and "
                "Width and Height, Length and Width, Width and Depth, or an Area. Other headings "
                'can be explained, as with --column "Span=width".'
            )
        self.table = table
        self.hall = hall
        sides = settle_sizes(table)
        settle_columns(table, sides)
        self.footprints = Footprints(table, sides, hall)
        table.used["name"] = name_column(table, [])
        table.find_rows(self._belongs)
        table.rows = self._without_totals(table.rows)
        table.used["name"] = name_column(table, list(filter(self.footprints.is_stated, table.rows)))
        if len(table.rows) > _limits.MACHINES or not (table.rows or may_be_empty):
            sheet.fail(f"must list 1 to {_limits.MACHINES:,} machines, not {len(table.rows):,}.")
        for row in table.rows:
            table.check_width(row)
        stated = table.units(("x", "y", *sides, *OTHER_LENGTHS))
        self.units = stated or self.footprints.area_units()[:1]  # that its lengths state
        self.has_centres = choices.places == "centres" or (
            choices.places is None and "centre x" in table.used
        )

    def size(self, row: Row, units: Units) -> Size:
        """Only what stays in one place can be a point, and 0 may well mean "not measured"."""
        table = self.table
        is_placed = table.has(row, "x") and table.has(row, "y")
        is_zero = all(table.cell(row, side).text == "0" for side in self.footprints.sides)
        is_meant = is_fixed(table, row) or self.footprints.is_door(row) or is_zero
        return self.footprints.size(row, units, may_be_point=is_placed and bool(is_meant))

    def read(self, units: Units, zones: Names) -> Equipment:
        table = self.table
        if not zones.all and any(table.has(row, "zone") for row in table.rows):
            table.doubt(table.used.pop("zone"), "is not read: the floor has no zones.", "zone")
        self._check_names()
        doubts = RowDoubts(table.choices)
        originals = [self._record(row, units, zones, doubts) for row in table.rows]
        names = [record["name"] for record in originals]
        groups = self._groups(names)
        records = []
        places = []
        for row, record in zip(table.rows, originals, strict=True):
            copies = _copies(row, record, groups.get(record["name"], [record["name"]]), doubts)
            records += copies
            places += [row.place] * len(copies)
        others = [c for c in table.columns("name") if c not in table.used.values()]
        aliases = [
            (row.at(column).text, name)
            for row, name in zip(table.rows, names, strict=True)
            for column in others
        ]
        aliases += ((member, member) for members in groups.values() for member in members)
        doubts.warn()
        self._account(records, others)
        return Equipment(table.sheet, records, places, Names(names, aliases), groups)

    def _belongs(self, row: Row) -> bool:
        is_placed = self.table.has_number(row, "x") and self.table.has_number(row, "y")
        return is_placed or self.footprints.is_stated(row)

    def _without_totals(self, rows: list[Row]) -> list[Row]:
        """A name with the word total in it is a subtotal's if its size is none, or a sum."""
        table = self.table
        field = next(iter(self.footprints.sides), "area")
        kept: list[Row] = []
        group: list[Row] = []

        def adds_up(row: Row) -> bool:
            if not (group and all(table.has_number(each, field) for each in (row, *group))):
                return False
            total = math.fsum(table.number(member, field, signed=True) for member in group)
            return math.isclose(total, table.number(row, field, signed=True))

        for row in rows:
            name = table.cell(row, "name")
            is_total = name.is_total or (
                name.raw is None and any(c.mentions_total for c in row.cells())
            )
            if name.mentions_total and not name.literal and not is_total:
                is_total = not self._belongs(row) or (adds_up(row) and not table.has(row, "x"))
            group = [] if is_total else [*group[-_limits.MACHINES :], row]
            if not is_total:
                kept.append(row)
        return kept

    def _check_names(self) -> None:
        seen: dict[str, Row] = {}
        for row in self.table.rows:
            cell = self.table.cell(row, "name")
            name = cell.name("machine's name")
            first = seen.setdefault(cell.literal or fold(name), row)
            if first is not row:
                cell.fail(f"duplicate name {shown(name)}: row {first.number} has it too.")

    def _record(self, row: Row, units: Units, zones: Names, doubts: RowDoubts) -> Record:
        table = self.table
        width, height = self.size(row, units)
        record = {"name": table.cell(row, "name").name("name"), "width": width, "height": height}
        record |= properties(table, row, units, zones)
        if not (width and height):
            if not record.get("fixed") and not self.footprints.is_door(row):
                doubts.add(row, "this has no size, so it is read as a fixed point, like a door.")
            record["fixed"] = True
        turn = turn_of(table, row)
        if corner := corner_of(table, row, units):
            x, y = corner
            if self.has_centres:
                x -= (height if turn % 180 else width) / 2
                y -= (width if turn % 180 else height) / 2
                x, y = float(f"{x:.15g}"), float(f"{y:.15g}")
            record["at"] = {"x": x, "y": y, "rotation": turn}
        elif record.get("fixed") or turn:
            row.fail(f"a {'turned' if turn else 'fixed'} machine needs an X and a Y.")
        return record

    def _groups(self, names: list[str]) -> dict[str, list[str]]:
        """Press becomes Press 1, Press 2, ..., or Press #1, ... if one of those is taken."""
        table = self.table
        taken = set(map(fold, names))
        groups = {}
        total = 0
        for row, name in zip(table.rows, names, strict=True):
            count = table.number(row, "count", positive=True) if table.has(row, "count") else 1.0
            total += int(count)
            if not count.is_integer():
                table.cell(row, "count").fail(f"a count must be a whole number, not {count:g}.")
            if total > _limits.MACHINES:
                table.sheet.fail(f"its counts add up to more than {_limits.MACHINES:,} machines.")
            mark = ""
            while count > 1 and name not in groups:
                members = [f"{name} {mark}{number + 1}" for number in range(int(count))]
                if taken.isdisjoint(map(fold, members)):
                    groups[name] = members
                    taken.update(map(fold, members))
                mark += "#"
        return groups

    def _account(self, records: list[Record], alias_columns: list[int]) -> None:
        table = self.table
        self._warn_of_shapes()
        warn_of_unread_columns(table)
        placed = sum("at" in record for record in records)
        centres = ", by their centres" if placed and self.has_centres else ""
        log.info(
            f"{table.sheet}: read as {counted(len(records), 'machine')}, {placed:,} with a place "
            f"today{centres}, sized by {self.footprints}{table.account(MACHINES, alias_columns)}"
        )

    def _warn_of_shapes(self) -> None:
        table = self.table
        shaped = [
            row
            for row in filter(self.footprints.is_by_area, table.rows)
            if not any(table.has(row, field) for field in ("aspect", *self.footprints.sides))
        ]
        if shaped and table.choices.aspect is None:
            shaped[0].warn(
                f"what has only an area ({counted(len(shaped), 'row')}) is taken to be square, as "
                "far as the hall allows. Confirm that with --aspect 1, or give another ratio of "
                "width to depth."
            )


def _copies(row: Row, record: Record, names: list[str], doubts: RowDoubts) -> list[Record]:
    """One place cannot hold several, so the others count as new."""
    if len(names) > 1 and record.get("fixed"):
        row.fail("fixed machines need a row and a place each, so their count must be 1.")
    if len(names) > 1 and "at" in record:
        doubts.add(row, "the first of these machines gets the place, and the others count as new.")
    new = {key: value for key, value in record.items() if key != "at"}
    return [record | {"name": names[0]}, *(new | {"name": name} for name in names[1:])]
