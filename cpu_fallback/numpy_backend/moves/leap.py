"""A machine turns, or goes to a partner, and shoves aside those that stand there."""

from cpu_fallback.numpy_backend.shared.random import Random
from cpu_fallback.numpy_backend.terms.objective import Objective
from cpu_fallback.numpy_backend.working.attempt import Attempt
from cpu_fallback.numpy_backend.working.boxes import Box, Span, X, Y, span_along
from cpu_fallback.numpy_backend.working.layout import WorkingLayout
from cpu_fallback.numpy_backend.working.rules import place_at
from cpu_fallback.numpy_backend.working.shop import Link, Place
from gpu_aco._tuning import TUNING


def leap(layout: WorkingLayout, attempt: Attempt, objective: Objective) -> bool:
    machine = attempt.choose_machine(layout)
    turns = layout.shop.machines[machine].turns
    if not turns:
        return False
    if turns > 1 and attempt.draw.second(TUNING.kernels.turning_one_in) == 0:
        place = _turned(layout, machine, attempt.random)
    else:
        place = _beside_a_partner(layout, machine, attempt.moves.way, attempt.random)
    if place is None:
        return False
    if attempt.is_hopeless(objective.guess(layout, machine, place), TUNING.kernels.shoving_hope):
        return False
    layout.move(machine, place)
    return True


def _turned(layout: WorkingLayout, machine: int, random: Random) -> Place | None:
    """Where it stands, about one of its corners."""
    shop = layout.shop
    record = shop.machines[machine]
    place = layout.places[machine]
    turn = 0 if shop.is_home(place) else place.orientation - record.first_orientation
    orientation = (
        record.first_orientation + (turn + 1 + random.below(record.turns - 1)) % record.turns
    )
    x0, y0, x1, y1 = shop.body(place)
    x = x0 if random.below(2) else x1 - shop.orientations[orientation].width
    y = y0 if random.below(2) else y1 - shop.orientations[orientation].height
    return place_at(layout, machine, orientation, x, y)


def _goal_of(layout: WorkingLayout, link: Link) -> Box:
    """A partner's extent. A fixed one has none, so the grid point at its port stands for it."""
    shop = layout.shop
    if link.partner < shop.tensors.movable:
        return layout.extent(link.partner)
    port = layout.ports[link.partner][link.partner_port]
    x, y = (max(at, 0) // shop.tensors.resolution for at in port)
    return x, y, x, y


def _beside_a_partner(
    layout: WorkingLayout, machine: int, way: int, random: Random
) -> Place | None:
    """On any side: touching it, or with room for a path between them."""
    shop = layout.shop
    record = shop.machines[machine]
    links = shop.links[machine]
    if not links:
        return None
    theirs = _goal_of(layout, links[random.below(len(links))])
    orientation = record.first_orientation + random.below(record.turns)
    extent = shop.extent(Place(orientation, 0, 0))
    gap = way * random.below(2)
    facing = X if random.below(2) else Y
    corner = []
    for axis in (X, Y):
        low, high = span_along(axis, extent)
        span = span_along(axis, theirs)
        if axis == facing:
            corner.append(_abutting(span, high - low, gap, random) - low)
        else:
            corner.append(_aligned(span, high - low, random) - low)
    return place_at(layout, machine, orientation, corner[X], corner[Y])


def _abutting(span: Span, length: int, gap: int, random: Random) -> int:
    """Where a length begins that lies before or after a span, with a gap between them."""
    return span.high + gap if random.below(2) else span.low - gap - length


def _aligned(span: Span, length: int, random: Random) -> int:
    """Where a length begins that is flush with either end of a span, or centred on it."""
    return span.low + ((span.high - span.low - length) * random.below(3) >> 1)
