"""The trips of one width in one layout: which have a path, how long it is, and where it runs."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from gpu_aco._model.geometry import Boxes, footprint, locate, stack
from gpu_aco._model.parts import Floor, Flow, Pose, Trip
from gpu_aco._model.paths.lines import Floats, exact_lattice
from gpu_aco._model.paths.network import Network
from gpu_aco._model.paths.stops import exact_stops, service
from gpu_aco._model.paths.tracing import Tracer, Way
from gpu_aco._model.paths.tracks import Ruler, Terrain
from gpu_aco._model.problem import ProblemData


class Carrying:
    """All its trips share one connected part of the floor: the one that serves most flows, and of
    those the cheapest. `poses` has the machines that stand, by index."""

    def __init__(
        self, problem: ProblemData, poses: Mapping[int, Pose], flows: Mapping[Trip, Sequence[Flow]]
    ) -> None:
        self._trips = list(flows)
        self._width = self._trips[0].width
        self._intensities = np.array([sum(f.intensity for f in own) for own in flows.values()])
        machines = problem.machines
        starts = [(trip.sender, machines[trip.sender].output) for trip in flows]
        finishes = [(trip.receiver, machines[trip.receiver].input) for trip in flows]
        ends = {end: number for number, end in enumerate(dict.fromkeys(starts + finishes))}
        self._senders = np.array([ends[end] for end in starts])
        self._receivers = np.array([ends[end] for end in finishes])

        bodies = {index: footprint(machines[index], pose) for index, pose in poses.items()}
        self._network = _network(
            problem.floor,
            obstacles=stack([*bodies.values(), *problem.floor.blocked]),
            bodies=stack(bodies[index] for index, _ in ends),
            ports=np.array([locate(machines[index], poses[index], port) for index, port in ends]),
            half_width=self._width / 2,
        )
        self._part, lengths = self._choose_part([len(own) for own in flows.values()])
        self.lengths = {  # of the trips that have a path
            trip: length
            for trip, length in zip(flows, lengths.tolist(), strict=True)
            if np.isfinite(length)
        }
        is_served = self._network.serves[:, self._part]
        self.cut_off = {index for (index, _), end in ends.items() if not is_served[end]}

    def ways(self) -> dict[Trip, Way]:
        """Of the trips that have a path."""
        trips_from: dict[int, list[int]] = defaultdict(list)
        for number in np.argsort(-self._intensities, kind="stable").tolist():
            if self._trips[number] in self.lengths:
                trips_from[self._senders.item(number)].append(number)
        if not trips_from:
            return {}
        tracer = Tracer(self._network, self._part, self._width)
        reaches = {
            sender: max(self.lengths[self._trips[number]] for number in numbers)
            for sender, numbers in trips_from.items()
        }
        return {
            self._trips[number]: tracer.way(sender, self._receivers.item(number), distances)
            for sender, distances in self._network.distances(reaches, self._part)
            for number in trips_from[sender]
        }

    def _choose_part(self, flow_counts: Sequence[int]) -> tuple[int, Floats]:
        """With each trip's length there, which is infinite if it is stranded."""
        serves = self._network.serves
        served = [
            np.dot(flow_counts, ends[self._senders] & ends[self._receivers]) for ends in serves.T
        ]
        most = max(served)
        if not most:
            return int(serves.sum(axis=0).argmax()), np.full(len(self._trips), np.inf)
        ports = self._network.ports
        straight = np.abs(ports[self._senders] - ports[self._receivers]).sum(axis=1)

        def cost(option: tuple[int, Floats]) -> float:
            _, lengths = option
            return float(self._intensities @ np.where(np.isfinite(lengths), lengths, straight))

        parts = (part for part, count in enumerate(served) if count == most)
        return min(((part, self._lengths_in(part)) for part in parts), key=cost)

    def _lengths_in(self, part: int) -> Floats:
        is_served = self._network.serves[:, part]
        has_path = is_served[self._senders] & is_served[self._receivers]
        lengths = np.full(len(self._trips), np.inf)
        senders, receivers = self._senders[has_path], self._receivers[has_path]
        lengths[has_path] = self._network.lengths(senders, receivers, part)
        return lengths


def _network(
    floor: Floor, obstacles: Boxes, bodies: Boxes, ports: Floats, half_width: float
) -> Network:
    """`bodies` and `ports` are by end."""
    served = service(bodies, ports, half_width)
    aisles = stack(floor.aisles if floor.off_aisle > 1 else ())
    marks = np.vstack([served.spans, np.hstack([ports, ports])])
    lattice = exact_lattice((floor.width, floor.height), half_width, obstacles, aisles, marks)
    terrain = Terrain(
        lattice.clear_of(obstacles, half_width),
        lattice.covered(lattice.within(aisles)),
        *(Ruler(lines.at, lines.at * floor.off_aisle) for lines in lattice),
    )
    return Network(terrain, exact_stops(lattice, bodies, served, half_width), ports)
