"""Covering any area with rectangles, on the safe side."""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import shapely

from gpu_aco._formats.drawings.outlines import Geometry, parts
from gpu_aco._formats.drawings.strokes import Points
from gpu_aco._model.parts import Box

_MOST_STEPS = 200  # paths are slow among many more
_ROUND_COLUMN = 10  # in steps. Anything smaller that is not square gets one rectangle


def cover(area: Geometry, step: float, digits: int) -> list[Box]:
    """Slanted and curved edges become stairs, with steps of about `step` or, if many, larger."""
    precision = 10.0**-digits
    pieces = parts(shapely.set_precision(area, precision).simplify(precision / 2))
    pieces = [piece.envelope if _is_round_column(piece, step) else piece for piece in pieces]
    rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(pieces)] if pieces else []
    rises = sum(abs(np.diff(ring, axis=0)).min(axis=1).sum() for ring in rings)
    step = max(step, rises / _MOST_STEPS)
    steps = [shapely.box(*box) for ring in rings for box in _stairs(ring, step, digits)]
    square = shapely.union_all([*pieces, *steps], grid_size=precision)
    return [Box(*(round(side, digits) + 0.0 for side in box)) for box in _slabs(square)]


def _is_round_column(piece: Geometry, step: float) -> bool:
    box = Box(*piece.bounds)
    is_small = max(box.width, box.height) <= _ROUND_COLUMN * step
    is_square = not abs(np.diff(shapely.get_coordinates(piece.exterior), axis=0)).min(axis=1).any()
    return is_small and not is_square


def _stairs(ring: Points, step: float, digits: int) -> Iterator[Box]:
    """Boxes around the slanted edges, each over as many in a row as keep it shallow."""
    run: list[Points] = []
    for start, end in pairwise(ring):
        rise = abs(end - start).min()
        count = math.ceil(rise / step)
        for before, after in pairwise(np.linspace(start, end, count + 1)):
            if run and np.ptp([*run, after], axis=0).min() > step * 1.001:
                yield _around(run, digits)
                run = []
            run += [before, after]
        if run and not rise:
            yield _around(run, digits)
            run = []
    if run:
        yield _around(run, digits)


def _around(points: list[Points], digits: int) -> Box:
    scaled = np.array(points) * 10**digits
    low, high = np.floor(scaled.min(axis=0) + 1e-6), np.ceil(scaled.max(axis=0) - 1e-6)
    return Box(*(np.append(low, high) / 10**digits).tolist())


def _slabs(square: Geometry) -> Iterator[Box]:
    """From west to east. A box goes on for as long as its lower and upper edges do."""
    for piece in parts(square):
        rings = map(shapely.get_coordinates, shapely.get_rings(piece))
        x0, y0, x1, y1 = np.vstack([np.hstack([ring[:-1], ring[1:]]) for ring in rings]).T
        wests, easts = np.minimum(x0, x1), np.maximum(x0, x1)
        began: dict[tuple[float, float], float] = {}
        for x in np.unique(x0).tolist():
            (across,) = np.nonzero((wests <= x) & (x < easts))
            across = across[np.argsort((y0 + y1)[across])]
            lows, highs = np.minimum(y0, y1)[across[::2]], np.maximum(y0, y1)[across[1::2]]
            spans = set(zip(lows.tolist(), highs.tolist(), strict=True))
            for low, high in sorted(began.keys() - spans):
                yield Box(began.pop((low, high)), low, x, high)
            began |= dict.fromkeys(spans - began.keys(), x)
