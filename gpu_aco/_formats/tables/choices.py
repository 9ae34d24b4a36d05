"""What the user says about the tables, to settle a doubt, and the flags that say it."""

import re
import shlex
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from gpu_aco._errors import InputError
from gpu_aco._files.cells import Cell, Row, Sheet, column_letters, fold
from gpu_aco._files.values import Value
from gpu_aco._formats.tables.vocabulary import FLOWS, MACHINES, VOCABULARIES, meanings
from gpu_aco._text import shown, suggestion

IGNORE = "ignore"
READ = "read"
PLACES = ("corners", "centres")
CHARTS = ("rows-send", "columns-send", "pairs", "triangle")
RATINGS = "AEIOUX"

_ROWS = re.compile(
    r"(?:(?P<label>.*):)? ?(?P<rows>hidden|\d{1,9}(-\d{1,9})?(, ?\d{1,9}(-\d{1,9})?)*)"
)


@dataclass(frozen=True)
class Choices:
    """The keywords of `gpu_aco.load` that bear on tables."""

    encoding: str | None = None
    decimal: str | None = None
    sheets: Mapping[str, str] = field(default_factory=dict)
    columns: Mapping[str, str] = field(default_factory=dict)
    rows: Mapping[str, str] = field(default_factory=dict)
    places: str | None = None
    chart: str | None = None
    between_stops: str | None = None
    closeness: Mapping[str, float] = field(default_factory=dict)
    aspect: float | None = None

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise InputError(f"The decimal mark must be '.' or ',', not {self.decimal!r}.")
        _check_among("--places", self.places, PLACES)
        _check_among("--chart", self.chart, CHARTS)
        if self.between_stops is not None:
            Value(self.between_stops, "", "--between-stops").text()
        if self.aspect is not None:
            Value(self.aspect, "", "--aspect").number(positive=True)
        for rating, value in Value(self.closeness, "", "--closeness").entries().items():
            _check_among("--closeness: a rating", rating.upper(), tuple(RATINGS))
            value.number()
        for name, statements in (("sheet", self.sheets), ("column", self.columns)):
            for value in Value(statements, "", f"--{name}").entries().values():
                value.name()
        for key, value in Value(self.rows, "", "--rows").entries().items():
            _check_among(f"--rows: what {shown(key)} is", fold(value.text()), (READ, IGNORE))
            if not _ROWS.fullmatch(fold(key)):
                raise InputError(f"--rows: {shown(key)} must be like 4, Flows:4-6,9 or hidden.")

    def check_against(self, sheets: Sequence[Sheet]) -> None:
        """A statement that fits nothing is a slip, and must not pass for one that was heeded."""
        labels = {fold(sheet.label): sheet.label for sheet in sheets}
        for key in self._sheets:
            if key not in labels and key.rpartition("#")[0] not in labels:
                raise InputError(f"--sheet: {_unknown('sheet', key, labels.values())}")
        for label, _, _ in self._rows:
            if label is not None and label not in labels:
                raise InputError(f"--rows: {_unknown('sheet', label, labels.values())}")
        for key, meaning in self._columns.items():
            _check_column(key, meaning, sheets)

    def of_sheet(self, label: str) -> str | None:
        return self._sheets.get(fold(label))

    def of_column(self, sheet: Sheet, column: int, titles: Mapping[int, str]) -> str | None:
        """A column goes by its heading, or by its letter if no heading is spelt like that."""
        if not self._columns:
            return None
        letters = fold(column_letters(column))
        names = [fold(titles.get(column, "")), f"column {letters}"]
        if letters not in map(fold, titles.values()):
            names.append(letters)
        keys = [*(f"{fold(sheet.label)}:{name}" for name in names), *names]
        return next((self._columns[key] for key in keys if key in self._columns), None)

    def of_row(self, row: Row) -> str | None:
        """READ, IGNORE or None. The last statement that fits counts."""
        for label, spans, verdict in reversed(self._rows):
            if label in (None, fold(row.sheet.label)):
                is_hidden = not spans and row.number in row.sheet.hidden_rows
                if is_hidden or any(row.number in span for span in spans):
                    return verdict
        return None

    @cached_property
    def _sheets(self) -> dict[str, str]:
        return {fold(str(key)): name for key, name in self.sheets.items()}

    @cached_property
    def _columns(self) -> dict[str, str]:
        return {fold(str(key)): meaning for key, meaning in self.columns.items()}

    @cached_property
    def _rows(self) -> list[tuple[str | None, list[range], str]]:
        """The sheet, the rows (none for the hidden ones) and the verdict."""
        statements = []
        for key, verdict in self.rows.items():
            if match := _ROWS.fullmatch(fold(str(key))):
                ends = re.findall(r"(\d+)(?:-(\d+))?", match["rows"])
                spans = [range(int(first), int(last or first) + 1) for first, last in ends]
                statements.append((match["label"], spans, fold(verdict)))
        return statements


def _check_among(what: str, value: object, allowed: Sequence[str]) -> None:
    if value is not None and value not in allowed:
        raise InputError(f"{what} must be one of {', '.join(allowed)}, not {shown(value)}.")


def _unknown(kind: str, name: str, known: Iterable[str]) -> str:
    return f"there is no {kind} {shown(name)}.{suggestion(name, known)}"


def _check_column(key: str, meaning: str, sheets: Sequence[Sheet]) -> None:
    if fold(meaning) != IGNORE and not any(meanings(meaning, known) for known in VOCABULARIES):
        hint = suggestion(meaning, [IGNORE, *MACHINES, *FLOWS])
        raise InputError(f"--column: {shown(meaning)} is no heading that is understood.{hint}")
    seen: set[str] = set()
    for sheet in sheets:
        name = key.removeprefix(f"{fold(sheet.label)}:")
        for cell in (cell for row in sheet.rows for cell in row.cells()):
            letters = column_letters(cell.column).lower()
            if name in (fold(cell.text), letters, f"column {letters}"):
                return
            if len(seen) < 200 and isinstance(cell.raw, str):
                seen.add(cell.text)
    raise InputError(f"--column: {_unknown('column', key, seen)}")


def quoted(argument: str) -> str:
    """In double quotes where a shell allows it, since Windows knows no others."""
    return shlex.quote(argument) if re.search(r'[$`"\\!]', argument) else f'"{argument}"'


def sheet_flag(label: str, name: str) -> str:
    return f"--sheet {quoted(f'{label}={name}')}"


def column_flag(heading: Cell, meaning: str) -> str:
    twins = sum(fold(cell.text) == fold(heading.text) for cell in heading.row.cells())
    is_plain = twins == 1 and heading.text.isprintable() and heading.text
    name = heading.text if is_plain else f"column {column_letters(heading.column)}"
    return f"--column {quoted(f'{heading.row.sheet.label}:{name}={meaning}')}"


def rows_flag(sheet: Sheet, rows: str, verdict: str) -> str:
    return f"--rows {quoted(f'{sheet.label}:{rows}={verdict}')}"


def row_spans(rows: Iterable[Row]) -> str:
    """3-5,9"""
    spans: list[list[int]] = []
    for number in sorted({row.number for row in rows}):
        if spans and spans[-1][-1] == number - 1:
            spans[-1][1:] = [number]
        else:
            spans.append([number])
    return ",".join("-".join(map(str, span)) for span in spans)
