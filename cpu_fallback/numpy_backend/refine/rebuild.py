"""The machines in one or two small areas are lifted, and placed there again one at a time."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cpu_fallback.numpy_backend.refine.attempt import Attempt, cell_in
from cpu_fallback.numpy_backend.refine.draft import Box, Cell, Draft, Place, X, Y, box_of
from cpu_fallback.numpy_backend.refine.window import Bias, Margin, Partners, Window
from cpu_fallback.numpy_backend.shared.arithmetic import as_float
from cpu_fallback.numpy_backend.shared.random import Random
from cpu_fallback.numpy_backend.shared.roles import Trails, TrailTerms
from gpu_aco._backends.interface import Heat

_MOST_LIFTED = 16
_TRAIL_SAMPLES = 16  # cells of a trail that are compared
# The first machine leans hard, lest all go back as they were.
_FIRST_TILT = 30
_CROSSING_TILT = 10


class Guidance(NamedTuple):
    """What steers a rebuilding, beside the costs."""

    trails: Trails
    terms: TrailTerms
    follows_trails: bool
    heat: Heat


def try_rebuild(draft: Draft, attempt: Attempt, guidance: Guidance) -> bool:
    shop = draft.shop
    moves = attempt.moves
    random = attempt.random
    chosen = attempt.draw.first(shop.tensors.movable)
    targets = []
    if attempt.draw.second(10) < 7:
        targets.append(cell_in(_elsewhere(draft, attempt, guidance, chosen), random))
        if _is_hopeless(draft, attempt, chosen, targets[0]):
            return False
    start = cell_in(shop.body(draft.places[chosen]), random)
    areas = [_lift_around(draft, attempt, cell) for cell in (start, *targets)]

    most_moved = max(moves.max_moves, draft.moved_before)
    if draft.moved_before >= moves.max_moves and random.below(2):
        _lift_a_moved_machine(draft, random)
        most_moved = max(moves.max_moves, draft.moved_before - 1)

    border = (moves.side + 1) // 2 + random.below(moves.side + 1)
    windows = [
        Window(draft, shop.widened(area, border), has_margins=moves.way > 0) for area in areas
    ]
    return _refill(draft, attempt, guidance, windows, chosen, most_moved) and attempt.accepts(draft)


def _refill(
    draft: Draft,
    attempt: Attempt,
    guidance: Guidance,
    windows: Sequence[Window],
    chosen: int,
    most_moved: int,
) -> bool:
    """With two windows the `chosen` machine goes first, and has to cross over."""
    shop = draft.shop
    random = attempt.random
    waiting = list(draft.log)
    while waiting:
        two = [waiting[random.below(len(waiting))] for _ in range(2)]
        machine = max(two, key=shop.priorities.__getitem__)
        usable = windows
        is_first = len(waiting) == len(draft.log)
        lean = _FIRST_TILT if is_first else 1
        if is_first and len(windows) == 2:
            if chosen in waiting:
                machine = chosen
            usable = windows[1:]
            lean = _CROSSING_TILT
        waiting.remove(machine)

        must_stay = shop.machines[machine].can_stay and draft.moved >= most_moved
        tilt = np.float32(lean) * np.float32(guidance.heat.tilt)
        place = _best_place(draft, guidance, machine, [] if must_stay else usable, tilt, attempt)
        if place is None:
            return False
        draft.put(machine, place)
        if not attempt.affords(draft.delta) and not attempt.had_too_many_moves(draft):
            return False
        for window in windows:
            window.occupy(place)
    return True


def _on_trail(draft: Draft, trails: Trails, machine: int, random: Random) -> Box:
    """Of a few random cells away from where a machine stands, the one with its strongest trail."""
    x0, y0, x1, y1 = best = draft.shop.body(draft.places[machine])
    strongest = 0
    for _ in range(_TRAIL_SAMPLES):
        x, y = cell_in(draft.shop.floor, random)
        is_near = x0 - 1 <= x <= x1 and y0 - 1 <= y <= y1
        strength = 0 if is_near else trails.floor.item(machine, y, x)
        if strength > strongest:
            strongest = strength
            best = box_of(x, y)
    return best


def _elsewhere(draft: Draft, attempt: Attempt, guidance: Guidance, machine: int) -> Box:
    """Where else it might do well: on its trail, at home, by a partner, nearby, or anywhere."""
    shop = draft.shop
    random = attempt.random
    if guidance.follows_trails and random.below(3) == 0:
        return _on_trail(draft, guidance.trails, machine, random)
    place = draft.places[machine]
    eighth = random.below(8)
    if eighth < 2 and shop.machines[machine].can_stay and not shop.is_home(place):
        return shop.body(shop.home(machine))
    if eighth < 4 and (links := shop.links[machine]):
        link = links[random.below(len(links))]
        port = draft.ports[link.partner][1 - link.sends]
        x, y = (max(along, 0) // shop.tensors.resolution for along in port)
        on_floor = box_of(min(x, shop.tensors.width - 1), min(y, shop.tensors.height - 1))
        return shop.widened(on_floor, attempt.moves.side)
    if eighth < 7:
        return shop.widened(shop.body(place), 3 * attempt.moves.side)
    return shop.floor


def _is_hopeless(draft: Draft, attempt: Attempt, machine: int, target: Cell) -> bool:
    """Whether a machine would cost so much more around a cell that it is not worth trying."""
    if attempt.had_too_many_moves(draft):
        return False
    shop = draft.shop
    here = draft.places[machine]
    plane = shop.planes[here.plane]
    there = Place(here.plane, target[X] - plane.width // 2, target[Y] - plane.height // 2)
    now = draft.handling_at(machine, here)
    refund = 0 if shop.is_home(here) else shop.move_costs[machine]
    return not attempt.affords(draft.handling_at(machine, there) - now - now // 3 - refund)


def _lift_around(draft: Draft, attempt: Attempt, cell: Cell) -> Box:
    """Lifts the machines in a random box over a cell. Returns the area to refill."""
    random = attempt.random
    width, height = (1 + random.below(attempt.moves.lift_reach) for _ in range(2))
    x, y = cell[X] - random.below(width), cell[Y] - random.below(height)
    boxes = [(x, y, x + width, y + height)]
    for machine in draft.touching(boxes[0])[: _MOST_LIFTED - len(draft.log)]:
        boxes.append(draft.shop.band(draft.places[machine]))
        draft.lift(machine)
    x0, y0, x1, y1 = zip(*boxes, strict=True)
    return min(x0), min(y0), max(x1), max(y1)


def _lift_a_moved_machine(draft: Draft, random: Random) -> None:
    """When no more machines may move, one that has moved is lifted too, so that it can give way."""
    shop = draft.shop
    first = random.below(shop.tensors.movable)
    for machine in (*range(first, shop.tensors.movable), *range(first)):
        is_away = machine not in draft.lifted and not shop.is_home(draft.places[machine])
        if is_away and shop.machines[machine].can_stay:
            draft.lift(machine)
            return


def _best_place(
    draft: Draft,
    guidance: Guidance,
    machine: int,
    windows: Sequence[Window],
    tilt: np.float32,
    attempt: Attempt,
) -> Place | None:
    """For a lifted machine, at home or in the windows."""
    shop = draft.shop
    heat = guidance.heat
    random = attempt.random
    record = shop.machines[machine]
    partners = Partners(draft, machine)
    price = as_float(shop.move_costs[machine])
    lean_x, lean_y = tilt * random.centred(), tilt * random.centred()
    margin = Margin.at_random(attempt.moves.way, random)
    locations = []
    for plane in range(record.first_plane, record.first_plane + record.planes):
        for window in windows:
            constant = price + heat.jitter * random.centred()
            bias = Bias(constant, lean_x, lean_y, heat.trail_gain, guidance.terms)
            locations.append(window.best(machine, plane, margin, partners, bias))
    best = min(filter(None, locations), default=None)
    if record.can_stay:
        home = shop.home(machine)
        along_x, along_y = (
            partners.handling_along(axis, shop.planes[machine], np.array([line], np.float32))[0]
            for axis, line in ((X, home.x), (Y, home.y))
        )
        cost = (along_x + along_y) - heat.trail_gain * guidance.terms.home[machine]
        if (best is None or cost <= best.cost) and not draft.is_crowded(machine, home):
            return home
    return None if best is None else Place(best.plane, best.x, best.y)
