"""The HTML report: one file that needs nothing else."""

import html
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from markupsafe import Markup

from gpu_aco._model.assessment import Assessment
from gpu_aco._model.checks import port_warnings
from gpu_aco._model.parts import Box
from gpu_aco._model.result import ResultData
from gpu_aco._model.stage import Stage
from gpu_aco._report.charts import convergence_figure, flow_figure, worth_figure
from gpu_aco._report.comparison import (
    Balance,
    largest_cost,
    links,
    mixed_units_note,
    payback_years,
    rivals,
    rounding,
    shown_cost,
    stranded_note,
)
from gpu_aco._report.driving import carrier_uses, driven_note, usage_headings
from gpu_aco._report.moves import move_list
from gpu_aco._report.scene import Scene, legend_of, scenes, view_of
from gpu_aco._report.styles import style_sheet
from gpu_aco._report.summary import run_lines
from gpu_aco._report.templating import chart, render
from gpu_aco._report.traffic import busiest_stretches
from gpu_aco._report.walks import Walks
from gpu_aco._report.worth import worth_of
from gpu_aco._text import plain

_MOST_HOVERED = 30_000  # flows that hovering can show
_MOST_CHARTS = 12  # periods; each chart takes a noticeable time


class Canvas(NamedTuple):
    """From the hall's coordinates to a plan's pixels."""

    view: Box
    scale: float
    is_wide: bool  # a plan takes the page's whole width

    @classmethod
    def of(cls, drawn: Sequence[Scene]) -> "Canvas":
        view = view_of(drawn)
        is_crowded = len(drawn[-1].bodies) > 40
        wants_width = view.width > 2.2 * view.height or is_crowded or len(drawn) == 1
        is_wide = wants_width and view.width > 0.6 * view.height
        widest = 1160 if is_wide else 570
        tallest = 1100 if is_crowded else 640
        return cls(view, min(widest / view.width, tallest / view.height), is_wide)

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


def render_page(result: ResultData) -> str:
    problem = result.problem
    stages = result.stages
    is_today = all(stage.is_today for stage in stages)
    today = stages[0].before
    has_history = result.run and result.run.history
    worth = worth_of(result)
    return render(
        "report.html",
        result=result,
        problem=problem,
        names=[plain(machine.name) for machine in problem.machines],
        stages=[_section(stage, number, len(stages)) for number, stage in enumerate(stages)],
        cost=shown_cost(result.cost, result.cost.total),
        rivals={
            caption: cost and shown_cost(cost, result.cost.total)
            for caption, cost in rivals(result).items()
        },
        style_sheet=Markup(style_sheet()),
        convergence=chart(convergence_figure(result), "convergence") if has_history else None,
        worth=worth,
        worth_chart=chart(worth_figure(worth), "worth") if worth else None,
        broken_today=[] if is_today else _broken_rules(today),
        warnings=[*result.warnings, *port_warnings(problem)],
        cell=result.run.settings.get("cell") if result.run else None,
        rounding=rounding(result),
        run=run_lines(result),
    )


def _broken_rules(layout: Assessment) -> list[str]:
    return [rule.text for rule in layout.broken_rules if not rule.excused] + layout.path_faults


def _section(stage: Stage, number: int, periods: int) -> dict[str, Any]:
    """What the page says about one rearrangement."""
    drawn = scenes(stage)
    flows = links(stage)
    moves = [] if stage.is_today else move_list(stage)
    hovered = flows[: _MOST_HOVERED // periods]
    walks = Walks.of(stage.after) if periods <= _MOST_CHARTS else None
    is_charted = flows and periods <= _MOST_CHARTS
    return {
        "name": plain(stage.period or ""),
        "cost": stage.after.cost,
        "compared": stage.is_compared,
        "is_today": stage.is_today,
        "balance": Balance.as_shown(stage),
        "payback": payback_years(stage),
        "years": stage.problem.years if stage.problem.is_yearly else None,
        "mixed_units": mixed_units_note(stage.problem),
        "driven": driven_note(stage),
        "carriers": carrier_uses(stage),
        "usage_headings": usage_headings(stage.problem),
        "walks": walks.sentences(stage.problem.unit) if walks else None,
        "on_aisles": [stretch for stretch, _ in drawn[-1].flows.on_aisles],
        "largest": largest_cost(stage),
        "scenes": drawn,
        "canvas": Canvas.of(drawn),
        "legend": legend_of(drawn),
        "moves": moves,
        "moved": sum(move.machine.at is not None for move in moves),
        "links": flows,
        "hovered": [
            [link.sender, link.receiver, link.amount, link.intensity, link.trip.width]
            for link in hovered
        ],
        "trips": [link.trip for link in hovered],
        "has_paths": stage.problem.has_paths,
        "off_aisle": stage.problem.floor.off_aisle if stage.problem.path_widths else 1,
        "busiest": busiest_stretches(stage.after),
        "stranded_note": stranded_note(stage),
        "chart": chart(flow_figure(stage), f"flows{number}") if is_charted else None,
    }


def notebook_frame(result: ResultData) -> str:
    """The page in a frame, which keeps its style apart from the notebook's."""
    return (
        f'<iframe srcdoc="{html.escape(render_page(result))}" sandbox="allow-scripts" '
        'title="Layout report" style="width:100%;height:760px;border:1px solid #ccc"></iframe>'
    )
