"""Which outlines, blocks and labels make one machine. Lengths are metres."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
import shapely

from gpu_aco._formats.drawings.contents import Block, Label, Origin
from gpu_aco._formats.drawings.outlines import SEAM, Geometry, areas_of, faces_of, is_ring
from gpu_aco._formats.drawings.strokes import Points, Stroke

_WITHIN = 0.9  # the share of an outline that lies in another, if it is a detail of that
_OVERLAPPING = 0.25  # likewise, if they are parts of one machine
_SMALLEST_NAMED = 0.25  # m². A smaller outline with a label is a detail, such as a switch
_LABEL_REACH = 0.6  # for a label that stands beside its machine


@dataclass(eq=False)
class DrawnShape:
    area: Geometry
    mark: str
    block: Block | None = None
    is_loose: bool = False  # it is enclosed by lines, which may also bound its neighbours
    labels: list[Label] = field(default_factory=list)

    @property
    def is_named(self) -> bool:
        return bool(self.block or self.labels) and self.area.area >= _SMALLEST_NAMED


def shapes_of(
    strokes: Sequence[tuple[Stroke, Origin]], blocks: Sequence[Block]
) -> list[DrawnShape]:
    rings = []
    loose: dict[str, list[Points]] = defaultdict(list)
    for stroke, origin in strokes:
        if is_ring(stroke):
            rings.append((stroke.points, origin.mark))
        else:
            loose[origin.mark].append(stroke.points)
    areas = areas_of([points for points, _ in rings])
    shapes = [DrawnShape(area, mark) for area, (_, mark) in zip(areas, rings, strict=True)]
    for mark, chains in loose.items():
        outlines: Geometry = shapely.polygons(
            shapely.get_exterior_ring(np.array(faces_of(chains), object))
        )
        shapes += (DrawnShape(area, mark, is_loose=True) for area in outlines)
    for block in blocks:
        shapes.append(
            DrawnShape(shapely.MultiPoint(block.hull).convex_hull, block.origin.mark, block)
        )
    return [shape for shape in shapes if shape.area.area > 0]


def attach_labels(shapes: Sequence[DrawnShape], labels: Sequence[Label]) -> list[Label]:
    """Each to the smallest shape around it. Returns those that are in none."""
    index = shapely.STRtree([shape.area for shape in shapes])
    sizes = shapely.area(index.geometries)
    left = list(labels)
    for which in (0, 1):  # its middle, or else its anchor
        points = shapely.points(np.reshape([label.text.places[which] for label in left], (-1, 2)))
        pairs = index.query(points, "intersects").T.tolist()
        taken = set()
        for number, owner in sorted(pairs, key=lambda pair: sizes[pair[1]]):
            if number not in taken and left[number].origin.mark == shapes[owner].mark:
                shapes[owner].labels.append(left[number])
                taken.add(number)
        left = [label for number, label in enumerate(left) if number not in taken]
    return left


def attach_near_labels(groups: Sequence[list[DrawnShape]], labels: Sequence[Label]) -> None:
    """To outlines that have none, the nearest pairs first."""
    bare = [group[0] for group in groups if not any(part.labels or part.block for part in group)]
    index = shapely.STRtree([shape.area for shape in bare])
    points: Geometry = shapely.points(
        np.reshape([label.text.places[0] for label in labels], (-1, 2))
    )
    numbers, owners = index.query(points, "dwithin", _LABEL_REACH)
    taken = set()
    for pair in np.argsort(shapely.distance(points[numbers], index.geometries[owners])):
        label, shape = labels[numbers[pair]], bare[owners[pair]]
        if numbers[pair] not in taken and not shape.labels and label.origin.mark == shape.mark:
            shape.labels.append(label)
            taken.add(numbers[pair])


def grouped(shapes: Sequence[DrawnShape]) -> list[list[DrawnShape]]:
    """Each machine's shapes, the largest first."""
    shapes = sorted(shapes, key=lambda shape: -shape.area.area)
    meetings = list(_meetings(shapes))
    boundaries = _boundaries(shapes, meetings)
    leaders = list(range(len(shapes)))
    is_named = [shape.is_named for shape in shapes]

    def leader(number: int) -> int:
        while leaders[number] != number:
            leaders[number] = leaders[leaders[number]]
            number = leaders[number]
        return number

    for large, small, share in sorted(meetings, key=lambda meeting: -meeting[2]):
        first, second = sorted((leader(large), leader(small)))
        if first == second or {large, small} & boundaries:
            continue
        if _are_one(shapes[large], shapes[small], share, is_named[first] and is_named[second]):
            leaders[second] = first
            is_named[first] |= is_named[second]
    groups = defaultdict(list)
    for number in sorted(set(range(len(shapes))) - boundaries):
        groups[leader(number)].append(shapes[number])
    return list(groups.values())


def _are_one(large: DrawnShape, small: DrawnShape, share: float, are_both_named: bool) -> bool:
    if large.block and small.block:  # only a copy on top of its original
        return bool(share * small.area.area > 0.98 * large.area.area)
    if share >= _WITHIN:
        return True
    are_joined = share > _OVERLAPPING or (large.is_loose and small.is_loose)
    return are_joined and not are_both_named and not (large.block or small.block)


def _meetings(shapes: Sequence[DrawnShape]) -> Iterator[tuple[int, int, float]]:
    """Pairs that overlap or share an edge, with how much of the smaller is in the larger."""
    index = shapely.STRtree([shape.area for shape in shapes])
    areas = index.geometries
    large, small = index.query(areas, "intersects")
    large, small = large[large < small], small[large < small]
    shapely.prepare(areas)
    shares = np.ones(len(large))
    is_partial = ~shapely.covers(areas[large], areas[small])
    common = shapely.intersection(areas[large[is_partial]], areas[small[is_partial]])
    partial_shares = shapely.area(common) / shapely.area(areas[small[is_partial]])
    shares[is_partial] = np.where(shapely.length(common) > 5 * SEAM, partial_shares, -1)
    for one, other, share in zip(large.tolist(), small.tolist(), shares.tolist(), strict=True):
        if share >= 0 and shapes[one].mark == shapes[other].mark:
            yield one, other, share


def _boundaries(
    shapes: Sequence[DrawnShape], meetings: Sequence[tuple[int, int, float]]
) -> set[int]:
    """Outlines that go round several named machines, as of a cell or a department."""
    named_within = Counter(
        large for large, small, share in meetings if share >= _WITHIN and shapes[small].is_named
    )
    return {
        number
        for number, count in named_within.items()
        if not shapes[number].block and count >= (3 if shapes[number].labels else 2)
    }
