"""From one entity to chains of points, whatever its kind."""

import math
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np
import shapely
from ezdxf.math import bulge_to_arc
from ezdxf.path import from_hatch
from numpy.typing import NDArray

Points = NDArray[np.float64]  # [point, 2]
Affine = NDArray[np.float64]  # [3, 2]: where the x axis, the y axis and the origin go

IDENTITY: Affine = np.eye(3, 2)

_FINEST_TURN = math.radians(1)  # from one chord of an arc to the next
_COARSEST_TURN = math.radians(15)
_FARTHEST = 1e15


class Stroke(NamedTuple):
    points: Points  # a ring ends where it begins
    is_filled: bool = False
    width: float = 0.0
    swing: Points | None = None  # the centre and the ends of about a quarter circle

    def moved(self, affine: Affine) -> "Stroke":
        scale = math.sqrt(abs(affine[0, 0] * affine[1, 1] - affine[0, 1] * affine[1, 0]))
        swing = None if self.swing is None else applied(affine, self.swing)
        return Stroke(applied(affine, self.points), self.is_filled, self.width * scale, swing)


def applied(affine: Affine, points: Points) -> Points:
    return np.asarray(points @ affine[:2] + affine[2])


def chained(inner: Affine, outer: Affine) -> Affine:
    return np.vstack([inner[:2] @ outer[:2], applied(outer, inner[2])])


def affine_of(matrix: Any) -> Affine:
    """An ezdxf Matrix44, as seen from above."""
    return np.array([matrix.get_row(row)[:2] for row in (0, 1, 3)])


def strokes_of(entity: Any, tolerance: float) -> list[Stroke] | None:
    """None for a kind that has no outline. Chords stray from their arcs by about `tolerance`."""
    trace = _TRACERS.get(entity.dxftype())
    if trace is None:
        return None
    found = trace(entity, tolerance)
    return [
        stroke
        for stroke in found
        if len(stroke.points) > 1 and abs(stroke.points).max() < _FARTHEST
    ]


def _flat(vertices: Iterable[Any]) -> Points:
    return np.array([(vertex[0], vertex[1]) for vertex in vertices], np.float64).reshape(-1, 2)


def _in_world(entity: Any, stroke: Stroke) -> list[Stroke]:
    """Flat entities have axes of their own, which are mirrored if they are seen from below."""
    if not entity.dxf.hasattr("extrusion"):
        return [stroke]
    axes = entity.ocs()
    return [stroke.moved(_flat([axes.ux, axes.uy, (0, 0)]))]


def _arc(centre: Any, radius: float, start: float, sweep: float, tolerance: float) -> Stroke:
    turn = 2 * math.acos(max(0.0, 1 - tolerance / radius)) if radius > 0 else _COARSEST_TURN
    turn = min(max(turn, _FINEST_TURN), _COARSEST_TURN)
    angles = start + np.linspace(0, sweep, 4 * math.ceil(sweep / turn / 4 - 1e-9) + 1)
    points = (centre[0], centre[1]) + radius * np.stack([np.cos(angles), np.sin(angles)], axis=1)
    is_quarter = 0.4 < sweep < 1.8
    return Stroke(points, swing=_flat([centre, points[0], points[-1]]) if is_quarter else None)


def _line(entity: Any, _: float) -> list[Stroke]:
    start, end = entity.dxf.start, entity.dxf.end
    return [Stroke(np.array([(start.x, start.y), (end.x, end.y)]))]


def _round(entity: Any, tolerance: float) -> list[Stroke]:
    start = entity.dxf.start_angle if entity.dxftype() == "ARC" else 0
    end = entity.dxf.end_angle if entity.dxftype() == "ARC" else 360
    sweep = math.radians((end - start) % 360 or 360)
    arc = _arc(entity.dxf.center, abs(entity.dxf.radius), math.radians(start), sweep, tolerance)
    return _in_world(entity, arc)


