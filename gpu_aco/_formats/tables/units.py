"""Units of length."""

from fractions import Fraction

from gpu_aco._files.cells import fold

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


def length_unit(text: str | None) -> str | None:
    """The short name of a unit, if the text is one."""
    return _SPELLINGS.get(fold(text or "").removeprefix("in ").rstrip("."))


def converted(length: float, unit: str | None, into: str | None) -> float:
    """Through decimal fractions, so that 1100 mm is 1.1 m to the last digit."""
    if unit is None or into is None or unit == into:
        return length
    return float(Fraction(repr(length)) * Fraction(_METRES[unit]) / Fraction(_METRES[into]))
