"""Packing a floor that is full or nearly so: a depth-first search over the first open cell.

That cell either becomes some machine's corner or stays empty, and only so many cells may stay
empty. Given time the search is exact; it is restarted in new orders, as one bad early choice can
hold it up for ever.
"""

import random
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from gpu_aco._backends.interface import Stop
from gpu_aco._search.board import Board, Boards, Spot, lowest_bit

_WORK = 4_000_000  # planes considered on a small floor: a few seconds


class _Node(NamedTuple):
    board: Board
    open_cells: int
    spare: int  # cells that may yet stay empty
    waiting: tuple[int, ...]  # [kind]: machines not yet placed


def tile(boards: Boards, seed: int, stop: Stop) -> Board | None:
    kinds, cells = _kinds(boards), boards.coverable()
    spare = cells.bit_count() - sum(map(boards.area, range(boards.tensors.movable)))
    root = _Node(Board(), cells, spare, tuple(map(len, kinds)))
    node_work = 4 + sum(len(boards.planes_of[kind[0]]) for kind in kinds)
    nodes = _WORK // node_work // (1 + cells.bit_length() // 20_000)
    shuffle, restarts = random.Random(seed), 0
    while nodes > 0 and spare >= 0 and not stop():
        # Mostly short searches, and now and then a long one.
        restarts += 1
        allowance = min(nodes, 8 * (boards.tensors.movable + 8) * (restarts & -restarts))
        nodes -= allowance
        stack = [iter([root])]
        while stack and allowance and not stop():
            node = next(stack[-1], None)
            if node is None:
                stack.pop()
            elif not any(node.waiting):
                return node.board
            else:
                allowance -= 1
                stack.append(_children(boards, kinds, node, shuffle))
        if not stack:  # every possibility was tried
            break
    return None


def _kinds(boards: Boards) -> list[list[int]]:
    """Groups of machines that are interchangeable as far as fitting goes."""
    groups = defaultdict(list)
    for machine, planes in enumerate(boards.planes_of):
        shapes = frozenset((boards.extents[plane], boards.allowed(plane)) for plane in planes)
        groups[shapes, machine if boards.has_gaps[machine] else -1].append(machine)
    return list(groups.values())


def _children(
    boards: Boards, kinds: list[list[int]], node: _Node, shuffle: random.Random
) -> Iterator[_Node]:
    board, open_cells, spare, waiting = node
    if not open_cells:
        return
    cell, pitch = lowest_bit(open_cells), boards.pitch
    ahead = open_cells >> cell
    run = min(lowest_bit(~ahead), pitch - cell % pitch)
    widths, options = 1, []  # bit w of `widths`: some machines side by side are w wide
    for kind, count in enumerate(waiting):
        if not count:
            continue
        machine = kinds[kind][count - 1]
        shapes = {
            boards.extents[p]: p for p in boards.planes_of[machine] if boards.allowed(p) >> cell & 1
        }
        options += [(kind, Spot(machine, p, cell)) for s, p in shapes.items() if s[0] <= run]
        for _ in range(min(count, run)):
            before = widths
            for plane in boards.planes_of[machine]:
                widths |= before << boards.extents[plane][0] & (2 << run) - 1
    # Cells of the run that no choice of machines can cover.
    unfillable = run + 1 - widths.bit_length()
    if unfillable > spare:
        return

    def promise(option: tuple[int, Spot]) -> float:
        width, height = boards.extents[option[1].plane][:2]
        top = cell + (height - 1) * pitch
        level = sum(
            not open_cells >> side & 1 and open_cells >> side + pitch & 1
            for side in (top - 1, top + width)
            if side >= 0
        )
        snug = 3 if width == run else widths >> run - width & 1
        return float(width * height * (1 + snug) * (1 + level) * (0.5 + shuffle.random()))

    for kind, spot in sorted(options, key=promise, reverse=True):
        body = boards.body(spot)
        extra = body.bit_count() - boards.area(spot.machine)
        if extra <= spare and not body & ~open_cells and boards.fits(board, spot):
            rest = (*waiting[:kind], waiting[kind] - 1, *waiting[kind + 1 :])
            yield _Node(boards.put(board, spot), open_cells & ~body, spare - extra, rest)
    empty = run if unfillable == run else 1
    if empty <= spare:
        yield _Node(board, open_cells & ~((1 << empty) - 1 << cell), spare - empty, waiting)
