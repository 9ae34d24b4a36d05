"""The compiled inner loop of the annealing peer."""

from typing import Any, NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

Array = NDArray[Any]
X, Y, WIDTH, HEIGHT = range(4)
EMPTY = -1
BLOCKED = -2


class Shop(NamedTuple):
    starts: Array  # [machine + 1]: where each machine's partners begin
    partners: Array
    weights: Array  # for distances in half cells
    homes: Array  # [machine, 4]; x is -1 for a new machine
    prices: Array
    turns: Array  # [machine]: may turn
    shares: Array  # running shares of swap, insert, shift, jump, turn; the rest is going home


@njit(inline="always")
def _uniform(state: Array) -> float:
    state[0] = state[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return float(np.int64(state[0] >> np.uint64(11))) * 2.0**-53


@njit(inline="always", fastmath=True)
def _shift(
    shop: Shop, boxes: Array, machine: int, x: int, y: int, width: int, height: int
) -> float:
    """Moves a machine's box, and returns what that adds to the cost."""
    old_x, old_y = (
        2 * boxes[machine, X] + boxes[machine, WIDTH],
        2 * boxes[machine, Y] + boxes[machine, HEIGHT],
    )
    new_x = 2 * x + width
    new_y = 2 * y + height
    delta = 0.0
    for entry in range(shop.starts[machine], shop.starts[machine + 1]):
        partner = shop.partners[entry]
        px, py = (
            2 * boxes[partner, X] + boxes[partner, WIDTH],
            2 * boxes[partner, Y] + boxes[partner, HEIGHT],
        )
        further = abs(new_x - px) + abs(new_y - py) - abs(old_x - px) - abs(old_y - py)
        delta += shop.weights[entry] * further
    if shop.prices[machine]:
        hx, hy, hw = shop.homes[machine, X], shop.homes[machine, Y], shop.homes[machine, WIDTH]
        was = boxes[machine, X] == hx and boxes[machine, Y] == hy and boxes[machine, WIDTH] == hw
        delta += shop.prices[machine] * (int(was) - int(x == hx and y == hy and width == hw))
    boxes[machine, X], boxes[machine, Y], boxes[machine, WIDTH], boxes[machine, HEIGHT] = (
        x,
        y,
        width,
        height,
    )
    return delta


@njit(inline="always")
def _clear(grid: Array, x: int, y: int, width: int, height: int, a: int, b: int) -> bool:
    """Whether a box is on the floor and holds nothing but machines a and b."""
    if x < 0 or y < 0 or x + width > grid.shape[1] or y + height > grid.shape[0]:
        return False
    for row in range(y, y + height):
        for column in range(x, x + width):
            there = grid[row, column]
            if there != EMPTY and there != a and there != b:
                return False
    return True


# Counting references to the arrays would take longer than the moves.
@njit(nogil=True, fastmath=True, _nrt=False)  # type: ignore[call-overload, untyped-decorator]
def anneal(
    shop: Shop,
    boxes: Array,
    best: Array,
    log: Array,
    grid: Array,
    costs: Array,
    state: Array,
    heat: float,
    moves: int,
) -> None:
    """`log` has room for the boxes that one move changes, each with its machine."""
    count = len(boxes)
    rows, columns = grid.shape
    for _ in range(moves):
        kind = _uniform(state)
        a = int(_uniform(state) * count)
        x, y, width, height = boxes[a, X], boxes[a, Y], boxes[a, WIDTH], boxes[a, HEIGHT]
        if kind < shop.shares[0]:
            b = int(_uniform(state) * count)
            bx, by, bw, bh = boxes[b, X], boxes[b, Y], boxes[b, WIDTH], boxes[b, HEIGHT]
            aw, ah, cw, ch = width, height, bw, bh
            if (width - height) * (bw - bh) < 0 and shop.turns[a] and shop.turns[b]:
                aw, ah, cw, ch = height, width, bh, bw
            corner = int(_uniform(state) * 16)
            ax, ay = bx + (bw - aw) * (corner & 1), by + (bh - ah) * (corner >> 1 & 1)
            cx, cy = x + (width - cw) * (corner >> 2 & 1), y + (height - ch) * (corner >> 3)
            apart = ax >= cx + cw or cx >= ax + aw or ay >= cy + ch or cy >= ay + ah
            if not (
                apart and _clear(grid, ax, ay, aw, ah, a, b) and _clear(grid, cx, cy, cw, ch, a, b)
            ):
                continue
            changed = _note(log, _note(log, 0, boxes, a), boxes, b)
            delta = _shift(shop, boxes, a, ax, ay, aw, ah) + _shift(shop, boxes, b, cx, cy, cw, ch)
        elif kind < shop.shares[1]:
            way = 1 if _uniform(state) < 0.5 else -1
            passes = 1 + int(count * _uniform(state) ** 4)
            changed = _note(log, 0, boxes, a)
            delta = 0.0
            edge = x + width if way > 0 else x - 1
            while changed <= passes and 0 <= edge < columns and grid[0, edge] >= 0:
                b = grid[0, edge]
                changed = _note(log, changed, boxes, b)
                length = boxes[b, WIDTH]
                delta += _shift(shop, boxes, b, boxes[b, X] - way * width, 0, length, 1)
                edge = edge + way * length
                x = x + way * length
            delta += _shift(shop, boxes, a, x, 0, width, 1)
        else:
            if kind < shop.shares[2]:
                reach = 1 if _uniform(state) < 0.6 else 3
                x += int(_uniform(state) * (2 * reach + 1)) - reach
                y += int(_uniform(state) * (2 * reach + 1)) - reach
            elif kind < shop.shares[3]:
                if shop.turns[a] and _uniform(state) < 0.5:
                    width, height = height, width
                x, y = (
                    int(_uniform(state) * (columns - width + 1)),
                    int(_uniform(state) * (rows - height + 1)),
                )
            elif kind < shop.shares[4]:
                if not shop.turns[a]:
                    continue
                x += round((width - height) * _uniform(state))
                y += round((height - width) * _uniform(state))
                width, height = height, width
            else:
                home = shop.homes[a]
                x, y, width, height = home[X], home[Y], home[WIDTH], home[HEIGHT]
            if not _clear(grid, x, y, width, height, a, a):
                continue
            changed = _note(log, 0, boxes, a)
            delta = _shift(shop, boxes, a, x, y, width, height)
        kept = delta <= 0 or (delta < 16 * heat and _uniform(state) < np.exp(-delta / heat))
        _settle(log, changed, boxes, grid, kept)
        costs[0] += delta * kept
        if costs[0] < costs[1] - 1e-9:
            costs[1] = costs[0]
            for machine in range(count):
                for side in range(4):
                    best[machine, side] = boxes[machine, side]


@njit(inline="always")
def _note(log: Array, changed: int, boxes: Array, machine: int) -> int:
    for side in range(4):
        log[changed, side] = boxes[machine, side]
    log[changed, 4] = machine
    return changed + 1


@njit(inline="always")
def _settle(log: Array, changed: int, boxes: Array, grid: Array, kept: bool) -> None:
    """Brings the grid level with the boxes, or puts the boxes back."""
    for entry in range(changed):
        if kept:
            _paint(grid, log, entry, EMPTY)
        else:
            for side in range(4):
                boxes[log[entry, 4], side] = log[entry, side]
    for entry in range(changed * kept):
        _paint(grid, boxes, log[entry, 4], log[entry, 4])


@njit(inline="always")
def _paint(grid: Array, boxes: Array, machine: int, value: int) -> None:
    for row in range(boxes[machine, Y], boxes[machine, Y] + boxes[machine, HEIGHT]):
        for column in range(boxes[machine, X], boxes[machine, X] + boxes[machine, WIDTH]):
            grid[row, column] = value
