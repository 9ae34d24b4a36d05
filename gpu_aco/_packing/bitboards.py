"""The rules on bitboards, for packing. Bit y × width + x of an integer is one cell."""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gpu_aco._model.shapes import KEEPS_OFF, Envelope
from gpu_aco._tensors.tensors import Records, Tensors, unpack_bits

CellBox = tuple[int, int, int, int]


class Footing(NamedTuple):
    """An orientation's size and shape, as quick to look at as they can be."""

    width: int
    height: int
    pieces: tuple[tuple[CellBox, ...], ...]  # [piece, envelope]


class Spot(NamedTuple):
    machine: int
    orientation: int
    cell: int

    @property
    def is_home(self) -> bool:
        return self.orientation == self.machine


class PartialLayout(NamedTuple):
    off_limits: tuple[int, ...] = (0,) * len(Envelope)  # [envelope]: the cells that it keeps off
    spots: tuple[Spot, ...] = ()


class Bitboards:
    """A home is an orientation with one allowed cell."""

    def __init__(self, tensors: Tensors) -> None:
        self.tensors = tensors
        self.pitch = tensors.width
        self.footings = _footings(tensors)
        self.orientations_of = [
            _orientations_of(tensors, machine) for machine in range(tensors.movable)
        ]
        self.has_gaps: list[bool] = (tensors.machines["widest_gap"] > 0).tolist()
        self.allowed = cache(self._allowed)
        self._block = cache(self._make_block)
        self._body = cache(lambda orientation: self.body(Spot(0, orientation, 0)))

    def area(self, machine: int) -> int:
        """The least that it covers."""
        return min(self._body(each).bit_count() for each in self.orientations_of[machine])

    def home(self, machine: int) -> Spot:
        record = self.tensors.machines[machine]
        return Spot(machine, machine, int(record["home_y"]) * self.pitch + int(record["home_x"]))

    def free(self, partial: PartialLayout, machine: int, orientation: int) -> int:
        """The cells that the orientation's corner may take."""
        barred = 0
        too_near = self._too_near(partial, machine)
        for piece in self.footings[orientation].pieces:
            barred |= self._corners_that_meet(piece[Envelope.BODY], too_near)
            for envelope in range(self.tensors.envelopes):
                barred |= self._corners_that_meet(piece[envelope], partial.off_limits[envelope])
        return self.allowed(orientation) & ~barred

    def fits(self, partial: PartialLayout, spot: Spot) -> bool:
        return (
            has_bit(self.allowed(spot.orientation), spot.cell)
            and not any(
                self._cells(spot, envelope) & partial.off_limits[envelope]
                for envelope in range(self.tensors.envelopes)
            )
            and not self.body(spot) & self._too_near(partial, spot.machine)
        )

    def put(self, partial: PartialLayout, spot: Spot) -> PartialLayout:
        off_limits = tuple(
            partial.off_limits[envelope] | self._cells(spot, KEEPS_OFF[envelope])
            for envelope in range(self.tensors.envelopes)
        )
        return PartialLayout(off_limits, (*partial.spots, spot))

    def body(self, spot: Spot) -> int:
        return self._cells(spot, Envelope.BODY)

    def coverable(self) -> int:
        """The cells that some machine could cover."""
        cells = 0
        for orientations in self.orientations_of:
            for orientation in orientations:
                width, height, _ = self.footings[orientation]
                cells |= self._dilate(self.allowed(orientation), width, height, backward=True)
        return cells

    def numbers(self, cells: int) -> NDArray[np.intp]:
        """The number of each of some cells."""
        content = cells.to_bytes(cells.bit_length() // 8 + 1, "little")
        return np.flatnonzero(np.unpackbits(np.frombuffer(content, np.uint8), bitorder="little"))

    def layout(self, partial: PartialLayout) -> Records:
        layout = self.tensors.empty_layout()
        for machine, orientation, cell in partial.spots:
            layout[machine] = (orientation, cell % self.pitch, cell // self.pitch, -1)
        return layout

    def _allowed(self, orientation: int) -> int:
        tensors = self.tensors
        if orientation < tensors.count:
            return 1 << self.home(orientation).cell
        cells = unpack_bits(tensors.allowed[orientation - tensors.count], tensors.width)
        return int.from_bytes(np.packbits(cells, bitorder="little").tobytes(), "little")

    def _make_block(self, width: int, height: int) -> int:
        return self._dilate(1, width, height, backward=True)

    def _cells(self, spot: Spot, envelope: int) -> int:
        cells = 0
        for piece in self.footings[spot.orientation].pieces:
            x0, y0, x1, y1 = piece[envelope]
            cells |= self._block(x1 - x0, y1 - y0) << (spot.cell + y0 * self.pitch + x0)
        return cells

    def _corners_that_meet(self, box: CellBox, cells: int) -> int:
        x0, y0, x1, y1 = box
        met, offset = self._dilate(cells, x1 - x0, y1 - y0), y0 * self.pitch + x0
        return met >> offset if offset >= 0 else met << -offset

    def _too_near(self, partial: PartialLayout, machine: int) -> int:
        """The cells that its body must keep off, for its gaps."""
        tensors = self.tensors
        cells = 0
        for other, orientation, cell in partial.spots if self.has_gaps[machine] else ():
            if gap := int(tensors.gaps[machine, other]):
                y, x = divmod(cell, self.pitch)
                for (x0, y0, x1, y1), *_ in self.footings[orientation].pieces:
                    west, south = max(x + x0 - gap, 0), max(y + y0 - gap, 0)
                    east, north = min(x + x1 + gap, self.pitch), min(y + y1 + gap, tensors.height)
                    cells |= self._block(east - west, north - south) << (south * self.pitch + west)
        return cells

    def _dilate(self, cells: int, width: int, height: int, *, backward: bool = False) -> int:
        """The corners from which a box covers one of `cells`; or the boxes at those corners."""
        for length, stride in ((width, 1), (height, self.pitch)):
            reach = 1
            while reach < length:
                shift = min(reach, length - reach) * stride
                cells |= cells << shift if backward else cells >> shift
                reach *= 2
        return cells


def _footings(tensors: Tensors) -> list[Footing]:
    sizes = tensors.orientations[["width", "height", "pieces"]].tolist()
    return [
        Footing(width, height, tuple(tuple(map(tuple, piece)) for piece in shape[:pieces]))
        for (width, height, pieces), shape in zip(sizes, tensors.shapes.tolist(), strict=True)
    ]


def _orientations_of(tensors: Tensors, machine: int) -> list[int]:
    record = tensors.machines[machine]
    first = int(record["first_orientation"])
    on_grid = list(range(first, first + int(record["turns"])))
    return [*on_grid, machine] if record["can_stay"] else on_grid


def has_bit(cells: int, cell: int) -> bool:
    return bool((cells >> cell) & 1)


def lowest_bit(cells: int) -> int:
    return (cells & -cells).bit_length() - 1
