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
from gpu_aco._packing.bitboards import Bitboards, PartialLayout, Spot, has_bit, lowest_bit

_WORK = 4_000_000  # orientations considered on a small floor: a few seconds

Kinds = list[list[int]]  # groups of machines that are interchangeable as far as fitting goes


class _Node(NamedTuple):
    partial: PartialLayout
    open_cells: int
    spare: int  # cells that may yet stay empty
    waiting: tuple[int, ...]  # [kind]: machines not yet placed


def tile(boards: Bitboards, seed: int, stop: Stop) -> PartialLayout | None:
    movable = boards.tensors.movable
    kinds = _kinds(boards)
    cells = boards.coverable()
    spare = cells.bit_count() - sum(map(boards.area, range(movable)))
    root = _Node(PartialLayout(), cells, spare, tuple(map(len, kinds)))
    node_work = 4 + sum(len(boards.orientations_of[kind[0]]) for kind in kinds)
    nodes = _WORK // node_work // (1 + cells.bit_length() // 20_000)
    shuffle = random.Random(seed)
    restarts = 0
    while nodes > 0 and spare >= 0 and not stop():
        # Mostly short searches, and now and then a long one.
        restarts += 1
        allowance = min(nodes, 8 * (movable + 8) * 2 ** lowest_bit(restarts))
        nodes -= allowance
        stack = [iter([root])]
        while stack and allowance and not stop():
            node = next(stack[-1], None)
            if node is None:
                stack.pop()
            elif not any(node.waiting):
                return node.partial
            else:
                allowance -= 1
                stack.append(_children(boards, kinds, node, shuffle))
        if not stack:  # every possibility was tried
            break
    return None


def _kinds(boards: Bitboards) -> Kinds:
    groups = defaultdict(list)
    for machine, orientations in enumerate(boards.orientations_of):
        shapes = frozenset(
            (boards.footings[orientation], boards.allowed(orientation))
            for orientation in orientations
        )
        groups[shapes, machine if boards.has_gaps[machine] else None].append(machine)
    return list(groups.values())


def _children(
    boards: Bitboards, kinds: Kinds, node: _Node, shuffle: random.Random
) -> Iterator[_Node]:
    partial, open_cells, spare, waiting = node
    if not open_cells:
        return
    cell = lowest_bit(open_cells)
    run = min(lowest_bit(~(open_cells >> cell)), boards.pitch - cell % boards.pitch)
    widths = _fillable_widths(boards, kinds, waiting, run)
    unfillable = run + 1 - widths.bit_length()  # cells of the run that no machines can cover
    if unfillable > spare:
        return

    def promise(option: tuple[int, Spot]) -> float:
        _, spot = option
        width, height, _ = boards.footings[spot.orientation]
        snug = 3 if width == run else int(has_bit(widths, run - width))
        level = _level_neighbours(boards, open_cells, spot)
        return width * height * (1 + snug) * (1 + level) * (0.5 + shuffle.random())

    options = _options(boards, kinds, waiting, cell, run)
    for kind, spot in sorted(options, key=promise, reverse=True):
        body = boards.body(spot)
        extra = body.bit_count() - boards.area(spot.machine)
        if extra <= spare and not body & ~open_cells and boards.fits(partial, spot):
            rest = (*waiting[:kind], waiting[kind] - 1, *waiting[kind + 1 :])
            yield _Node(boards.put(partial, spot), open_cells & ~body, spare - extra, rest)
    empty = run if unfillable == run else 1
    if empty <= spare:
        emptied = ((1 << empty) - 1) << cell
        yield _Node(partial, open_cells & ~emptied, spare - empty, waiting)


def _options(
    boards: Bitboards, kinds: Kinds, waiting: tuple[int, ...], cell: int, run: int
) -> Iterator[tuple[int, Spot]]:
    """Each kind's next machine, in each shape that may have its corner at the cell."""
    for kind, count in enumerate(waiting):
        if count:
            machine = kinds[kind][count - 1]
            shapes = {
                boards.footings[orientation]: orientation
                for orientation in boards.orientations_of[machine]
                if has_bit(boards.allowed(orientation), cell)
            }
            for footing, orientation in shapes.items():
                if footing.width <= run:
                    yield kind, Spot(machine, orientation, cell)


def _fillable_widths(boards: Bitboards, kinds: Kinds, waiting: tuple[int, ...], run: int) -> int:
    """Bit w is set if some of the waiting machines, side by side, are w wide."""
    within_run = (2 << run) - 1
    widths = 1
    for machines, count in zip(kinds, waiting, strict=True):
        for _ in range(min(count, run)):
            before = widths
            for orientation in boards.orientations_of[machines[count - 1]]:
                widths |= (before << boards.footings[orientation].width) & within_run
    return widths


def _level_neighbours(boards: Bitboards, open_cells: int, spot: Spot) -> int:
    """On how many sides its top edge would continue a neighbour's."""
    width, height, _ = boards.footings[spot.orientation]
    top = spot.cell + (height - 1) * boards.pitch
    return sum(
        not has_bit(open_cells, side) and has_bit(open_cells, side + boards.pitch)
        for side in (top - 1, top + width)
        if side >= 0
    )
