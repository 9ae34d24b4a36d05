"""Where a carrier that keeps to the aisles may stand to serve a port."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from gpu_aco._model.aisles.network import DIGITS, AisleNetwork
from gpu_aco._model.boxes import overlapping_pairs
from gpu_aco._model.geometry import TOLERANCE, Boxes, footprint, locate, stack, workplace
from gpu_aco._model.parts import Carrier, Point, Pose
from gpu_aco._model.paths.halts import service
from gpu_aco._model.paths.lines import Floats, Indices
from gpu_aco._model.problem import ProblemData

End = tuple[int, Point]  # a machine's index, and one of its ports


class Mouths(NamedTuple):
    """[mouth]: a port, as seen from one of the sides that serve it."""

    end: Indices
    side: Indices  # of HEADINGS: the way that it faces
    spot: Floats  # [mouth, 2]: the port, brought onto the footprint
    edge: Floats  # of the workplace on that side
    strip: Floats  # [mouth, 2]: the span along the side that the approach takes

    @classmethod
    def of(cls, bodies: Boxes, workplaces: Boxes, ports: Floats, half_width: float) -> "Mouths":
        """All three are by end."""
        end, side = np.nonzero(
            service(bodies, ports, half_width).sides.swapaxes(1, 2).reshape(-1, 4)
        )
        spot = np.clip(ports, bodies[:, :2], bodies[:, 2:])[end]
        along = 1 - side % 2
        middle = spot[np.arange(len(end)), along]
        low = np.maximum(bodies[end, along], middle - half_width / 2)
        high = np.minimum(bodies[end, along + 2], middle + half_width / 2)
        return cls(end, side, spot, workplaces[end, side], np.stack([low, high], axis=1))

    def where(self, wanted: Indices) -> "Mouths":
        return Mouths._make(column[wanted] for column in self)

    @property
    def outward(self) -> Indices:
        """1 or -1"""
        return np.where(self.side >= 2, 1, -1)

    def approaches(self, depths: Floats | float) -> Boxes:
        return self._boxes(self.edge, self.edge + self.outward * depths, *self.strip.T)

    def halting_areas(self, depths: Floats, half_width: float) -> Boxes:
        """For the carrier's centre, if the approaches are clear to such depths."""
        rows, axis = np.arange(len(self.end)), self.side % 2
        middle = self.spot[rows, 1 - axis]
        farthest = self.edge + self.outward * (depths + half_width)
        return self._boxes(
            self.spot[rows, axis], farthest, middle - half_width, middle + half_width
        )

    def _boxes(self, near: Floats, far: Floats, low: Floats, high: Floats) -> Boxes:
        facing_x = np.stack([np.minimum(near, far), low, np.maximum(near, far), high], axis=1)
        return np.where((self.side % 2 == 0)[:, None], facing_x, facing_x[:, [1, 0, 3, 2]])


class Approaches:
    """Those of some ends in one layout. `poses` has the machines that stand, by index."""

    def __init__(
        self,
        problem: ProblemData,
        carrier: Carrier,
        poses: Mapping[int, Pose],
        ends: Sequence[End],
        *,
        heeds_movable: bool = True,
    ) -> None:
        machines = problem.machines
        half_width = carrier.path_width / 2
        workplaces = {index: workplace(machines[index], pose) for index, pose in poses.items()}
        self.ports: Floats = np.reshape(
            [locate(machines[index], poses[index], port) for index, port in ends], (-1, 2)
        )
        self.mouths = mouths = Mouths.of(
            stack(footprint(machines[index], poses[index]) for index, _ in ends),
            stack(workplaces[index] for index, _ in ends),
            self.ports,
            half_width,
        )
        standing = [
            index
            for index, box in workplaces.items()
            if box.width and box.height and (heeds_movable or machines[index].fixed)
        ]
        obstacles = stack([*(workplaces[index] for index in standing), *problem.floor.blocked])
        owners = np.array(standing + [-1] * len(problem.floor.blocked), np.intp)
        mouth, obstacle = overlapping_pairs(mouths.approaches(carrier.reach), obstacles)
        is_other = (
            owners[obstacle] != np.array([index for index, _ in ends], np.intp)[mouths.end[mouth]]
        )
        mouth, obstacle = mouth[is_other], obstacle[is_other]
        near_edges = obstacles[obstacle, (mouths.side[mouth] + 2) % 4]
        distances = np.maximum(0, mouths.outward[mouth] * (near_edges - mouths.edge[mouth]))

        # [mouth]: how far it is clear, and what ends it there: a machine, or -1 for a blocked area.
        self.depths = np.full(len(mouths.end), carrier.reach)
        np.minimum.at(self.depths, mouth, distances)
        is_nearest = distances == self.depths[mouth]
        self.blockers = dict(
            zip(mouth[is_nearest].tolist(), owners[obstacle[is_nearest]].tolist(), strict=True)
        )
        self.areas = mouths.halting_areas(self.depths, half_width)


