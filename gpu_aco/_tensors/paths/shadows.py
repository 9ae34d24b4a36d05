"""Where machines stand on a carrier's lattice. The records mirror kernels/shared/roles.cuh.

A machine's *shadow* along an axis is the lines that it closes, and those that serve its ports. It
follows from its place and its orientation's *profile*, so nothing here grows with the grid. Lines
and profiles are in *ticks*: whole numbers that are far finer than the rules' tolerance.
"""

import math
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gpu_aco._model.geometry import TOLERANCE, Boxes
from gpu_aco._model.paths.halts import service
from gpu_aco._model.paths.lines import Floats
from gpu_aco._model.paths.tracks import Terrain
from gpu_aco._tensors.grid import Grid
from gpu_aco._tensors.paths.lattice import Ruling

Records = NDArray[np.void]
Ticks = NDArray[np.int64]

_TICKS_IN_THE_TOLERANCE = 64
_MOST_POSITIONS_TRIED = 2048


class Contact(IntEnum):
    """How the line beside a side serves a port."""

    NONE = 0
    FLUSH = 1  # a carrier on it touches the side
    LOOSE = 2  # it has to move in a little, which it may where nothing else closes the next line


# The lines across from which a port is served, the last line at or below the port, its coordinate,
# and the Contact of the two sides that face along this axis.
ACCESS = np.dtype(
    [(name, np.int32) for name in ("first", "end", "nearest", "at", "low_side", "high_side")]
)
# The lines that a workplace closes, and the access to its input and its output.
SHADOW = np.dtype([("low", np.int32), ("high", np.int32), ("ports", ACCESS, (2,))])
# From the corner: the lines below `first` and `end` in place of those lines, the port in the units
# of ports, and whether each side serves it.
PORT_PROFILE = np.dtype(
    [("first", "i8"), ("end", "i8"), ("at", "i4"), ("low_side", "i4"), ("high_side", "i4")],
    align=True,
)
PROFILE = np.dtype(
    [("low", "i8"), ("high", "i8"), ("ports", PORT_PROFILE, (2,)), ("port_count", "i4")], align=True
)


class Footprints(NamedTuple):
    """The orientations in true geometry, each from the corner that a layout gives for it."""

    bodies: Boxes  # [orientation, 4]
    workplaces: Boxes
    ports: Floats  # [port, orientation, 2]: the input, then the output


class Gauge(NamedTuple):
    """How the units of one grid relate."""

    ticks: int  # in a cell
    leeway: int  # ticks between a side's being touched and its line's being closed
    resolution: int  # units of the ports in a cell
    unit: int  # of the ports, in one of a path's length

    @classmethod
    def of(cls, grid: Grid, resolution: int, unit: int) -> "Gauge":
        ticks = 2 ** max(0, math.ceil(math.log2(grid.cell / TOLERANCE * _TICKS_IN_THE_TOLERANCE)))
        return cls(ticks, round(2 * TOLERANCE / grid.cell * ticks), resolution, unit)


