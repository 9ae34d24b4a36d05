"""Machines that move shove those in their way aside, and these the next.

None moves twice: the longest shove goes first, and what it passes on is no longer.
"""

from typing import NamedTuple

from cpu_fallback.numpy_backend.working.boxes import (
    FAR,
    X,
    Y,
    around_both,
    grown,
    span_along,
    with_span,
)
from cpu_fallback.numpy_backend.working.layout import WorkingLayout
from cpu_fallback.numpy_backend.working.rules import clashing, place_at
from cpu_fallback.numpy_backend.working.shop import Place
from gpu_aco._backends.interface import Moves


def further_on(layout: WorkingLayout, machine: int, axis: int, cells: int) -> Place | None:
    """A machine that leaves home keeps today's turn, which is its first orientation."""
    if not layout.may_move(machine):
        return None
    place = layout.places[machine]
    orientation = (
        layout.shop.machines[machine].first_orientation
        if layout.shop.is_home(place)
        else place.orientation
    )
    dx, dy = (cells, 0) if axis == X else (0, cells)
    return place_at(layout, machine, orientation, place.x + dx, place.y + dy)


class Shove(NamedTuple):
    machine: int
    axis: int
    direction: int
    cells: int


class Shoving:
    def __init__(self, layout: WorkingLayout, moves: Moves) -> None:
        self.layout = layout
        self.spare = moves.most_shoved  # how many more may be shoved; below 0, the move has failed
        self.way = moves.way  # a gap this wide is not narrowed, so that a path stays open
        self._waiting: list[Shove] = []

    def add(self, shove: Shove) -> None:
        """A machine keeps the side to which it is first shoved."""
        for index, known in enumerate(self._waiting):
            if known.machine == shove.machine:
                is_alike = (known.axis, known.direction) == (shove.axis, shove.direction)
                if is_alike and shove.cells > known.cells:
                    self._waiting[index] = shove
                return
        self.spare -= 1
        self._waiting.append(shove)

    def finish(self) -> bool:
        """Make room for the machines in the log. Whether all came to rest in legal places."""
        layout = self.layout
        for machine in layout.log:
            for other in clashing(layout, machine, layout.places[machine]):
                if other in layout.log:
                    return False
                self.add(self._way_out(other, machine))
        while self._waiting and self.spare >= 0:
            if not self._carry_out(self._take_longest()):
                return False
        return self.spare >= 0

    def _take_longest(self) -> Shove:
        waiting = self._waiting
        longest = max(range(len(waiting)), key=lambda index: waiting[index].cells)
        waiting[longest], waiting[-1] = waiting[-1], waiting[longest]
        return waiting.pop()

    def _way_out(self, machine: int, other: int) -> Shove:
        """The shortest from under another machine, within its row and the layout's area."""
        layout = self.layout
        axes = [layout.row_axes[machine]] if machine in layout.row_axes else [X, Y]
        shoves = []
        for direction in (-1, 1):
            for axis in axes:
                down, up = _clearing(layout, machine, other, axis)
                ours, area = span_along(axis, layout.extent(machine)), span_along(axis, layout.area)
                cells = up if direction > 0 else down
                room = area.high - ours.high if direction > 0 else ours.low - area.low
                if cells <= room:
                    shoves.append(Shove(machine, axis, direction, cells))
        return min(shoves, key=lambda shove: shove.cells, default=Shove(machine, X, -1, FAR))

    def _carry_out(self, shove: Shove) -> bool:
        layout = self.layout
        machine, axis, direction, cells = shove
        place = further_on(layout, machine, axis, direction * cells)
        if place is None:
            return False
        swept = around_both(layout.extent(machine), layout.shop.extent(place))
        layout.move(machine, place)
        low, high = span_along(axis, swept)
        span = (low, high + self.way) if direction > 0 else (low - self.way, high)
        reached = grown(with_span(swept, axis, *span), layout.shop.machines[machine].widest_gap)
        for other in layout.touching(reached):
            down, up = _clearing(layout, other, machine, axis)
            if other in layout.log:
                if other != machine and down > 0 and up > 0:
                    return False
                continue
            ahead, back = (up, down) if direction > 0 else (down, up)
            needed = ahead + self.way if cells - ahead >= self.way else ahead
            if needed > 0 and back > -cells:
                self.add(Shove(other, axis, direction, needed))
        return True


def _clearing(layout: WorkingLayout, machine: int, other: int, axis: int) -> tuple[int, int]:
    """How far a machine must go down or up an axis to be clear of another.

    It is clear already if either is not above 0.
    """
    shop = layout.shop
    places = layout.places[machine], layout.places[other]
    down = up = -FAR
    for one, two in shop.pairs_to_keep_apart(*places, shop.gap(machine, other)):
        ours, theirs = span_along(1 - axis, one), span_along(1 - axis, two)
        if ours.low < theirs.high and theirs.low < ours.high:
            ours, theirs = span_along(axis, one), span_along(axis, two)
            down = max(down, ours.high - theirs.low)
            up = max(up, theirs.high - ours.low)
    return down, up
