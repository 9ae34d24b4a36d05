"""Units of length."""

import re
from collections.abc import Collection
from fractions import Fraction

from gpu_aco._files.cells import Cell, column_letters, fold

UNIT_CODES = {"in": 1, "ft": 2, "mm": 4, "cm": 5, "m": 6, "yd": 10}  # a DXF file's $INSUNITS

_METRES = {"mm": "0.001", "cm": "0.01", "m": "1", "in": "0.0254", "ft": "0.3048", "yd": "0.9144"}
_SPELLINGS = {
    **{unit: unit for unit in _METRES},
    **{
        f"{prefix}{word}": f"{prefix[:1]}m"
        for prefix in ("", "centi", "milli")
        for word in ("metre", "metres", "meter", "meters")
    },
    **{"inch": "in", "inches": "in", "foot": "ft", "feet": "ft", "yard": "yd", "yards": "yd"},
}
_SQUARES = {"qm": "m", "sf": "ft"}
_SQUARE = re.compile(
    r"(?<![a-z])(?:in )?(?:(?:square|sq)[. _]*(?P<after>[a-z]+)\.?|(?P<before>[a-z]+)\^?2(?!\d))"
    r"|(?<![a-z])(?:qm|sf)(?![a-z])"
)


def length_unit(text: str | None) -> str | None:
    """The short name of a unit, if the text is one."""
    return _SPELLINGS.get(fold(text or "").removeprefix("in ").rstrip("."))


def without_area_unit(folded: str) -> tuple[str, str | None]:
    """The rest of a text, and the unit of length whose square it names, if any."""
    for match in _SQUARE.finditer(folded):
        word = match["after"] or match["before"] or _SQUARES[match[0]]
        if unit := length_unit(word):
            return f"{folded[: match.start()]} {folded[match.end() :]}".strip(), unit
    return folded, None


def converted(length: float, unit: str | None, into: str | None) -> float:
    """Through decimal fractions, so that 1100 mm is 1.1 m to the last digit."""
    if unit is None or into is None or unit == into:
        return length
    return float(Fraction(repr(length)) * Fraction(_METRES[unit]) / Fraction(_METRES[into]))


class Units:
    """The problem's unit of length, and the one that a table's unmarked lengths are in."""

    def __init__(self, unit: str | None, unmarked: Collection[str] = ()) -> None:
        self.unit = unit
        self.unmarked = unmarked

    def convert(self, length: float, unit: str | None, cell: Cell) -> float:
        if unit is None and len(self.unmarked) > 1:
            others = " and ".join(self.unmarked)
            letters = column_letters(cell.column)
            cell.fail(
                f"this has no unit, and the table uses {others}. Put one in its heading, or give "
                f'the heading anew with --column "column {letters}=HEADING (UNIT)".'
            )
        if unit and self.unit is None:  # the first unit met, where none was stated before
            self.unit = unit
        return converted(length, unit or next(iter(self.unmarked), None), self.unit)
