"""All machines' orientations as arrays: first each one's home, then each one's orientations."""

from collections.abc import Sequence
from itertools import starmap
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from gpu_aco import _limits
from gpu_aco._model.geometry import footprint, locate, stack, workplace
from gpu_aco._model.parts import Pose, Poses
from gpu_aco._model.problem import ProblemData
from gpu_aco._model.shapes import Envelope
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
from gpu_aco._tensors.paths.shadows import Footprints
from gpu_aco._tensors.scale import port_resolution
from gpu_aco._tensors.tensors import ORIENTATION, TABLE, Records


class OrientationTable(NamedTuple):
    records: Records  # [orientation] of ORIENTATION
    shapes: NDArray[np.int32]  # [orientation, piece, envelope, 4]
    ports: NDArray[np.int32]  # [orientation, port, 2]
    port_counts: NDArray[np.intp]  # [machine]: 1 if all its ports lie on the first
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
    ports = _side_by_side([orientation.ports for orientation in orientations], float)
    reach = max(grid.width, grid.height) + float(np.abs(ports).max())
    resolution = port_resolution(np.append(ports, _carrying_lengths(problem) / grid.cell), reach)
    whole_ports = np.rint(ports * resolution).astype(np.int32)
    port_counts = _port_counts(whole_ports, owners)
    shapes = _side_by_side([orientation.shape for orientation in orientations], np.int32)
    records, tables = _records(orientations, shapes, owners, len(homes))
    return OrientationTable(
        records=records,
        shapes=shapes,
        ports=np.ascontiguousarray(whole_ports[:, : port_counts.max()]),
        port_counts=port_counts,
        owners=owners,
        rotations=[orientation.rotation for orientation in orientations],
        tables=tables,
        corners=all_corners,
        homes=np.array([home.corner for home in homes]),
        counts=counts,
        resolution=resolution,
        longest_distance=4 * reach * resolution,
    )


def true_shapes(
    problem: ProblemData, grid: Grid, numbering: Numbering, orientations: OrientationTable
) -> Footprints:
    machines = [problem.machines[numbering.indices[owner]] for owner in orientations.owners]
    poses = [Pose(0.0, 0.0, rotation) for rotation in orientations.rotations]
    for number, (x, y) in enumerate((orientations.homes * grid.cell).tolist()):
        if at := machines[number].at:
            poses[number] = Pose(at.x - x, at.y - y, at.rotation)
    placed = list(zip(machines, poses, strict=True))
    inputs = [locate(machine, pose, machine.input) for machine, pose in placed]
    outputs = [locate(machine, pose, machine.output) for machine, pose in placed]
    bodies, workplaces = stack(starmap(footprint, placed)), stack(starmap(workplace, placed))
    return Footprints(bodies, workplaces, np.array([inputs, outputs]))


def _check_reach(problem: ProblemData, index: int, orientations: Sequence[Orientation]) -> None:
    ports = (port for orientation in orientations for port in orientation.ports)
    if max(abs(offset) for port in ports for offset in port) > _limits.REACH:
        raise problem.error(index, f"it or a port is over {_limits.REACH:,} cells away.")


def _side_by_side(rows: Sequence[tuple[Any, ...]], dtype: DTypeLike) -> NDArray[Any]:
    """A row that is shorter than others repeats its first entry."""
    longest = max(map(len, rows))
    return np.array([row + row[:1] * (longest - len(row)) for row in rows], dtype)


def _port_counts(ports: NDArray[np.int32], owners: Sequence[int]) -> NDArray[np.intp]:
    are_apart = (ports != ports[:, :1]).any(axis=(1, 2))
    return np.where(np.bincount(owners, are_apart) > 0, ports.shape[1], 1)


def _records(
    orientations: Sequence[Orientation], shapes: NDArray[np.int32], owners: list[int], homes: int
) -> tuple[Records, Records]:
    """The orientations, and the tables of those on the grid."""
    records = np.zeros(len(orientations), ORIENTATION)
    records["width"], records["height"] = shapes[:, :, Envelope.BODY, 2:].max(axis=1).T
    records["pieces"] = [len(orientation.shape) for orientation in orientations]
    records["extent"][:, :2] = shapes[..., :2].min(axis=(1, 2))
    records["extent"][:, 2:] = shapes[..., 2:].max(axis=(1, 2))
    tables: dict[tuple[int, int, int], int] = {}
    footprints = zip(owners, records["width"].tolist(), records["height"].tolist(), strict=True)
    on_grid = [tables.setdefault(each, len(tables)) for each in list(footprints)[homes:]]
    records["table"] = [-1] * homes + on_grid
    return records, np.array(list(tables), TABLE)


def _carrying_lengths(problem: ProblemData) -> NDArray[np.float64]:
    """Those apart from the ports that a way's length depends on."""
    lengths = [width / 2 for width in problem.path_widths]
    if carriers := problem.aisle_carriers:
        lengths += [carrier.path_width / 2 for carrier in carriers]
        lengths += problem.floor.aisle_boxes.ravel().tolist()
        for machine in problem.movable:
            lengths += (machine.width, machine.height, *machine.workspace)
    return np.array(lengths)
