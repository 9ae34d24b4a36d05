"""The machines in one or two small areas are lifted, and placed there again one at a time."""

from collections.abc import Sequence

import numpy as np

from cpu_fallback.numpy_backend.arithmetic import Dice, Opening
from cpu_fallback.numpy_backend.draft import Box, Draft, Place
from cpu_fallback.numpy_backend.window import Bias, Partners, Window

_MOST_LIFTED = 16
_SNIFFS = 16  # cells of a trail that are compared
# The first machine leans hard, lest all go back as they were.
_FIRST_TILT, _CROSSING_TILT = np.float32(30), np.float32(10)

Cell = tuple[int, int]


def try_rebuild(d: Draft, opening: Opening, dice: Dice) -> bool:
    shop, moves = d.shop, d.shop.moves
    seed = opening.first(shop.tensors.movable)
    own = shop.body(d.places[seed])
    targets = [cell_in(dice, _elsewhere(d, dice, seed, own))] if opening.second(10) < 7 else []
    if targets and _is_hopeless(d, seed, own, targets[0]):
        return False
    areas = [_lift_around(d, dice, cell) for cell in (cell_in(dice, own), *targets)]
    gives_way = d.moved_before >= moves.max_moves and dice.below(2)
    if gives_way:
        _lift_a_moved_machine(d, dice)
    most_moved = max(moves.max_moves, d.moved_before - gives_way)
    margin = (moves.side + 1) // 2 + dice.below(moves.side + 1)
    windows = [Window(d, widened(d, area, margin)) for area in areas]

    waiting, tilt = list(d.log), np.float32(d.heat.tilt)
    while waiting:
        m, rival = (waiting[dice.below(len(waiting))] for _ in range(2))
        if shop.priorities[rival] > shop.priorities[m]:
            m = rival
        opens = len(waiting) == len(d.log)
        crosses = opens and len(windows) == 2
        if crosses and seed in waiting:
            m = seed
        waiting.remove(m)

        held = shop.machines[m].can_stay and d.moved >= most_moved
        usable = [] if held else windows[crosses:]
        lean = _CROSSING_TILT if crosses else _FIRST_TILT if opens else 1
        place = _best_place(d, dice, m, usable, lean * tilt)
        if place is None:
            return False
        d.drop(m, place)
        if not d.is_affordable() and d.moved_before <= moves.max_moves:
            return False
        for window in windows:
            window.occupy(place)
    return d.is_accepted()


def widened(d: Draft, box: Box, by: int) -> Box:
    t = d.shop.tensors
    return (
        max(box[0] - by, 0),
        max(box[1] - by, 0),
        min(box[2] + by, t.width),
        min(box[3] + by, t.height),
    )


def cell_in(dice: Dice, box: Box) -> Cell:
    return box[0] + dice.below(box[2] - box[0]), box[1] + dice.below(box[3] - box[1])


def _scented(d: Draft, dice: Dice, m: int, own: Box) -> Box:
    """Of a few random cells away from where machine m stands, the one with its strongest trail."""
    t, best, strongest = d.shop.tensors, own, 0
    for _ in range(_SNIFFS):
        x, y = cell_in(dice, (0, 0, t.width, t.height))
        near = own[0] - 1 <= x <= own[2] and own[1] - 1 <= y <= own[3]
        if not near and (trail := d.shop.trails.item(m, y, x)) > strongest:
            strongest, best = trail, (x, y, x + 1, y + 1)
    return best


def _is_hopeless(d: Draft, m: int, own: Box, target: Cell) -> bool:
    """Whether machine m would cost so much more around a cell that it is not worth trying."""
    if d.moved_before > d.shop.moves.max_moves:
        return False
    at = d.places[m]
    to = Place(at.plane, *(target[k] - (own[k + 2] - own[k]) // 2 for k in (0, 1)))
    now, refund = d.handling_at(m, at), d.shop.move_costs[m] * (at.plane != m)
    return bool(np.float32(np.int64(d.handling_at(m, to) - now - now // 3 - refund)) > d.allowance)


def _elsewhere(d: Draft, dice: Dice, m: int, own: Box) -> Box:
    """Where else m might do well: on its trail, at home, by a partner, nearby, or anywhere."""
    if d.shop.trail_weight and not dice.below(3):
        return _scented(d, dice, m, own)
    shop, t, kind = d.shop, d.shop.tensors, dice.below(8)
    if kind < 2 and shop.machines[m].can_stay and d.places[m].plane != m:
        return shop.body(shop.home(m))
    if kind < 4 and (links := shop.links[m]):
        partner, sends, _ = links[dice.below(len(links))]
        x, y = (max(v, 0) // t.resolution for v in d.ports[partner][1 - sends])
        x, y = min(x, t.width - 1), min(y, t.height - 1)
        return widened(d, (x, y, x + 1, y + 1), shop.moves.side)
    return widened(d, own, 3 * shop.moves.side) if kind < 7 else (0, 0, t.width, t.height)


def _lift_around(d: Draft, dice: Dice, cell: Cell) -> Box:
    """Lifts the machines in a random box over a cell. Returns the area to refill."""
    width, height = (1 + dice.below(d.shop.moves.lift_reach) for _ in range(2))
    x, y = cell[0] - dice.below(width), cell[1] - dice.below(height)
    boxes = [(x, y, x + width, y + height)]
    for m in d.touching(boxes[0])[: _MOST_LIFTED - len(d.log)]:
        boxes.append(d.shop.band(d.places[m]))
        d.remember(m)
        d.lift(m)
    x0, y0, x1, y1 = zip(*boxes, strict=True)
    return min(x0), min(y0), max(x1), max(y1)


def _lift_a_moved_machine(d: Draft, dice: Dice) -> None:
    """When no more machines may move, one that has moved is lifted too, so that it can give way."""
    movable = d.shop.tensors.movable
    first = dice.below(movable)
    for m in (*range(first, movable), *range(first)):
        if m not in d.lifted and d.places[m].plane != m and d.shop.machines[m].can_stay:
            d.remember(m)
            d.lift(m)
            return


def _best_place(
    d: Draft, dice: Dice, m: int, windows: Sequence[Window], tilt: np.float32
) -> Place | None:
    shop, heat, partners = d.shop, d.heat, Partners(d, m)
    machine, price = shop.machines[m], shop.tensors.move_costs[m].astype(np.float32)
    leans = tilt * dice.centred(), tilt * dice.centred()
    offers = [
        window.best(m, plane, partners, Bias(price + heat.jitter * dice.centred(), *leans))
        for plane in range(machine.first_plane, machine.first_plane + machine.planes)
        for window in windows
    ]
    best = min(filter(None, offers), default=None)
    if machine.can_stay:
        home = shop.home(m)
        along_x, along_y = (
            partners.handling(axis, shop.planes[m], np.array([home[1 + axis]], np.float32))[0]
            for axis in (0, 1)
        )
        cost = (along_x + along_y) - heat.trail_gain * shop.terms.home[m]
        if (best is None or cost <= best[0]) and not d.is_crowded(m, home):
            return home
    return None if best is None else Place(best[1], best[3], best[2])