@dataclass(frozen=True)
class ShadowCaster:
    """kernels/paths/shadows.cuh casts the same shadows."""

    gauge: Gauge
    lines: tuple[Ticks, Ticks]  # [axis, line]
    floor: Terrain
    profiles: Records  # [orientation, axis] of PROFILE
    positions: tuple[int, int]  # that a corner may have, along each axis
    homes: NDArray[np.int64]  # [machine, 2]

    def shadows(self, layout: Records) -> Records:
        """[machine, axis] of SHADOW"""
        profiles = self.profiles[layout["orientation"]]
        along = [self._cast(profiles[:, axis], layout["xy"[axis]], axis) for axis in (0, 1)]
        return np.stack(along, axis=1)

    @cached_property
    def has_loose_sides(self) -> bool:
        """Whether any side can have a LOOSE contact. On a fine grid, that is taken for granted."""
        if max(self.positions) > _MOST_POSITIONS_TRIED:
            return True
        for axis, count in enumerate(self.positions):
            at_home, on_grid = np.split(self.profiles[:, axis], [len(self.homes)])
            cases = [(at_home, self.homes[:, axis])]
            cases += [(np.repeat(each, count), np.arange(count)) for each in np.unique(on_grid)]
            for profiles, positions in cases:
                access = self._cast(profiles, positions, axis)["ports"]
                if Contact.LOOSE in access["low_side"] or Contact.LOOSE in access["high_side"]:
                    return True
        return False

    def longest_shadows(self) -> NDArray[np.intp]:
        """[orientation]: the most lines that it can close along either axis."""
        longest = []
        for lines, profiles in zip(self.lines, self.profiles.T, strict=True):
            lengths, which = np.unique(profiles["high"] - profiles["low"], return_inverse=True)
            ends = lines.searchsorted(lines + lengths[:, None])
            longest.append((ends - np.arange(len(lines))).max(axis=1)[which])
        return np.asarray(np.max(longest, axis=0))

    def _cast(self, profiles: Records, positions: NDArray[np.integer], axis: int) -> Records:
        lines, gauge = self.lines[axis], self.gauge
        ruler = (self.floor.x, self.floor.y)[axis].on_aisle
        corners = positions.astype(np.int64) * gauge.ticks
        low_bounds, high_bounds = corners + profiles["low"], corners + profiles["high"]
        low, high = lines.searchsorted(low_bounds), lines.searchsorted(high_bounds)
        is_flush_below = lines.take(low - 1, mode="clip") >= low_bounds - gauge.leeway
        is_flush_above = lines.take(high, mode="clip") < high_bounds + gauge.leeway
        low_side = np.where(is_flush_below, Contact.FLUSH, Contact.LOOSE) * (low > 0)
        high_side = np.where(is_flush_above, Contact.FLUSH, Contact.LOOSE) * (high < len(lines))

        shadows = np.zeros(len(profiles), SHADOW)
        shadows["low"], shadows["high"] = low, high
        for access, served in zip(shadows["ports"].T, profiles["ports"].T, strict=True):
            access["first"] = lines.searchsorted(corners + served["first"])
            access["end"] = lines.searchsorted(corners + served["end"])
            at = (positions * gauge.resolution + served["at"] + gauge.unit // 2) // gauge.unit
            # Beyond the hall, a port adds as much to a path as to the straight distance.
            access["at"] = np.clip(at, ruler[0], ruler[-1])
            access["nearest"] = ruler.searchsorted(access["at"], "right") - 1
            access["low_side"] = served["low_side"] * low_side * (low < high)
            access["high_side"] = served["high_side"] * high_side * (low < high)
        return shadows


def in_ticks(lengths: ArrayLike, grid: Grid, gauge: Gauge) -> Ticks:
    return np.asarray(np.rint(np.divide(lengths, grid.cell) * gauge.ticks), np.int64)


def profiles_of(footprints: Footprints, ruling: Ruling, grid: Grid, gauge: Gauge) -> Records:
    """[orientation, axis] of PROFILE"""
    bodies, workplaces, _ = footprints
    half_width = ruling.half_width
    profiles = np.zeros((len(bodies), 2), PROFILE)
    profiles["low"] = in_ticks(workplaces[:, :2] - half_width + TOLERANCE, grid, gauge)
    profiles["high"] = in_ticks(workplaces[:, 2:] + half_width - TOLERANCE, grid, gauge)
    inputs, outputs = footprints.ports
    profiles["port_count"] = 1 + (inputs != outputs).any(axis=1, keepdims=True)
    for port, points in enumerate(footprints.ports):
        sides, spans = service(bodies, points, half_width)
        served = profiles["ports"][..., port]
        served["first"] = in_ticks(spans[:, :2] - TOLERANCE, grid, gauge)
        served["end"] = in_ticks(spans[:, 2:] + TOLERANCE, grid, gauge)
        served["at"] = np.rint(points / grid.cell * gauge.resolution)
        served["low_side"], served["high_side"] = sides[..., 0], sides[..., 1]
    return profiles
