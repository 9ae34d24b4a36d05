"""Moves that put a machine where others stand, and shove those aside.

They suit a hall with paths, where there is room between the machines, though seldom just where it
is wanted.
"""

from cpu_fallback.numpy_backend.refine.attempt import Attempt, MoveKind
from cpu_fallback.numpy_backend.refine.draft import Box, Draft, Place, Span, X, Y, span_along
from cpu_fallback.numpy_backend.refine.slide import further_on
from cpu_fallback.numpy_backend.refine.swap import swap_regardless
from cpu_fallback.numpy_backend.shared.random import Random

_MOST_SHOVED = 8


def try_shoving(kind: MoveKind, draft: Draft, attempt: Attempt) -> bool:
    has_moved = swap_regardless(draft, attempt) if kind is MoveKind.SWAP else _leap(draft, attempt)
    return has_moved and _make_room(draft) and attempt.accepts(draft) and draft.changes_are_legal()


def _leap(draft: Draft, attempt: Attempt) -> bool:
    """A machine turns, or goes to a partner."""
    machine = attempt.draw.first(draft.shop.tensors.movable)
    planes = draft.shop.machines[machine].planes
    if not planes:
        return False
    if planes > 1 and attempt.draw.second(3) == 0:
        place = _turned(draft, machine, attempt.random)
    else:
        place = _beside_a_partner(draft, machine, attempt.moves.way, attempt.random)
    if place is None:
        return False
    draft.shift(machine, place)
    return True


def _turned(draft: Draft, machine: int, random: Random) -> Place | None:
    """Turned where it stands, about one of its corners."""
    shop = draft.shop
    record = shop.machines[machine]
    place = draft.places[machine]
    turn = 0 if shop.is_home(place) else place.plane - record.first_plane
    plane = record.first_plane + (turn + 1 + random.below(record.planes - 1)) % record.planes
    x0, y0, x1, y1 = shop.body(place)
    x = x0 if random.below(2) else x1 - shop.planes[plane].width
    y = y0 if random.below(2) else y1 - shop.planes[plane].height
    return shop.place_at(machine, plane, x, y)


def _beside_a_partner(draft: Draft, machine: int, way: int, random: Random) -> Place | None:
    """On any side of one of its partners: touching it, or with room for a path between them."""
    shop = draft.shop
    record, links = shop.machines[machine], shop.links[machine]
    if not links:
        return None
    theirs = shop.band(draft.places[links[random.below(len(links))].partner])
    plane = record.first_plane + random.below(record.planes)
    x0, y0, x1, y1 = shop.band(Place(plane, 0, 0))
    along_x, along_y = span_along(X, theirs), span_along(Y, theirs)
    gap = way * random.below(2)
    if random.below(2):
        x, y = _abutting(along_x, x1 - x0, gap, random), _aligned(along_y, y1 - y0, random)
    else:
        x, y = _aligned(along_x, x1 - x0, random), _abutting(along_y, y1 - y0, gap, random)
    return shop.place_at(machine, plane, x - x0, y - y0)


def _abutting(span: Span, length: int, gap: int, random: Random) -> int:
    """Where a length begins that lies before or after a span, with a gap between them."""
    return span.high + gap if random.below(2) else span.low - gap - length


def _aligned(span: Span, length: int, random: Random) -> int:
    """Where a length begins that is flush with either end of a span, or centred on it."""
    return span.low + (span.high - span.low - length) * random.below(3) // 2


def _make_room(draft: Draft) -> bool:
    """The machines that have changed shove those in their way, and these the next."""
    changed = list(draft.log)
    most_changes = len(changed) + _MOST_SHOVED
    for shover in changed:  # the list grows meanwhile
        band = draft.shop.band(draft.places[shover])
        shoved = [other for other in draft.touching(band) if other not in changed]
        changed.extend(shoved)
        if len(changed) > most_changes:
            return False
        for machine in shoved:
            place = _clear_of(draft, machine, band)
            if place is None:
                return False
            draft.shift(machine, place)
    return True


def _clear_of(draft: Draft, machine: int, box: Box) -> Place | None:
    """The nearest place along x or y at which a machine's band is clear of a box."""
    x0, y0, x1, y1 = draft.shop.band(draft.places[machine])
    shifts = [(X, box[0] - x1), (Y, box[1] - y1), (X, box[2] - x0), (Y, box[3] - y0)]
    shifts.sort(key=lambda shift: abs(shift[1]))
    places = (further_on(draft, machine, axis, cells) for axis, cells in shifts)
    return next((place for place in places if place is not None), None)
