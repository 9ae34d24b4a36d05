"""The machines in one or two small areas are lifted, and placed there again one at a time."""

from collections.abc import Sequence

import numpy as np

from cpu_fallback.numpy_backend.arithmetic import Dice, Opening
from cpu_fallback.numpy_backend.draft import Box, Draft, Place
from cpu_fallback.numpy_backend.window import Bias, Partners, Window

_MOST_LIFTED = 16
_FIRST_TILT = np.float32(10)  # the first machine leans hard, lest all go back as they were


def try_rebuild(d: Draft, opening: Opening, dice: Dice) -> bool:
    shop, moves = d.shop, d.shop.moves
    seed = opening.first(shop.tensors.movable)
    own = shop.body(d.places[seed])
    targets = [own, _elsewhere(d, dice, seed, own)] if opening.forward() else [own]
    areas = [_lift_around(d, dice, target) for target in targets]
    gives_way = d.moved_before >= moves.max_moves and dice.below(2)
    if gives_way:
        _lift_a_moved_machine(d, dice)
    most_moved = max(moves.max_moves, d.moved_before - gives_way)
    margin = (moves.side + 1) // 2 + dice.below(moves.side + 1)
    windows = [Window(d, _widened(d, area, margin)) for area in areas]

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
        place = _best_place(d, dice, m, usable, _FIRST_TILT * tilt if opens else tilt)
        if place is None:
            return False
        d.drop(m, place)
        if not d.is_affordable() and d.moved_before <= moves.max_moves:
            return False
        for window in windows:
            window.occupy(place)
    return d.is_accepted()


def _widened(d: Draft, box: Box, by: int) -> Box:
    t = d.shop.tensors
    return (
        max(box[0] - by, 0),
        max(box[1] - by, 0),
        min(box[2] + by, t.width),
        min(box[3] + by, t.height),
    )


def _elsewhere(d: Draft, dice: Dice, m: int, own: Box) -> Box:
    """Where else machine m might do well: its home, beside a partner, not far off, or anywhere."""
    shop, t, kind = d.shop, d.shop.tensors, dice.below(8)
    if kind < 2 and shop.machines[m].can_stay and d.places[m].plane != m:
        return shop.body(shop.home(m))
    if kind < 4 and (links := shop.links[m]):
        partner, sends, _ = links[dice.below(len(links))]
        x, y = (max(v, 0) // t.resolution for v in d.ports[partner][1 - sends])
        x, y = min(x, t.width - 1), min(y, t.height - 1)
        return _widened(d, (x, y, x + 1, y + 1), shop.moves.side)
    return _widened(d, own, 3 * shop.moves.side) if kind < 7 else (0, 0, t.width, t.height)


def _lift_around(d: Draft, dice: Dice, around: Box) -> Box:
    """Lifts the machines in a random box that touches `around`. Returns the area to refill."""
    x, y = (around[axis] + dice.below(around[axis + 2] - around[axis]) for axis in (0, 1))
    width, height = (1 + dice.below(d.shop.moves.lift_reach) for _ in range(2))
    x, y = x - dice.below(width), y - dice.below(height)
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
