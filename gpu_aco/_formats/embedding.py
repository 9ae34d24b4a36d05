"""Finding points on a grid whose Manhattan distances are a given matrix."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

_WIDEST = 1000  # cells between two points
_TRIES = 30_000

Ints = NDArray[np.int64]


def grid_points(distances: NDArray[np.float64]) -> tuple[list[tuple[int, int]], int] | None:
    """The points, in cells, and the length of a cell. The grid may have holes."""
    count = len(distances)
    if distances.max() > 1e9 or (distances % 1).any() or (distances != distances.T).any():
        return None
    whole = distances.astype(np.int64)
    if not np.array_equal(whole == 0, np.eye(count, dtype=np.bool_)):
        return None
    divisor = max(1, int(np.gcd.reduce(whole, axis=None)))
    # Points of one colour on a chessboard are all an even distance apart.
    cells = [divisor] if divisor % 2 else [divisor, divisor // 2]
    for cell in cells:
        steps = whole // cell
        # Every round trip on a grid is even.
        if steps.max() <= _WIDEST and not ((steps + steps[0] + steps[:, :1]) % 2).any():
            points = _search(steps)
            if points is not None:
                points -= points.min(axis=0)
                wide = points if points[:, 0].max() >= points[:, 1].max() else points[:, ::-1]
                return [(x, y) for x, y in wide.tolist()], cell
    return None


def _search(steps: Ints) -> Ints | None:
    """Backtracking, outward from the middle, where a few points leave the rest no choice."""
    order = np.argsort(steps[steps.sum(axis=1).argmin()], kind="stable")
    steps = steps[np.ix_(order, order)]
    points = np.zeros((len(steps), 2), np.int64)
    choices = [iter(points[:1].copy())]
    for _ in range(_TRIES):
        point = next(choices[-1], None)
        if point is None:
            choices.pop()
            if not choices:
                return None
            continue
        placed = len(choices)
        points[placed - 1] = point
        if placed == len(steps):
            return points
        choices.append(_candidates(points[:placed].copy(), steps[placed, :placed]))
    return None


def _candidates(points: Ints, distances: Ints) -> Iterator[Ints]:
    nearest = int(distances.argmin())
    radius = int(distances[nearest])
    along = np.arange(radius)
    side = np.stack([radius - along, along], axis=1)
    turned = side[:, ::-1] * (-1, 1)
    ring = np.concatenate([side, turned, -side, -turned]) + points[nearest]
    yield from (ring[(np.abs(ring[:, None] - points).sum(axis=2) == distances).all(axis=1)])