def halting_points(network: AisleNetwork, areas: Boxes, ports: Floats) -> tuple[Indices, Floats]:
    """The area and the place of each open point that a shortest way may have to begin at.

    `ports` is by area. Left out is any point from which the carrier could go toward the port, and
    come back, since the leg along there is no longer.
    """
    xs, ys = (_lines_in(network, axis, areas, ports) for axis in (0, 1))
    rank, area = _counted(xs.counts * ys.counts)
    column, row = np.divmod(rank, ys.counts[area])
    at_x, at_y = xs.firsts[area] + column, ys.firsts[area] + row
    points = np.stack([xs.coordinates[at_x], ys.coordinates[at_y]], axis=1)
    is_open = network.is_open[network.patches(points)]
    area, points = area[is_open], points[is_open]
    is_wanted = np.ones(len(area), np.bool_)
    for axis, (lines, at) in enumerate(((xs, at_x[is_open]), (ys, at_y[is_open]))):
        toward_port = np.sign(lines.nearest[area] - points[:, axis]).astype(np.intp)
        middles = points.copy()
        middles[:, axis] = (points[:, axis] + lines.coordinates[at + toward_port]) / 2
        patches = network.patches(middles)
        is_two_way = ~(network.bars[axis][patches] | network.bars[axis + 2][patches])
        is_wanted &= ~((toward_port != 0) & network.is_open[patches] & is_two_way)
    return area[is_wanted], points[is_wanted]


class _Lines(NamedTuple):
    """Across one axis, for each of some areas."""

    coordinates: Floats  # those of all areas end to end, each's rising
    firsts: Indices  # [area]
    counts: Indices
    nearest: Floats  # [area]: the one that is nearest its port


def _lines_in(network: AisleNetwork, axis: int, areas: Boxes, ports: Floats) -> _Lines:
    """An area's two edges, its port's line, and the network's own."""
    lines = network.axes[axis].lines
    lows, highs = np.round(areas[:, axis::2], DIGITS).T
    nearest = np.clip(np.round(ports[:, axis], DIGITS), lows, highs)
    firsts = lines.searchsorted(lows - TOLERANCE)
    rank, area = _counted(lines.searchsorted(highs + TOLERANCE, "right") - firsts)
    owners = np.concatenate([area, np.tile(np.arange(len(areas)), 3)])
    coordinates = np.concatenate([lines[firsts[area] + rank], lows, nearest, highs])
    order = np.lexsort((coordinates, owners))
    owners, coordinates = owners[order], coordinates[order]
    is_new = np.append(True, (np.diff(owners) != 0) | (np.diff(coordinates) != 0))[: len(owners)]
    counts = np.bincount(owners[is_new], minlength=len(areas))
    return _Lines(coordinates[is_new], np.cumsum(counts) - counts, counts, nearest)


def _counted(counts: Indices) -> tuple[Indices, Indices]:
    """0, 1, … up to each count in turn, and which count each belongs to."""
    owners = np.repeat(np.arange(len(counts)), counts)
    return np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners], owners
