"""Compiling a problem's carriers."""

import numpy as np
from numpy.typing import NDArray

from gpu_aco._model.geometry import Boxes, stack, workplace
from gpu_aco._model.paths.lines import Lines, grown
from gpu_aco._model.paths.tracks import Ruler, Terrain
from gpu_aco._model.problem import ProblemData
from gpu_aco._tensors.grid import Grid, choose_grid
from gpu_aco._tensors.numbering import Numbering
from gpu_aco._tensors.orientation_table import OrientationTable, true_shapes
from gpu_aco._tensors.paths.carrier import Carrier
from gpu_aco._tensors.paths.lattice import Ruling, rule_lines, searched_width
from gpu_aco._tensors.paths.shadows import Gauge, ShadowCaster, in_ticks, profiles_of
from gpu_aco._tensors.paths.size import most_sources, usual_nodes
from gpu_aco._tensors.paths.tensors import PathTensors
from gpu_aco._tensors.paths.trips import trip_table
from gpu_aco._tensors.paths.units import fine, length_unit, searched_off_aisle
from gpu_aco._tensors.scale import whole_costs
from gpu_aco._tuning import TUNING


def compile_paths(
    problem: ProblemData,
    grid: Grid,
    numbering: Numbering,
    orientations: OrientationTable,
    money: float,
) -> PathTensors | None:
    if not problem.path_widths:
        return None
    footprints = true_shapes(problem, grid, numbering, orientations)
    resolution = orientations.resolution
    gauge = Gauge.of(grid, resolution, length_unit(problem, grid, resolution))
    base_cell = problem.floor.cell or choose_grid(problem).cell

    def carrier(width: float) -> Carrier:
        half_width = searched_width(problem, width) / 2
        ruling = rule_lines(problem, base_cell, half_width, _marks(problem, half_width))
        floor = _empty_floor(problem, ruling, resolution / grid.cell / gauge.unit)
        columns, rows = (in_ticks(lines.at, grid, gauge) for lines in ruling.lattice)
        caster = ShadowCaster(
            gauge=gauge,
            lines=(columns, rows),
            floor=floor,
            profiles=profiles_of(footprints, ruling, grid, gauge),
            positions=(grid.width, grid.height),
            homes=orientations.homes,
        )
        nodes = usual_nodes(floor.is_open, numbering.count)
        table = trip_table(problem, numbering, width, most_sources(nodes))
        weights = whole_costs(table.intensities * (grid.cell / resolution), money)
        return Carrier(
            way=_way(ruling, grid),
            most_halts=_most_halts(caster, orientations, table.ends["machine"]),
            caster=caster,
            ends=table.ends,
            sources=table.sources,
            trips=table.trips,
            weights=gauge.unit * weights,
            is_made=table.is_made,
        )

    return PathTensors(tuple(map(carrier, problem.path_widths)), fine(problem))


def _way(ruling: Ruling, grid: Grid) -> int:
    """On a grid that is finer than the lines, a gap needs some more to have one of them in it."""
    between_lines = max(0.0, ruling.spacing - grid.cell)
    return grid.above(2 * ruling.half_width + TUNING.lattice.spare_in_a_way * between_lines)


def _marks(problem: ProblemData, half_width: float) -> Boxes:
    """What may lie off the grid, the most lasting first. With lines along it, no gap is lost."""
    standing = sorted(problem.machines, key=lambda machine: not machine.fixed)
    places = [workplace(machine, machine.at) for machine in standing if machine.at]
    fixed = len(problem.machines) - len(problem.movable)
    lasting = grown(stack([*places[:fixed], *problem.floor.blocked]), half_width)
    # A point is served from straight across, where no regular line need run.
    points = stack(box for box in places[:fixed] if not (box.width and box.height))
    others = grown(stack(places[fixed:]), half_width)
    return np.vstack([points, lasting, _cheap_aisles(problem), others])


def _most_halts(
    caster: ShadowCaster, orientations: OrientationTable, machines: NDArray[np.int32]
) -> int:
    """For ends at these machines: four sides each, as long as their longest anywhere."""
    by_machine = np.zeros(len(orientations.homes), np.int64)
    np.maximum.at(by_machine, orientations.owners, caster.longest_shadows())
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
