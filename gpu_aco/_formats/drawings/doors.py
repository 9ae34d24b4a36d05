"""Doors: those inside stay open, and gaps in the outer wall are closed. Lengths are metres."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from gpu_aco._formats.drawings.outlines import SEAM, Geometry, filled, grown, lines_of
from gpu_aco._formats.drawings.strokes import Points, Stroke

_LEAVES = (0.5, 2.6)  # the narrowest and the widest door that swings
_HINGE_PLAY = 0.15
_GAPS = (1.2, 2.5, 4.0, 6.5)  # in the outer wall, which are tried in turn
_WIDE_GAPS = (12.0, 20.0)  # only for walls that enclose little otherwise
_THICKEST_WALL = 0.9


def without_swings(strokes: Sequence[Stroke]) -> list[Stroke]:
    """A swing is told from a rounded corner by its centre, which is on a wall or a leaf."""
    arcs = {
        number: stroke.swing
        for number, stroke in enumerate(strokes)
        if stroke.swing is not None
        and _LEAVES[0] <= np.hypot(*(stroke.swing[1] - stroke.swing[0])) <= _LEAVES[1]
    }
    if not arcs:
        return list(strokes)
    index = shapely.STRtree(lines_of([stroke.points for stroke in strokes]))
    doors = set()
    for number, (hinge, *ends) in arcs.items():
        if len(index.query(shapely.Point(hinge), "dwithin", _HINGE_PLAY)):
            leaves = shapely.MultiLineString([(hinge, end) for end in ends]).buffer(0.07)
            parts = index.query(leaves, "covers")
            long_enough = shapely.length(index.geometries[parts]) > 0.8 * _LEAVES[0]
            doors |= {number, *parts[long_enough].tolist()}
    return [stroke for number, stroke in enumerate(strokes) if number not in doors]


def enclosure(walls: Geometry) -> tuple[Geometry, Geometry]:
    """All within the outer faces once the gaps are shut, and the parts that surely are inside.

    Shutting a gap also fills in any notch of the building that is as narrow.
    """
    outline = within = inside = filled(walls)
    whole = outline.convex_hull.area
    for gap in (*_GAPS, *_WIDE_GAPS):
        if within.area > (0.4 if gap in _WIDE_GAPS else 0.999) * whole:
            break
        thick = grown(outline, gap / 2)
        shut = filled(thick)
        gained = shut.difference(thick).difference(within)
        if gained.area > 0.01:
            within = grown(shut, -gap / 2).union(outline)
            inside = inside.union(gained)
    return within, inside


def shut_gaps(within: Geometry, walls: Geometry, corners: Points) -> Iterator[Geometry]:
    """A piece of wall for each, as thick as the wall beside it."""
    open_edges = shapely.line_merge(within.boundary.difference(grown(walls, 2 * SEAM)))
    for edge in shapely.get_parts(open_edges):
        if edge.is_empty:
            continue
        start, end = shapely.get_coordinates(edge)[[0, -1]]
        length = float(np.hypot(*(end - start)))
        if length < 5 * SEAM or edge.length > 1.05 * length:  # it goes round a corner
            continue
        along = (end - start) / length
        inward = np.array([-along[1], along[0]])
        if not shapely.contains_xy(within, *((start + end) / 2 + 0.1 * inward)):
            inward = -inward
        depths = [_jamb_depth(corners - jamb, along, inward) for jamb in (start, end)]
        depth = min(filter(None, depths), default=SEAM)
        start, end = start - 3 * SEAM * along, end + 3 * SEAM * along
        yield shapely.Polygon([start, end, end + depth * inward, start + depth * inward])


def _jamb_depth(offsets: Points, along: Points, inward: Points) -> float:
    """0 for a wall of one line."""
    depths = offsets @ inward
    is_on_jamb = (abs(offsets @ along) < 8 * SEAM) & (depths > 4 * SEAM) & (depths < _THICKEST_WALL)
    return float(depths[is_on_jamb].max(initial=0))
