"""Faults of a whole problem that no search can mend."""

from collections.abc import Sequence

from gpu_aco._model.geometry import TOLERANCE, footprint, overlaps, stack, uncovered
from gpu_aco._model.parts import Box
from gpu_aco._model.problem import ProblemData
from gpu_aco._text import listing


def fixed_footprints(problem: ProblemData) -> dict[int, Box]:
    return {
        index: footprint(machine, machine.at)
        for index, machine in enumerate(problem.machines)
        if machine.fixed and machine.at
    }


def check_fixed_machines(problem: ProblemData) -> None:
    bodies = fixed_footprints(problem)
    indices = list(bodies)
    boxes = stack(bodies.values())
    for count, (index, body) in enumerate(bodies.items()):
        hits = overlaps(body, boxes[:count])
        if hits.any():
            other = problem.machines[indices[int(hits.argmax())]].name
            raise problem.error(index, f"overlaps {other!r}, and both are fixed.")


def usable_area(problem: ProblemData, within: Sequence[Box] | None = None) -> float:
    """The area on which a machine that is not fixed may stand."""
    floor = problem.floor
    taken = [*floor.blocked, *floor.aisles, *fixed_footprints(problem).values()]
    if within is not None:
        taken += uncovered(floor.box, within)
    return sum(box.width * box.height for box in uncovered(floor.box, taken))


def check_area(problem: ProblemData) -> None:
    """Refuse machines that have more area than the floor, or than their zone."""
    movable = problem.movable
    slack = TOLERANCE * sum(machine.width + machine.height for machine in movable)

    def exceeds(needed: float, usable: float) -> bool:
        return needed > usable * (1 + 1e-12) + slack

    needed = sum(machine.area for machine in movable)
    usable = usable_area(problem)
    if exceeds(needed, usable):
        raise problem.error(
            "machines",
            f"the machines to place have an area of {needed:g}, but the floor has only {usable:g} "
            "outside blocked areas, aisles and fixed machines.",
        )
    for zone, boxes in problem.floor.zones.items():
        inside = [machine for machine in movable if machine.zone == zone]
        if not inside:
            continue
        needed = sum(machine.area for machine in inside)
        usable = usable_area(problem, boxes)
        if exceeds(needed, usable):
            raise problem.error(
                f"floor.zones.{zone}",
                f"the zone has a usable area of {usable:g}, but its machines "
                f"({listing(machine.name for machine in inside)}) need {needed:g}.",
            )


def port_warnings(problem: ProblemData) -> list[str]:
    """Ports outside their machine are allowed, but more often a slip than a conveyor."""
    return [
        f"The {kind} of {machine.name!r}, [{u:g}, {v:g}], lies outside its footprint."
        for machine in problem.machines
        for kind, (u, v) in (("input", machine.input), ("output", machine.output))
        if u > machine.width + TOLERANCE or v > machine.height + TOLERANCE
    ]
