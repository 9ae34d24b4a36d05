"""A machine goes to a place outright. One that stands there takes the place that it leaves."""

from cpu_fallback.numpy_backend.moves.swap import fit_into
from cpu_fallback.numpy_backend.terms.objective import Objective
from cpu_fallback.numpy_backend.working.attempt import Attempt, cell_in
from cpu_fallback.numpy_backend.working.boxes import box_of, common_part, grown
from cpu_fallback.numpy_backend.working.layout import WorkingLayout
from cpu_fallback.numpy_backend.working.rules import is_in_area, place_at
from cpu_fallback.numpy_backend.working.shop import Place


def relocate(layout: WorkingLayout, attempt: Attempt, objective: Objective) -> bool:
    machine = attempt.choose_machine(layout)
    left, to = layout.places[machine], _draw_target(layout, attempt, objective, machine)
    if to is None:
        return False
    if to == left:
        return True
    touched = layout.touching(layout.shop.body(to))
    occupants = [other for other in touched if other != machine and layout.may_move(other)]
    layout.move(machine, to)
    if not occupants:
        return True
    away = fit_into(layout, occupants[-1], layout.shop.body(left), attempt.random.bits() >> 16)
    if away:
        layout.move(occupants[-1], away)
    return away is not None


def _draw_target(
    layout: WorkingLayout, attempt: Attempt, objective: Objective, machine: int
) -> Place | None:
    """One of its rests, or a place near or far. It is the same in all the move's periods."""
    rests = objective.prices.rests(attempt, machine)
    kind = attempt.random.below(len(rests) + 2)
    if kind < len(rests) and (rest := rests[kind]):
        return rest if is_in_area(layout, rest) else None
    now = objective.plan[attempt.periods.start].place_before(machine)
    nearby = common_part(grown(box_of(now.x, now.y), attempt.moves.side), layout.area)
    x, y = cell_in(nearby if kind == len(rests) else layout.area, attempt.random)
    record = layout.shop.machines[machine]
    orientation = record.first_orientation + attempt.random.below(record.turns)
    return place_at(layout, machine, orientation, x, y)
