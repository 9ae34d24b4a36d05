"""A legal layout that is near a wished one."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from gpu_aco._backends.interface import Stop
from gpu_aco._packing.bitboards import Bitboards, PartialLayout, Spot
from gpu_aco._tensors.tensors import Records, Tensors

_ATTEMPTS = 4


def settle(tensors: Tensors, centres: NDArray[np.float64], stop: Stop) -> Records | None:
    """From the middle outward, each machine takes the free place nearest its wished centre.

    `centres` is [movable, 2], in cells. If some machines find no place, then in the next attempt
    they go first, with all that are as large.
    """
    boards = Bitboards(tensors)
    from_middle = np.abs(centres - np.median(centres, axis=0)).sum(axis=1)
    order: list[int] = np.argsort(from_middle, kind="stable").tolist()
    for _ in range(_ATTEMPTS):
        partial = PartialLayout()
        left_out = []
        for machine in order:
            if stop():
                return None
            if spot := _nearest_spot(boards, partial, machine, centres[machine].tolist()):
                partial = boards.put(partial, spot)
            else:
                left_out.append(machine)
        if not left_out:
            return boards.layout(partial)
        smallest = min(map(boards.area, left_out))
        order.sort(key=lambda machine: (machine not in left_out, boards.area(machine) < smallest))
    return None


def _nearest_spot(
    boards: Bitboards, partial: PartialLayout, machine: int, centre: Sequence[float]
) -> Spot | None:
    x, y = centre
    options = []
    for orientation in boards.orientations_of[machine]:
        if free := boards.free(partial, machine, orientation):
            cells = boards.numbers(free)
            rows, columns = np.divmod(cells, boards.pitch)
            width, height, _ = boards.footings[orientation]
            squares = (columns + width / 2 - x) ** 2 + (rows + height / 2 - y) ** 2
            options.append(
                (squares.min(), Spot(machine, orientation, int(cells[squares.argmin()])))
            )
    return min(options)[1] if options else None
