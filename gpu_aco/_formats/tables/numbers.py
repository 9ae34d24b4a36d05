"""Numbers as people type them: with either decimal mark, thousands marks, and a unit."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from gpu_aco._files.cells import Cell, Sheet, fold
from gpu_aco._formats.tables.units import length_unit
from gpu_aco._text import shown

CURRENCY = (
    r"(?:us|r)?\$|[€£¥₹₩₽]|eur|euros?|usd|gbp|chf|dkk|sek|nok|pln|czk|inr|jpy|cny|kr\.?|zł|kč"
)
_TYPED = re.compile(
    rf"'?(?P<sign>[+-]?)(?:(?:{CURRENCY}) ?)?(?P<digits>[+-]?[\d.,][\d.,' ]*?(?:e[+-]?\d+)?)"
    rf"(?:[.,]-+)? ?(?:{CURRENCY}|°|deg|degrees|pcs\.?|stk\.?|trips|units|(?P<unit>[a-z]+\.?))?"
)
_MARKS = {
    mark: re.compile(
        rf"[+-]?(?=[.,]?\d)(\d*|[1-9]\d{{0,2}}(?P<group>[{other}' ])(\d\d(?P=group))*\d{{3}}"
        rf"((?P=group)\d{{3}})*)([{mark}]\d*)?(e[+-]?\d+)?"
    )
    for mark, other in (".,", ",.")
}


class _Typed(NamedTuple):
    readings: dict[str, float]  # by decimal mark
    unit: str | None


@lru_cache(maxsize=4096)
def _typed(text: str) -> _Typed:
    match = _TYPED.fullmatch(fold(text)) if len(text) < 400 else None
    unit = match and match["unit"]
    if not match or (unit and not length_unit(unit)):
        return _Typed({}, None)
    digits = match["sign"] + match["digits"]
    readings = {
        mark: float(re.sub(rf"[^\de+{mark}-]", "", digits).replace(",", "."))
        for mark, pattern in _MARKS.items()
        if pattern.fullmatch(digits)
    }
    return _Typed(readings, length_unit(unit))


def is_number(raw: object) -> bool:
    return isinstance(raw, float) or (isinstance(raw, str) and bool(_typed(raw).readings))


def typed_unit(cell: Cell) -> str | None:
    return _typed(cell.raw).unit if isinstance(cell.raw, str) else None


class Numbers:
    """Reads the number cells of one table. What 1.200 means is settled by the others."""

    def __init__(self, sheet: Sheet, cells: Iterable[Cell]) -> None:
        readings = (_typed(cell.raw).readings for cell in cells if isinstance(cell.raw, str))
        marks = {mark for found in readings if len(found) == 1 for mark in found}
        if not marks and sheet.separator == ",":  # where the comma is decimal, programs use ;
            marks = {"."}
        self._mark = sheet.decimal or (marks.pop() if len(marks) == 1 else None)
        self._given = sheet.decimal

    def read(self, cell: Cell, what: str, *, positive: bool = False, signed: bool = False) -> float:
        cell.check()
        if cell.raw is None:
            cell.fail(f"the {what} is missing.")
        number = cell.raw if isinstance(cell.raw, float) else self._parsed(cell, what)
        if not 1e-9 < number < 1e9:  # most need no check, and a chart has very many
            cell.value(number).number(positive=positive, signed=signed)
        return number

    def _parsed(self, cell: Cell, what: str) -> float:
        readings = _typed(cell.text).readings
        if not readings or (self._given and self._given not in readings):
            mark = f" with the decimal mark {self._given!r}" if readings else ""
            cell.fail(f"the {what} must be a number{mark}, not {shown(cell.text)}.")
        if self._mark and self._mark in readings:
            return readings[self._mark]
        first, *others = sorted(set(readings.values()))
        if others:
            cell.fail(
                f"{shown(cell.text)} could be {first:g} or {others[0]:g}. Write it without a "
                "thousands mark, or give the decimal mark with --decimal."
            )
        return first
