"""Moves along x or y that take a run of machines with them."""

from cpu_fallback.numpy_backend.refine.attempt import Attempt
from cpu_fallback.numpy_backend.refine.draft import Draft, Place, X, Y

_MOST_PUSHED = 24


def try_slide(draft: Draft, attempt: Attempt) -> bool:
    """A machine leaps ahead, and the run of machines that it passes slides back to make room."""
    shop = draft.shop
    leaper = attempt.draw.first(shop.tensors.movable)
    axis = _choose_axis(attempt)
    direction = attempt.draw.direction()
    reach = attempt.draw.reach(attempt.moves.slide_x if axis == X else attempt.moves.slide_y)

    x0, y0, x1, y1 = shop.band(draft.places[leaper])
    low, high = (x0, x1) if axis == X else (y0, y1)
    start, end = (high, high + reach) if direction > 0 else (low - reach, low)
    passed = draft.touching((start, y0, end, y1) if axis == X else (x0, start, x1, end))
    bands = (shop.band(draft.places[other]) for other in passed)
    leaps = (band[axis + 2] - high if direction > 0 else low - band[axis] for band in bands)
    leap = max(leaps, default=reach)

    for machine in (leaper, *passed):
        cells = leap if machine == leaper else low - high
        place = _further_on(draft, machine, axis, direction * cells)
        if place is None:
            return False
        draft.shift(machine, place)
    return attempt.accepts(draft) and draft.changes_are_legal()


def try_push(draft: Draft, attempt: Attempt) -> bool:
    """A machine moves one cell, and pushes along all that is in its way."""
    axis = _choose_axis(attempt)
    pushed = [attempt.draw.first(draft.shop.tensors.movable)]
    for machine in pushed:  # the list grows meanwhile
        place = _further_on(draft, machine, axis, attempt.draw.direction())
        if place is None or len(pushed) > _MOST_PUSHED:
            return False
        draft.shift(machine, place)
        pushed += [other for other in draft.touching(draft.shop.band(place)) if other not in pushed]
    return attempt.accepts(draft) and draft.changes_are_legal()


def _choose_axis(attempt: Attempt) -> int:
    moves = attempt.moves
    return X if attempt.random.below(moves.slide_x + moves.slide_y) < moves.slide_x else Y


def _further_on(draft: Draft, machine: int, axis: int, cells: int) -> Place | None:
    """A machine that leaves home keeps today's turn, which is its first plane."""
    shop = draft.shop
    place = draft.places[machine]
    plane = shop.machines[machine].first_plane if shop.is_home(place) else place.plane
    dx, dy = (cells, 0) if axis == X else (0, cells)
    return shop.place_at(machine, plane, place.x + dx, place.y + dy)
