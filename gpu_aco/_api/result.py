"""`Result`, `load_result` and `evaluate`.

The modules that draw are imported late, since Matplotlib and Jinja are slow to load.
"""

from collections.abc import Mapping
from dataclasses import InitVar, dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from gpu_aco._api.problem import File, Problem, data_of
from gpu_aco._errors import InputError
from gpu_aco._files.output import write_json
from gpu_aco._files.values import Value
from gpu_aco._formats.protection import check_replaceable
from gpu_aco._formats.results import layout_document, read_plan, read_result, result_document
from gpu_aco._model.assessment import assess_plan
from gpu_aco._model.checks import check_fixed_machines, check_has_machines
from gpu_aco._model.cost import Cost
from gpu_aco._model.parts import Plan
from gpu_aco._model.result import Layout, LimitedPlan, ResultData, Run, make_result
from gpu_aco._model.stage import Stage
from gpu_aco._report.formats import PICTURES, save_own_drawing, save_report
from gpu_aco._report.summary import summarise
from gpu_aco._text import counted

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SHARED_FIELDS = ("cost", "layouts", "faults", "warnings", "run", "policies", "worth_of_moves")


@dataclass(frozen=True)
class Result:
    """A layout of a problem. `print(result)` gives a summary.

    Attributes:
        cost: Its `handling`, `moving` and `total` cost.
        layouts: One layout a period, each with `machines`: name, x, y, rotation, moved; and
            with `routes`: sender, receiver, path_width, length, points.
        faults: The rules it breaks, the machines it lacks, and the flows that have no path.
            `solve` never leaves any.
        warnings: The rules that only fixed machines break.
        run: How the search ran; None for a layout that was only evaluated.
        policies: With periods, the costs of the obvious plans that are legal: `never_move`,
            `one_layout` and `each_period_alone`.
        worth_of_moves: If `solve` was asked for it: for each limit its `max_moves`, and the
            `moves` and the `cost` of the best layout within it.
    """

    problem: Problem
    cost: Cost
    layouts: tuple[Layout, ...] = field(repr=False)
    faults: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    run: Run | None = None
    policies: Mapping[str, Cost] = field(default_factory=dict, repr=False)
    worth_of_moves: tuple[LimitedPlan, ...] = field(default=(), repr=False)
    _found: InitVar[ResultData | None] = None  # the same, with all that is known of it already

    def __post_init__(self, _found: ResultData | None) -> None:
        self._data: ResultData
        given = {name: getattr(self, name) for name in _SHARED_FIELDS}
        object.__setattr__(self, "_data", _found or ResultData(data_of(self.problem), **given))

    @property
    def plan(self) -> Plan:
        """[period, machine]: each one's x, y and rotation, in the order of the problem's."""
        return self._data.plan

    @property
    def moves(self) -> int:
        """How many machines its largest rearrangement moves."""
        return self._data.moves

    @property
    def stages(self) -> list[Stage]:
        return self._data.stages

    def to_dict(self) -> dict[str, Any]:
        """The contents of the result file."""
        return result_document(self._data)

    def save(self, path: File) -> None:
        """Write the result as JSON. The file appears whole or not at all."""
        check_replaceable(path, self.problem.files)
        write_json(path, self.to_dict())

    def report(self, path: File, *, drawing: File | None = None, period: int = 0) -> None:
        """Write a page (.html), a plan (.svg, .png, .pdf, .dxf) or tables (.xlsx, .csv).

        With `drawing`, the DXF file that the problem came from, write a copy of that in which the
        machines stand as in one `period`.
        """
        if drawing is None:
            save_report(self._data, path)
        else:
            save_own_drawing(self._data.problem, self._stage(period), path, Path(drawing))

    def draw(self, path: File) -> None:
        """Write a before-and-after picture with flows, as .png, .svg or .pdf."""
        save_report(self._data, path, PICTURES)

    def with_moves(self, max_moves: int) -> "Result":
        """The best layout of `worth_of_moves` that makes at most so many."""
        within = [point for point in self.worth_of_moves if point.moves <= max_moves]
        if not within:
            raise InputError(
                f"This result has no layout with at most {counted(max_moves, 'move')}. "
                "Those come from solving with --worth-of-moves."
            )
        data = self._data.problem
        assessments = assess_plan(data, within[-1].plan)
        return result_of(
            self.problem, make_result(data, assessments, None, {}, self.worth_of_moves)
        )

    def plot_layout(self) -> "Figure":
        """The before-and-after picture, as a Matplotlib figure."""
        from gpu_aco._report.picture import layout_figure

        return layout_figure(self._data)

    def plot_flows(self, period: int = 0) -> "Figure":
        """Each flow's distance against its intensity, before and after."""
        from gpu_aco._report.charts import flow_figure

        return flow_figure(self._stage(period))

    def plot_convergence(self) -> "Figure":
        """The best cost through the search."""
        from gpu_aco._report.charts import convergence_figure

        return convergence_figure(self._data)

    def plot_scores(self, machine: str, period: int = 0) -> "Figure":
        """A heat map of what each location would cost one machine, if the others stay."""
        from gpu_aco._report.heat_map import score_figure

        return score_figure(self._stage(period), machine)

    def summary(self) -> str:
        """Today's cost, the new cost, and the machines to move."""
        return summarise(self._data)

    def __str__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        from gpu_aco._report.page import notebook_frame

        return notebook_frame(self._data)

    def _stage(self, period: int) -> Stage:
        if period not in range(len(self.stages)):
            raise InputError(f"period must be from 0 to {len(self.stages) - 1}, not {period!r}.")
        return self.stages[period]


def result_of(problem: Problem, found: ResultData) -> Result:
    return Result(problem, _found=found, **{name: getattr(found, name) for name in _SHARED_FIELDS})


def stored_layout(layout: Result | File) -> Value:
    """The document of a result, or of a result file."""
    return layout_document(layout._data if isinstance(layout, Result) else layout)


def load_result(problem: Problem, path: File) -> Result:
    """Read a result file back, to report on it or to plot it.

    Raises:
        InputError: The file is unreadable or wrong, or the result belongs to another problem.
    """
    return result_of(problem, read_result(data_of(problem), path))


def evaluate(problem: Problem, layout: Result | File | None = None) -> Result:
    """Cost and check today's layout, or the layout in a result or a result file.

    A layout that breaks rules is no error: the result lists them in `faults`.

    Raises:
        InputError: There is no layout to evaluate, or it belongs to another problem.
    """
    data = data_of(problem)
    check_has_machines(data)
    check_fixed_machines(data)
    if layout is not None:
        plan = read_plan(stored_layout(layout), data)
    elif any(problem.today):
        plan = [problem.today] * len(data.flows_by_period)
    else:
        raise problem.error(
            "machines", "none has 'at', so there is no current layout. Give one with --layout."
        )
    return result_of(problem, make_result(data, assess_plan(data, plan)))
