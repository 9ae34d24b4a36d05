"""Halts: the points from which a carrier serves a port."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gpu_aco._model.geometry import TOLERANCE, Boxes
from gpu_aco._model.paths.lines import Floats, Indices, Lattice, Lines, grown


class Service(NamedTuple):
    """How some ports are served. Each is an *end* of some flows."""

    sides: NDArray[np.bool_]  # [end, axis, 2]: whether from the low side, and from the high side
    spans: (
        Boxes  # [end, 4]: the part of the footprint that the carrier's centre must be across from
    )


def service(bodies: Boxes, ports: Floats, half_width: float) -> Service:
    """A port on an edge is served from there, and one inside from any side."""
    lows, highs = bodies[:, :2], bodies[:, 2:]
    nearest = np.clip(ports, lows, highs)
    on_side = np.stack([nearest - lows, highs - nearest], axis=-1) < TOLERANCE
    is_inside = np.asarray(~on_side.any(axis=(1, 2)))
    reach = np.where(is_inside, np.inf, half_width)[:, None]
    spans = np.hstack([np.maximum(lows, nearest - reach), np.minimum(highs, nearest + reach)])
    return Service(on_side | is_inside[:, None, None], spans)


def touches(lines: Lines, shadows: Floats) -> NDArray[np.bool_]:
    """[..., 2]: whether a line runs along the low and the high end of each span, [..., 2]."""
    beside = np.clip(lines.between(shadows) - np.array([1, 0]), 0, len(lines) - 1)
    is_flush: NDArray[np.bool_] = np.abs(lines.at[beside] - shadows) <= TOLERANCE
    return is_flush


class Halts(NamedTuple):
    """All are [halt], in the order of end, side and position."""

    end: Indices
    side: Indices  # 2 × the axis that it faces along, plus 1 for the high side
    column: Indices
    row: Indices

    def where(self, wanted: NDArray[np.bool_]) -> "Halts":
        return Halts(*(values[wanted] for values in self))


def list_halts(shadows: Indices, spans: Indices, sides: NDArray[np.bool_]) -> Halts:
    """The points beside the sides that are served, open or not. All three are [end, axis, 2].

    A *shadow* is the range of lines that a workplace closes to a carrier's centre.
    """
    end, axis, is_high = np.nonzero(sides)
    lines = shadows[end, axis, is_high] - 1 + is_high
    firsts, ends = spans[end, 1 - axis].T
    counts = np.maximum(ends - firsts, 0)
    side = np.repeat(np.arange(len(counts)), counts)
    along = np.arange(len(side)) + (firsts - np.cumsum(counts) + counts)[side]
    faces_x = axis[side] == 0
    return Halts(
        end=end[side],
        side=(2 * axis + is_high)[side],
        column=np.where(faces_x, lines[side], along),
        row=np.where(faces_x, along, lines[side]),
    )


def exact_halts(lattice: Lattice, workplaces: Boxes, served: Service, half_width: float) -> Halts:
    """Those at which the carrier touches the machine's workplace."""
    shadows = grown(workplaces, half_width)
    flush = [touches(lines, shadows[:, axis::2]) for axis, lines in enumerate(lattice)]
    sides = served.sides & np.stack(flush, axis=1)
    halts = list_halts(lattice.between(shadows), lattice.within(served.spans), sides)
    in_columns = (halts.column >= 0) & (halts.column < len(lattice.columns))
    return halts.where(in_columns & (halts.row >= 0) & (halts.row < len(lattice.rows)))
