"""The result: a layout, its cost, and how it was found."""

import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any

from gpu_aco._errors import InputError
from gpu_aco._files.output import write_json
from gpu_aco._model.cost import Cost, layout_cost, stage_problems, sum_of
from gpu_aco._model.document import fingerprint
from gpu_aco._model.geometry import has_moved
from gpu_aco._model.parts import Plan, Pose
from gpu_aco._model.problem import Problem
from gpu_aco._model.rules import Scene

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMAT = 1


@dataclass(frozen=True)
class Placement:
    name: str
    x: float
    y: float
    rotation: int
    moved: bool


@dataclass(frozen=True)
class Layout:
    period: str | None
    machines: tuple[Placement, ...]


@dataclass(frozen=True)
class Run:
    """How a search ran. The same seed, ants, iterations and settings repeat it."""

    backend: str
    method: str
    seed: int
    ants: int
    iterations: int
    seconds: float
    settings: Mapping[str, Any]
    interrupted: bool = False
    history: tuple[tuple[int, float], ...] = field(default=(), repr=False)  # iteration, best cost


@dataclass(frozen=True)
class Result:
    """A layout of a problem. `print(result)` gives a summary.

    Attributes:
        cost: Its `handling`, `moving` and `total` cost.
        layouts: One layout a period, each with `machines`: name, x, y, rotation, moved.
        faults: The rules it breaks and the machines it lacks. `solve` never leaves any.
        warnings: The rules that only fixed machines break.
        run: How the search ran; None for a layout that was only evaluated.
        policies: With periods, the costs of the obvious plans that are legal: `never_move`,
            `one_layout` and `each_period_alone`.
    """

    problem: Problem
    cost: Cost
    layouts: tuple[Layout, ...] = field(repr=False)
    faults: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    run: Run | None = None
    policies: Mapping[str, Cost] = field(default_factory=dict, repr=False)

    def to_dict(self) -> dict[str, Any]:
        """The contents of the result file."""
        policies = {str(name): cost.to_dict() for name, cost in self.policies.items()}
        return {
            "format": FORMAT,
            "problem": self.problem.name,
            "fingerprint": fingerprint(self.problem),
            "cost": self.cost.to_dict(),
            "layouts": [
                {"period": layout.period, "machines": [asdict(p) for p in layout.machines]}
                for layout in self.layouts
            ],
            **({"policies": policies} if policies else {}),
            "faults": list(self.faults),
            "warnings": list(self.warnings),
            "run": json.loads(json.dumps(asdict(self.run))) if self.run else None,
        }

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the result as JSON. The file appears whole or not at all."""
        write_json(path, self.to_dict())

    def report(self, path: str | os.PathLike[str]) -> None:
        """Write a page (.html), a plan (.svg, .png, .pdf, .dxf) or tables (.xlsx, .csv)."""
        from gpu_aco._report.formats import save_report

        save_report(self, path)

    def draw(self, path: str | os.PathLike[str]) -> None:
        """Write a before-and-after picture with flows, as .png, .svg or .pdf."""
        from gpu_aco._report.formats import PICTURES, save_report

        save_report(self, path, PICTURES)

    def plot_layout(self) -> "Figure":
        """The before-and-after picture, as a Matplotlib figure."""
        from gpu_aco._report.picture import layout_figure

        return layout_figure(self)

    def plot_flows(self, period: int = 0) -> "Figure":
        """Each flow's distance against its intensity, before and after."""
        from gpu_aco._report.charts import flow_figure

        return flow_figure(stage_of(self, period))

    def plot_convergence(self) -> "Figure":
        """The best cost through the search."""
        from gpu_aco._report.charts import convergence_figure

        return convergence_figure(self)

    def plot_scores(self, machine: str, period: int = 0) -> "Figure":
        """A heat map of what each location would cost one machine, if the others stay."""
        from gpu_aco._report.heat_map import score_figure

        return score_figure(stage_of(self, period), machine)

    def summary(self) -> str:
        """Today's cost, the new cost, and the machines to move."""
        from gpu_aco._report.summary import summarise

        return summarise(self)

    def __str__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        from gpu_aco._report.page import notebook_frame

        return notebook_frame(self)


def make_result(problem: Problem, poses: Sequence[Pose | None], run: Run | None = None) -> Result:
    """Cost and check a layout in true geometry."""
    pairs = list(zip(problem.machines, poses, strict=True))
    placements = tuple(Placement(m.name, *pose, has_moved(m, pose)) for m, pose in pairs if pose)
    faults = Scene(problem, poses).faults()
    missing = [f"{m.name!r} has no place; its flows are not counted." for m, p in pairs if not p]
    return Result(
        problem=problem,
        cost=layout_cost(problem, poses),
        layouts=(Layout(None, placements),),
        faults=(*missing, *(fault.text for fault in faults if not fault.excused)),
        warnings=tuple(fault.text for fault in faults if fault.excused),
        run=run,
    )


def plan_result(problem: Problem, plan: Plan, run: Run | None = None) -> Result:
    """The same for a layout in each period."""
    parts = list(map(make_result, stage_problems(problem, plan), plan))
    names: Sequence[str | None] = [period.name for period in problem.periods] or [None]
    periods = list(zip(names, parts, strict=True))
    labels = (f"Period {name!r}: " * (len(names) > 1) for name in names)
    faults = (
        label + text for label, part in zip(labels, parts, strict=True) for text in part.faults
    )
    return Result(
        problem=problem,
        cost=sum_of(part.cost for part in parts),
        layouts=tuple(Layout(name, part.layouts[0].machines) for name, part in periods),
        faults=tuple(faults),
        warnings=parts[0].warnings,
        run=run,
    )


def poses_of(result: Result, period: int = 0) -> list[Pose | None]:
    """A result's layout in the order of its problem's machines."""
    poses = {p.name: Pose(p.x, p.y, p.rotation) for p in result.layouts[period].machines}
    return [poses.get(machine.name) for machine in result.problem.machines]


def stages_of(result: Result) -> list[Result]:
    """Each period as the result of a problem of its own, from the layout before it."""
    if len(result.layouts) == 1:
        return [result]
    plan = [poses_of(result, period) for period in range(len(result.layouts))]
    problems = stage_problems(result.problem, plan)
    return [make_result(own, poses, result.run) for own, poses in zip(problems, plan, strict=True)]


def stage_of(result: Result, period: int) -> Result:
    if period not in range(len(result.layouts)):
        raise InputError(f"period must be from 0 to {len(result.layouts) - 1}, not {period!r}.")
    return stages_of(result)[period]
