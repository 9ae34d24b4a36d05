"""A table with headings, found among titles, notes and other tables."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from difflib import get_close_matches
from functools import cached_property

from gpu_aco._files.cells import Cell, Row, Sheet, column_letters
from gpu_aco._formats.tables.choices import (
    IGNORE,
    READ,
    Choices,
    column_flag,
    row_spans,
    rows_flag,
)
from gpu_aco._formats.tables.extent import Extent, looks_like_headings, side_by_side, split_rows
from gpu_aco._formats.tables.headings import Headings, read_headings
from gpu_aco._formats.tables.numbers import Numbers, is_number, typed_unit
from gpu_aco._formats.tables.units import Units, length_unit
from gpu_aco._formats.tables.unseen import warn_of_hidden_column, warn_of_unseen_rows
from gpu_aco._formats.tables.vocabulary import Vocabulary
from gpu_aco._formats.tables.wording import Heading, heading
from gpu_aco._text import listing, shortened

TITLE_ROWS = 50  # a table must begin within so many rows that are not empty

_SAMPLE = 200  # rows by which a column's contents are judged


class Table:
    """Its reader settles which columns it uses, then finds its rows, then reads their cells."""

    def __init__(
        self, sheet: Sheet, headings: Headings, spans: list[range], span: range, choices: Choices
    ) -> None:
        """`spans` are the columns of the tables that stand side by side, `span` among them."""
        self.sheet = sheet
        self.choices = choices
        self.header = headings.rows[0] if headings.rows else sheet.rows[headings.end]
        self.heads = {column: head for column, head in headings.columns.items() if column in span}
        self.used: dict[str, int] = {}
        self.unit_columns: dict[str, int] = {}  # by the field whose unit each gives
        self.rows: list[Row] = []
        self._headings = headings
        self._span = span
        self._spans = spans
        self._extent = Extent()
        self._suspects: list[Row] = []  # left out, though they look like the table's
        self._numeric: set[str] = set()
        self._doubted: set[int] = set()
        self._ranked: dict[str, list[tuple[int, int]]] = defaultdict(list)  # ranks and columns
        for column, head in self.heads.items():
            for field, rank in head.fields.items():
                self._ranked[field].append((-1 if head.is_stated else rank, column))

    # Columns

    def __contains__(self, field: str) -> bool:
        return field in self.used or bool(self._ranked.get(field))

    def columns(self, field: str) -> list[int]:
        """Every column that may be the field, the surest first."""
        return [column for _, column in sorted(self._ranked.get(field, ()))]

    def rule_out(self, field: str, columns: Iterable[int]) -> None:
        """The user's word stands, whatever a column holds."""
        unstated = {column for column in columns if not self.heads[column].is_stated}
        self._ranked[field] = [pair for pair in self._ranked[field] if pair[1] not in unstated]

    def use(self, *fields: str, numbers: Collection[str] = ()) -> None:
        """Settle the columns of the fields that are there. Two equally sure ones are a fault."""
        self._numeric.update(numbers)
        for field in (*fields, *numbers):
            if field in self and field not in self.used:
                (rank, column), *others = sorted(self._ranked[field])
                if others and others[0][0] == rank:
                    self.heads[others[0][1]].cell.fail(
                        f"both this and column {column_letters(column)} could be the {field}. "
                        f"Leave one out, as with {self.flag(others[0][1], IGNORE)}."
                    )
                self.used[field] = column

    def unread(self) -> list[int]:
        """The columns that are not in use, and of which the user has said nothing."""
        taken = {*self.used.values(), *self.unit_columns.values()}
        heads = self.heads.items()
        return [column for column, head in heads if column not in taken and not head.is_stated]

    def sample(self, column: int) -> list[Cell]:
        """What a column's first rows hold."""
        return [cell for row in self._first_rows if not (cell := row.at(column)).is_nothing]

    def mostly(self, column: int, suits: Callable[[Cell], object]) -> bool:
        cells = self.sample(column)
        return 2 * sum(bool(suits(cell)) for cell in cells) >= len(cells) > 0

    def holds_numbers(self, column: int) -> bool:
        return self.mostly(column, lambda cell: is_number(cell.raw))

    def heading_of(self, column: int) -> Heading:
        return heading(self.heads[column].read_as if column in self.heads else "")

    def heading(self, field: str) -> Heading:
        return self.heading_of(self.used.get(field, -1))

    def title(self, field: str) -> str:
        return repr(self.heads[self.used[field]].title)

    def flag(self, column: int, meaning: str) -> str:
        """The flag that says what a column is, with any unit and thousands that it has now."""
        parts = heading(self.heads[column].title)
        notes = [parts.unit or "", "thousands" if parts.factor > 1 else ""]
        if any(notes) and meaning != IGNORE and "(" not in meaning:
            meaning = f"{meaning} ({' '.join(filter(None, notes))})"
        return column_flag(self.heads[column].cell, meaning)

    def doubt(self, column: int, reading: str, meaning: str) -> None:
        """Say how a column was read, and how to have it read as `meaning`, or not at all."""
        head = self.heads[column]
        if not head.is_stated and column not in self._doubted:
            self._doubted.add(column)
            head.cell.warn(
                f"{head.title!r} {reading} If it is the {meaning}, give "
                f"{self.flag(column, meaning)}; if not, {self.flag(column, IGNORE)}."
            )

    # Rows

    @cached_property
    def _below(self) -> list[Row]:
        rows = self.sheet.rows[self._headings.end :]
        if len(self._spans) == 1:
            return rows
        return [part for row in rows if (part := row.within(self._span)).values]

    @cached_property
    def _first_rows(self) -> list[Row]:
        """As far as what may be another table."""
        rows = self._below[:_SAMPLE]
        for index in range(1, len(rows)):
            if rows[index].number > rows[index - 1].number + 1 and looks_like_headings(rows[index]):
                return rows[:index]
        return rows

    def find_rows(self, belongs: Callable[[Row], object], *, keeps_titles: bool = False) -> None:
        """Sets `rows`. `belongs` tells one that is surely this table's; see `split_rows`."""
        columns = set(self.used.values())

        def is_own(row: Row) -> bool:
            has_error = any(cell.is_error for cell in row.within(columns).cells())
            return has_error or bool(belongs(row))

        def is_stated(row: Row) -> bool:
            return self.choices.of_row(row) == READ

        def has_content(row: Row) -> bool:
            cells = (cell for cell in row.within(columns).cells() if not cell.is_copy)
            return not all(cell.is_nothing and not cell.text.isalpha() for cell in cells)

        self._extent = split_rows(
            self._below, self._headings, columns, is_own, is_stated, keeps_titles=keeps_titles
        )
        self.rows = list(filter(has_content, self._extent.body))
        shortest = min((len(row.within(columns).values) for row in self.rows), default=0)
        fitting = [
            row
            for rows in self._extent.others
            for row in rows
            if is_own(row) and len(row.within(columns).values) >= shortest
        ]
        self._suspects = [*filter(self._may_be_data, self._extent.notes), *fitting]

    def _may_be_data(self, note: Row) -> bool:
        cells = list(note.within(set(self.used.values())).cells())
        if any(cell.mentions_total for cell in cells) or note.is_remark:
            return False
        name = self.cell(note, "name").text
        is_name = 0 < len(name.split()) < 3 and not name.endswith((".", ":"))
        return is_name or any(is_number(cell.raw) for cell in cells)

    def neighbours(self) -> list[Sheet]:
        """What stands beside, above and below it. Before `find_rows`, all below is one part."""
        top = self._headings.end - len(self._headings.rows)
        beside = [self.sheet.part(self.sheet.rows, span) for span in self._spans_beside]
        above = self.sheet.part(self.sheet.rows[:top], self._span)
        below = self.sheet.part(self._below[len(self._first_rows) :])
        return [part for part in (*beside, above, below) if len(part.rows) > 1]

    def check_width(self, row: Row) -> None:
        """An unquoted decimal comma pushes all later cells one column along."""
        last = row.at(max(row.values))
        if self.sheet.separator in (",", " ") and last.column > max(self.heads):
            cause = f"{self.sheet.separator!r} inside a number or a name must be in quotes."
            last.fail(f"this row has more cells than there are headings. A {cause}")

    # Cells

    def cell(self, row: Row, field: str) -> Cell:
        return row.at(self.used.get(field, -1))

    def has(self, row: Row, field: str) -> bool:
        return not self.cell(row, field).is_nothing

    def has_number(self, row: Row, field: str) -> bool:
        return is_number(self.cell(row, field).raw)

    @cached_property
    def _numbers(self) -> Numbers:
        raws = (self.cell(row, field).raw for row in self.rows for field in self._numeric)
        return Numbers(self.sheet, raws, self.choices.decimal)

    def number(self, row: Row, field: str, **limits: bool) -> float:
        cell = self.cell(row, field)
        return self._numbers.read(cell, field, **limits) * self.heading(field).factor

    def unit(self, row: Row, field: str) -> str | None:
        """The one that a length states: in its cell, in its heading, or in a column of units."""
        beside = length_unit(row.at(self.unit_columns.get(field, -1)).text)
        return typed_unit(self.cell(row, field)) or self.heading(field).unit or beside

    def length(self, row: Row, field: str, units: Units, **limits: bool) -> float:
        number = self.number(row, field, **limits)
        return units.convert(number, self.unit(row, field), self.cell(row, field))

    def units(self, fields: Iterable[str]) -> list[str]:
        """The units that these columns state, in the order given."""
        found = []
        for field in fields:
            found += [self.heading(field).unit]
            found += (self.unit(row, field) for row in self.rows if self.has(row, field))
        return list(dict.fromkeys(filter(None, found)))

    # What was left out

    def account(self, vocabulary: Vocabulary, also_used: Collection[int] = ()) -> str:
        """Warns of what may be amiss, and gives the end of the notice."""
        columns = set(self.used.values())
        warn_of_unseen_rows(self.sheet, self.rows, columns, self.choices)
        for head in (self.heads[column] for column in sorted(columns)):
            if not head.is_stated:
                warn_of_hidden_column(head.cell.row, head.cell.column, head.read_as)
        if self._suspects:
            spans = row_spans(self._suspects)
            self._suspects[0].warn(
                f"this is set off from the table, and is not read (rows {shortened(spans)}). "
                f"If it is part of it, give {rows_flag(self.sheet, spans, READ)}; "
                f"if not, {rows_flag(self.sheet, spans, IGNORE)}."
            )
        unread = [column for column in self.unread() if column not in also_used]
        self._warn_of_headings(unread, [field for field in vocabulary if field not in self])
        left = [self.heads[column].title for column in unread]
        outside = [*self._extent.notes, *(row for rows in self._extent.others for row in rows)]
        parts = [listing(left), f"rows {shortened(row_spans(outside))}" if outside else ""]
        parts += (f"the table from column {column_letters(s.start)}" for s in self._spans_beside)
        return f"; not read: {', '.join(filter(None, parts))}" if any(parts) else ""

    @property
    def _spans_beside(self) -> list[range]:
        return [span for span in self._spans if span != self._span]

    def _warn_of_headings(self, unread: list[int], lacking: list[str]) -> None:
        for column in unread:
            head = self.heads[column]
            near = get_close_matches(heading(head.title).words, lacking, n=1, cutoff=0.8)
            if head.cell.is_error:
                head.cell.warn(
                    "this heading is an error value, so its column is not read. Say what it is, "
                    f"or give {self.flag(column, IGNORE)}."
                )
            elif near and not head.fields and column not in self._doubted:
                self.doubt(column, f"is not read. Did you mean {near[0]!r}?", near[0])


def tables_at(sheet: Sheet, index: int, vocabulary: Vocabulary, choices: Choices) -> list[Table]:
    """Those whose headings begin in the row with this index, from left to right."""
    headings = read_headings(sheet, index, vocabulary, choices)
    if not any(head.fields for head in headings.columns.values()):
        return []
    spans = side_by_side(headings, sheet.rows[headings.end : headings.end + _SAMPLE])
    return [Table(sheet, headings, spans, span, choices) for span in spans]


def possible_tables(sheet: Sheet, vocabulary: Vocabulary, choices: Choices) -> Iterator[Table]:
    for index in range(min(len(sheet.rows), TITLE_ROWS)):
        yield from tables_at(sheet, index, vocabulary, choices)


def side_fields(present: Table | Mapping[str, object]) -> tuple[str, str] | None:
    """The fields that run along x and y. Beside a length or a depth, a height points upward."""
    pairs = (
        *(("along x", "along y"), ("length", "width"), ("width", "depth"), ("length", "depth")),
        *(("width", "height"), ("length", "height")),
    )
    return next((pair for pair in pairs if all(field in present for field in pair)), None)
