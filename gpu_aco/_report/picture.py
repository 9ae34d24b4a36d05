"""The before-and-after picture."""

import math
from collections.abc import Sequence

from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from gpu_aco._model.result import Result
from gpu_aco._report.figures import Picture, house_style
from gpu_aco._report.labels import ems, shortened
from gpu_aco._report.plan import draw_plan, keyed, patch_style, port_style
from gpu_aco._report.sketch import FLOW, Sketch, legend_of, overview, view_of
from gpu_aco._report.text import plain

# Sizes in this file are in inches, and text in points.
_MARGIN, _KEY_TEXT, _KEY_LINE = 0.65, 7, 0.135


@house_style()
def layout_figure(result: Result) -> Figure:
    problem, drawn = result.problem, overview(result)
    view = view_of(drawn)
    stacked = view.width > 2.2 * view.height  # a long hall's panels go one above the other
    longest = min(24, max(14 if stacked else 8, 1.1 * len(problem.machines) ** 0.5))
    longest = min(longest, max(6, 60 / len(drawn) ** 0.5))
    scale = longest / max(view.width, view.height)
    width, height = view.width * scale, view.height * scale
    pitch_x, pitch_y = max(width, 5.5) + 0.7, height + 0.9
    columns = (
        1 + len(drawn) // 16 if stacked else min(len(drawn), max(2, math.ceil(len(drawn) ** 0.5)))
    )
    rows = math.ceil(len(drawn) / columns)

    names = {body.number: body.name for sketch in drawn for body in keyed(sketch, 72 * scale)}
    key = [f"#{number + 1}  {shortened(names[number], 70)}" for number in sorted(names)]
    key_pitch = max(map(ems, key), default=0) * _KEY_TEXT / 72 + 0.2
    key_rows = math.ceil(len(key) / max(1, (columns * pitch_x - _MARGIN) // key_pitch))
    key_height = key_rows * _KEY_LINE + 0.2 * bool(key)
    size = (columns * pitch_x + 0.2, rows * pitch_y + 1.15 + key_height)
    figure = Picture(figsize=size)

    for number, sketch in enumerate(drawn):
        row, column = divmod(number, columns)
        left, bottom = _MARGIN + column * pitch_x, key_height + 1.1 + (rows - 1 - row) * pitch_y
        place = (left / size[0], bottom / size[1], width / size[0], height / size[1])
        axes = figure.add_axes(place)
        draw_plan(axes, sketch, view, 72 * scale)
        axes.set_title(sketch.title, loc="left", fontsize=12)
        axes.set_xlabel(plain(problem.unit or "")[:40], fontsize=8, labelpad=1)
    for number, entry in enumerate(key):
        column, row = divmod(number, key_rows)
        x, y = _MARGIN + column * key_pitch, key_height - (row + 1) * _KEY_LINE
        figure.text(x / size[0], y / size[1], entry, fontsize=_KEY_TEXT)
    name = shortened(plain(problem.name), int(6 * size[0]))
    figure.text(_MARGIN / size[0], 1 - 0.35 / size[1], name, fontsize=16)
    _legend(figure, drawn, key_height / size[1], 12 if size[0] > 14 else 5)
    return figure


def _legend(figure: Figure, drawn: Sequence[Sketch], bottom: float, across: int) -> None:
    styles, ports, flows = legend_of(drawn)
    handles = [
        *(Patch(label=name + " ◤" * (name == "Moves"), **patch_style(name)) for name in styles),
        *(Line2D([], [], ls="", label=kind, **port_style(kind)) for kind in ports),
        *([Line2D([], [], color=FLOW, alpha=0.55, linewidth=3, label=flows)] if flows else []),
    ]
    figure.legend(handles=handles, loc="lower center", bbox_to_anchor=(0.5, bottom), ncols=across)
