"""Numbers as people type them: with either decimal mark, thousands marks, and a unit."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from gpu_aco._files.cells import Cell, Raw, Sheet, fold
from gpu_aco._formats.tables.units import length_unit
from gpu_aco._text import shown

CURRENCY = (
    r"(?:us|r)?\$|[€£¥₹₩₽]|eur|euros?|usd|gbp|chf|dkk|sek|nok|pln|czk|inr|jpy|cny|kr\.?|zł|kč"
)
_TYPED = re.compile(
    rf"'?(?P<sign>[+-]?)(?:(?:{CURRENCY}) ?)?(?P<digits>[+-]?[\d.,][\d.,' ]*?(?:e[+-]?\d+)?)"
    rf"(?:[.,]-+)? ?(?:{CURRENCY}|°|deg|degrees|pcs\.?|stk\.?|trips|units|(?P<unit>[a-z]+\.?))?"
)
_PLAIN = re.compile(r"\d{1,15}(?:([.,])(?:\d\d?|\d{4,20}))?", re.ASCII)  # with no thousands mark
_FEET_AND_INCHES = re.compile(
    r"(?P<sign>-?)(?:(?P<feet>\d+(?:\.\d+)?) ?(?:'(?!')|ft\.?|feet|foot)[ -]*)?"
    r"(?:(?P<inches>\d+(?:\.\d+)?)?(?:(?:(?<!\d)|[ -])(?P<above>\d\d?)/(?P<below>[1-9]\d?))?"
    r" ?(?P<mark>\"|''|in\.?|inch|inches)?)?"
)
_PRIMES = str.maketrans("\u2032\u2044", "'/")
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
    if plain := _PLAIN.fullmatch(text):
        return _Typed(dict.fromkeys(plain[1] or ".,", float(text.replace(",", "."))), None)
    if len(text) >= 400:
        return _Typed({}, None)
    decimal = _decimal(fold(text))
    return decimal if decimal.readings else _feet_and_inches(text)


def _decimal(text: str) -> _Typed:
    match = _TYPED.fullmatch(text)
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


def _feet_and_inches(text: str) -> _Typed:
    """Such as 12' 6", 12'-6 1/2" or 12 ft 6 in."""
    spaced = re.sub(r"(?<=\d)(?=[¼½¾⅛⅜⅝⅞])", " ", text)
    match = _FEET_AND_INCHES.fullmatch(fold(spaced).translate(_PRIMES))
    if not match or not (match["feet"] or (match["mark"] and (match["inches"] or match["above"]))):
        return _Typed({}, None)
    inches = float(match["inches"] or 0) + int(match["above"] or 0) / int(match["below"] or 1)
    length = float(match["feet"]) + inches / 12 if match["feet"] else inches
    signed = -length if match["sign"] else length
    return _Typed(dict.fromkeys(".,", signed), "ft" if match["feet"] else "in")


def typed_length(text: str) -> tuple[float, str | None] | None:
    """A number and its unit, where there is no table to tell what the marks mean."""
    readings, unit = _typed(text.strip())
    return (readings.get(".") or readings.get(",", 0.0), unit) if readings else None


def is_money(cell: Cell) -> bool:
    return is_number(cell.raw) and bool(re.search(CURRENCY, fold(cell.text)))


def is_number(raw: object) -> bool:
    return isinstance(raw, float) or (isinstance(raw, str) and bool(_typed(raw).readings))


def typed_unit(cell: Cell) -> str | None:
    return _typed(cell.raw).unit if isinstance(cell.raw, str) else None


class Numbers:
    """Reads the number cells of one table. What 1.200 means is settled by the others."""

    def __init__(self, sheet: Sheet, raws: Iterable[Raw | None], decimal: str | None) -> None:
        texts = {raw for raw in set(raws) if isinstance(raw, str)}
        self._readings = {text: _typed(text).readings for text in texts}
        readings = self._readings.values()
        marks = {mark for found in readings if len(found) == 1 for mark in found}
        if not marks and sheet.separator == ",":  # where the comma is decimal, programs use ;
            marks = {"."}
        self._mark = decimal or (marks.pop() if len(marks) == 1 else None)
        if not self._mark and all(len(set(found.values())) < 2 for found in readings):
            self._mark = "."  # nothing hangs on it
        self._given = decimal

    def plain(self, raw: Raw | None) -> float | None:
        """A short way to `read`, for a chart's many cells. None for one that needs the long way."""
        number = self._readings[raw].get(self._mark or "") if isinstance(raw, str) else raw
        return number if isinstance(number, float) and (1e-9 < number < 1e9 or not number) else None

    def read(self, cell: Cell, what: str, *, positive: bool = False, signed: bool = False) -> float:
        cell.check()
        if cell.raw is None:
            cell.fail(f"the {what} is missing.")
        number = cell.raw if isinstance(cell.raw, float) else self._parsed(cell, what)
        return cell.value(number).number(positive=positive, signed=signed)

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
