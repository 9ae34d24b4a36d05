"""Sheets, rows and cells, whatever file they came from. Each knows where it stands."""

import json
import re
import unicodedata
from collections.abc import Container, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple, NoReturn

from gpu_aco._errors import InputError
from gpu_aco._files.values import Value
from gpu_aco._notices import log
from gpu_aco._text import shown


class Unreadable(NamedTuple):
    """A date, an error value or an uncalculated formula: a fault only if the cell is needed."""

    cause: str
    is_error: bool = False


def error_value(text: str) -> Unreadable:
    return Unreadable(f"it holds the error {text}.", is_error=True)


Raw = str | float | bool | Unreadable

_INVISIBLE = "\u00ad\u200b\u200e\u200f\u2060\ufeff"
_LOOKALIKES = str.maketrans(
    "\u2010\u2011\u2012\u2013\u2014\u2212\u2018\u2019\u201c\u201d", "------''\"\"", _INVISIBLE
)
_EDGES = re.compile(rf"^[\s{_INVISIBLE}]+|(?<![\s{_INVISIBLE}])[\s{_INVISIBLE}]+$")
_NOTHING = re.compile(r"-+|\.|/|n/?a|n\.a\.|none|nil|new")
_TOTAL = re.compile(
    r"((grand|row|column|sub) ?)?(totals?|totale|totaal|sum|summe|somme|suma|gesamt|\u03c3|∑)"
    r"( ?(in|out|from|to|flow|inflow|outflow|trips|\(.*\)))?:?"
)
_NAMED_TOTAL = re.compile(  # as a spreadsheet labels the subtotal of a group
    r"\b((sub ?-?)?totals?|totale|totaal|sum|(zwischen|gesamt)?(summe|ergebnis)|somme|gesamt)\b"
)
_REMARK = re.compile(r"[#*].*|(notes?|sources?|remarks?|comments?) ?:.*")
_FLAGS = {
    **dict.fromkeys(("yes", "y", "true", "1", "x", "✓", "✔", "ja", "j", "wahr", "oui"), True),
    **dict.fromkeys(("vrai", "si", "sí", "sì", "verdadero", "vero", "waar"), True),
    **dict.fromkeys(("no", "n", "false", "0", "nein", "falsch", "non", "faux", "nee"), False),
    **dict.fromkeys(("falso", "onwaar"), False),
}


def fold(text: str) -> str:
    """One spelling for text that differs only in case, spacing or Unicode form."""
    if text.isascii():
        return " ".join(text.lower().split())
    return " ".join(unicodedata.normalize("NFKC", text).translate(_LOOKALIKES).casefold().split())


def trimmed(text: str) -> str:
    return text.strip() if text.isascii() else _EDGES.sub("", text)


def column_letters(column: int) -> str:
    """A, B, ... as a spreadsheet heads its columns, from 0."""
    more, last = divmod(column, 26)
    return (column_letters(more - 1) if more else "") + chr(ord("A") + last)


@dataclass(eq=False)
class Sheet:
    source: str
    name: str = ""  # a text file has none
    separator: str = ""  # of a text file; a space stands for any run of blanks
    rows: list["Row"] = field(default_factory=list)  # those that are not empty
    is_hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)  # by number
    hidden_columns: set[int] = field(default_factory=set)
    # Each by row number and column:
    copies: set[tuple[int, int]] = field(default_factory=set)  # of the cell they are merged with
    doubtful_zeros: set[tuple[int, int]] = field(default_factory=set)  # perhaps never calculated

    def add(self, number: int, values: Iterable[Raw | None]) -> None:
        kept: dict[int, Raw] = {}
        for column, value in enumerate(values):
            raw = trimmed(value) if isinstance(value, str) and value else value
            if raw is not None and raw != "":
                kept[column] = raw
        if kept:
            self.rows.append(Row(self, number, kept))

    def part(self, rows: Iterable["Row"], columns: Container[int] | None = None) -> "Sheet":
        """A sheet with only these cells, each still in its place."""
        part = replace(self, rows=[])
        for row in rows:
            if values := (row if columns is None else row.within(columns)).values:
                part.rows.append(Row(part, row.number, values))
        return part

    @property
    def label(self) -> str:
        """What the user calls it."""
        return self.name or Path(self.source).name

    @property
    def place(self) -> str:
        return f"sheet {shown(self.name)}" if self.name else ""

    def __str__(self) -> str:
        return ": ".join(filter(None, (self.source, self.place)))

    def fail(self, cause: str) -> NoReturn:
        raise InputError(f"{self}: {cause}")

    def warn(self, cause: str) -> None:
        log.warning(f"{self}: {cause}")


