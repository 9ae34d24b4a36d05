"""The areas on the layers of aisles, and of what is blocked. Lengths are metres."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from gpu_aco._formats.drawings.outlines import (
    SEAM,
    Geometry,
    faces_of,
    filled,
    grown,
    holds,
    lines_of,
    solids_of,
)
from gpu_aco._formats.drawings.strokes import Stroke

_WIDEST_AISLE = 5.0  # two loose lines that are nearer are its edges


class Aisles(NamedTuple):
    area: Geometry
    has_centre_lines: bool


def blocked_area(strokes: Sequence[Stroke], machines: Sequence[Geometry]) -> Geometry:
    """What the lines enclose, and the lines themselves where they enclose nothing."""
    solid = shapely.union_all(
        [*_enclosed(strokes, machines, keeps_holes=False), *solids_of(strokes)]
    )
    return solid.union(grown(_loose_lines(strokes, solid), SEAM))


def aisle_area(strokes: Sequence[Stroke], machines: Sequence[Geometry], width: float) -> Aisles:
    """Outlines, pairs of edges, and centre lines, which get the `width`."""
    narrow = [stroke for stroke in strokes if not stroke.width]
    drawn = shapely.union_all([*_enclosed(narrow, machines, keeps_holes=True), *solids_of(strokes)])
    loose = _loose_lines(narrow, drawn)
    between = grown(grown(loose, _WIDEST_AISLE / 2), -_WIDEST_AISLE / 2 - 0.3)
    drawn = drawn.union(grown(between, 0.3))
    centre_lines = _loose_lines(narrow, drawn)
    around = centre_lines.buffer(width / 2, cap_style="flat", join_style="mitre")
    return Aisles(drawn.union(around), has_centre_lines=not centre_lines.is_empty)


def _enclosed(
    strokes: Sequence[Stroke], machines: Sequence[Geometry], *, keeps_holes: bool
) -> list[Geometry]:
    """The areas within strokes, but not what a ring of aisles, or a fence, goes round."""
    faces = faces_of([stroke.points for stroke in strokes])
    centres = shapely.centroid(np.array(machines, object))
    holes = shapely.union_all([filled(face).difference(face) for face in faces if face.interiors])

    def is_gone_round(face: Geometry) -> bool:
        is_wide = holds(face, _WIDEST_AISLE)
        is_hole = keeps_holes and is_wide and holes.contains(face.representative_point())
        return is_hole or (is_wide and bool(shapely.contains(face, centres).any()))

    return [face for face in faces if face.area < _WIDEST_AISLE**2 or not is_gone_round(face)]


def _loose_lines(strokes: Sequence[Stroke], area: Geometry) -> Geometry:
    lines = lines_of([stroke.points for stroke in strokes])
    margin = grown(area, 3 * SEAM)
    shapely.prepare(margin)
    rest = shapely.union_all(lines[~shapely.covers(margin, lines)]).difference(margin)
    return shapely.line_merge(rest)
