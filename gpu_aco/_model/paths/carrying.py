"""The trips of one width in one layout: which have a path, how long it is, and where it runs."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from weakref import WeakValueDictionary

import numpy as np

from gpu_aco._model.geometry import Boxes, footprint, locate, stack, workplace
from gpu_aco._model.parts import Flow, Point, Pose, Trip
from gpu_aco._model.paths.halts import exact_halts, service
from gpu_aco._model.paths.lines import Floats, Indices, exact_lattice
from gpu_aco._model.paths.network import Network
from gpu_aco._model.paths.tracing import Tracer, Way
from gpu_aco._model.paths.tracks import Ruler, Terrain
from gpu_aco._model.problem import ProblemData

End = tuple[int, Point]  # a machine's index, and one of its ports

# Periods that share a layout share its network, and the lengths that it has found.
_IN_USE: WeakValueDictionary[tuple[object, ...], Network] = WeakValueDictionary()


class Carrying:
    """All its trips share one connected part of the floor: the one that serves most flows, and of
    those the cheapest. `poses` has the machines that stand, by index."""

    def __init__(
        self, problem: ProblemData, poses: Mapping[int, Pose], flows: Mapping[Trip, Sequence[Flow]]
    ) -> None:
        self._trips = list(flows)
        self._width = self._trips[0].width
        self._intensities = np.array(
            [sum(f.intensity for f in of_trip) for of_trip in flows.values()]
        )
        ends = [end for end in _ends(problem, self._width) if end[0] in poses]
        numbers = {end: number for number, end in enumerate(ends)}
        machines = problem.machines
        self._senders = np.array([numbers[a, machines[a].output] for a, *_ in flows])
        self._receivers = np.array([numbers[b, machines[b].input] for _, b, *_ in flows])
        self._network = _network(problem, poses, ends, self._width / 2)

        own_ends = np.union1d(self._senders, self._receivers)
        self._part = self._choose_part([len(of_trip) for of_trip in flows.values()], own_ends)
        is_served = self._network.serves[:, self._part]
        has_path = is_served[self._senders] & is_served[self._receivers]
        self.stranded = {self._trips[number] for number in np.flatnonzero(~has_path).tolist()}
        self.cut_off = {ends[end][0] for end in own_ends[~is_served[own_ends]].tolist()}

    @cached_property
    def lengths(self) -> dict[Trip, float]:
        """Of the trips that have a path."""
        pairs = zip(self._trips, self._lengths_in(self._part).tolist(), strict=True)
        return {trip: length for trip, length in pairs if trip not in self.stranded}

    def ways(self) -> Iterator[tuple[Trip, Way]]:
        """Of the trips that have a path."""
        trips_from: dict[int, list[int]] = defaultdict(list)
        for number in np.argsort(-self._intensities, kind="stable").tolist():
            if self._trips[number] in self.lengths:
                trips_from[self._senders.item(number)].append(number)
        if not trips_from:
            return
        tracer = Tracer(self._network, self._part, self._width)
        reaches = {
            sender: max(self.lengths[self._trips[number]] for number in numbers)
            for sender, numbers in trips_from.items()
        }
        for sender, distances in self._network.distances(reaches, self._part):
            for number in trips_from[sender]:
                receiver = self._receivers.item(number)
                yield self._trips[number], tracer.way(sender, receiver, distances)

    def _choose_part(self, flow_counts: Sequence[int], own_ends: Indices) -> int:
        serves = self._network.serves
        served = np.array(flow_counts) @ (serves[self._senders] & serves[self._receivers])
        if not served.any():
            return int(serves[own_ends].sum(axis=0).argmax())
        parts: list[int] = np.flatnonzero(served == served.max()).tolist()
        return parts[0] if len(parts) == 1 else min(parts, key=self._cost_in)

    def _cost_in(self, part: int) -> float:
        ports, lengths = self._network.ports, self._lengths_in(part)
        straight = np.abs(ports[self._senders] - ports[self._receivers]).sum(axis=1)
        return float(self._intensities @ np.where(np.isfinite(lengths), lengths, straight))

    def _lengths_in(self, part: int) -> Floats:
        """[trip]: infinite if it is stranded."""
        is_served = self._network.serves[:, part]
        has_path = is_served[self._senders] & is_served[self._receivers]
        lengths = np.full(len(self._trips), np.inf)
        senders, receivers = self._senders[has_path], self._receivers[has_path]
        lengths[has_path] = self._network.lengths(senders, receivers, part)
        return lengths


def _ends(problem: ProblemData, width: float) -> list[End]:
    """Those that one carrier serves in any period."""
    trips = map(problem.free_trip, problem.flows_of_whole or problem.flows)
    pairs = [trip[:2] for trip in trips if trip and trip.width == width]
    senders, receivers = map(dict.fromkeys, zip(*pairs, strict=True))
    machines = problem.machines
    starts = [(index, machines[index].output) for index in senders]
    return list(dict.fromkeys(starts + [(index, machines[index].input) for index in receivers]))


def _network(
    problem: ProblemData, poses: Mapping[int, Pose], ends: Sequence[End], half_width: float
) -> Network:
    floor, machines = problem.floor, problem.machines
    workplaces = {index: workplace(machines[index], pose) for index, pose in poses.items()}
    shapes = (
        stack([*workplaces.values(), *floor.blocked]),
        stack(floor.aisles if floor.off_aisle > 1 else ()),
        stack(footprint(machines[index], poses[index]) for index, _ in ends),
        stack(workplaces[index] for index, _ in ends),
        np.array([locate(machines[index], poses[index], port) for index, port in ends]),
    )
    key = (floor.box, floor.off_aisle, half_width, *(shape.tobytes() for shape in shapes))
    network = _IN_USE.get(key) or _new_network(problem, half_width, *shapes)
    _IN_USE[key] = network
    return network


def _new_network(
    problem: ProblemData,
    half_width: float,
    obstacles: Boxes,
    aisles: Boxes,
    bodies: Boxes,
    workplaces: Boxes,
    ports: Floats,
) -> Network:
    """`bodies`, `workplaces` and `ports` are by end."""
    served = service(bodies, ports, half_width)
    marks = np.vstack([served.spans, np.hstack([ports, ports])])
    lattice = exact_lattice(problem, half_width, obstacles, aisles, marks)
    terrain = Terrain(
        lattice.clear_of(obstacles, half_width),
        lattice.covered(lattice.within(aisles)),
        *(Ruler(lines.at, lines.at * problem.floor.off_aisle) for lines in lattice),
    )
    return Network(terrain, exact_halts(lattice, workplaces, served, half_width), ports)