def _bent(corners: Points, bulges: Iterable[float], is_closed: bool, tolerance: float) -> Stroke:
    if is_closed and len(corners):
        corners = np.vstack([corners, corners[:1]])
    arcs = {}
    for side, bulge in zip(range(len(corners) - 1), bulges, strict=False):
        if abs(bulge) > 1e-6 and (corners[side] != corners[side + 1]).any():
            centre, start, _, radius = bulge_to_arc(corners[side], corners[side + 1], bulge)
            arc = _arc(centre, radius, start, 4 * math.atan(abs(bulge)), tolerance)
            arcs[side] = arc if bulge > 0 else arc._replace(points=arc.points[::-1])
    if not arcs:
        return Stroke(corners)
    sides = [arcs[n].points[:-1] if n in arcs else corners[n : n + 1] for n in range(len(corners))]
    swing = next(iter(arcs.values())).swing if len(arcs) == 1 and len(corners) <= 4 else None
    return Stroke(np.vstack(sides), swing=swing)


def _light_polyline(entity: Any, tolerance: float) -> list[Stroke]:
    values = np.array(entity.lwpoints.values, np.float64).reshape(-1, 5)
    stroke = _bent(values[:, :2], values[:, 4].tolist(), entity.closed, tolerance)
    width = entity.dxf.const_width or float(values[:, 2:4].max(initial=0))
    return _in_world(entity, stroke._replace(width=width))


def _polyline(entity: Any, tolerance: float) -> list[Stroke]:
    vertices = [vertex for vertex in entity.vertices if not vertex.is_face_record]
    corners = _flat(vertex.dxf.location for vertex in vertices)
    if entity.is_poly_face_mesh or entity.is_polygon_mesh:
        return _shadow(corners)
    stroke = _bent(corners, (vertex.dxf.bulge for vertex in vertices), entity.is_closed, tolerance)
    stroke = stroke._replace(width=entity.dxf.default_start_width)
    return _in_world(entity, stroke) if entity.is_2d_polyline else [stroke]


def _shadow(corners: Points) -> list[Stroke]:
    hull = shapely.convex_hull(shapely.multipoints(corners))
    return [Stroke(shapely.get_coordinates(hull), is_filled=True)]


def _ellipse(entity: Any, _: float) -> list[Stroke]:
    return [Stroke(_flat(entity.vertices(entity.params(73))))]


def _spline(entity: Any, _: float) -> list[Stroke]:
    curve = entity.construction_tool()
    return [Stroke(_flat(curve.approximate(min(6 * curve.count, 2000))))]


def _hatch(entity: Any, tolerance: float) -> list[Stroke]:
    """One with holes is known by its edges alone."""
    paths = (part for path in from_hatch(entity) for part in path.sub_paths())
    rings = [_flat([*path.flattening(math.inf, segments=8), path.start]) for path in paths]
    areas = [shapely.Polygon(ring).envelope for ring in rings if len(ring) > 3]
    has_holes = shapely.STRtree(areas).query(np.array(areas, object), "contains_properly").size > 0
    return [Stroke(ring, is_filled=not has_holes) for ring in rings]


def _parallel_lines(entity: Any, tolerance: float) -> list[Stroke]:
    parts = entity.virtual_entities()
    return [stroke for part in parts for stroke in strokes_of(part, tolerance) or ()]


_TRACERS: dict[str, Callable[[Any, float], list[Stroke]]] = {
    "LINE": _line,
    "ARC": _round,
    "CIRCLE": _round,
    "LWPOLYLINE": _light_polyline,
    "POLYLINE": _polyline,
    "ELLIPSE": _ellipse,
    "SPLINE": _spline,
    "HATCH": _hatch,
    "MPOLYGON": _hatch,
    "MLINE": _parallel_lines,
    "MESH": lambda entity, _: _shadow(_flat(entity.vertices)),
    **dict.fromkeys(
        ("SOLID", "TRACE", "3DFACE"), lambda entity, _: _shadow(_flat(entity.wcs_vertices()))
    ),
}