class Row(NamedTuple):
    sheet: Sheet
    number: int  # from 1
    values: dict[int, Raw]  # by column, from 0; blank cells are left out

    def at(self, column: int) -> "Cell":
        return Cell(self, column, self.values.get(column))

    def cells(self) -> Iterator["Cell"]:
        return (Cell(self, column, raw) for column, raw in self.values.items())

    def within(self, columns: Container[int]) -> "Row":
        kept = {column: raw for column, raw in self.values.items() if column in columns}
        return self._replace(values=kept)

    @property
    def place(self) -> str:
        return ", ".join(filter(None, (self.sheet.place, f"row {self.number}")))

    @property
    def is_remark(self) -> bool:
        return len(self.values) == 1 and bool(_REMARK.fullmatch(fold(next(self.cells()).text)))

    def fail(self, cause: str) -> NoReturn:
        Value(None, self.sheet.source, self.place).fail(cause)

    def warn(self, cause: str) -> None:
        log.warning(f"{self.sheet.source}: {self.place}: {cause}")


class Cell(NamedTuple):
    row: Row
    column: int
    raw: Raw | None

    @property
    def place(self) -> str:
        return f"{self.row.place}, column {column_letters(self.column)}"

    @property
    def text(self) -> str:
        """What the cell shows."""
        if isinstance(self.raw, float):
            return f"{self.raw:.15g}"
        return "" if self.raw is None or isinstance(self.raw, Unreadable) else str(self.raw)

    @property
    def is_nothing(self) -> bool:
        """Blank, or a dash or a word that stands for blank."""
        raw = self.raw
        return raw is None or (isinstance(raw, str) and bool(_NOTHING.fullmatch(fold(raw))))

    @property
    def is_total(self) -> bool:
        return bool(_TOTAL.fullmatch(fold(self.text)))

    @property
    def mentions_total(self) -> bool:
        return self.is_total or bool(_NAMED_TOTAL.search(fold(self.text)))

    @property
    def is_error(self) -> bool:
        return isinstance(self.raw, Unreadable) and self.raw.is_error

    @property
    def is_copy(self) -> bool:
        """Whether it only shows the value of a cell that it is merged with."""
        return (self.row.number, self.column) in self.row.sheet.copies

    @property
    def is_flag(self) -> bool:
        return fold(self.text) in _FLAGS

    @property
    def literal(self) -> str | None:
        """Text in double quotes is meant exactly, with JSON's escapes."""
        if self.text.startswith('"'):
            with suppress(ValueError):
                return self.value(json.loads(self.text)).text()
        return None

    def name(self, what: str) -> str:
        self.check()
        name = self.text if self.literal is None else self.literal
        if not name.strip():
            self.fail(f"the {what} is missing.")
        return name if self.literal else " ".join(name.split())

    def flag(self) -> bool:
        self.check()
        if not self.is_flag:
            self.fail(f"must be yes or no, not {shown(self.text)}.")
        return _FLAGS[fold(self.text)]

    def check(self) -> None:
        if isinstance(self.raw, Unreadable):
            self.fail(self.raw.cause)

    def value(self, raw: object) -> Value:
        return Value(raw, self.row.sheet.source, self.place)

    def fail(self, cause: str) -> NoReturn:
        self.value(None).fail(cause)

    def warn(self, cause: str) -> None:
        log.warning(f"{self.row.sheet.source}: {self.place}: {cause}")
