"""Compiling a problem's carriers."""

import numpy as np
from numpy.typing import NDArray

from gpu_aco._model.geometry import Boxes, footprint, locate, stack
from gpu_aco._model.parts import Pose
from gpu_aco._model.paths.lines import Lines, grown
from gpu_aco._model.paths.tracks import Ruler, Terrain
from gpu_aco._model.problem import ProblemData
from gpu_aco._tensors.grid import Grid
from gpu_aco._tensors.numbering import Numbering
from gpu_aco._tensors.orientation_table import OrientationTable
from gpu_aco._tensors.paths.carrier import Carrier
from gpu_aco._tensors.paths.lattice import Ruling, rule_lines, searched_width
from gpu_aco._tensors.paths.shadows import Shapes, shadow_table
from gpu_aco._tensors.paths.size import most_sources, usual_nodes
from gpu_aco._tensors.paths.tensors import PathTensors
from gpu_aco._tensors.paths.trips import trip_table
from gpu_aco._tensors.paths.units import fine, length_unit, searched_off_aisle
from gpu_aco._tensors.scale import whole_costs


def compile_paths(
    problem: ProblemData,
    grid: Grid,
    numbering: Numbering,
    orientations: OrientationTable,
    money: float,
) -> PathTensors | None:
    if not problem.has_paths:
        return None
    shapes = _shapes(problem, numbering, orientations)
    unit = length_unit(problem, grid, orientations.resolution)
    scale = orientations.resolution / grid.cell / unit

    def carrier(width: float) -> Carrier:
        half_width = searched_width(problem, width) / 2
        ruling = rule_lines(problem, grid, half_width, _marks(problem, half_width))
        shadows, first_shadows = shadow_table(shapes, ruling, grid, scale)
        floor = _empty_floor(problem, ruling, scale)
        nodes = usual_nodes(floor.is_open, numbering.count)
        table = trip_table(problem, numbering, width, most_sources(nodes))
        return Carrier(
            cells=grid.above(2 * half_width),
            unit=unit,
            most_halts=_most_halts(shadows, first_shadows, orientations, table.ends["machine"]),
            floor=floor,
            shadows=shadows,
            first_shadows=first_shadows,
            ends=table.ends,
            sources=table.sources,
            trips=table.trips,
            weights=unit
            * whole_costs(table.intensities * (grid.cell / orientations.resolution), money),
            is_made=table.is_made,
        )

    return PathTensors(tuple(map(carrier, problem.path_widths)), fine(problem))


def _shapes(problem: ProblemData, numbering: Numbering, orientations: OrientationTable) -> Shapes:
    bodies = []
    inputs = []
    outputs = []
    for orientation, (owner, rotation) in enumerate(
        zip(orientations.owners, orientations.rotations, strict=True)
    ):
        machine = problem.machines[numbering.indices[owner]]
        pose = (
            machine.at if orientation < numbering.count and machine.at else Pose(0.0, 0.0, rotation)
        )
        bodies.append(footprint(machine, pose))
        inputs.append(locate(machine, pose, machine.input))
        outputs.append(locate(machine, pose, machine.output))
    return Shapes(stack(bodies), np.array([inputs, outputs]), orientations.homes)


def _marks(problem: ProblemData, half_width: float) -> Boxes:
    """What may lie off the grid, the most lasting first. With lines along it, no gap is lost."""
    standing = sorted(problem.machines, key=lambda machine: not machine.fixed)
    bodies = [footprint(machine, machine.at) for machine in standing if machine.at]
    fixed = len(problem.machines) - len(problem.movable)
    lasting = grown(stack([*bodies[:fixed], *problem.floor.blocked]), half_width)
    # A point is served from straight across, where no regular line need run.
    points = stack(box for box in bodies[:fixed] if not (box.width and box.height))
    others = grown(stack(bodies[fixed:]), half_width)
    return np.vstack([points, lasting, _cheap_aisles(problem), others])


def _most_halts(
    shadows: NDArray[np.void],
    first_shadows: NDArray[np.int32],
    orientations: OrientationTable,
    machines: NDArray[np.int32],
) -> int:
    """For ends at these machines: four sides each, as long as their longest anywhere."""
    starts = first_shadows.copy()
    starts[: len(orientations.homes)] += orientations.homes
    distinct = np.unique(starts)
    longest = np.maximum.reduceat(shadows["high"] - shadows["low"], distinct)
    by_machine = np.zeros(len(orientations.homes), np.int64)
    np.maximum.at(
        by_machine, orientations.owners, longest[distinct.searchsorted(starts)].max(axis=1)
    )
    return 4 * int(by_machine[machines].sum())


def _cheap_aisles(problem: ProblemData) -> Boxes:
    return stack(problem.floor.aisles if problem.floor.off_aisle > 1 else ())


def _empty_floor(problem: ProblemData, ruling: Ruling, scale: float) -> Terrain:
    lattice = ruling.lattice

    def ruler(lines: Lines) -> Ruler:
        # The extra is rounded on its own, so that no step is cheaper off an aisle than on it.
        extra = np.rint(lines.at * scale * (searched_off_aisle(problem) - 1))
        return Ruler(np.rint(lines.at * scale), np.rint(lines.at * scale) + extra)

    return Terrain(
        is_open=lattice.clear_of(stack(problem.floor.blocked), ruling.half_width),
        on_aisle=lattice.covered(lattice.within(_cheap_aisles(problem))),
        x=ruler(lattice.columns),
        y=ruler(lattice.rows),
    )
