"""`Problem` and `load`."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Generic, Self, TypeVar

from numpy.typing import NDArray

from gpu_aco._api.flows import Flow, Period, ReleasedFlows
from gpu_aco._errors import InputError
from gpu_aco._formats.adjustments import Adjustments
from gpu_aco._formats.document import problem_document
from gpu_aco._formats.problems import read_problem, write_problem
from gpu_aco._formats.records import document_records, problem_from_records
from gpu_aco._formats.tables.assembly import Tables
from gpu_aco._formats.tables.choices import Choices
from gpu_aco._model.parts import Carrier, DrawingKey, Floor, Machine, Pose, Poses, Separation, Trip
from gpu_aco._model.problem import ProblemData

File = str | os.PathLike[str]
Record = Mapping[str, Any]
Kind = TypeVar("Kind")


class _Shown(Generic[Kind]):
    """A field of the model's problem that the public one shows as it is."""

    def __set_name__(self, _: type, name: str) -> None:
        self._name = name

    def __get__(self, problem: "Problem", _: type | None = None) -> Kind:
        value: Kind = self if problem is None else getattr(problem._data, self._name)
        return value

    def __set__(self, problem: "Problem", value: Kind) -> None:
        problem._change(**{self._name: value})


class Problem:
    """A validated layout problem. Records have the keys of the problem file.

    Args:
        floor: The floor's record, or just `(width, height)`.
        machines: Machine records, or an n × 2 array of widths and heights (named M1 to Mn).
        flows: Flow records, or an n × n array whose row i holds the amounts that machine i sends.
        separations: Separation records.
        periods: In place of `flows`: a record with `name` and `flows` for each period.
        carriers: Carrier records. A flow goes by the first, unless it names another.
        years: How long a layout lasts, if the amounts are for a year.
        name: A label for reports.
        unit: The unit of length, also only a label.
        drawing: The layers and the unit of the drawing that it was imported from.
        source: What error messages call the problem, usually its file.

    Raises:
        InputError: A record is wrong. The message gives the place and the cause.
    """

    name = _Shown[str]()
    unit = _Shown[str | None]()
    floor = _Shown[Floor]()
    machines = _Shown[tuple[Machine, ...]]()
    separations = _Shown[tuple[Separation, ...]]()
    drawing = _Shown[DrawingKey | None]()
    source = _Shown[str]()
    places = _Shown[Sequence[str]]()
    files = _Shown[tuple[Path, ...]]()

    def __init__(
        self,
        floor: Record | tuple[float, float],
        machines: Iterable[Record] | NDArray[Any],
        flows: Iterable[Record] | NDArray[Any] = (),
        separations: Iterable[Record] = (),
        *,
        periods: Iterable[Record] | None = None,
        carriers: Iterable[Record] | None = None,
        years: float | None = None,
        name: str = "problem",
        unit: str | None = None,
        drawing: Record | None = None,
        source: str = "",
    ) -> None:
        data = problem_from_records(
            floor,
            machines,
            flows,
            separations,
            periods,
            carriers=carriers,
            years=years,
            name=name,
            unit=unit,
            drawing=drawing,
            source=source,
        )
        self._hold(data)

    @classmethod
    def from_dict(cls, data: Record, *, name: str = "problem", source: str = "") -> "Problem":
        """Build a problem from a whole document; `name` serves when the document has none."""
        return cls(**document_records(data, name, source), source=source)

    def to_dict(self) -> dict[str, Any]:
        """The document that `from_dict` turns back into this problem."""
        return problem_document(self._data)

    def save(self, path: File) -> None:
        """Write the problem as .json or as an .xlsx workbook. Either loads back without loss."""
        write_problem(self._data, path)

    @property
    def flows(self) -> tuple[Flow, ...]:
        """With periods, those of all of them together."""
        return self._released.flows

    @flows.setter
    def flows(self, flows: Iterable[Flow]) -> None:
        self._change(flows=tuple(flow.in_the_model(self._data) for flow in flows))

    @property
    def periods(self) -> tuple[Period, ...]:
        return self._released.periods

    @periods.setter
    def periods(self, periods: Iterable[Period]) -> None:
        self._change(periods=tuple(period.in_the_model(self._data) for period in periods))

    @property
    def carriers(self) -> tuple[Carrier, ...]:
        return self._data.carriers

    @property
    def years(self) -> float:
        return self._data.years

    @property
    def flows_by_period(self) -> list[tuple[Flow, ...]]:
        """A problem without periods is one period."""
        return [period.flows for period in self.periods] or [self.flows]

    @property
    def today(self) -> list[Pose | None]:
        """Where each machine stands now; None for a new one."""
        return self._data.today

    @property
    def movable(self) -> list[Machine]:
        return self._data.movable

    @property
    def path_widths(self) -> list[float]:
        """Those above 0 that some flow needs, the widest first."""
        return self._data.path_widths

    @property
    def has_paths(self) -> bool:
        return self._data.has_paths

    def trip(self, flow: Flow) -> Trip | None:
        """None for a flow that needs no path."""
        return self._data.trip(flow.in_the_model(self._data))

    def during(self, periods: range, today: Poses | None = None) -> Self:
        """A problem without periods: the flows of these added up, perhaps from another layout."""
        return self._holding(self._data.during(periods, today))

    def standing_at(self, today: Poses) -> Self:
        """The same problem from another layout. Fixed machines stay."""
        return self._holding(self._data.standing_at(today))

    def error(self, place: str | int, cause: str) -> InputError:
        """An error about a key of this problem, or about the machine with an index."""
        return self._data.error(place, cause)

    def __repr__(self) -> str:
        return repr(self._data)

    @classmethod
    def _holding(cls, data: ProblemData) -> Self:
        """For data that has been read and checked already."""
        problem = cls.__new__(cls)
        problem._hold(data)
        return problem

    def _hold(self, data: ProblemData) -> None:
        self._data = data
        self._released = ReleasedFlows(data)

    def _change(self, **fields: Any) -> None:
        self._hold(replace(self._data, **fields))


