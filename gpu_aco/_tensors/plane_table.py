"""All machines' planes as arrays: first each one's home, then each one's orientations."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gpu_aco import _limits
from gpu_aco._model.parts import Poses
from gpu_aco._model.problem import ProblemData
from gpu_aco._tensors.corners import Corners
from gpu_aco._tensors.floor_rules import FloorRules
from gpu_aco._tensors.grid import Grid
from gpu_aco._tensors.numbering import Numbering
from gpu_aco._tensors.planes import NO_HOME, Plane, home_plane, orientations
from gpu_aco._tensors.scale import port_resolution
from gpu_aco._tensors.tensors import PLANE, TABLE, Records


class PlaneTable(NamedTuple):
    records: Records  # [plane] of PLANE
    owners: list[int]  # [plane]
    rotations: list[int]  # [plane]
    tables: Records  # [table] of TABLE
    corners: list[Corners]  # [plane - machines]
    homes: NDArray[np.int64]  # [machine, 2]: its corner
    counts: list[int]  # [machine]: its planes on the grid
    resolution: int  # of the ports
    longest_distance: float  # a bound for any two ports, in that resolution


def plane_table(
    problem: ProblemData, grid: Grid, numbering: Numbering, at: Poses, can_stay: NDArray[np.bool_]
) -> PlaneTable:
    """`at` has each machine's home, by its index."""
    rules = FloorRules(problem, grid)
    homes: list[Plane] = []
    on_grid: list[Plane] = []
    owners = list(range(numbering.count))
    all_corners = []
    counts = []
    for number, index in enumerate(numbering.indices):
        machine = problem.machines[index]
        pose = at[index] if machine.fixed or can_stay[number] else None
        home = home_plane(machine, pose, grid) if pose else NO_HOME
        turned = [] if machine.fixed else orientations(problem, index, pose, grid, rules)
        _check_reach(problem, index, [home, *(plane for plane, _ in turned)])
        homes.append(home)
        counts.append(len(turned))
        for plane, corners in turned:
            on_grid.append(plane)
            owners.append(number)
            all_corners.append(corners)

    planes = homes + on_grid
    ports = np.array([plane.ports for plane in planes])
    reach = max(grid.width, grid.height) + float(np.abs(ports).max())
    half_widths = np.array(problem.path_widths) / 2 / grid.cell
    resolution = port_resolution(np.append(ports, half_widths), reach)
    whole_ports = np.rint(ports * resolution).astype(int).tolist()
    records, tables = _records(planes, owners, whole_ports, len(homes))
    return PlaneTable(
        records=records,
        owners=owners,
        rotations=[plane.rotation for plane in planes],
        tables=tables,
        corners=all_corners,
        homes=np.array([home.corner for home in homes]),
        counts=counts,
        resolution=resolution,
        longest_distance=4 * reach * resolution,
    )


def _check_reach(problem: ProblemData, index: int, planes: Sequence[Plane]) -> None:
    if max(abs(offset) for plane in planes for offset in plane.ports) > _limits.REACH:
        raise problem.error(index, f"it or a port is over {_limits.REACH:,} cells away.")


def _records(
    planes: Sequence[Plane], owners: Sequence[int], ports: Sequence[list[int]], homes: int
) -> tuple[Records, Records]:
    """The planes, and the tables of those on the grid."""
    tables: dict[tuple[int, int, int], int] = {}
    rows = []
    for number, (plane, owner) in enumerate(zip(planes, owners, strict=True)):
        shape = (owner, plane.extent.width, plane.extent.height)
        table = -1 if number < homes else tables.setdefault(shape, len(tables))
        rows.append((table, *plane.extent, *ports[number]))
    return np.array(rows, PLANE), np.array(list(tables), TABLE)
