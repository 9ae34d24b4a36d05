"""Moves of machines that line aisles. A run changes places with another, or is turned round."""

from collections.abc import Sequence

import numpy as np

from cpu_fallback.numpy_backend.moves.rows import Rows, Strip, length_along
from cpu_fallback.numpy_backend.terms.handling import handling_rise
from cpu_fallback.numpy_backend.working.attempt import cell_in
from cpu_fallback.numpy_backend.working.boxes import Cell, Span, box_of, grown, overlap, span_along
from cpu_fallback.numpy_backend.working.rules import is_in_area
from cpu_fallback.numpy_backend.working.shop import Place
from gpu_aco._tensors.aisles.tensors import NEAR_FRONTS, NO_FRONT
from gpu_aco._tuning import TUNING


def exchange(rows: Rows) -> bool:
    """The chosen machine goes elsewhere, perhaps with those after it. Those that stood there take
    the room that it leaves, or else are shoved aside."""
    layout, attempt, tuning = rows.layout, rows.attempt, TUNING.kernels
    random = attempt.random
    machine = attempt.choose_machine(layout)
    front = rows.hauling.front_of(layout, machine)
    here = Strip.beginning_with(
        rows.aisles.fronts[front], layout.extent(machine), attempt.draw.direction()
    )
    length = length_along(here.axis, layout.extent(machine))
    target = _to_a_rest(rows, machine) or _to_another_place(rows, machine, length)
    if target is None:
        return False
    place, there = target
    if attempt.is_hopeless(
        rows.objective.guess(layout, machine, place), attempt.moves.exchanging_hope
    ):
        return False

    layout.remember(machine)
    ours: list[int] = []
    theirs: list[int] = []
    if front != NO_FRONT and random.below(tuning.inserting_one_in):
        more = 0
        if random.below(tuning.longer_run_one_in) == 0:
            more = attempt.draw.reach(attempt.moves.row_reach)
            ours = rows.remember_run(here, length + more)
        theirs = rows.remember_run(
            there, length_along(there.axis, layout.shop.extent(place)) + more
        )
    layout.put(machine, place)
    return (
        _carry_over(rows, ours, here, there)
        and _carry_over(rows, theirs, there, here)
        and (len(layout.log) == 1 or _is_worth_shoving(rows))
    )


def reverse(rows: Rows) -> bool:
    """The run that begins with the chosen machine is lined up again, from its other end."""
    layout, attempt = rows.layout, rows.attempt
    machine = attempt.choose_machine(layout)
    front = rows.hauling.front_of(layout, machine)
    if front == NO_FRONT:
        return False
    extent = layout.extent(machine)
    strip = Strip.beginning_with(rows.aisles.fronts[front], extent, attempt.draw.direction())
    layout.remember(machine)
    reach = strip.offsets_of(extent).high + attempt.draw.reach(attempt.moves.row_reach)
    run = [machine, *rows.remember_run(strip, reach)]
    length = max(strip.offsets_of(layout.extent(each)).high for each in run)
    return _carry_over(rows, run, strip, strip.further(length)._replace(direction=-strip.direction))


def _to_a_rest(rows: Rows, machine: int) -> tuple[Place, Strip] | None:
    layout, random = rows.layout, rows.attempt.random
    if random.below(16) >= TUNING.kernels.resting_sixteenths:
        return None
    rests = rows.objective.prices.rests(rows.attempt, machine)
    rest = rests[random.below(len(rests))]
    if rest is None or rest == layout.places[machine] or not is_in_area(layout, rest):
        return None
    front = rows.aisles.fronts[rows.hauling.front_at(machine, rest)]
    return rest, Strip.beginning_with(front, layout.shop.extent(rest), 1 if random.below(2) else -1)


