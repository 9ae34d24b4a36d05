"""A drawing's unit, which half of all drawings lack or get wrong."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from gpu_aco._formats.drawings.strokes import Stroke
from gpu_aco._formats.tables.units import UNIT_CODES, converted

_PLAUSIBLE = (4.0, 500.0)  # metres, for a hall's longer side
_LIKELIEST = ("mm", "m", "cm", "in", "ft")


def stated_unit(document: Any) -> str | None:
    """R12 has no unit, whatever ezdxf fills in."""
    code = document.header.get("$INSUNITS", 0) if document.loaded_dxfversion > "AC1009" else 0
    return next((unit for unit, unit_code in UNIT_CODES.items() if unit_code == code), None)


def metres_in(unit: str) -> float:
    return converted(1.0, unit, "m")


def is_plausible(longer_side: float, unit: str = "m") -> bool:
    return _PLAUSIBLE[0] <= longer_side * metres_in(unit) <= _PLAUSIBLE[1]


def likeliest_unit(size: Sequence[float], stated: str | None) -> str:
    units = [*filter(None, [stated]), *_LIKELIEST]
    return next((unit for unit in units if is_plausible(max(size), unit)), units[0])


def size_of(strokes: Sequence[Stroke]) -> tuple[float, float]:
    width, height = np.ptp(np.vstack([stroke.points for stroke in strokes]), axis=0).tolist()
    return width, height


def in_metres(size: Sequence[float], unit: str) -> str:
    width, height = (f"{side * metres_in(unit):,.2f}" for side in size)
    return f"{width} × {height} m" if min(size) * metres_in(unit) >= 0.1 else _tiny(size, unit)


def plausible_sizes(size: Sequence[float]) -> str:
    units = [unit for unit in _LIKELIEST if is_plausible(max(size), unit)] or _LIKELIEST
    return "; ".join(f"with --unit {unit}, {in_metres(size, unit)}" for unit in units)


def _tiny(size: Sequence[float], unit: str) -> str:
    return " × ".join(f"{side * metres_in(unit):.2g}" for side in size) + " m"
