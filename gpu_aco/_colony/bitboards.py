"""The rules on bitboards, for packing. Bit y × width + x of an integer is one cell."""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gpu_aco._tensors.orientations import Extent
from gpu_aco._tensors.tensors import Records, Tensors, unpack_bits


class Spot(NamedTuple):
    machine: int
    orientation: int
    cell: int

    @property
    def is_home(self) -> bool:
        return self.orientation == self.machine


class PartialLayout(NamedTuple):
    claimed: int = 0  # footprints and clearances
    bodies: int = 0
    spots: tuple[Spot, ...] = ()


class Bitboards:
    """A home is an orientation with one allowed cell."""

    def __init__(self, tensors: Tensors) -> None:
        self.tensors = tensors
        self.pitch = tensors.width
        self.extents = [Extent(*row) for row in tensors.orientations[list(Extent._fields)].tolist()]
        self.orientations_of = [
            _orientations_of(tensors, machine) for machine in range(tensors.movable)
        ]
        self.has_gaps: list[bool] = (tensors.machines["widest_gap"] > 0).tolist()
        self.allowed = cache(self._allowed)
        self._block = cache(self._make_block)

    def area(self, machine: int) -> int:
        extents = (self.extents[orientation] for orientation in self.orientations_of[machine])
        return min(extent.width * extent.height for extent in extents)

    def home(self, machine: int) -> Spot:
        record = self.tensors.machines[machine]
        return Spot(machine, machine, int(record["home_y"]) * self.pitch + int(record["home_x"]))

    def free(self, partial: PartialLayout, machine: int, orientation: int) -> int:
        """The cells that the orientation's corner may take."""
        width, height, left, front, right, back = self.extents[orientation]
        barred = self._dilate(partial.claimed, width, height)
        if left or front or right or back:
            hit = self._dilate(partial.bodies, left + width + right, front + height + back)
            barred |= hit << (front * self.pitch + left)
        if self.has_gaps[machine]:
            barred |= self._dilate(self._too_near(partial, machine), width, height)
        return self.allowed(orientation) & ~barred

    def fits(self, partial: PartialLayout, spot: Spot) -> bool:
        if not has_bit(self.allowed(spot.orientation), spot.cell):
            return False
        body = self.body(spot)
        if body & partial.claimed or self._band(spot) & partial.bodies:
            return False
        return not (self.has_gaps[spot.machine] and body & self._too_near(partial, spot.machine))

    def put(self, partial: PartialLayout, spot: Spot) -> PartialLayout:
        return PartialLayout(
            claimed=partial.claimed | self._band(spot),
            bodies=partial.bodies | self.body(spot),
            spots=(*partial.spots, spot),
        )

    def body(self, spot: Spot) -> int:
        extent = self.extents[spot.orientation]
        return self._block(extent.width, extent.height) << spot.cell

    def coverable(self) -> int:
        """The cells that some machine could cover."""
        cells = 0
        for orientations in self.orientations_of:
            for orientation in orientations:
                width, height, *_ = self.extents[orientation]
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

    def _band(self, spot: Spot) -> int:
        width, height, left, front, right, back = self.extents[spot.orientation]
        block = self._block(left + width + right, front + height + back)
        return block << (spot.cell - front * self.pitch - left)

    def _too_near(self, partial: PartialLayout, machine: int) -> int:
        tensors = self.tensors
        cells = 0
        for other, orientation, cell in partial.spots:
            if gap := int(tensors.gaps[machine, other]):
                y, x = divmod(cell, self.pitch)
                extent = self.extents[orientation]
                x0, y0 = max(x - gap, 0), max(y - gap, 0)
                x1 = min(x + extent.width + gap, tensors.width)
                y1 = min(y + extent.height + gap, tensors.height)
                cells |= self._block(x1 - x0, y1 - y0) << (y0 * self.pitch + x0)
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


def _orientations_of(tensors: Tensors, machine: int) -> list[int]:
    record = tensors.machines[machine]
    first = int(record["first_orientation"])
    on_grid = list(range(first, first + int(record["turns"])))
    return [*on_grid, machine] if record["can_stay"] else on_grid


def has_bit(cells: int, cell: int) -> bool:
    return bool((cells >> cell) & 1)


def lowest_bit(cells: int) -> int:
    return (cells & -cells).bit_length() - 1