def _to_another_place(rows: Rows, machine: int, length: int) -> tuple[Place, Strip] | None:
    strip = _strip_near(rows, machine, _somewhere_else(rows, machine))
    place = rows.lined_up(machine, strip, 0, length if rows.attempt.random.below(4) else 0)
    if place is None or place == rows.layout.places[machine]:
        return None
    return place, strip.further(strip.offsets_of(rows.layout.shop.extent(place)).low)


def _somewhere_else(rows: Rows, machine: int) -> Cell:
    """Where a machine might do well, in the units of ports: by a partner, nearby, or anywhere."""
    layout, tuning = rows.layout, TUNING.kernels
    random, moves, resolution = rows.attempt.random, rows.attempt.moves, rows.aisles.resolution

    def near(point: Cell, cells: int) -> Cell:
        return cell_in(grown(box_of(*point), cells * resolution), random)

    sixteenth = random.below(16)
    if sixteenth < tuning.partner_sixteenths and (links := layout.shop.links[machine]):
        link = links[random.below(len(links))]
        return near(layout.ports[link.partner][link.partner_port], 2 * moves.side)
    if sixteenth < tuning.partner_sixteenths + tuning.nearby_sixteenths:
        return near(layout.ports[machine][0], moves.near_reach)
    x, y = cell_in(layout.area, random)
    return x * resolution, y * resolution


def _strip_near(rows: Rows, machine: int, point: Cell) -> Strip:
    """It begins with the machine that stands there, or right after the last."""
    aisles, random = rows.aisles, rows.attempt.random
    fleet = aisles.ends["fleet"][aisles.first_ends[machine]]
    rank = min(random.below(NEAR_FRONTS), random.below(NEAR_FRONTS))
    nearest = aisles.buckets.nearest[fleet].reshape(-1, NEAR_FRONTS)
    front = aisles.fronts[nearest[aisles.buckets.at(np.array(point)), rank]]
    axis, mouths = 1 - int(front["side"]) % 2, front["mouths"].tolist()
    low, high = span_along(axis, mouths)
    start = min(max(point[axis], low), high) // aisles.resolution
    strip = Strip.at(front, start, 1 if random.below(2) else -1)

    behind = rows.standing_in(strip, Span(-rows.attempt.moves.side, 1))
    strip = strip.further(max((near if far > 0 else far for _, (near, far) in behind), default=0))
    if random.below(TUNING.kernels.stepping_back_one_in) == 0:
        back = random.below(length_along(1 - axis, mouths))
        return strip._replace(edge=strip.edge + (-back if strip.side >= 2 else back))
    return strip


def _carry_over(rows: Rows, machines: Sequence[int], start: Strip, finish: Strip) -> bool:
    """Takes machines of the log from one strip to the same offsets in another."""
    layout = rows.layout
    for machine in machines:
        near, far = start.offsets_of(layout.shop.extent(layout.log[machine]))
        place = rows.lined_up(machine, finish, near, far - near)
        if place is None:
            return False
        layout.put(machine, _or_its_rest(rows, machine, place))
    return True


def _or_its_rest(rows: Rows, machine: int, place: Place) -> Place:
    """A place; or one near it at which the machine need not move."""
    shop = rows.layout.shop
    for rest in rows.objective.prices.rests(rows.attempt, machine):
        is_near = rest is not None and overlap(shop.body(rest), shop.body(place))
        if rest and is_near and is_in_area(rows.layout, rest) and rows.attempt.random.below(4):
            return rest
    return place


def _is_worth_shoving(rows: Rows) -> bool:
    """By what the machines in the log would cost, if no others had to make room."""
    layout, attempt, prices = rows.layout, rows.attempt, rows.objective.prices
    guess = rows.hauling.rise(layout)
    for machine, before in layout.log.items():
        place = layout.places[machine]
        guess += handling_rise(layout, machine, place)
        guess += prices.price_at(attempt, machine, place) - prices.price_at(
            attempt, machine, before
        )
    return not attempt.is_hopeless(guess, TUNING.kernels.shoving_hope)
