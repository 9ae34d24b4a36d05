"""Machines that line one edge of an aisle form a row. These find them, and places among them."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from cpu_fallback.numpy_backend.terms.hauling import Hauling
from cpu_fallback.numpy_backend.terms.objective import Objective
from cpu_fallback.numpy_backend.working.attempt import Attempt
from cpu_fallback.numpy_backend.working.boxes import (
    Box,
    Span,
    X,
    box_of,
    overlapping,
    span_along,
    with_span,
)
from cpu_fallback.numpy_backend.working.layout import WorkingLayout
from cpu_fallback.numpy_backend.working.rules import place_at
from cpu_fallback.numpy_backend.working.shop import Place
from gpu_aco._tuning import TUNING


class Strip(NamedTuple):
    """A piece of a row, from a start onward. kernels/moves/rows.cuh explains the fields."""

    side: int
    edge: int
    start: int
    direction: int

    @classmethod
    def at(cls, front: Any, start: int, direction: int) -> "Strip":
        side = int(front["side"])
        return cls(side, int(front["mouths"][side]) - (side >= 2), start, direction)

    @classmethod
    def beginning_with(cls, front: Any, box: Box, direction: int) -> "Strip":
        span = span_along(1 - int(front["side"]) % 2, box)
        return cls.at(front, span.low if direction > 0 else span.high, direction)

    @property
    def axis(self) -> int:
        return 1 - self.side % 2

    def further(self, cells: int) -> "Strip":
        return self._replace(start=self.start + self.direction * cells)

    def offsets_of(self, box: Box) -> Span:
        """From the start to the nearer and the farther end of a box."""
        return Span(
            *sorted(self.direction * (end - self.start) for end in span_along(self.axis, box))
        )

    def floor(self, resolution: int, offsets: Span, depth: int) -> Box:
        """Between two offsets, from the edge back to some depth."""
        line = self.edge // resolution
        back = (line - depth, line) if self.side >= 2 else (line, line + depth + 1)
        along = sorted(self.start + self.direction * offset for offset in offsets)
        return with_span(with_span((0, 0, 0, 0), 1 - self.axis, *back), self.axis, *along)


def length_along(axis: int, box: Box) -> int:
    return box[axis + 2] - box[axis]


class Rows:
    def __init__(self, layout: WorkingLayout, attempt: Attempt, objective: Objective) -> None:
        self.layout = layout
        self.attempt = attempt
        self.objective = objective
        self.hauling = next(term for term in objective.terms if isinstance(term, Hauling))
        self.aisles = self.hauling.aisles

    def standing_in(self, strip: Strip, offsets: Span) -> Iterator[tuple[int, Span]]:
        """Each of a row's machines that reaches between two offsets, with its own."""
        layout = self.layout
        floor = strip.floor(self.aisles.resolution, offsets, (self.attempt.moves.side + 1) // 2)
        for machine in layout.touching(floor):
            if (
                machine in layout.row_axes
                and self.aisles.fronts["side"][self.hauling.front_of(layout, machine)] == strip.side
            ):
                yield machine, strip.offsets_of(layout.extent(machine))

    def remember_run(self, strip: Strip, length: int) -> list[int]:
        """Logs those that have their middles within a length of the start, or begin right there."""
        layout = self.layout
        run = []
        for machine, (near, far) in self.standing_in(strip, Span(0, length)):
            is_in = near == 0 or 0 <= near + far < 2 * length
            if is_in and layout.may_move(machine) and machine not in layout.log:
                layout.remember(machine)
                run.append(machine)
        return run

    def lined_up(self, machine: int, strip: Strip, offset: int, length: int) -> Place | None:
        """A machine's place in a strip, at an offset or as near as the floor allows."""
        shop, axis = self.layout.shop, strip.axis
        orientation = self._facing(machine, strip.side, length)
        if orientation is None:
            return None
        back = strip.edge - int(self._mouth(machine, orientation)["workplace"][strip.side])
        resolution = self.aisles.resolution
        back = back // resolution if strip.side >= 2 else -(-back // resolution)
        extent = span_along(axis, shop.orientations[orientation].extent)
        along = strip.further(offset).start - (extent.low if strip.direction > 0 else extent.high)
        corners = shop.tensors.corners[orientation - shop.tensors.count]
        bounds = span_along(axis, corners.bounds)
        along = min(max(along, bounds.low), bounds.high - 1)

        def corner() -> tuple[int, int]:
            return (along, back) if axis == X else (back, along)

        if in_the_way := overlapping(corners.bars.T, box_of(*corner())):
            bar = corners.bars[in_the_way[-1]].tolist()
            beside, deep = span_along(axis, bar), span_along(1 - axis, bar)
            if self.attempt.random.below(TUNING.kernels.leaving_row_one_in) == 0:
                back = deep.low - 1 if strip.side >= 2 else deep.high
            else:
                along = beside.low - 1 if along - beside.low < beside.high - along else beside.high
        return place_at(self.layout, machine, orientation, *corner())

    def _facing(self, machine: int, side: int, length: int) -> int | None:
        """An orientation that faces a side, if it can with a certain length along the row."""
        shop = self.layout.shop
        orientations = list(shop.tensors.orientations_of(machine))
        first = self.attempt.random.below(len(orientations))
        in_turn = orientations[first:] + orientations[:first]
        facing = [each for each in in_turn if self._mouth(machine, each)["sides"] >> side & 1]
        as_long = [
            each
            for each in facing
            if length_along(1 - side % 2, shop.orientations[each].extent) == length
        ]
        return next(iter(as_long or facing), None)

    def _mouth(self, machine: int, orientation: int) -> Any:
        aisles = self.aisles
        return aisles.mouths[orientation, aisles.ends["port"][aisles.first_ends[machine]]]
