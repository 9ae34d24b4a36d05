"""The problem: a floor, its machines, and what flows between them."""

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gpu_aco._errors import InputError
from gpu_aco._model import records
from gpu_aco._model.document import problem_document
from gpu_aco._model.parts import Pose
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
        if "periods" in keys:
            keys["periods"].fail("this version plans one period only. Give its 'flows' instead.")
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
