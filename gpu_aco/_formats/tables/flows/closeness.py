"""Ratings of closeness, from A for absolutely necessary to X for undesirable, as flows."""

import re
from collections.abc import Iterable, Mapping

from gpu_aco._files.cells import Cell, fold
from gpu_aco._formats.tables.choices import Choices, quoted
from gpu_aco._formats.tables.flows.reading import Context, Reading
from gpu_aco._text import shown

_AMOUNTS = {"A": 4.0, "E": 3.0, "I": 2.0, "O": 1.0, "U": 0.0}
_RATING = re.compile(r"([aeioux])x?([ /:(,-]*\d[\d ,;)]*)?")  # perhaps with the reasons' numbers

Entry = tuple[str, str, Cell]  # two machines, and what a table has for them


def rating_of(cell: Cell) -> str | None:
    match = isinstance(cell.raw, str) and _RATING.fullmatch(fold(cell.raw))
    return match[1].upper() if match else None


def scale(choices: Choices, shorter_side: float) -> dict[str, float]:
    """The amount for each rating; but for X, the distance."""
    given = {rating.upper(): float(value) for rating, value in choices.closeness.items()}
    return _AMOUNTS | {"X": float(f"{shorter_side / 4:.2g}")} | given


def scale_flag(values: Mapping[str, float]) -> str:
    return f"--closeness {quoted(','.join(f'{key}={value:g}' for key, value in values.items()))}"


def rated(entries: Iterable[Entry], shape: str, context: Context) -> Reading:
    """A pair counts once, though it be rated in both directions."""
    cells: dict[frozenset[str], Entry] = {}
    for a, b, cell in entries:
        if a != b and not cell.is_nothing:
            cell.check()
            if not rating_of(cell):
                cell.fail(f"a rating must be A, E, I, O, U or X, not {shown(cell.text)}.")
            _, _, first = cells.setdefault(frozenset((a, b)), (a, b, cell))
            if rating_of(first) != rating_of(cell):
                cell.fail(f"this pair is rated {rating_of(first)} at {first.place}.")
    values = scale(context.choices, context.shorter_side)
    reading = Reading(
        flows=[],
        shape=f"a closeness {shape}",
        rest=f", on the scale {scale_flag(values)}, where X is a distance to keep",
    )
    for a, b, cell in cells.values():
        value = values[rating_of(cell) or "U"]
        if value and rating_of(cell) == "X":
            reading.separations.append({"a": a, "b": b, "distance": value})
        elif value:
            reading.flows.append({"from": a, "to": b, "amount": value})
    return reading
