"""A partial layout as bitboards, for packing. Bit y × width + x of an integer is one cell."""

from functools import cache
from typing import NamedTuple

import numpy as np

from gpu_aco._tensors.tensors import Records, Tensors, unpack_bits


class Spot(NamedTuple):
    machine: int
    plane: int
    cell: int


class Board(NamedTuple):
    claimed: int = 0  # footprints and clearances
    bodies: int = 0
    spots: tuple[Spot, ...] = ()


class Boards:
    """The rules on bitboards. A home is a plane with one allowed cell."""

    def __init__(self, tensors: Tensors) -> None:
        self.tensors = t = tensors
        self.pitch = t.width
        # [plane]: width, height, left, front, right, back
        self.extents: list[tuple[int, ...]] = [plane[1:7] for plane in t.planes.tolist()]
        self.planes_of = [
            [*range(first, first + count), *[machine] * can_stay]
            for machine, (first, count, _, _, can_stay, *_) in enumerate(t.machines.tolist())
        ][: t.movable]
        self.has_gaps: list[int] = t.machines["widest_gap"].tolist()
        self.allowed = cache(self._allowed)
        self._block = cache(self._make_block)

    def area(self, machine: int) -> int:
        return min(self.extents[p][0] * self.extents[p][1] for p in self.planes_of[machine])

    def home(self, machine: int) -> Spot:
        record = self.tensors.machines[machine]
        return Spot(machine, machine, int(record["home_y"]) * self.pitch + int(record["home_x"]))

    def free(self, board: Board, machine: int, plane: int) -> int:
        """The cells that the plane's corner may take."""
        width, height, left, front, right, back = self.extents[plane]
        barred = self._dilate(board.claimed, width, height)
        if left or front or right or back:
            hit = self._dilate(board.bodies, left + width + right, front + height + back)
            barred |= hit << front * self.pitch + left
        if self.has_gaps[machine]:
            barred |= self._dilate(self._too_near(board, machine), width, height)
        return self.allowed(plane) & ~barred

    def fits(self, board: Board, spot: Spot) -> bool:
        if not self.allowed(spot.plane) >> spot.cell & 1:
            return False
        body = self.body(spot)
        if body & board.claimed or self._band(spot) & board.bodies:
            return False
        return not (self.has_gaps[spot.machine] and body & self._too_near(board, spot.machine))

    def put(self, board: Board, spot: Spot) -> Board:
        claimed, bodies = board.claimed | self._band(spot), board.bodies | self.body(spot)
        return Board(claimed, bodies, (*board.spots, spot))

    def body(self, spot: Spot) -> int:
        return self._block(*self.extents[spot.plane][:2]) << spot.cell

    def coverable(self) -> int:
        """The cells that some machine could cover."""
        cells = 0
        for plane in (plane for planes in self.planes_of for plane in planes):
            cells |= self._dilate(self.allowed(plane), *self.extents[plane][:2], backward=True)
        return cells

    def layout(self, board: Board) -> Records:
        layout = self.tensors.empty_layout()
        for machine, plane, cell in board.spots:
            layout[machine] = (plane, cell % self.pitch, cell // self.pitch, -1)
        return layout

    def _allowed(self, plane: int) -> int:
        t = self.tensors
        if plane < t.count:
            return 1 << self.home(plane).cell
        cells = unpack_bits(t.allowed[plane - t.count], t.width)
        return int.from_bytes(np.packbits(cells, bitorder="little").tobytes(), "little")

    def _make_block(self, width: int, height: int) -> int:
        return self._dilate(1, width, height, backward=True)

    def _band(self, spot: Spot) -> int:
        width, height, left, front, right, back = self.extents[spot.plane]
        block = self._block(left + width + right, front + height + back)
        return block << spot.cell - front * self.pitch - left

    def _too_near(self, board: Board, machine: int) -> int:
        cells, t = 0, self.tensors
        for other, plane, cell in board.spots:
            if gap := int(t.gaps[machine, other]):
                (y, x), (width, height, *_) = divmod(cell, self.pitch), self.extents[plane]
                x0, y0 = max(x - gap, 0), max(y - gap, 0)
                x1, y1 = min(x + width + gap, t.width), min(y + height + gap, t.height)
                cells |= self._block(x1 - x0, y1 - y0) << y0 * self.pitch + x0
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


def lowest_bit(cells: int) -> int:
    return (cells & -cells).bit_length() - 1
