"""Moves along x or y that take a run of machines with them."""

from cpu_fallback.numpy_backend.arithmetic import Dice, Opening
from cpu_fallback.numpy_backend.draft import Draft, Place

_MOST_PUSHED = 24


def try_slide(d: Draft, opening: Opening, dice: Dice) -> bool:
    """A machine leaps ahead, and the run of machines that it passes slides back to make room."""
    shop, moves = d.shop, d.shop.moves
    m, axis, way = opening.first(shop.tensors.movable), _axis(d, dice), 2 * opening.forward() - 1
    reach = opening.reach((moves.slide_x, moves.slide_y)[axis])
    own = shop.band(d.places[m])
    low, high = own[axis], own[axis + 2]
    start, end = (high, high + reach) if way > 0 else (low - reach, low)
    run = d.touching((own[0], start, own[2], end) if axis else (start, own[1], end, own[3]))
    bands = (shop.band(d.places[k]) for k in run)
    leap = max((b[axis + 2] - high if way > 0 else low - b[axis] for b in bands), default=reach)
    for machine in (m, *run):
        place = _displaced(d, machine, axis, way * (leap if machine == m else low - high))
        if place is None:
            return False
        d.remember(machine)
        d.shift(machine, place)
    return d.may_stand()


def try_push(d: Draft, opening: Opening, dice: Dice) -> bool:
    """A machine moves one cell, and pushes along all that is in its way."""
    axis, pushed = _axis(d, dice), [opening.first(d.shop.tensors.movable)]
    for m in pushed:  # the list grows meanwhile
        place = _displaced(d, m, axis, 2 * opening.forward() - 1)
        if place is None or len(pushed) > _MOST_PUSHED:
            return False
        d.remember(m)
        d.shift(m, place)
        pushed += [k for k in d.touching(d.shop.band(place)) if k not in pushed]
    return d.may_stand()


def _axis(d: Draft, dice: Dice) -> int:
    moves = d.shop.moves
    return int(dice.below(moves.slide_x + moves.slide_y) >= moves.slide_x)


def _displaced(d: Draft, m: int, axis: int, by: int) -> Place | None:
    """A machine that leaves home takes its first plane, today's turn."""
    plane, x, y = d.places[m]
    plane = d.shop.machines[m].first_plane if plane == m else plane
    return d.shop.settle(m, plane, x + by * (1 - axis), y + by * axis)
