"""Compiling the carriers that keep to the aisles."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gpu_aco import _limits
from gpu_aco._model.aisles.approaches import End
from gpu_aco._model.aisles.network import closed_areas
from gpu_aco._model.aisles.today import Service, TodaysService
from gpu_aco._model.geometry import stack
from gpu_aco._model.parts import Carrier, Flow
from gpu_aco._model.paths.halts import service
from gpu_aco._model.problem import ProblemData
from gpu_aco._model.shapes import Envelope
from gpu_aco._tensors.aisles.fronts import Fleet, FrontRecord, Units, buckets_of
from gpu_aco._tensors.aisles.roads import Roads, shared_roads
from gpu_aco._tensors.aisles.tensors import (
    END,
    FRONT,
    MOUTH,
    NO_FRONT,
    NO_WAY,
    TRIP,
    AisleTensors,
    Records,
)
from gpu_aco._tensors.grid import Grid
from gpu_aco._tensors.numbering import Numbering
from gpu_aco._tensors.orientation_table import OrientationTable, true_shapes
from gpu_aco._tensors.paths.shadows import Footprints
from gpu_aco._tensors.paths.units import fine
from gpu_aco._tensors.scale import whole_costs

_NO_BOX = (0, 0, 0, 0)
_NOT_SERVED = (NO_FRONT, 0, NO_WAY, 0)
_FRONT_OF_NONE = (_NO_BOX, 0, 0, 0, 0, 0, -1, (0, 0), (0, 0), (0, 0))


class _Served(NamedTuple):
    """One end, as it is told from the others."""

    machine: int  # by its number
    fleet: int
    port: int


class Fleets:
    """What does not depend on the grid. `problem` has each machine at its home."""

    def __init__(self, problem: ProblemData, numbering: Numbering) -> None:
        self._problem = problem
        self._numbering = numbering
        self._carriers = problem.aisle_carriers
        self._todays = [TodaysService(problem, carrier) for carrier in self._carriers]
        self._services = [today.services() for today in self._todays]
        self._ends = {
            self._served(fleet, end): end
            for fleet, today in enumerate(self._todays)
            for end in today.ends
        }
        self._fleets = list(self._laid_out())
        self._trips, self.intensities = self._list_trips()  # the latter is [period, trip]

    def unserved(self) -> list[int]:
        """The machines that have a port which no aisle serves at their homes, by number."""
        return [
            each.machine
            for each, end in self._ends.items()
            if end not in self._services[each.fleet]
        ]

    def in_the_way(self) -> Iterator[tuple[int, int]]:
        """A machine at home, and one at home that stands in its approach; both by index."""
        for services in self._services:
            for (index, _), served in services.items():
                yield from ((index, blocker) for blocker in served.blockers)

    def compile(
        self, grid: Grid, orientations: OrientationTable, money: float, clashes: NDArray[np.uint8]
    ) -> AisleTensors | None:
        if not self._fleets:
            return None
        problem, resolution = self._problem, orientations.resolution
        unit = grid.cell / resolution
        mouths, are_exact = _mouths(
            true_shapes(problem, grid, self._numbering, orientations), unit, self._numbering.count
        )
        units = Units(unit, grid.slack, slop=0 if are_exact else 1)
        closed = stack(closed_areas(problem))
        of_fleets = [
            list(fleet.fronts(problem.floor.aisle_boxes, closed, units)) for fleet in self._fleets
        ]
        # Moves look for a front near some point, so each fleet needs one, if only an empty one.
        of_fleets = [records or [_FRONT_OF_NONE] for records in of_fleets]
        fronts = np.array(
            [_FRONT_OF_NONE, *(each for records in of_fleets for each in records)], FRONT
        )
        first_fronts = np.cumsum([1, *map(len, of_fleets)])
        # A machine lines up by the carrier that has the fewest aisles to offer.
        order = sorted(self._ends, key=lambda end: (end.machine, len(of_fleets[end.fleet]), end))
        ends, of_homes = self._end_records(order, fronts, first_fronts, grid, units)
        numbers = {end: number for number, end in enumerate(order)}
        tables = (
            np.minimum(np.rint(fleet.roads.distances / unit), NO_WAY) for fleet in self._fleets
        )
        return AisleTensors(
            machines=self._numbering.count,
            resolution=resolution,
            has_one_way=any(today.network.has_one_way_aisles for today in self._todays),
            slop=units.slop,
            fine=fine(problem),
            fronts=np.append(fronts, np.array(of_homes, FRONT)),
            first_fronts=first_fronts,
            buckets=buckets_of(
                fronts, first_fronts, grid.width * resolution, grid.height * resolution
            ),
            distances=np.concatenate([table.ravel() for table in tables]).astype(np.int32),
            mouths=mouths,
            workplaces=self._workplaces(orientations),
            clashes=np.pad(clashes > 0, (0, self._numbering.count - self._numbering.movable)),
            ends=ends,
            trips=np.array(
                [(numbers[start], numbers[finish]) for start, finish in self._trips], TRIP
            ),
            weights=whole_costs(self.intensities * unit, money),
        )

    def _served(self, fleet: int, end: End) -> _Served:
        index, point = end
        return _Served(
            self._numbering.numbers[index], fleet, self._problem.machines[index].ports.index(point)
        )

    def _laid_out(self) -> Iterator[Fleet]:
        entries = bays = 0
        for carrier, today, services in zip(
            self._carriers, self._todays, self._services, strict=True
        ):
            roads = self._roads(carrier, today, list(services.values()))
            yield Fleet(roads, carrier.path_width / 2, carrier.reach, entries, bays)
            entries += roads.junctions**2
            bays += len(roads.stretches)

    def _roads(self, carrier: Carrier, today: TodaysService, services: Sequence[Service]) -> Roads:
        """With junctions of their own for the halts that lie in the midst of the open floor."""
        x, y = today.graph.points[today.graph.parts == today.part][0].tolist()
        self._check_junctions(carrier, len(today.graph))
        roads = shared_roads(today.network, (x, y), ())
        halts = [served.halt for served in services]
        stretches = roads.stretches_at(np.reshape(halts, (-1, 2))).tolist()
        if inner := {halt for halt, stretch in zip(halts, stretches, strict=True) if stretch < 0}:
            roads = shared_roads(today.network, (x, y), tuple(sorted(inner)))
        self._check_junctions(carrier, roads.junctions)
        return roads

    def _check_junctions(self, carrier: Carrier, count: int) -> None:
        if count > _limits.JUNCTIONS:
            raise self._problem.error(
                "floor.aisles",
                f"those of {carrier.name!r} have {count:,} junctions and corners, and the limit is "
                f"{_limits.JUNCTIONS:,}. Straighten their edges, or clear what stands in them.",
            )

    def _list_trips(self) -> tuple[list[tuple[_Served, _Served]], NDArray[np.float64]]:
        """Each needs a way in every period. Without one-way aisles, both directions are one."""
        problem, machines = self._problem, self._problem.machines
        if not self._carriers:
            return [], np.zeros((len(problem.flows_by_period), 0))
        fleets = {carrier: fleet for fleet, carrier in enumerate(self._carriers)}

        def by_trip(flows: Sequence[Flow]) -> dict[tuple[_Served, _Served], list[float]]:
            intensities = defaultdict(list)
            for flow in flows:
                if flow.carrier and flow.carrier in fleets and flow.sender != flow.receiver:
                    fleet = fleets[flow.carrier]
                    start = self._served(fleet, (flow.sender, machines[flow.sender].output))
                    finish = self._served(fleet, (flow.receiver, machines[flow.receiver].input))
                    keeps_direction = (
                        start < finish or self._todays[fleet].network.has_one_way_aisles
                    )
                    intensities[(start, finish) if keeps_direction else (finish, start)].append(
                        flow.intensity
                    )
            return intensities

        periods = list(map(by_trip, problem.flows_by_period))
        trips = sorted(set(by_trip(problem.flows_of_whole)).union(*periods))
        return trips, np.array(
            [[math.fsum(period.get(trip, ())) for trip in trips] for period in periods]
        )

    def _end_records(
        self,
        order: Sequence[_Served],
        fronts: Records,
        first_fronts: NDArray[np.intp],
        grid: Grid,
        units: Units,
    ) -> tuple[Records, list[FrontRecord]]:
        """And a front for each end that is served at home."""
        stretches = []
        for fleet, services in zip(self._fleets, self._services, strict=True):
            halts = np.reshape([served.halt for served in services.values()], (-1, 2))
            stretches.append(
                dict(zip(services, fleet.roads.stretches_at(halts).tolist(), strict=True))
            )
        records = []
        of_homes: list[FrontRecord] = []
        for each in order:
            fleet, end = self._fleets[each.fleet], self._ends[each]
            half_width = max(0, units.at_most(fleet.half_width) - units.slop)
            stop, approach = _NOT_SERVED, _NO_BOX
            if served := self._services[each.fleet].get(end):
                stretch = fleet.roads.stretches[stretches[each.fleet][end]]
                along = served.halt[stretch.axis]
                leg = sum(abs(a - b) for a, b in zip(served.port, served.halt, strict=True))
                aside = units.at_least(abs(along - served.mouth[stretch.axis]))
                give = max(0, half_width - aside - 1) if stretch.axis != served.side % 2 else 0
                stop = (len(fronts) + len(of_homes), units.nearest(along), units.nearest(leg), give)
                its_fronts = fronts[first_fronts[each.fleet] : first_fronts[each.fleet + 1]]
                of_homes.append(
                    fleet.front(stretch, served.side, _front_at(its_fronts, served, units), units)
                )
                if box := served.approach:
                    approach = (
                        grid.below(box.x0),
                        grid.below(box.y0),
                        grid.above(box.x1),
                        grid.above(box.y1),
                    )
            records.append((each.machine, each.port, each.fleet, half_width, stop, approach))
        return np.array(records, END), of_homes

    def _workplaces(self, orientations: OrientationTable) -> NDArray[np.int32]:
        workplaces = orientations.shapes[:, :, Envelope.WORKPLACE].copy()
        workplaces[self._numbering.movable : self._numbering.count] = -NO_WAY
        return workplaces


def _front_at(fronts: Records, served: Service, units: Units) -> list[int]:
    """The mouths of the front that a home is at, by which others line up there."""
    x, y = map(units.nearest, served.mouth)
    mouths = fronts["mouths"][fronts["side"] == served.side]
    around = mouths[((mouths[:, :2] <= (x, y)) & (mouths[:, 2:] > (x, y))).all(axis=1)]
    return around[0].tolist() if len(around) else [x, y, x + 1, y + 1]


def _mouths(shapes: Footprints, unit: float, homes: int) -> tuple[Records, bool]:
    """[orientation, port] of MOUTH; and whether those on the grid are whole units."""
    bodies, workplaces, ports = shapes
    mouths = np.zeros((len(bodies), len(ports)), MOUTH)
    are_exact = True
    for of_port, points in zip(mouths.T, ports, strict=True):
        spots = np.clip(points, bodies[:, :2], bodies[:, 2:])
        for name, lengths in (
            ("port", points),
            ("spot", spots),
            ("body", bodies),
            ("workplace", workplaces),
        ):
            of_port[name] = np.rint(lengths / unit)
            are_exact &= np.allclose(
                of_port[name][homes:], lengths[homes:] / unit, rtol=0, atol=1e-6
            )
        sides = service(bodies, points, 0.0).sides.swapaxes(1, 2).reshape(-1, 4)
        of_port["sides"] = sides @ (1 << np.arange(4))
    return mouths, are_exact
