"""The lines that a machine closes, and those that serve its ports."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gpu_aco._model.geometry import Boxes
from gpu_aco._model.paths.halts import service, touches
from gpu_aco._model.paths.lines import Floats, Lines
from gpu_aco._tensors.grid import Grid
from gpu_aco._tensors.paths.carrier import SHADOW, Contact
from gpu_aco._tensors.paths.lattice import Ruling


class Shapes(NamedTuple):
    """The orientations in true geometry. Those on the grid have their corner at the origin."""

    bodies: Boxes  # [orientation, 4]
    ports: Floats  # [port, orientation, 2]: the input, then the output
    homes: NDArray[np.int64]  # [machine, 2]: the corner that a layout gives for a home orientation


class _Port(NamedTuple):
    """Along one axis."""

    at: float
    span: tuple[float, float]
    sides: tuple[bool, bool]


class _Profile(NamedTuple):
    """An orientation along one axis. Orientations with one profile share their shadows."""

    body: tuple[float, float]
    ports: tuple[_Port, ...]
    positions: int


def shadow_table(
    shapes: Shapes, ruling: Ruling, grid: Grid, scale: float
) -> tuple[NDArray[np.void], NDArray[np.int32]]:
    """The carrier's `shadows` and `first_shadows`. `scale` turns lengths into its units."""
    tables = []
    size = 0
    firsts = np.zeros((len(shapes.bodies), 2), np.int32)
    for axis, lines in enumerate(ruling.lattice):
        known: dict[_Profile, int] = {}
        positions = (grid.width, grid.height)[axis]
        for orientation, profile in enumerate(
            _profiles(shapes, axis, positions, ruling.half_width)
        ):
            if profile not in known:
                known[profile] = size
                tables.append(_shadows(profile, lines, ruling.half_width, grid.cell, scale))
                size += profile.positions
            firsts[orientation, axis] = known[profile]
    firsts[: len(shapes.homes)] -= shapes.homes
    return np.concatenate(tables), firsts


def _profiles(shapes: Shapes, axis: int, positions: int, half_width: float) -> Sequence[_Profile]:
    by_port = []
    for ports in shapes.ports:
        sides, spans = service(shapes.bodies, ports, half_width)
        columns = ports[:, axis].tolist(), spans[:, axis::2].tolist(), sides[:, axis].tolist()
        rows = zip(*columns, strict=True)
        by_port.append([_Port(at, tuple(span), tuple(served)) for at, span, served in rows])
    orientations = zip(shapes.bodies[:, axis::2].tolist(), *by_port, strict=True)
    return [
        _Profile(tuple(body), tuple(ports), 1 if orientation < len(shapes.homes) else positions)
        for orientation, (body, *ports) in enumerate(orientations)
    ]


def _shadows(
    profile: _Profile, lines: Lines, half_width: float, cell: float, scale: float
) -> NDArray[np.void]:
    """[position] of SHADOW"""
    corners = np.arange(profile.positions) * cell
    spans = corners[:, None] + np.add(profile.body, [-half_width, half_width])
    closed = lines.between(spans)
    shadows = np.zeros(profile.positions, SHADOW)
    shadows["low"], shadows["high"] = closed.T
    contacts = np.where(touches(lines, spans), Contact.FLUSH, Contact.LOOSE)
    has_line_beside = (closed > 0) & (closed < len(lines)) & (closed[:, :1] < closed[:, 1:])
    coordinates = np.rint(lines.at * scale)
    for number, port in enumerate(profile.ports):
        access = shadows["ports"][:, number]
        served = np.where(has_line_beside & port.sides, contacts, Contact.NONE)
        access["low_side"], access["high_side"] = served.T
        access["first"], access["end"] = lines.within(corners[:, None] + port.span).T
        # Beyond the hall, a port adds as much to a path as to the straight distance.
        access["at"] = np.clip(np.rint((corners + port.at) * scale), *coordinates[[0, -1]])
        access["nearest"] = coordinates.searchsorted(access["at"], "right") - 1
    return shadows
