"""A table with a row of headings, found among titles, notes and empty rows."""

import logging
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping
from difflib import get_close_matches
from itertools import islice

from gpu_aco._files.cells import Cell, Row, Sheet, column_letters
from gpu_aco._formats.tables.numbers import Numbers, is_number, typed_unit
from gpu_aco._formats.tables.units import converted
from gpu_aco._formats.tables.vocabulary import Heading, Vocabulary, heading, meanings
from gpu_aco._text import listing

log = logging.getLogger("gpu_aco")

TITLE_ROWS = 50  # a table must begin within so many rows that are not empty


class Table:
    """The rows under one of a sheet's rows, taken as its headings."""

    def __init__(self, sheet: Sheet, index: int, vocabulary: Vocabulary) -> None:
        self.sheet = sheet
        self.header = sheet.rows[index]
        self._vocabulary = vocabulary
        self._first = index + 1
        self._titles = {cell.column: cell.text for cell in self.header.cells()}
        if index + 1 < len(sheet.rows) and _holds_units(sheet.rows[index + 1], self.header):
            self._first += 1
            for cell in sheet.rows[index + 1].cells():
                title = self._titles.get(cell.column, "")
                self._titles[cell.column] = f"{title} ({cell.text.strip('()[]')})"
        self.ranked: dict[str, list[tuple[int, int]]] = defaultdict(list)  # ranks and columns
        for column, title in islice(self._titles.items(), 500):
            for field, rank in meanings(title, vocabulary).items():
                self.ranked[field].append((rank, column))
        self.ranked = {field: sorted(found) for field, found in self.ranked.items()}
        self.used: dict[str, int] = {}
        self._numbers = Numbers(sheet, ())

    def __contains__(self, field: str) -> bool:
        return field in self.ranked

    def columns(self, field: str) -> list[int]:
        """Every column that may be the field, the surest first."""
        return [column for _, column in self.ranked.get(field, ())]

    def use(self, *fields: str, numbers: Collection[str] = ()) -> None:
        """Settle the columns of the fields that are there. Two equally sure ones are a fault."""
        for field in (*fields, *numbers):
            if field in self and field not in self.used:
                (rank, column), *others = self.ranked[field]
                if others and others[0][0] == rank:
                    self.header.at(others[0][1]).fail(
                        f"both this and column {column_letters(column)} could be the {field}. "
                        "Rename or remove one."
                    )
                self.used[field] = column
        columns = [self.used[field] for field in numbers if field in self.used]
        cells = (row.at(column) for row in self.rows() for column in columns)
        self._numbers = Numbers(self.sheet, cells)

    def rows(self) -> Iterable[Row]:
        """Those with something in a column in use, apart from remarks and repeated headings."""
        columns = set(self.used.values())
        for row in self.sheet.rows[self._first :]:
            if row.values != self.header.values and not row.is_remark:
                filled = (cell for cell in row.cells() if cell.column in columns)
                if not all(cell.is_nothing and not cell.text.isalpha() for cell in filled):
                    yield row

    def check_width(self, row: Row) -> None:
        """An unquoted decimal comma pushes all later cells one column along."""
        last = row.at(max(row.values))
        if self.sheet.separator in (",", " ") and last.column > max(self._titles):
            cause = f"{self.sheet.separator!r} inside a number or a name must be in quotes."
            last.fail(f"this row has more cells than there are headings. A {cause}")

    def cell(self, row: Row, field: str) -> Cell:
        return row.at(self.used.get(field, -1))

    def has(self, row: Row, field: str) -> bool:
        return not self.cell(row, field).is_nothing

    def heading(self, field: str) -> Heading:
        return heading(self._titles.get(self.used.get(field, -1), ""))

    def title(self, field: str) -> str:
        return repr(self._titles[self.used[field]])

    def number(self, row: Row, field: str, **limits: bool) -> float:
        cell = self.cell(row, field)
        return self._numbers.read(cell, field, **limits) * self.heading(field).factor

    def length(self, row: Row, field: str, units: "Units", **limits: bool) -> float:
        cell = self.cell(row, field)
        unit = typed_unit(cell) or self.heading(field).unit
        return units.convert(self.number(row, field, **limits), unit, cell)

    def units(self, fields: Iterable[str]) -> list[str]:
        """The units that these columns state, in the order given."""
        found = []
        for field in fields:
            found += [self.heading(field).unit]
            found += (typed_unit(self.cell(row, field)) for row in self.rows())
        return list(dict.fromkeys(filter(None, found)))

    def ignored(self, also_used: Collection[int] = ()) -> str:
        """The end of a notice. A heading that is nearly a known one gets a warning too."""
        used = {*self.used.values(), *also_used}
        titles = {column: title for column, title in self._titles.items() if column not in used}
        lacking = [field for field in self._vocabulary if field not in self]
        for column, title in titles.items():
            if near := get_close_matches(heading(title).words, lacking, n=1, cutoff=0.8):
                place = f"{self.sheet.source}: {self.header.at(column).place}"
                log.warning(f"{place}: {title!r} is not read. Did you mean {near[0]!r}?")
        return f"; not read: {listing(titles.values())}" if titles else ""


class Units:
    """The problem's unit of length, and the one that a table's unmarked lengths are in."""

    def __init__(self, unit: str | None, unmarked: Collection[str] = ()) -> None:
        self.unit = unit
        self._unmarked = unmarked

    def convert(self, length: float, unit: str | None, cell: Cell) -> float:
        if unit is None and len(self._unmarked) > 1:
            others = " and ".join(self._unmarked)
            cell.fail(f"this has no unit, and the table uses {others}. Put one in its heading.")
        if unit and self.unit is None:  # the first unit met, where none was stated before
            self.unit = unit
        return converted(length, unit or next(iter(self._unmarked), None), self.unit)


def find_table(
    sheet: Sheet, vocabulary: Vocabulary, suffices: Callable[[Table], object]
) -> Table | None:
    tables = (Table(sheet, row, vocabulary) for row in range(min(len(sheet.rows), TITLE_ROWS)))
    return next(filter(suffices, tables), None)


def side_fields(present: Table | Mapping[str, object]) -> tuple[str, str] | None:
    """The fields that run along x and y. Beside a length or a depth, a height points upward."""
    pairs = (
        *(("along x", "along y"), ("length", "width"), ("width", "depth"), ("length", "depth")),
        *(("width", "height"), ("length", "height")),
    )
    return next((pair for pair in pairs if all(field in present for field in pair)), None)


def _holds_units(row: Row, header: Row) -> bool:
    """Whether a row under the headings only gives their units."""
    texts = [cell.text for cell in row.cells()]
    units = [is_number(f"1 {text.strip('()[]')}") or text[:1] in ("(", "[") for text in texts]
    unlabelled = min(row.values) > min(header.values)
    return not any(map(is_number, row.values.values())) and (
        all(units) or (unlabelled and any(units))
    )
