"""How one carrier would serve each machine where it stands today."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gpu_aco._model.aisles.approaches import Approaches, End, halting_points
from gpu_aco._model.aisles.graph import AisleGraph
from gpu_aco._model.aisles.network import network_of
from gpu_aco._model.boxes import overlapping_pairs
from gpu_aco._model.geometry import TOLERANCE, Boxes, stack, workplace
from gpu_aco._model.parts import Box, Carrier, Point
from gpu_aco._model.paths.lines import Indices
from gpu_aco._model.problem import ProblemData


class Service(NamedTuple):
    """Of one port."""

    side: int  # of HEADINGS
    port: Point
    mouth: Point  # on the workplace's edge, in line with the port
    halt: Point
    approach: Box | None  # up to the carrier, unless that touches the workplace
    blockers: tuple[int, ...]  # the machines that stand in it, none of which is fixed


def ends_of(problem: ProblemData, carrier: Carrier) -> list[End]:
    """The ports that it serves in any period of the whole."""
    machines = problem.machines
    pairs = {
        flow[:2]
        for flow in problem.flows_of_whole or problem.flows
        if flow.carrier is carrier and flow.sender != flow.receiver
    }
    starts = {(sender, machines[sender].output) for sender, _ in pairs}
    return sorted(starts | {(receiver, machines[receiver].input) for _, receiver in pairs})


class TodaysService:
    """By one part of the aisles: that which serves most fixed machines, or else the longest."""

    def __init__(self, problem: ProblemData, carrier: Carrier) -> None:
        self._problem = problem
        self._carrier = carrier
        self.network = network_of(problem, carrier)
        self.graph = AisleGraph(self.network, np.zeros((0, 2)))
        self.ends = ends_of(problem, carrier)
        self._poses = {index: pose for index, pose in enumerate(problem.today) if pose}
        self._standing = [end for end in self.ends if end[0] in self._poses]
        self._approaches = Approaches(
            problem, carrier, self._poses, self._standing, heeds_movable=False
        )
        mouths, ports = self._approaches.mouths, self._approaches.ports
        self._mouths, self._halts = halting_points(
            self.network, self._approaches.areas, ports[mouths.end]
        )
        self._parts = self.graph.part_at(self._halts)
        self.part = self._main_part()

    def parts_that_serve(self, end: End) -> set[int]:
        """For one that stands somewhere."""
        is_its = self._approaches.mouths.end[self._mouths] == self._standing.index(end)
        return set(self._parts[is_its].tolist())

    def services(self) -> dict[End, Service]:
        """The nearest that nothing is in the way of, or else the nearest. Some ends have none."""
        in_part = self._parts == self.part
        halts = self._halts[in_part]
        mouths = self._approaches.mouths.where(self._mouths[in_part])
        ports = self._approaches.ports[mouths.end]
        rows, axes = np.arange(len(halts)), mouths.side % 2
        depths = mouths.outward * (halts[rows, axes] - mouths.edge) - self.network.half_width
        approaches = mouths.approaches(np.maximum(depths, 0))
        blockers = self._blockers(approaches, mouths.end, depths > TOLERANCE)
        on_edges = mouths.spot.copy()
        on_edges[rows, axes] = mouths.edge
        legs = np.abs(halts - ports).sum(axis=1)
        services: dict[End, Service] = {}
        for k in np.lexsort((legs, list(map(bool, blockers)))).tolist():
            end = self._standing[mouths.end[k]]
            if end not in services:
                approach = Box(*approaches[k].tolist()) if depths[k] > TOLERANCE else None
                port, mouth, halt = (
                    tuple(points[k].tolist()) for points in (ports, on_edges, halts)
                )
                services[end] = Service(
                    int(mouths.side[k]), port, mouth, halt, approach, blockers[k]
                )
        return services

    def _blockers(
        self, approaches: Boxes, ends: Indices, has_depth: NDArray[np.bool_]
    ) -> list[tuple[int, ...]]:
        machines = self._problem.machines
        movable = [index for index in self._poses if not machines[index].fixed]
        workplaces = stack(workplace(machines[index], self._poses[index]) for index in movable)
        blockers: list[tuple[int, ...]] = [()] * len(approaches)
        for k, other in zip(*overlapping_pairs(approaches, workplaces), strict=True):
            if has_depth[k] and movable[other] != self._standing[ends[k]][0]:
                blockers[k] += (movable[other],)
        return blockers

    def _main_part(self) -> int:
        lengths = self.graph.part_lengths
        if not len(lengths):
            return -1
        ends = self._approaches.mouths.end[self._mouths]
        is_fixed = np.array(
            [self._problem.machines[index].fixed for index, _ in self._standing], np.bool_
        )
        _, parts = np.unique(np.stack([ends, self._parts])[:, is_fixed[ends]], axis=1)
        return int(np.lexsort((lengths, np.bincount(parts, minlength=len(lengths))))[-1])
