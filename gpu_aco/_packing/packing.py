"""Finding any legal layout when the ants find none. Flows play no part here."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from gpu_aco._backends.interface import Stop
from gpu_aco._packing.bitboards import Bitboards, PartialLayout, Spot, lowest_bit
from gpu_aco._packing.on_grid import on_grid
from gpu_aco._packing.tiling import tile
from gpu_aco._tensors.compiler import Compiled
from gpu_aco._tensors.greedy import GreedyPacker
from gpu_aco._tensors.tensors import Records, Tensors

_ROUNDS = 12


class Packing(NamedTuple):
    layout: Records | None
    left_out: Sequence[int]  # the machines that failed to fit in the best attempt


def pack(tensors: Tensors, seed: int, stop: Stop) -> Packing:
    """Largest first, then tile by tile. The first attempts are made whatever `stop` says."""
    boards = Bitboards(tensors)
    fewest: Sequence[int] = range(tensors.movable)
    for attempt, (partial, left_out) in enumerate(_largest_first(boards)):
        if not left_out:
            return Packing(boards.layout(partial), ())
        fewest = min(fewest, sorted(left_out), key=len)
        if attempt and stop():
            return Packing(None, fewest)
    tiled = tile(boards, seed, stop)
    return Packing(boards.layout(tiled), ()) if tiled else Packing(None, fewest)


def pack_without_cells(compiled: Compiled) -> Packing:
    """For a grid that is too fine for bitboards. First it leaves at home all that can stay."""
    tensors = compiled.tensors
    packer = GreedyPacker(compiled.problem, compiled.grid)
    can_stay = tensors.machines["can_stay"][: tensors.movable] > 0
    has_orientations = tensors.machines["turns"][: tensors.movable] > 0
    undisputed = can_stay & ~(tensors.clashes[:, can_stay].any(axis=1) & has_orientations)
    indices = np.array(compiled.indices[: tensors.movable])
    has_choice = (undisputed & has_orientations).any()
    for stays in (undisputed, ~has_orientations) if has_choice else (undisputed,):
        homes = {
            index: home for index in indices[stays].tolist() if (home := compiled.homes[index])
        }
        if (places := packer.pack(indices[~stays].tolist(), homes)) is not None:
            poses = [places.get(index, home) for index, home in enumerate(compiled.homes)]
            if (layout := on_grid(compiled, poses)) is not None:
                return Packing(layout, ())
    return Packing(None, [compiled.indices.index(index) for index in packer.left_out])


def _largest_first(boards: Bitboards) -> Iterator[tuple[PartialLayout, list[int]]]:
    """Attempts with and without regard for today's places. What fails goes first next time."""
    tensors = boards.tensors
    by_size = sorted(range(tensors.movable), key=lambda machine: -boards.area(machine))
    staying_first = sorted(by_size, key=lambda machine: not tensors.machines["can_stay"][machine])
    attempts = [(staying_first, True)] if tensors.has_homes else []
    attempts.append((by_size, False))
    for _ in range(_ROUNDS):
        for order, prefers_home in attempts:
            partial, left_out = _bottom_left(boards, order, prefers_home)
            yield partial, left_out
            order.sort(key=lambda machine: machine not in left_out)


def _bottom_left(
    boards: Bitboards, order: Sequence[int], prefers_home: bool
) -> tuple[PartialLayout, list[int]]:
    tensors = boards.tensors
    partial = PartialLayout()
    moved = PartialLayout()
    stayed: list[int] = []
    left_out = []
    for machine in order:
        home = boards.home(machine)
        # Two machines at home are judged in true geometry, as they may share a cell.
        can_stay = (
            tensors.machines["can_stay"][machine]
            and boards.fits(moved, home)
            and not tensors.clashes[machine, stayed].any()
        )
        spots = [
            Spot(machine, orientation, lowest_bit(free))
            for orientation in boards.orientations_of[machine]
            if orientation != home.orientation
            and (free := boards.free(partial, machine, orientation))
        ]
        if can_stay and (prefers_home or not spots):
            partial = boards.put(partial, home)
            stayed.append(machine)
        elif spots:
            spot = min(spots, key=lambda spot: spot.cell)
            partial = boards.put(partial, spot)
            moved = boards.put(moved, spot)
        else:
            left_out.append(machine)
    return partial, left_out
