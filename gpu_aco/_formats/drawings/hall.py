"""From the lines of walls to the floor that they enclose. Lengths are metres."""

from collections.abc import Sequence

import numpy as np
import shapely

from gpu_aco._formats.drawings.doors import enclosure, shut_gaps, without_swings
from gpu_aco._formats.drawings.outlines import (
    SEAM,
    Geometry,
    filled,
    grown,
    holds,
    lines_of,
    parts,
    solids_of,
)
from gpu_aco._formats.drawings.strokes import Stroke

_NARROWEST_ROOM = 1.1  # a closed space that is narrower is a wall or a column
_NARROWEST_FLOOR = 0.54  # what is narrower lies between the two lines of a wall
_RIVAL_SHARE = 0.25  # of the largest hall's area. What is smaller is a legend or a shed


class Building:
    """`machines` are their footprints, which tell a hall from a frame around it."""

    def __init__(self, strokes: Sequence[Stroke], machines: Sequence[Geometry]) -> None:
        strokes = without_swings(strokes)
        self._machines = np.array(machines, object)
        chains = [stroke.points for stroke in strokes]
        self._lines = shapely.line_merge(shapely.union_all(lines_of(chains)))
        self._solids = solids_of(strokes)
        self._corners = shapely.get_coordinates([self._lines, *self._solids])
        self.gaps: list[Geometry] = []  # that were shut in the outer wall

    def halls(self) -> list[Geometry]:
        """The floor of each, the largest first."""
        rooms = self._without_islands(self._rooms())
        floor = shapely.union_all([_open_floor(room) for room in rooms])
        # A hair's growth joins the rooms on both sides of a wall of one line.
        floor = grown(grown(floor, 1e-5), -1e-5)
        wings = parts(grown(floor, _NARROWEST_ROOM / 2))
        halls = sorted((floor.intersection(wing) for wing in wings), key=lambda hall: -hall.area)
        return [hall for hall in halls if hall.area >= _RIVAL_SHARE * halls[0].area]

    def thin_walls(self, floor: Geometry) -> Geometry:
        """Those of one line, given a thickness. It spares a machine that stands against them."""
        inner = self._lines.intersection(grown(floor, -SEAM / 5))
        walls = grown(inner, SEAM)
        shapely.prepare(inner)
        beside = self._machines[~shapely.intersects(inner, grown(self._machines, -SEAM / 10))]
        return walls.difference(shapely.union_all(beside[shapely.intersects(walls, beside)]))

    def _rooms(self) -> list[Geometry]:
        """Each falls short of its walls by the seam."""
        drawn = np.array([*shapely.get_parts(self._lines), *self._solids], object)
        walls = shapely.union_all(grown(drawn, SEAM))
        within, inside = enclosure(walls)
        self.gaps = list(shut_gaps(within, walls, self._corners))
        walls = shapely.union_all([walls, *grown(np.array(self.gaps, object), SEAM)])
        return [
            space
            for space in parts(within.difference(walls))
            if space.area > _NARROWEST_ROOM**2 and holds(space, _NARROWEST_ROOM)
            if space.intersection(inside).area > 0.01
        ]

    def _without_islands(self, rooms: list[Geometry]) -> list[Geometry]:
        """A closed room amid another is a core or a yard; unless the other is only a frame."""
        outlines = np.array([filled(room) for room in rooms], object)
        centres = shapely.centroid(self._machines)
        has_machines = [bool(shapely.contains(room, centres).any()) for room in rooms]
        dropped = set()
        for outer, inner in shapely.STRtree(outlines).query(outlines, "contains_properly").T:
            is_most = outlines[inner].area > outlines[outer].area / 2
            if not has_machines[outer] and (has_machines[inner] or is_most):
                dropped.add(outer)
            elif not has_machines[inner]:
                dropped.add(inner)
        return [room for number, room in enumerate(rooms) if number not in dropped]


def _open_floor(room: Geometry) -> Geometry:
    core = grown(room, -_NARROWEST_FLOOR / 2)
    return grown(core, _NARROWEST_FLOOR / 2 + SEAM).intersection(grown(room, SEAM))
