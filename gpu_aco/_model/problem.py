"""A problem as plain data: a floor, its machines, and what flows between them."""

import copy
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

from gpu_aco._errors import InputError
from gpu_aco._model.parts import (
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
        """Those above 0 that some trip has, the widest first."""
        stated = {flow.path_width for flow in self.flows if flow.sender != flow.receiver}
        widths = {self.floor.path_width if width is None else width for width in stated}
        return sorted(widths - {0}, reverse=True)

    @property
    def has_paths(self) -> bool:
        return any(map(self.trip, self.flows))

    def trip(self, flow: Flow) -> Trip | None:
        """None for a flow that needs no path."""
        width = self.floor.path_width if flow.path_width is None else flow.path_width
        if not width or flow.sender == flow.receiver:
            return None
        return Trip(flow.sender, flow.receiver, width)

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
