"""The best cost through a search, for the convergence chart."""

from collections.abc import Iterable

_MOST_POINTS = 200


class History:
    def __init__(self, points: Iterable[tuple[int, float]] = ()) -> None:
        self._points = [(int(iteration), float(cost)) for iteration, cost in points]

    def note(self, iteration: int, cost: float | None) -> None:
        if cost is not None and (not self._points or cost < self._points[-1][1]):
            if len(self._points) >= _MOST_POINTS:
                del self._points[1::2]
            self._points.append((iteration, cost))

    def points(self) -> tuple[tuple[int, float], ...]:
        return tuple(self._points)
