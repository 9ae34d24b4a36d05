"""The machines in one or two small areas are lifted, and placed there again one at a time."""

from cpu_fallback.numpy_backend.refine.attempt import Attempt, cell_in
from cpu_fallback.numpy_backend.refine.boxes import (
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
from cpu_fallback.numpy_backend.refine.draft import Draft
from cpu_fallback.numpy_backend.refine.refill import Prices, refill
from cpu_fallback.numpy_backend.refine.shop import Place
from cpu_fallback.numpy_backend.refine.window import Window
from cpu_fallback.numpy_backend.shared.random import Random

_MOST_LIFTED = 16
_CROSSING_PERCENT = 65  # of the moves send a machine to a second area
_CROSSING_HOPE = 0.5  # what the others may save by it, in units of the scale


def rebuild(draft: Draft, attempt: Attempt, prices: Prices) -> bool:
    """Whether all found places. They are charged, too."""
    moves = attempt.moves
    random = attempt.random
    chosen = attempt.choose_machine(draft)
    place = draft.places[chosen]
    targets = []
    if attempt.draw.second(100) < _CROSSING_PERCENT:
        targets.append(cell_in(_elsewhere(draft, attempt, chosen), random))
        if not _is_worth_trying(draft, attempt, chosen, targets[0], prices.at(chosen, place)):
            return False
    start = cell_in(draft.shop.body(place), random)
    areas = [_lift_around(draft, attempt, cell) for cell in (start, *targets)]

    most_moved = max(moves.max_moves, draft.moved_before)
    if draft.moved_before >= moves.max_moves and random.below(2):
        _lift_a_moved_machine(draft, random)
        most_moved = max(moves.max_moves, draft.moved_before - 1)

    reach = (3 * moves.side + 2) // 4
    border = (reach + 1) // 2 + random.below(reach + 1)
    windows = [Window(draft, common_part(grown(area, border), draft.area)) for area in areas]
    return refill(draft, attempt, prices, windows, chosen, most_moved)


def _elsewhere(draft: Draft, attempt: Attempt, machine: int) -> Box:
    """Where else it might do well: at home, by a partner, nearby, or anywhere."""
    shop = draft.shop
    random = attempt.random
    place = draft.places[machine]
    eighth = random.below(8)
    if eighth < 2 and shop.machines[machine].can_stay and not shop.is_home(place):
        return shop.body(shop.home(machine))
    if eighth < 4 and (links := shop.links[machine]):
        link = links[random.below(len(links))]
        port = draft.ports[link.partner][link.partner_port]
        x, y = (max(along, 0) // shop.tensors.resolution for along in port)
        on_floor = box_of(min(x, shop.tensors.width - 1), min(y, shop.tensors.height - 1))
        return common_part(grown(on_floor, attempt.moves.side), shop.floor)
    if eighth == 7:
        return draft.area
    return common_part(grown(shop.body(place), 3 * attempt.moves.side), draft.area)


def _is_worth_trying(
    draft: Draft, attempt: Attempt, machine: int, target: Cell, refund: int
) -> bool:
    """Whether a machine might pay for going to a cell, if spared the price of where it is."""
    if not is_inside(box_of(*target), draft.area):
        return False
    orientation_index = draft.places[machine].orientation
    orientation = draft.shop.orientations[orientation_index]
    there = Place(
        orientation_index, target[X] - orientation.width // 2, target[Y] - orientation.height // 2
    )
    return not attempt.is_hopeless(draft, draft.rise(machine, there) - refund, _CROSSING_HOPE)


def _lift_around(draft: Draft, attempt: Attempt, cell: Cell) -> Box:
    """Lifts the machines in a random box over a cell. Returns the area to refill."""
    random = attempt.random
    width, height = (1 + random.below(attempt.moves.lift_reach) for _ in range(2))
    x, y = cell[X] - random.below(width), cell[Y] - random.below(height)
    area = (x, y, x + width, y + height)
    movable = [machine for machine in draft.touching(area) if draft.may_move(machine)]
    for machine in movable[: _MOST_LIFTED - len(draft.log)]:
        area = around_both(area, draft.extent(machine))
        draft.lift(machine)
    return area


def _lift_a_moved_machine(draft: Draft, random: Random) -> None:
    """When no more machines may move, one that has moved is lifted too, so that it can give way."""
    shop = draft.shop
    first = random.below(len(draft.movable))
    for machine in draft.movable[first:] + draft.movable[:first]:
        is_away = machine not in draft.lifted and not shop.is_home(draft.places[machine])
        if is_away and shop.machines[machine].can_stay:
            draft.lift(machine)
            return
