"""The two kinds of file in which researchers publish instances: QAPLIB's, and single rows."""

import re
from itertools import groupby, product
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gpu_aco import _limits
from gpu_aco._errors import InputError
from gpu_aco._files.documents import read_text
from gpu_aco._formats.embedding import grid_points
from gpu_aco._notices import log
from gpu_aco._text import shown

Matrix = NDArray[np.float64]

_MOST_EXTRAS = 2
_LABEL = re.compile(r"#? *\b(opt(imum|imal)?|best( known)?|bks)\b[ a-z]{0,20}[:=]?", re.I)


def read_instance(path: Path) -> dict[str, Any] | None:
    """A problem document; None if the file does not begin with a count of machines."""
    text = read_text(path).replace(",", " ").replace(";", " ")
    opening = re.match(r"\s*(\d{1,9})(?=\s|$)[^\n]*", text)
    if not opening:
        return None
    count = int(opening[1])
    if not 0 < count <= _limits.MACHINES:
        raise InputError(f"{path}: must have 1 to {_limits.MACHINES:,} machines, not {count:,}.")
    square = count * count
    numbers = _numbers(path, _LABEL.sub(" ", text), 2 * square + _MOST_EXTRAS + 2)[1:]
    if len(numbers) == 2 * square:
        return _assignment(path, [numbers.reshape(2, count, count)])
    if len(numbers) == count + square:
        return _single_row(path, numbers[:count], numbers[count:].reshape(count, count))
    in_first_line = len(opening[0].split()) - 1
    if cuts := _without_extras(numbers, 2 * square, in_first_line):
        return _assignment(path, [cut.reshape(2, count, count) for cut in cuts])
    for cut in _without_extras(numbers, count + square, in_first_line):
        if cut[:count].all() and not cut[count :: count + 1].any():
            return _single_row(path, cut[:count], cut[count:].reshape(count, count))
    or_more = " or more" if len(numbers) > 2 * square + _MOST_EXTRAS else ""
    raise InputError(
        f"{path}: after the count of {count:,}, a QAPLIB file has {2 * square:,} numbers and a "
        f"single row has {count + square:,}, but this has {len(numbers):,}{or_more}."
    )


def _numbers(path: Path, text: str, most: int) -> Matrix:
    if stray := re.search(r"(?<!\S)(?!\d+\.?\d*(?:[eE][+-]?\d{1,2})?(?!\S))\S+", text):
        line = text.count("\n", 0, stray.start()) + 1
        raise InputError(f"{path}: line {line}: {shown(stray[0])} is not a number of 0 or more.")
    numbers = np.array(text.split(None, most)[:most], np.float64)
    if numbers.max() > _limits.NUMBER:
        raise InputError(f"{path}: number {numbers.argmax() + 1:,} is over {_limits.NUMBER:g}.")
    return numbers


def _without_extras(numbers: Matrix, count: int, in_first_line: int) -> list[Matrix]:
    """Ways to leave out an optimum or a bound, after the size or at the end; likeliest first."""
    extras = len(numbers) - count
    leading = range(extras + 1) if 0 < extras <= _MOST_EXTRAS else range(0)
    order = sorted(leading, key=lambda skipped: skipped != in_first_line)
    return [numbers[skipped : skipped + count] for skipped in order]


def _assignment(path: Path, readings: list[Matrix]) -> dict[str, Any]:
    """Either matrix may be the distances. The cost sums flow × distance over ordered pairs."""
    for (first, second), which in product(readings, ("first", "second")):
        distances, flows = (first, second) if which == "first" else (second, first)
        if found := grid_points(distances):
            points, cell = found
            columns, rows = (max(axis) + 1 for axis in zip(*points, strict=True))
            log.info(f"{path}: read as QAPLIB, with the {which} matrix a {columns} × {rows} grid")
            floor = {"width": columns * cell, "height": rows * cell, "cell": cell}
            holes = _holes(set(points), columns, rows, cell)
            sizes = [{"width": cell, "height": cell}] * len(points)
            return _document({**floor, "blocked": holes}, sizes, flows)
    raise InputError(
        f"{path}: neither matrix of this QAPLIB file was found to be the Manhattan distances "
        "between points of a grid, so it cannot be laid out on a floor."
    )


def _holes(points: set[tuple[int, int]], columns: int, rows: int, cell: int) -> list[Any]:
    holes = []
    for y in range(rows):
        x = 0
        for taken, run in groupby((column, y) in points for column in range(columns)):
            length = len(list(run))
            if not taken:
                holes.append({"x": x * cell, "y": y * cell, "width": length * cell, "height": cell})
            x += length
    return holes


def _single_row(path: Path, lengths: Matrix, weights: Matrix) -> dict[str, Any]:
    """The published cost counts each pair once, whether the file lists it once or twice."""
    if not lengths.all():
        raise InputError(f"{path}: machine {int(lengths.argmin()) + 1} has a length of 0.")
    upper, lower = np.triu(weights, 1), np.tril(weights, -1).T
    if upper.any() and lower.any() and (upper != lower).any():
        i, j = np.argwhere(upper != lower)[0] + 1
        raise InputError(
            f"{path}: the weights of a single row must be symmetric or a triangle, but row {i}, "
            f"column {j} differs from row {j}, column {i}."
        )
    log.info(f"{path}: read as a single row, with each pair counted once")
    floor = {"width": float(lengths.sum()), "height": 1, "cell": None if (lengths % 1).any() else 1}
    sizes = [{"width": length, "height": 1, "rotatable": False} for length in lengths.tolist()]
    return _document(floor, sizes, np.maximum(upper, lower))


def _document(floor: dict[str, Any], sizes: list[Any], flows: Matrix) -> dict[str, Any]:
    machines = [{"name": f"M{number}", **size} for number, size in enumerate(sizes, start=1)]
    return {"floor": floor, "machines": machines, "flows": flows}
