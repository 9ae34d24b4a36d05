"""The machines in one or two small areas are lifted, and placed there again one at a time."""

from cpu_fallback.numpy_backend.moves.refill import refill
from cpu_fallback.numpy_backend.moves.window import Window
from cpu_fallback.numpy_backend.shared.random import Random
from cpu_fallback.numpy_backend.terms.handling import handling_rise
from cpu_fallback.numpy_backend.terms.objective import Objective
from cpu_fallback.numpy_backend.working.attempt import Attempt, cell_in
from cpu_fallback.numpy_backend.working.boxes import (
    Box,
    Cell,
    X,
    Y,
    around_both,
    box_of,
    common_part,
    grown,
    is_inside,
)
from cpu_fallback.numpy_backend.working.layout import WorkingLayout
from cpu_fallback.numpy_backend.working.shop import Place
from gpu_aco._tuning import TUNING


def rebuild(layout: WorkingLayout, attempt: Attempt, objective: Objective) -> bool:
    """Whether all found places. The terms are told as it goes, so that it can give up early."""
    random = attempt.random
    chosen = attempt.choose_machine(layout)
    place = layout.places[chosen]
    targets = []
    if attempt.draw.second(100) < TUNING.kernels.crossing_percent:
        targets.append(cell_in(_elsewhere(layout, attempt, chosen), random))
        refund = objective.prices.price_at(attempt, chosen, place)
        if not _is_worth_trying(layout, attempt, chosen, targets[0], refund):
            return False
    start = cell_in(layout.shop.body(place), random)
    areas = [_lift_around(layout, attempt, cell) for cell in (start, *targets)]

    fewest_moves_left = min(attempt.moves_left_before, 0)
    if attempt.moves_left_before <= 0 and random.below(2):
        _lift_a_moved_machine(layout, random)
        fewest_moves_left = min(attempt.moves_left_before + 1, 0)
    objective.lifted(layout, attempt)

    border = (attempt.moves.border + 1) // 2 + random.below(attempt.moves.border + 1)
    windows = [Window(layout, common_part(grown(area, border), layout.area)) for area in areas]
    return refill(layout, attempt, objective, windows, chosen, fewest_moves_left)


def repeat_rebuilding(layout: WorkingLayout, rebuilt: WorkingLayout) -> bool:
    """The machines that a rebuilding has moved in one period go to the same places in another."""
    for machine, before in rebuilt.log.items():
        if rebuilt.places[machine] != before:
            layout.move(machine, rebuilt.places[machine])
    return True


def _elsewhere(layout: WorkingLayout, attempt: Attempt, machine: int) -> Box:
    """Where else it might do well: at home, by a partner, nearby, or anywhere."""
    shop = layout.shop
    random = attempt.random
    place = layout.places[machine]
    tuning = TUNING.kernels
    eighth = random.below(8)
    if eighth < tuning.home_eighths and shop.machines[machine].can_stay and not shop.is_home(place):
        return shop.body(shop.home(machine))
    if eighth < tuning.home_eighths + tuning.partner_eighths and (links := shop.links[machine]):
        link = links[random.below(len(links))]
        port = layout.ports[link.partner][link.partner_port]
        x, y = (max(along, 0) // shop.tensors.resolution for along in port)
        on_floor = box_of(min(x, shop.tensors.width - 1), min(y, shop.tensors.height - 1))
        return common_part(grown(on_floor, attempt.moves.side), shop.floor)
    if eighth >= 8 - tuning.anywhere_eighths:
        return layout.area
    return common_part(grown(shop.body(place), attempt.moves.near_reach), layout.area)


def _is_worth_trying(
    layout: WorkingLayout, attempt: Attempt, machine: int, target: Cell, refund: int
) -> bool:
    """Whether a machine might pay for going to a cell, if spared the price of where it is."""
    if not is_inside(box_of(*target), layout.area):
        return False
    orientation_index = layout.places[machine].orientation
    orientation = layout.shop.orientations[orientation_index]
    there = Place(
        orientation_index, target[X] - orientation.width // 2, target[Y] - orientation.height // 2
    )
    guess = handling_rise(layout, machine, there) - refund
    return not attempt.is_hopeless(guess, TUNING.kernels.crossing_hope)


def _may_lift(layout: WorkingLayout, machine: int) -> bool:
    """One that lines an aisle would seldom find its way back to one."""
    return layout.may_move(machine) and not layout.shop.machines[machine].is_served


def _lift_around(layout: WorkingLayout, attempt: Attempt, cell: Cell) -> Box:
    """Lifts the machines in a random box over a cell. Returns the area to refill."""
    random = attempt.random
    width, height = (1 + random.below(attempt.moves.lift_reach) for _ in range(2))
    x, y = cell[X] - random.below(width), cell[Y] - random.below(height)
    area = (x, y, x + width, y + height)
    movable = [machine for machine in layout.touching(area) if _may_lift(layout, machine)]
    for machine in movable[: TUNING.kernels.most_lifted - len(layout.log)]:
        area = around_both(area, layout.extent(machine))
        layout.lift(machine)
    return area


def _lift_a_moved_machine(layout: WorkingLayout, random: Random) -> None:
    """When no more machines may move, one that has moved is lifted too, so that it can give way."""
    shop = layout.shop
    first = random.below(len(layout.movable))
    for machine in layout.movable[first:] + layout.movable[:first]:
        is_away = machine not in layout.lifted and not shop.is_home(layout.places[machine])
        if is_away and shop.machines[machine].can_stay and _may_lift(layout, machine):
            layout.lift(machine)
            return
