"""The HTML report: one file that needs nothing else."""

import html
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from gpu_aco._model.checks import port_warnings
from gpu_aco._model.parts import Box
from gpu_aco._model.result import Result, stages_of
from gpu_aco._model.rules import Scene
from gpu_aco._report import sketch
from gpu_aco._report.comparison import Balance, is_compared, is_today, links, rivals, rounding
from gpu_aco._report.moves import move_list
from gpu_aco._report.summary import run_lines
from gpu_aco._report.templating import chart, render
from gpu_aco._report.text import plain

_MOST_HOVERED = 30_000  # flows that hovering can show
_MOST_CHARTS = 12  # periods; each chart takes a noticeable time


class Canvas(NamedTuple):
    """From the hall's coordinates to a plan's pixels."""

    view: Box
    scale: float
    is_wide: bool  # a plan takes the page's whole width

    @classmethod
    def of(cls, drawn: Sequence[sketch.Sketch]) -> "Canvas":
        view = sketch.view_of(drawn)
        wide = view.width > 2.2 * view.height or len(drawn[-1].bodies) > 40
        wide = (wide or len(drawn) == 1) and view.width > 0.6 * view.height
        tallest = 1100 if len(drawn[-1].bodies) > 40 else 640
        return cls(view, min((1160 if wide else 570) / view.width, tallest / view.height), wide)

    def x(self, x: float) -> float:
        return round((x - self.view.x0) * self.scale, 2)

    def y(self, y: float) -> float:
        return round((self.view.y1 - y) * self.scale, 2)

    @property
    def bar(self) -> float:
        """A round length for the scale bar."""
        most = min(self.view.width / 2, 130 / self.scale)
        power = 10.0 ** math.floor(math.log10(most))
        return next(power * step for step in (5, 2, 1, 0.5) if power * step <= most)


def render_page(result: Result) -> str:
    problem = result.problem
    broken_today = [] if is_today(result) else Scene(problem, problem.today).faults()
    searched = result.run and result.run.history
    return render(
        "report.html",
        result=result,
        problem=problem,
        names=[plain(machine.name) for machine in problem.machines],
        stages=[_stage(stage, result, period) for period, stage in enumerate(stages_of(result))],
        rivals=rivals(result),
        styles=sketch.STYLES,
        colours={"ink": sketch.INK, "flow": sketch.FLOW, "zone": sketch.ZONE_TEXT},
        convergence=chart(result.plot_convergence(), "convergence") if searched else None,
        broken_today=[fault.text for fault in broken_today if not fault.excused],
        warnings=[*result.warnings, *port_warnings(problem)],
        cell=result.run.settings.get("cell") if result.run else None,
        rounding=rounding(result),
        run=run_lines(result),
    )


def _stage(result: Result, whole: Result, period: int) -> dict[str, Any]:
    """What the page says about one rearrangement."""
    count = len(whole.layouts)
    name = whole.layouts[period].period if count > 1 else None
    drawn, flows, balance = sketch.sketches(result, name), links(result), Balance.of(result)
    charted = flows and count <= _MOST_CHARTS
    moves = [] if is_today(result) else move_list(result)
    return {
        "name": plain(name or ""),
        "cost": result.cost,
        "compared": is_compared(result),
        "is_today": is_today(result),
        "balance": balance,
        "largest": max(balance.today, result.cost.total),
        "sketches": drawn,
        "canvas": Canvas.of(drawn),
        "legend": sketch.legend_of(drawn),
        "moves": moves,
        "moved": sum(move.machine.at is not None for move in moves),
        "links": flows,
        "hovered": [
            [k.sender, k.receiver, k.amount, k.intensity] for k in flows[: _MOST_HOVERED // count]
        ],
        "chart": chart(result.plot_flows(), f"flows{period}") if charted else None,
    }


def notebook_frame(result: Result) -> str:
    """The page in a frame, which keeps its style apart from the notebook's."""
    return (
        f'<iframe srcdoc="{html.escape(render_page(result))}" sandbox="allow-scripts" '
        'title="Layout report" style="width:100%;height:760px;border:1px solid #ccc"></iframe>'
    )
