"""Faults of a whole problem that no search can mend."""

from collections.abc import Sequence

from gpu_aco._errors import listing
from gpu_aco._model.geometry import TOLERANCE, footprint, overlaps, stack, uncovered
from gpu_aco._model.parts import Box
from gpu_aco._model.problem import Problem


def fixed_footprints(problem: Problem) -> dict[int, Box]:
    return {i: footprint(m, m.at) for i, m in enumerate(problem.machines) if m.fixed and m.at}


def check_fixed_machines(problem: Problem) -> None:
    bodies = fixed_footprints(problem)
    indices, boxes = list(bodies), stack(bodies.values())
    for count, (index, body) in enumerate(bodies.items()):
        hits = overlaps(body, boxes[:count])
        if hits.any():
            other = problem.machines[indices[int(hits.argmax())]].name
            raise problem.error(index, f"overlaps {other!r}, and both are fixed.")


def usable_area(problem: Problem, within: Sequence[Box] | None = None) -> float:
    """The area on which a machine that is not fixed may stand."""
    floor = problem.floor
    taken = [*floor.blocked, *floor.aisles, *fixed_footprints(problem).values()]
    if within is not None:
        taken += uncovered(floor.box, within)
    return sum(box.width * box.height for box in uncovered(floor.box, taken))


def check_area(problem: Problem) -> None:
    """Refuse machines that have more area than the floor, or than their zone."""
    movable = [machine for machine in problem.machines if not machine.fixed]
    slack = TOLERANCE * sum(machine.width + machine.height for machine in movable)
    needed, usable = sum(m.width * m.height for m in movable), usable_area(problem)
    if needed > usable * (1 + 1e-12) + slack:
        raise problem.error(
            "machines",
            f"the machines to place have an area of {needed:g}, but the floor has only {usable:g} "
            "outside blocked areas, aisles and fixed machines.",
        )
    for zone, boxes in problem.floor.zones.items():
        inside = [machine for machine in movable if machine.zone == zone]
        needed = sum(m.width * m.height for m in inside)
        if inside and needed > (usable := usable_area(problem, boxes)) * (1 + 1e-12) + slack:
            raise problem.error(
                f"floor.zones.{zone}",
                f"the zone has a usable area of {usable:g}, but its machines "
                f"({listing(m.name for m in inside)}) need {needed:g}.",
            )


def port_warnings(problem: Problem) -> list[str]:
    """Ports outside their machine are allowed, but more often a slip than a conveyor."""
    return [
        f"The {kind} of {machine.name!r}, [{u:g}, {v:g}], lies outside its footprint."
        for machine in problem.machines
        for kind, (u, v) in (("input", machine.input), ("output", machine.output))
        if u > machine.width + TOLERANCE or v > machine.height + TOLERANCE
    ]
