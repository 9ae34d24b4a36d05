"""The problem: a floor, its machines, and what flows between them."""

import copy
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gpu_aco._errors import InputError
from gpu_aco._model import records
from gpu_aco._model.document import problem_document
from gpu_aco._model.parts import Flow, Period, Pose
from gpu_aco._model.values import Value, check_format

FORMAT = 1

Record = Mapping[str, Any]


class Problem:
    """A validated layout problem. Records have the keys of the problem file.

    Args:
        floor: The floor's record, or just `(width, height)`.
        machines: Machine records, or an n × 2 array of widths and heights (named M1 to Mn).
        flows: Flow records, or an n × n array whose row i holds the amounts that machine i sends.
        separations: Separation records.
        periods: In place of `flows`: a record with `name` and `flows` for each period.
        name: A label for reports.
        unit: The unit of length, also only a label.
        source: What error messages call the problem, usually its file.

    Raises:
        InputError: A record is wrong. The message gives the place and the cause.
    """

    def __init__(
        self,
        floor: Record | tuple[float, float],
        machines: Iterable[Record] | NDArray[Any],
        flows: Iterable[Record] | NDArray[Any] = (),
        separations: Iterable[Record] = (),
        *,
        periods: Iterable[Record] | None = None,
        name: str = "problem",
        unit: str | None = None,
        source: str = "",
    ) -> None:
        if isinstance(floor, tuple) and len(floor) == 2:
            floor = {"width": floor[0], "height": floor[1]}
        if isinstance(machines, np.ndarray):
            machines = records.size_records(Value(machines, source, "machines"))
        self.source = source
        self.places: Sequence[str] = ()  # where each machine stands in a table, if read from one
        self.name = Value(name, source, "name").text()
        self.unit = None if unit is None else Value(unit, source, "unit").text()
        self.floor = records.read_floor(Value(floor, source, "floor"))
        self.machines = records.read_machines(Value(machines, source, "machines"), self.floor)
        index = {machine.name: i for i, machine in enumerate(self.machines)}
        self.flows = records.read_flows(Value(flows, source, "flows"), index)
        self.periods: tuple[Period, ...] = ()
        if periods is not None:
            if self.flows:
                Value(periods, source, "periods").fail("give flows or periods, not both.")
            self.periods = records.read_periods(Value(periods, source, "periods"), index)
            self.flows = tuple(flow for period in self.periods for flow in period.flows)
        self.separations = records.read_separations(
            Value(separations, source, "separations"), index
        )

    @classmethod
    def from_dict(cls, data: Record, *, name: str = "problem", source: str = "") -> "Problem":
        """Build a problem from a whole document; `name` serves when the document has none."""
        document = Value(data, source)
        check_format(document, FORMAT)
        optional = ("format", "name", "unit", "flows", "separations", "periods")
        keys = document.table(("floor", "machines"), optional)
        given = {key: value.raw for key, value in keys.items() if key != "format"}
        return cls(**{**given, "name": given.get("name", "") or name}, source=source)

    def to_dict(self) -> dict[str, Any]:
        """The document that `from_dict` turns back into this problem."""
        return {"format": FORMAT, **problem_document(self)}

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the problem as .json or as an .xlsx workbook. Either loads back without loss."""
        from gpu_aco._files.problems import save

        save(self, path)

    @property
    def today(self) -> list[Pose | None]:
        """Where each machine stands now; None for a new one."""
        return [machine.at for machine in self.machines]

    @property
    def flows_by_period(self) -> list[tuple[Flow, ...]]:
        """`flows` holds those of all periods together. A problem without periods is one period."""
        return [period.flows for period in self.periods] or [self.flows]

    def during(self, periods: range, today: Sequence[Pose | None] | None = None) -> "Problem":
        """A problem without periods: the flows of these added up, perhaps from another layout."""
        part, flows = copy.copy(self), self.flows_by_period
        part.periods, part.flows = (), tuple(flow for t in periods for flow in flows[t])
        if today is not None:
            pairs = zip(self.machines, today, strict=True)
            part.machines = tuple(
                m if m.fixed or m.at == pose else replace(m, at=pose) for m, pose in pairs
            )
        return part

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
