"""Finding any legal layout when the ants find none. Flows play no part here."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gpu_aco._backends.interface import Stop
from gpu_aco._search.board import Board, Boards, Spot, lowest_bit
from gpu_aco._search.tiling import tile
from gpu_aco._tensors.tensors import Records, Tensors

_ROUNDS = 12


class Packing(NamedTuple):
    layout: Records | None
    left_out: Sequence[int]  # the machines that failed to fit in the best attempt


def pack(tensors: Tensors, seed: int, stop: Stop) -> Packing:
    """Largest first, then tile by tile. The first attempts are made whatever `stop` says."""
    boards = Boards(tensors)
    fewest: Sequence[int] = range(tensors.movable)
    for attempt, (board, left_out) in enumerate(_largest_first(boards)):
        if not left_out:
            return Packing(boards.layout(board), ())
        fewest = min(fewest, sorted(left_out), key=len)
        if attempt and stop():
            return Packing(None, fewest)
    tiled = tile(boards, seed, stop)
    return Packing(boards.layout(tiled), ()) if tiled else Packing(None, fewest)


def _largest_first(boards: Boards) -> Iterator[tuple[Board, list[int]]]:
    """Attempts with and without regard for today's places. What fails goes first next time."""
    t = boards.tensors
    by_size = sorted(range(t.movable), key=lambda machine: -boards.area(machine))
    staying_first = sorted(by_size, key=lambda machine: not t.machines["can_stay"][machine])
    orders = {True: staying_first, False: by_size} if t.has_homes else {False: by_size}
    for _ in range(_ROUNDS):
        for stay, order in orders.items():
            board, left_out = _bottom_left(boards, order, stay)
            yield board, left_out
            order.sort(key=lambda machine: machine not in left_out)


def _bottom_left(boards: Boards, order: Sequence[int], stay: bool) -> tuple[Board, list[int]]:
    t, board, left_out = boards.tensors, Board(), []
    moved, stayed = Board(), list[int]()
    for machine in order:
        home = boards.home(machine)
        # Two machines at home are judged in true geometry, as they may share a cell.
        can_stay = (
            t.machines["can_stay"][machine]
            and boards.fits(moved, home)
            and not t.clashes[machine, stayed].any()
        )
        spots = [
            Spot(machine, plane, lowest_bit(free))
            for plane in boards.planes_of[machine]
            if plane != machine and (free := boards.free(board, machine, plane))
        ]
        if can_stay and (stay or not spots):
            board = boards.put(board, home)
            stayed.append(machine)
        elif spots:
            spot = min(spots, key=lambda spot: spot.cell)
            board, moved = boards.put(board, spot), boards.put(moved, spot)
        else:
            left_out.append(machine)
    return board, left_out
