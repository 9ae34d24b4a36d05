"""Faults of a whole problem that no search can mend."""

from itertools import islice

import numpy as np

from gpu_aco import _limits
from gpu_aco._model.boxes import overlapping_pairs, uncovered, uncovered_area
from gpu_aco._model.geometry import TOLERANCE, Boxes, footprint, stack, workplace
from gpu_aco._model.parts import Box
from gpu_aco._model.problem import ProblemData
from gpu_aco._text import listing


def fixed_footprints(problem: ProblemData) -> dict[int, Box]:
    return {
        index: footprint(machine, machine.at)
        for index, machine in enumerate(problem.machines)
        if machine.fixed and machine.at
    }


def fixed_workplaces(problem: ProblemData) -> dict[int, Box]:
    return {
        index: workplace(machine, machine.at)
        for index, machine in enumerate(problem.machines)
        if machine.fixed and machine.at
    }


def check_has_machines(problem: ProblemData) -> None:
    if not problem.machines:
        raise problem.error("machines", "there are none yet. Add some, or import with --equipment.")


def check_fixed_machines(problem: ProblemData) -> None:
    bodies = fixed_footprints(problem)
    indices = list(bodies)
    boxes = stack(bodies.values())
    later, earlier = overlapping_pairs(boxes, boxes)
    if clashes := np.flatnonzero(earlier < later).tolist():
        first = min(clashes, key=lambda pair: (later[pair], earlier[pair]))
        other = problem.machines[indices[earlier[first]]].name
        raise problem.error(indices[later[first]], f"overlaps {other!r}, and both are fixed.")


def outside_zone(problem: ProblemData, zone: str) -> Boxes:
    """The rest of the hall."""
    pieces = uncovered(problem.floor.box, problem.floor.zone_boxes[zone])
    boxes = stack(islice(pieces, _limits.ZONE_PIECES + 1))
    if len(boxes) > _limits.ZONE_PIECES:
        cause = f"it cuts the rest of the hall into more than {_limits.ZONE_PIECES:,} rectangles."
        raise problem.error(f"floor.zones.{zone}", cause)
    return boxes


def usable_area(problem: ProblemData, enough: float, zone: str | None = None) -> float:
    """The area on which a machine that is not fixed may stand; or less, if that is `enough`."""
    floor = problem.floor
    parts = [floor.blocked_boxes, floor.aisle_boxes, stack(fixed_footprints(problem).values())]
    if zone is not None:
        parts.append(outside_zone(problem, zone))
    taken = np.vstack(parts)
    areas = (taken[:, 2:] - taken[:, :2]).prod(axis=1)
    least = floor.width * floor.height - float(areas.sum())
    return least if least >= enough else uncovered_area(floor.box, taken)


def check_area(problem: ProblemData) -> None:
    """Refuse machines that have more area than the floor, or than their zone."""
    movable = problem.movable
    slack = TOLERANCE * sum(machine.width + machine.height for machine in movable)

    def exceeds(needed: float, usable: float) -> bool:
        return needed > usable * (1 + 1e-12) + slack

    needed = sum(machine.area for machine in movable)
    usable = usable_area(problem, needed)
    if exceeds(needed, usable):
        raise problem.error(
            "machines",
            f"the machines to place have an area of {needed:g}, but the floor has only {usable:g} "
            "outside blocked areas, aisles and fixed machines.",
        )
    for zone in problem.floor.zones:
        inside = [machine for machine in movable if machine.zone == zone]
        if not inside:
            continue
        needed = sum(machine.area for machine in inside)
        usable = usable_area(problem, needed, zone)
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
