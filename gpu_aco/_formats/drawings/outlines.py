"""From strokes to Shapely's lines and areas, and what is done with those. Lengths are metres."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import shapely

from gpu_aco._formats.drawings.strokes import Points, Stroke

Geometry = Any  # one of Shapely's, or an array of them

SEAM = 0.01  # lines that miss each other by twice this are taken to meet


def lines_of(chains: Sequence[Points]) -> Geometry:
    """[chain]"""
    if not chains:
        return np.empty(0, object)
    owners = np.repeat(np.arange(len(chains)), list(map(len, chains)))
    return shapely.linestrings(np.vstack(chains), indices=owners)


def is_ring(stroke: Stroke) -> bool:
    """Whether it is flagged so or not."""
    (x0, y0), (x1, y1) = stroke.points[0], stroke.points[-1]
    return len(stroke.points) > 3 and abs(x1 - x0) + abs(y1 - y0) < 2 * SEAM


def areas_of(rings: Sequence[Points]) -> Geometry:
    """[ring]. One that crosses or touches itself gives all that it goes round."""
    if not rings:
        return np.empty(0, object)
    owners = np.repeat(np.arange(len(rings)), list(map(len, rings)))
    areas: Geometry = shapely.polygons(shapely.linearrings(np.vstack(rings), indices=owners))
    is_crossed = ~shapely.is_valid(areas)
    areas[is_crossed] = shapely.make_valid(
        areas[is_crossed], method="structure", keep_collapsed=False
    )
    return areas


def solids_of(strokes: Iterable[Stroke]) -> list[Geometry]:
    """What is filled, and what is drawn with a width."""
    solids = []
    for stroke in strokes:
        if stroke.is_filled and len(stroke.points) > 3:
            solids += parts(shapely.make_valid(shapely.Polygon(stroke.points)))
        elif stroke.width:
            line = shapely.LineString(stroke.points)
            solids.append(line.buffer(stroke.width / 2, cap_style="flat", join_style="mitre"))
    return solids


def faces_of(chains: Sequence[Points]) -> list[Geometry]:
    """The areas that loose lines enclose, even if they fall a little short of each other."""
    if not chains:
        return []
    points = np.vstack(chains)
    lasts = np.cumsum(list(map(len, chains))) - 1
    firsts = np.append(0, lasts[:-1] + 1)
    ends = points[np.append(firsts, lasts)]
    outward = ends - points[np.append(firsts + 1, lasts - 1)]
    outward /= np.maximum(np.hypot(*outward.T), 1e-12)[:, None]
    tips: Geometry = shapely.linestrings(np.stack([ends, ends + 2 * SEAM * outward], axis=1))
    lines = shapely.multilinestrings(np.append(lines_of(chains), tips))
    return parts(shapely.polygonize([shapely.union_all(lines, grid_size=1e-5)]))


def parts(geometry: Geometry) -> list[Geometry]:
    """The parts that are areas."""
    pieces = shapely.get_parts(shapely.get_parts(geometry))
    return list(pieces[shapely.area(pieces) > 0])


def grown(geometry: Geometry, by: float) -> Geometry:
    """Corners stay corners. A negative length shrinks it."""
    return shapely.buffer(geometry, by, cap_style="square", join_style="mitre", mitre_limit=3)


def filled(geometry: Geometry) -> Geometry:
    """Without its holes."""
    return shapely.union_all([shapely.Polygon(part.exterior) for part in parts(geometry)])


def holds(area: Geometry, width: float) -> bool:
    """Whether it is at least so wide somewhere."""
    return not grown(area, -width / 2).is_empty
