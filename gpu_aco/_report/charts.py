"""Distance against intensity, and the best cost through the search."""

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from gpu_aco._errors import InputError
from gpu_aco._model.assessment import Assessment
from gpu_aco._model.result import ResultData
from gpu_aco._model.stage import Stage
from gpu_aco._report.comparison import links
from gpu_aco._report.figures import Picture, house_style
from gpu_aco._report.styles import FLOW
from gpu_aco._report.worth import Worth
from gpu_aco._text import plain

_MOST_POINTS = 400
_GREY = "#6b747d"


def _chart(across: str, up: str) -> tuple[Figure, Axes]:
    figure = Picture(figsize=(6, 3.6), layout="constrained")
    axes = figure.add_subplot(xlabel=across, ylabel=up)
    axes.grid(alpha=0.25)
    axes.set_axisbelow(True)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter("{x:,.10g}")
    return figure, axes


@house_style()
def flow_figure(stage: Stage) -> Figure:
    unit = plain(stage.problem.unit or "")[:20]
    figure, axes = _chart(f"Distance ({unit})" if unit else "Distance", "Amount × weight")
    placed = [link for link in links(stage) if link.after is not None]
    shown = sorted(placed, key=lambda link: -link.volume)[:_MOST_POINTS]
    size = 26 if len(shown) < 80 else 11
    earlier = [link for link in shown if link.before is not None and stage.is_compared]
    if earlier:
        before = [(link.before or 0, link.volume) for link in earlier]
        after = [(link.after or 0, link.volume) for link in earlier]
        ends = list(zip(before, after, strict=True))
        axes.add_collection(LineCollection(ends, colors="#d5dade", linewidths=0.7, zorder=1))
        points = [link.before or 0 for link in earlier], [link.volume for link in earlier]
        axes.scatter(*points, size, facecolors="white", edgecolors=_GREY, label="Before")
    points = [link.after or 0 for link in shown], [link.volume for link in shown]
    axes.scatter(*points, size, color=FLOW, marker="D", linewidths=0, label="After")
    axes.set(xlim=(0, None), ylim=(0, None))
    if earlier:
        figure.legend(loc="outside upper right", ncols=2)
    if len(shown) < len(placed):
        axes.set_title(f"The {_MOST_POINTS} heaviest flows", loc="left", fontsize=9)
    return figure


@house_style()
def convergence_figure(result: ResultData) -> Figure:
    if not (result.run and result.run.history):
        raise InputError("This result has no record of a search, so there is nothing to plot.")
    figure, axes = _chart("Iteration", "Best total cost")
    iterations, costs = zip(*result.run.history, strict=True)
    ends = [*iterations, result.run.iterations], [*costs, result.cost.total]
    axes.step(*ends, where="post", color=FLOW, marker="o", markevery=[-1], label="Best so far")
    problem = result.problem
    first = result.stages[0]
    if first.is_compared and all(problem.today):
        today = first.before if len(result.stages) == 1 else Assessment(problem, problem.today)
        axes.axhline(today.cost.total, color=_GREY, linestyle="--", label="Today")
        figure.legend(loc="outside upper right", ncols=2)
    axes.set_xlim(0, None)
    axes.locator_params("x", integer=True)
    return figure


@house_style()
def worth_figure(worth: Worth) -> Figure:
    figure, axes = _chart("Machines moved, at most", f"Saving against {worth.against}")
    limits = [row.limit for row in worth.rows]
    axes.plot(limits, [row.saving for row in worth.rows], color=FLOW, marker="o", clip_on=False)
    axes.axhline(0, color=_GREY, linewidth=0.8)
    axes.set_xlim(0, None)
    axes.locator_params("x", integer=True)
    return figure
