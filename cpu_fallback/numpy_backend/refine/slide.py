"""Moves along x or y that take a run of machines with them."""

from cpu_fallback.numpy_backend.refine.attempt import Attempt
from cpu_fallback.numpy_backend.refine.draft import Draft, Place, X, Y, span_along, with_span

_MOST_PUSHED = 24


def try_slide(draft: Draft, attempt: Attempt) -> bool:
    """A machine leaps ahead, and the run of machines that it passes slides back to make room."""
    shop = draft.shop
    leaper = attempt.draw.first(shop.tensors.movable)
    axis = _choose_axis(attempt)
    direction = attempt.draw.direction()
    reach = attempt.draw.reach(attempt.moves.slide_x if axis == X else attempt.moves.slide_y)

    own = shop.band(draft.places[leaper])
    low, high = span_along(axis, own)
    start, end = (high, high + reach) if direction > 0 else (low - reach, low)
    passed = draft.touching(with_span(own, axis, start, end))
    spans = (draft.band_along(axis, other) for other in passed)
    leaps = (theirs.high - high if direction > 0 else low - theirs.low for theirs in spans)
    leap = max(leaps, default=reach)

    for machine in (leaper, *passed):
        cells = leap if machine == leaper else low - high
        place = further_on(draft, machine, axis, direction * cells)
        if place is None:
            return False
        draft.shift(machine, place)
    return attempt.accepts(draft) and draft.changes_are_legal()


def try_push(draft: Draft, attempt: Attempt, way: int = 0) -> bool:
    """A machine moves one cell, and pushes along all that is in its way.

    A gap of just `way` cells ahead of it is pushed along too, so that a path stays open.
    """
    axis = _choose_axis(attempt)
    direction = attempt.draw.direction()
    pushed = [attempt.draw.first(draft.shop.tensors.movable)]
    for machine in pushed:  # the list grows meanwhile
        place = further_on(draft, machine, axis, direction)
        if place is None or len(pushed) > _MOST_PUSHED:
            return False
        draft.shift(machine, place)
        band = draft.shop.band(place)
        low, high = span_along(axis, band)
        reach = (low, high + way) if direction > 0 else (low - way, high)
        for other in draft.touching(with_span(band, axis, *reach)):
            theirs = draft.band_along(axis, other)
            gap = theirs.low - high if direction > 0 else low - theirs.high
            if (gap < 0 or gap == way - 1) and other not in pushed:
                pushed.append(other)
    return attempt.accepts(draft) and draft.changes_are_legal()


def _choose_axis(attempt: Attempt) -> int:
    moves = attempt.moves
    return X if attempt.random.below(moves.slide_x + moves.slide_y) < moves.slide_x else Y


def further_on(draft: Draft, machine: int, axis: int, cells: int) -> Place | None:
    """A machine that leaves home keeps today's turn, which is its first plane."""
    shop = draft.shop
    place = draft.places[machine]
    plane = shop.machines[machine].first_plane if shop.is_home(place) else place.plane
    dx, dy = (cells, 0) if axis == X else (0, cells)
    return shop.place_at(machine, plane, place.x + dx, place.y + dy)
