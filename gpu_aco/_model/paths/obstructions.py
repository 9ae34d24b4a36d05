"""Flows that no layout can serve, because of what never moves."""

from collections import Counter, defaultdict
from collections.abc import Collection

import numpy as np

from gpu_aco._model.checks import fixed_footprints, fixed_workplaces
from gpu_aco._model.geometry import locate, stack
from gpu_aco._model.paths.carrying import End
from gpu_aco._model.paths.halts import exact_halts, service
from gpu_aco._model.paths.lines import exact_lattice, grown
from gpu_aco._model.paths.network import connected_parts
from gpu_aco._model.problem import ProblemData
from gpu_aco._text import listing

_HALVINGS = 20


def check_paths(problem: ProblemData) -> None:
    for width, ends in _ends_by_carrier(problem):
        if cut_off := _cut_off(problem, ends, width):
            names = listing(problem.machines[index].name for index in cut_off)
            widest = _widest_passing(problem, ends, width)
            advice = (
                f"The widest carrier that would pass is {widest:g}."
                if widest
                else "No carrier would pass, however narrow: look for a port against a wall, or "
                "a room without a door."
            )
            raise problem.error(
                _key_of_width(problem, width),
                f"no layout has a path {width:g} wide for every flow. Walls, blocked areas or "
                f"fixed machines cut off {names}. {advice}",
            )


def _key_of_width(problem: ProblemData, width: float) -> str:
    if problem.carriers:
        return "carriers"
    return "floor.path_width" if width == problem.floor.path_width else "flows"


def _ends_by_carrier(problem: ProblemData) -> list[tuple[float, tuple[End, ...]]]:
    """The ports that must share a part of the floor: those of one width in one period."""
    ends: dict[tuple[int, float], set[End]] = defaultdict(set)
    for period, flows in enumerate(problem.flows_by_period):
        for sender, receiver, width, _ in filter(None, map(problem.free_trip, flows)):
            ends[period, width].add((sender, problem.machines[sender].output))
            ends[period, width].add((receiver, problem.machines[receiver].input))
    return sorted({(width, tuple(sorted(machines))) for (_, width), machines in ends.items()})


def _cut_off(problem: ProblemData, ends: Collection[End], width: float) -> list[int]:
    """The machines that cannot be served from the part that could serve most."""
    options, areas = _possible_parts(problem, ends, width / 2)
    counts = Counter(part for parts in options.values() for part in parts)
    best = max(counts, key=lambda part: (counts[part], areas[part]), default=None)
    return sorted({index for (index, _), parts in options.items() if best not in parts})


def _possible_parts(
    problem: ProblemData, ends: Collection[End], half_width: float
) -> tuple[dict[End, set[int]], list[float]]:
    """The parts of the empty floor that each end could be served from, and each part's area."""
    floor = problem.floor
    machines = problem.machines
    bodies, workplaces = fixed_footprints(problem), fixed_workplaces(problem)
    ports = {
        (index, port): locate(machines[index], at, port)
        for index, port in ends
        if index in bodies and (at := machines[index].at)
    }
    fixed = list(ports)
    own_bodies = stack(bodies[index] for index, _ in fixed)
    served = service(own_bodies, np.reshape(list(ports.values()), (-1, 2)), half_width)
    zones = {name: grown(stack(boxes), half_width) for name, boxes in floor.zones.items()}
    obstacles = stack([*workplaces.values(), *floor.blocked])
    marks = np.vstack([served.spans, *zones.values()])
    lattice = exact_lattice(problem, half_width, obstacles, stack(()), marks)
    parts = connected_parts(lattice.clear_of(obstacles, half_width))

    by_zone: dict[str | None, set[int]] = {None: set(range(1, parts.max() + 1))}
    for name, boxes in zones.items():
        by_zone[name] = set(parts[lattice.covered(lattice.within(boxes))].tolist()) - {0}
    options = {end: by_zone[machines[end[0]].zone] for end in ends}
    halts = exact_halts(lattice, stack(workplaces[index] for index, _ in fixed), served, half_width)
    at_halts = parts[halts.row, halts.column]
    for number, end in enumerate(fixed):
        options[end] = set(at_halts[halts.end == number].tolist()) - {0}
    cells = np.outer(np.gradient(lattice.rows.at), np.gradient(lattice.columns.at))
    return options, np.bincount(parts.ravel(), cells.ravel()).tolist()


def _widest_passing(problem: ProblemData, ends: Collection[End], too_wide: float) -> float:
    """To four digits; or 0. Where a carrier passes, so does a narrower one."""
    passing = too_wide / 1000
    if _cut_off(problem, ends, passing):
        return 0.0
    for _ in range(_HALVINGS):
        middle = (passing + too_wide) / 2
        if _cut_off(problem, ends, middle):
            too_wide = middle
        else:
            passing = middle
    step = 10 ** (np.floor(np.log10(too_wide)) - 3)
    return float(f"{np.floor(too_wide / step) * step:.4g}")