def data_of(problem: Problem) -> ProblemData:
    """What the layers below work on."""
    return problem._data


def problem_of(data: ProblemData) -> Problem:
    return Problem._holding(data)


def load(
    path: File | None = None,
    *,
    machines: File | None = None,
    flows: File | Iterable[File] | None = None,
    floor: str | tuple[float, float] | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    path_width: float | None = None,
    demand: File | None = None,
    costs: File | None = None,
    sheets: Mapping[str, str] | None = None,
    columns: Mapping[str, str] | None = None,
    rows: Mapping[str, str] | None = None,
    places: str | None = None,
    chart: str | None = None,
    between_stops: str | None = None,
    closeness: Mapping[str, float] | None = None,
    aspect: float | None = None,
    carriers: File | None = None,
    areas: File | None = None,
    years: float | None = None,
    load_from: str | None = None,
    workspace: float | Mapping[str, float] | None = None,
) -> Problem:
    """Read a problem from one file, or from tables of machines and flows.

    Args:
        path: A .json or .toml file, a workbook, a QAPLIB file, or a single-row instance.
        machines: The equipment list, as text or a workbook. `book.xlsx:Sheet` picks a sheet.
        flows: A list, a chart, a matrix or routings, likewise; or several, which add up.
        floor: The hall's `(width, height)`, or text such as "40x25". Beside a workbook, each of
            these three takes the place of that part of it.
        encoding: The code page of tables that are not Unicode.
        decimal: "." or ",", for tables in which nothing else tells what 1.200 means.
        path_width: The width that a carrier needs, in place of the floor's own.
        demand: A table of each product's demand, for routings that lack it.
        costs: A chart of each pair's cost for a unit of distance.
        sheets: What a sheet is, by its name: `{"Loads": "flows", "Old": "ignore"}`.
        columns: The heading to read a column by: `{"Cost": "move cost", "Flows:D": "ignore"}`.
        rows: "read" or "ignore", for rows such as `"Flows:4-6,9"` or `"hidden"`.
        places: Whether X and Y are the machines' "corners" or their "centres".
        chart: How charts are read: "rows-send", "columns-send", "pairs" or "triangle".
        between_stops: The signs that part the stops of a route, such as "-".
        closeness: The amount for each rating from A to U, and for X the distance to keep.
        aspect: Width over depth, for what has only an area.
        carriers: A table of the forklifts, carts and people that carry the flows.
        areas: A table of blocked areas, aisles and zones.
        years: How long the layout will last, if the amounts are for a year.
        load_from: The side that serves each machine which has no ports of its own, such as "front".
        workspace: For each machine without one: a length all round, or such as `{"front": 1}`.

    Raises:
        InputError: A file is unreadable or wrong. The message gives the place and the cause.
    """
    tables = Tables.of(path, machines, flows, demand, costs, carriers, areas)
    choices = Choices(
        encoding=encoding,
        decimal=decimal,
        sheets=sheets or {},
        columns=columns or {},
        rows=rows or {},
        places=places,
        chart=chart,
        between_stops=between_stops,
        closeness=closeness or {},
        aspect=aspect,
    )
    adjustments = Adjustments(path_width, years, load_from, workspace)
    return problem_of(adjustments.applied_to(read_problem(tables, floor, choices)))
