"""How the hall lies in its drawing."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gpu_aco._formats.drawings.strokes import Affine, Points, Stroke, applied

_PARALLEL = math.radians(0.25)
_AS_GOOD = 0.6  # of the length of the walls in the best direction, for the drawing's own to stay


class Frame(NamedTuple):
    """The hall's coordinates are metres along its main walls."""

    origin: Points  # [2], in the drawing
    angle: float  # in radians
    metres: float  # in a unit of the drawing

    @classmethod
    def along(cls, walls: Sequence[Stroke], machines: Sequence[Stroke], metres: float) -> "Frame":
        """With any origin near them, so that a drawing far from its own loses no digits."""
        return cls(walls[0].points[0], _main_direction(walls, machines), metres)

    def from_corner(self, x: float, y: float) -> "Frame":
        return self._replace(origin=applied(self.to_drawing, np.array([x, y])))

    @property
    def to_drawing(self) -> Affine:
        return np.vstack([axes_at(self.angle) / self.metres, self.origin])

    @property
    def to_hall(self) -> Affine:
        axes = axes_at(self.angle).T * self.metres
        return np.vstack([axes, -self.origin @ axes])


def axes_at(angle: float) -> Points:
    """Where the x axis and the y axis point, once turned by so many radians."""
    cosine, sine = math.cos(angle), math.sin(angle)
    return np.array([(cosine, sine), (-sine, cosine)])


def off_square(angle: Points | float) -> Points:
    """From the nearest multiple of a right angle."""
    return np.asarray((angle + math.pi / 4) % (math.pi / 2) - math.pi / 4)


def _main_direction(walls: Sequence[Stroke], machines: Sequence[Stroke]) -> float:
    """That of some long wall. Where the walls have several, the machines' edges count too."""
    lengths, angles = _edges(walls)
    every_length, every_angle = _edges([*walls, *machines])
    candidates = angles[np.argsort(-lengths)[:100]]
    if abs(candidates).max() < _PARALLEL / 1000:
        return 0.0

    def support(angle: float) -> float:
        along = every_length[abs(off_square(every_angle - angle)) < _PARALLEL].sum()
        return float(along / _AS_GOOD if abs(angle) < _PARALLEL else along)

    chosen = max(dict.fromkeys(candidates.tolist()), key=support)
    # The median is exact where most walls are, and a hall askew by very little is still turned.
    offsets = off_square(angles - chosen)
    parallel = np.flatnonzero(abs(offsets) < _PARALLEL)
    parallel = parallel[np.argsort(offsets[parallel])]
    so_far = np.cumsum(lengths[parallel])
    median = chosen + float(offsets[parallel[so_far.searchsorted(so_far[-1] / 2)]])
    return median if abs(median) > 1e-5 else 0.0


def _edges(strokes: Sequence[Stroke]) -> tuple[Points, Points]:
    """Their lengths, and how far each is off square."""
    points = np.vstack([stroke.points for stroke in strokes])
    between_strokes = np.cumsum([len(stroke.points) for stroke in strokes[:-1]], dtype=int) - 1
    along_x, along_y = np.delete(np.diff(points, axis=0), between_strokes, axis=0).T
    return np.hypot(along_x, along_y), off_square(np.arctan2(along_y, along_x))
