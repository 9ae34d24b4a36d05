"""A problem as plain data: a floor, its machines, and what flows between them."""

import copy
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

from gpu_aco._errors import InputError
from gpu_aco._model.parts import (
    Carrier,
    DrawingKey,
    Floor,
    Flow,
    Machine,
    Period,
    Pose,
    Poses,
    Separation,
    Trip,
)


@dataclass(eq=False, repr=False)
class ProblemData:
    """Already validated. The public `Problem` holds one, and shows what was released of it."""

    name: str
    unit: str | None
    floor: Floor
    machines: tuple[Machine, ...] = ()
    flows: tuple[Flow, ...] = ()  # with periods, those of all of them together
    periods: tuple[Period, ...] = ()
    separations: tuple[Separation, ...] = ()
    carriers: tuple[Carrier, ...] = ()
    years: float = 1.0  # that a layout lasts. The flows' tariffs include them
    drawing: DrawingKey | None = None
    source: str = ""  # what error messages call it, usually its file
    places: Sequence[str] = ()  # where each machine stands in a table, if read from one
    files: tuple[Path, ...] = ()  # that it was read from, which no output may replace
    flows_of_whole: tuple[Flow, ...] = ()  # if this is some periods of another problem

    @property
    def today(self) -> list[Pose | None]:
        """Where each machine stands now; None for a new one."""
        return [machine.at for machine in self.machines]

    @property
    def movable(self) -> list[Machine]:
        return [machine for machine in self.machines if not machine.fixed]

    @property
    def flows_by_period(self) -> list[tuple[Flow, ...]]:
        """A problem without periods is one period."""
        return [period.flows for period in self.periods] or [self.flows]

    @property
    def path_widths(self) -> list[float]:
        """Those above 0 that some trip has whose carrier may go anywhere, the widest first."""
        trips = self._kinds_of_trip()
        return sorted({trip.width for trip in trips if not trip.on_aisles}, reverse=True)

    @property
    def aisle_carriers(self) -> list[Carrier]:
        """Those that keep to the aisles and have a trip, in any period of the whole."""
        flows = (self.flows_of_whole or self.flows) if self.carriers else ()
        in_use = {flow.carrier for flow in flows if flow.sender != flow.receiver}
        return [each for each in self.carriers if each.needs_aisles and each in in_use]

    @property
    def has_paths(self) -> bool:
        """Whether any flow needs a way, on the aisles or not."""
        return any(map(self.trip, self.flows))

    @property
    def has_prices(self) -> bool:
        """Whether its carriers turn handling into money."""
        return any(carrier.cost_per_hour is not None for carrier in self.carriers)

    @property
    def is_yearly(self) -> bool:
        """Whether its amounts are known to be for a year."""
        return bool(self.carriers) or self.years != 1

    def trip(self, flow: Flow) -> Trip | None:
        """None for a flow that needs no path."""
        if carrier := flow.carrier:
            width = carrier.path_width
        else:
            width = self.floor.path_width if flow.path_width is None else flow.path_width
        if not width or flow.sender == flow.receiver:
            return None
        on_aisles = carrier if carrier and carrier.keeps_to_aisles else None
        return Trip(flow.sender, flow.receiver, width, on_aisles)

    def free_trip(self, flow: Flow) -> Trip | None:
        """None for a flow that needs no path, or keeps to the aisles."""
        trip = self.trip(flow)
        return None if trip and trip.on_aisles else trip

    def _kinds_of_trip(self) -> Iterator[Trip]:
        """One for each width and carrier."""
        carried = (flow for flow in self.flows if flow.sender != flow.receiver)
        kinds = {(flow.path_width, flow.carrier): flow for flow in carried}
        return filter(None, map(self.trip, kinds.values()))

    def during(self, periods: range, today: Poses | None = None) -> Self:
        """A problem without periods: the flows of these added up, perhaps from another layout."""
        flows = self.flows_by_period
        part = copy.copy(self) if today is None else self.standing_at(today)
        part.periods = ()
        part.flows_of_whole = self.flows_of_whole or (self.flows if self.periods else ())
        part.flows = tuple(flow for period in periods for flow in flows[period])
        return part

    def standing_at(self, today: Poses) -> Self:
        """The same problem from another layout. Fixed machines stay."""
        moved = copy.copy(self)
        moved.machines = tuple(
            machine if machine.fixed or machine.at == pose else replace(machine, at=pose)
            for machine, pose in zip(self.machines, today, strict=True)
        )
        return moved

    def error(self, place: str | int, cause: str) -> InputError:
        """An error about a key of this problem, or about the machine with an index."""
        if isinstance(place, int):
            where = self.places[place] if self.places else f"machines[{place}]"
            place = f"{where} ({self.machines[place].name!r})"
        return InputError(": ".join(part for part in (self.source, place, cause) if part))

    def __repr__(self) -> str:
        return (
            f"<Problem {self.name!r}: {len(self.machines)} machines and {len(self.flows)} flows "
            f"on {self.floor.width:g} × {self.floor.height:g}>"
        )
