"""All machines' orientations as arrays: first each one's home, then each one's orientations."""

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
from gpu_aco._tensors.orientations import (
    NO_HOME,
    Orientation,
    home_orientation,
    orientations_on_grid,
)
from gpu_aco._tensors.scale import port_resolution
from gpu_aco._tensors.tensors import ORIENTATION, TABLE, Records


class OrientationTable(NamedTuple):
    records: Records  # [orientation] of ORIENTATION
    owners: list[int]  # [orientation]
    rotations: list[int]  # [orientation]
    tables: Records  # [table] of TABLE
    corners: list[Corners]  # [orientation - machines]
    homes: NDArray[np.int64]  # [machine, 2]: its corner
    counts: list[int]  # [machine]: its orientations on the grid
    resolution: int  # of the ports
    longest_distance: float  # a bound for any two ports, in that resolution


def orientation_table(
    problem: ProblemData, grid: Grid, numbering: Numbering, at: Poses, can_stay: NDArray[np.bool_]
) -> OrientationTable:
    """`at` has each machine's home, by its index."""
    rules = FloorRules(problem, grid)
    homes: list[Orientation] = []
    on_grid: list[Orientation] = []
    owners = list(range(numbering.count))
    all_corners = []
    counts = []
    for number, index in enumerate(numbering.indices):
        machine = problem.machines[index]
        pose = at[index] if machine.fixed or can_stay[number] else None
        home = home_orientation(machine, pose, grid) if pose else NO_HOME
        turned = [] if machine.fixed else orientations_on_grid(problem, index, pose, grid, rules)
        _check_reach(problem, index, [home, *(orientation for orientation, _ in turned)])
        homes.append(home)
        counts.append(len(turned))
        for orientation, corners in turned:
            on_grid.append(orientation)
            owners.append(number)
            all_corners.append(corners)

    orientations = homes + on_grid
    ports = np.array([orientation.ports for orientation in orientations])
    reach = max(grid.width, grid.height) + float(np.abs(ports).max())
    half_widths = np.array(problem.path_widths) / 2 / grid.cell
    resolution = port_resolution(np.append(ports, half_widths), reach)
    whole_ports = np.rint(ports * resolution).astype(int).tolist()
    records, tables = _records(orientations, owners, whole_ports, len(homes))
    return OrientationTable(
        records=records,
        owners=owners,
        rotations=[orientation.rotation for orientation in orientations],
        tables=tables,
        corners=all_corners,
        homes=np.array([home.corner for home in homes]),
        counts=counts,
        resolution=resolution,
        longest_distance=4 * reach * resolution,
    )


def _check_reach(problem: ProblemData, index: int, orientations: Sequence[Orientation]) -> None:
    if (
        max(abs(offset) for orientation in orientations for offset in orientation.ports)
        > _limits.REACH
    ):
        raise problem.error(index, f"it or a port is over {_limits.REACH:,} cells away.")


def _records(
    orientations: Sequence[Orientation],
    owners: Sequence[int],
    ports: Sequence[list[int]],
    homes: int,
) -> tuple[Records, Records]:
    """The orientations, and the tables of those on the grid."""
    tables: dict[tuple[int, int, int], int] = {}
    rows = []
    for number, (orientation, owner) in enumerate(zip(orientations, owners, strict=True)):
        shape = (owner, orientation.extent.width, orientation.extent.height)
        table = -1 if number < homes else tables.setdefault(shape, len(tables))
        rows.append((table, *orientation.extent, *ports[number]))
    return np.array(rows, ORIENTATION), np.array(list(tables), TABLE)
