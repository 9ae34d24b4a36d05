"""The before-and-after picture."""

import io
import os
import warnings
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from gpu_aco._errors import InputError
from gpu_aco._files.output import write_atomically
from gpu_aco._model.cost import layout_cost
from gpu_aco._model.geometry import band, has_moved
from gpu_aco._model.parts import Box, Pose
from gpu_aco._model.result import Result, poses_of
from gpu_aco._report.summary import is_today
from gpu_aco._report.text import amount, plain

_FORMATS = ("png", "svg", "pdf")
# Tried in turn, where installed, for letters that Matplotlib's own font lacks.
_FALLBACK_FONTS = (
    *("Noto Sans CJK JP", "Noto Sans CJK SC", "WenQuanYi Zen Hei", "Microsoft YaHei"),
    *("Yu Gothic", "Malgun Gothic", "Hiragino Sans", "Arial Unicode MS", "Noto Sans"),
)


class Panel(NamedTuple):
    title: str
    poses: Sequence[Pose | None]


def picture_format(path: str | os.PathLike[str]) -> str:
    kind = Path(path).suffix.lower().removeprefix(".")
    if kind not in _FORMATS:
        raise InputError(f"{path}: a picture must be a .png, .svg or .pdf file.")
    return kind


def save_picture(result: Result, path: str | os.PathLike[str]) -> None:
    kind, content = picture_format(path), io.BytesIO()
    import matplotlib.style
    from matplotlib.font_manager import get_font_names

    fonts = ["DejaVu Sans", *(font for font in _FALLBACK_FONTS if font in get_font_names())]
    # Without parse_math, a name such as $x^$ stays text.
    settings = {"text.parse_math": False, "font.family": [*fonts, "sans-serif"]}
    settings |= {"svg.fonttype": "none", "svg.hashsalt": "gpu-aco"}
    with matplotlib.style.context(["default", settings]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        _render(result, content, kind)
    write_atomically(path, content.getvalue())


def _panels(result: Result) -> list[Panel]:
    problem, cost = result.problem, result.cost
    today = layout_cost(problem, problem.today).total
    largest = max(today, cost.total)
    partial = "" if all(problem.today) else ", without the new machines"
    before = Panel(f"Today: {amount(today, largest)}{partial}", problem.today)
    if is_today(result):
        return [before]
    total = amount(cost.total, largest)
    if not any(machine.at and not machine.fixed for machine in problem.machines):
        return [Panel(f"Layout: {total}", poses_of(result))]
    parts = f"handling {amount(cost.handling, largest)} + moving {amount(cost.moving, largest)}"
    return [before, Panel(f"After: {total}  ({parts})", poses_of(result))]


def _roles(result: Result) -> list[str]:
    roles = []
    for machine, pose in zip(result.problem.machines, poses_of(result), strict=True):
        kept = "Moves" if pose and has_moved(machine, pose) else "Stays"
        roles.append("Fixed" if machine.fixed else kept if machine.at else "New")
    return roles


def _view(result: Result, panels: Iterable[Panel]) -> Box:
    """The hall and whatever stands outside it, with a margin."""
    boxes = [result.problem.floor.box]
    for panel in panels:
        boxes += [
            band(m, p) for m, p in zip(result.problem.machines, panel.poses, strict=True) if p
        ]
    x0, y0, x1, y1 = zip(*boxes, strict=True)
    margin = 0.012 * max(max(x1) - min(x0), max(y1) - min(y0))
    return Box(min(x0) - margin, min(y0) - margin, max(x1) + margin, max(y1) + margin)


def _render(result: Result, stream: io.BytesIO, kind: str) -> None:
    from matplotlib.figure import Figure
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch

    from gpu_aco._report.plan import FLOW, PORTS, STYLES, Plan

    problem, panels = result.problem, _panels(result)
    view = _view(result, panels)
    # Sizes are in inches. A long hall's panels go one above the other.
    stacked = view.width > 2.2 * view.height
    longest = min(24, max(14 if stacked else 8, 1.1 * len(problem.machines) ** 0.5))
    scale = longest / max(view.width, view.height)
    width, height = view.width * scale, view.height * scale
    pitch_x, pitch_y = max(width, 5.5) + 0.7, height + 0.9
    columns, rows = (1, len(panels)) if stacked else (len(panels), 1)
    size = (columns * pitch_x + 0.2, rows * pitch_y + 1.15)
    figure, used = Figure(figsize=size), set()
    for number, panel in enumerate(panels):
        column, row = (0, rows - 1 - number) if stacked else (number, 0)
        left, bottom = 0.65 + column * pitch_x, 1.1 + row * pitch_y
        axes = figure.add_axes(
            (left / size[0], bottom / size[1], width / size[0], height / size[1])
        )
        plan = Plan(axes, problem, 72 * scale)
        plan.draw(panel.poses, _roles(result))
        used |= plan.used
        axes.set(xlim=(view.x0, view.x1), ylim=(view.y0, view.y1), frame_on=False)
        axes.set_title(panel.title, loc="left", fontsize=12)
        axes.set_xlabel(plain(problem.unit or "")[:40], fontsize=8, labelpad=1)
        axes.tick_params(labelsize=8, length=2, colors="#555555")

    name = plain(problem.name)[:80]
    figure.text(0.65 / size[0], 1 - 0.35 / size[1], name, fontsize=15, fontweight="bold")
    legend = [
        *(Patch(label=label, **style) for label, style in STYLES.items() if label in used),
        *(Line2D([], [], color=FLOW, ls="", label=k, **v) for k, v in PORTS.items() if k in used),
        *(
            Line2D([], [], color=FLOW, alpha=0.55, linewidth=3, label=f"{label}, width by volume")
            for label in sorted(label for label in used if label.startswith("Flow"))[-1:]
        ),
    ]
    across = len(legend) if size[0] > 14 else 6
    figure.legend(handles=legend, loc="lower center", ncols=across, frameon=False, fontsize=9)
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(kind)
    figure.savefig(stream, format=kind, dpi=130, metadata=undated)
