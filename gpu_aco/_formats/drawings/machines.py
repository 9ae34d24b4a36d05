"""The machines of a drawing, each with its true size. Lengths are metres."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import shapely

from gpu_aco._formats.drawings.contents import Contents, Origin, hull_of
from gpu_aco._formats.drawings.frame import axes_at, off_square
from gpu_aco._formats.drawings.grouping import (
    DrawnShape,
    attach_labels,
    attach_near_labels,
    grouped,
    shapes_of,
)
from gpu_aco._formats.drawings.naming import is_name, name_of
from gpu_aco._formats.drawings.outlines import SEAM, Geometry, grown, lines_of
from gpu_aco._formats.drawings.strokes import Affine, Points, Stroke, applied, chained

_SMALLEST_SIDE = 0.1
_SQUARE = 0.004  # what its corners may be off by, for a machine to stand square


@dataclass(eq=False)
class DrawnMachine:
    name: str
    centre: Points  # [2]
    width: float  # along its own x axis
    height: float
    angle: float  # of that axis, in radians
    shapes: Sequence[DrawnShape]
    origins: list[Origin] = field(default_factory=list)  # of its geometry and its labels
    lacks_lines: bool = False  # some of its outline is also a neighbour's
    is_numbered: bool = False  # among its namesakes, by the order of the file

    @property
    def is_loose(self) -> bool:
        return self.shapes[0].is_loose

    @property
    def filling(self) -> float:
        """The share of its rectangle that its outlines cover, about."""
        return float(sum(shape.area.area for shape in self.shapes)) / (self.width * self.height)

    @property
    def rotation(self) -> int:
        return round(self.angle / (math.pi / 2)) % 4 * 90

    @property
    def skew(self) -> float:
        return float(off_square(self.angle))

    @property
    def extent(self) -> Points:
        """Along x and y, once it stands square."""
        return np.array(
            (self.height, self.width) if self.rotation % 180 else (self.width, self.height)
        )

    @property
    def footprint(self) -> Geometry:
        half = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * (self.width, self.height) / 2
        return shapely.Polygon(half @ axes_at(self.angle) + self.centre)


def find_machines(contents: Contents, to_hall: Affine) -> list[DrawnMachine]:
    """In the order of the file, which moving them does not change. Their names may repeat."""
    strokes = [(stroke.moved(to_hall), origin) for stroke, origin in contents.strokes["equipment"]]
    blocks = [
        block._replace(hull=applied(to_hall, block.hull), affine=chained(block.affine, to_hall))
        for block in contents.blocks
    ]
    labels = [label._replace(text=label.text.moved(to_hall)) for label in contents.labels]
    shapes = shapes_of(strokes, blocks)
    outside = attach_labels(shapes, labels)
    groups = grouped(shapes)
    attach_near_labels(groups, [label for label in outside if is_name(label.text.words)])
    found = [_measured(group) for group in groups]
    machines = [drawn for drawn in found if min(drawn.width, drawn.height) >= _SMALLEST_SIDE]
    contents.left_out[f"outlines under {_SMALLEST_SIDE:g} m"] += len(found) - len(machines)
    contents.left_out["lines that belong to no machine"] += _share_out(strokes, machines)
    return sorted(
        machines, key=lambda machine: min((origin.order for origin in machine.origins), default=0)
    )


def _measured(group: Sequence[DrawnShape]) -> DrawnMachine:
    hull = hull_of([shapely.get_coordinates([shape.area for shape in group])])
    angle = _own_angle(hull, group[0])
    along_axes = hull @ axes_at(angle).T
    low, high = along_axes.min(axis=0), along_axes.max(axis=0)
    width, height = (high - low).tolist()
    machine = DrawnMachine(
        name_of(group), (low + high) / 2 @ axes_at(angle), width, height, angle, group
    )
    for shape in group:
        if shape.block:
            machine.origins.append(shape.block.origin)
        machine.origins += (label.origin for label in shape.labels)
    return machine


def _own_angle(hull: Points, body: DrawnShape) -> float:
    """A block's is that of its axes, with its front kept in front if it is mirrored. But what is
    drawn askew, in a block or not, has that of the least rectangle around it."""
    angle = 0.0
    if body.block:
        up_x, up_y = body.block.affine[1]
        angle = math.atan2(up_y, up_x) - math.pi / 2
    outline = shapely.Polygon(hull)
    least = shapely.oriented_envelope(outline)
    is_rectangle = outline.area > 0.95 * least.area
    if (
        least.area
        < (0.999 if is_rectangle else 0.85) * np.ptp(hull @ axes_at(angle).T, axis=0).prod()
    ):
        (x0, y0), (x1, y1) = shapely.get_coordinates(least)[:2]
        angle += float(off_square(math.atan2(y1 - y0, x1 - x0) - angle))
    skew = float(off_square(angle))
    return angle - skew if abs(skew) * np.ptp(hull, axis=0).max() < _SQUARE else angle


def _share_out(strokes: Sequence[tuple[Stroke, Origin]], machines: Sequence[DrawnMachine]) -> int:
    """Each goes to the smallest machine that it lies in, unless it parts two.

    Returns how many lie in none.
    """
    lines = lines_of([stroke.points for stroke, _ in strokes])
    reaches = grown(np.array([machine.footprint for machine in machines], object), 3 * SEAM)
    pairs = shapely.STRtree(lines).query(reaches, "covers").T.tolist()
    areas = [machine.width * machine.height for machine in machines]
    owners: dict[int, list[DrawnMachine]] = {}
    for owner, number in sorted(pairs, key=lambda pair: areas[pair[0]]):
        machine = machines[owner]
        is_rival = number not in owners or (machine.is_loose and owners[number][0].is_loose)
        if is_rival and strokes[number][1].mark == machine.shapes[0].mark:
            owners.setdefault(number, []).append(machine)
    for number, (machine, *others) in owners.items():
        if not others:
            machine.origins.append(strokes[number][1])
    shared = lines[[number for number, sharing in owners.items() if len(sharing) > 1]]
    unowned = np.delete(lines, list(owners))
    rest = shapely.STRtree(np.append(shared, unowned))
    for owner, number in rest.query(reaches, "intersects").T.tolist():
        along = rest.geometries[number].intersection(reaches[owner]).length
        machines[owner].lacks_lines |= machines[owner].is_loose and along > _SMALLEST_SIDE
    return len(unowned)
