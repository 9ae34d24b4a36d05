"""The before-and-after picture. Sizes are in inches, and text in points."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from gpu_aco._model.parts import Box
from gpu_aco._model.result import ResultData
from gpu_aco._report.figures import Picture, house_style
from gpu_aco._report.labels import ems, shortened
from gpu_aco._report.lettering import MOST_TEXTS, Inscription, Lettering
from gpu_aco._report.plan import STRANDED_DASHES, draw_plan, keyed, patch_style, port_style
from gpu_aco._report.scene import Scene, legend_of, overview, view_of
from gpu_aco._report.styles import (
    ALARM,
    FLOW,
    ROUTE,
    ROUTES_CAPTION,
    STRANDED_CAPTION,
    STYLES,
    caption,
)
from gpu_aco._text import plain

_POINTS = 72  # in an inch
_MARGIN = 0.65
_KEY_TEXT = 7
_KEY_LINE = 0.135


class _Panels(NamedTuple):
    """How the plans are arranged."""

    scale: float  # inches to a unit of the hall
    width: float
    height: float
    columns: int
    rows: int

    @classmethod
    def suited_to(cls, view: Box, plans: int, machines: int) -> "_Panels":
        is_stacked = view.width > 2.2 * view.height  # a long hall's plans go one above the other
        longest = min(24, max(14 if is_stacked else 8, 1.1 * machines**0.5))
        longest = min(longest, max(6, 60 / plans**0.5))
        scale = longest / max(view.width, view.height)
        columns = 1 + plans // 16 if is_stacked else min(plans, max(2, math.ceil(plans**0.5)))
        rows = math.ceil(plans / columns)
        return cls(scale, view.width * scale, view.height * scale, columns, rows)

    @property
    def pitch_x(self) -> float:
        return max(self.width, 5.5) + 0.7

    @property
    def pitch_y(self) -> float:
        return self.height + 0.9


class _Key(NamedTuple):
    """The names of the machines that show only a number."""

    entries: list[str]
    pitch: float
    rows: int

    @classmethod
    def of(cls, drawn: Sequence[Scene], panels: _Panels) -> "_Key":
        bodies = [body for scene in drawn for body in keyed(scene, _POINTS * panels.scale)]
        names = {body.number: body.name for body in bodies}
        entries = [f"#{number + 1}  {shortened(names[number], 70)}" for number in sorted(names)]
        pitch = max(map(ems, entries), default=0) * _KEY_TEXT / _POINTS + 0.2
        columns = max(1, (panels.columns * panels.pitch_x - _MARGIN) // pitch)
        return cls(entries, pitch, math.ceil(len(entries) / columns))

    @property
    def height(self) -> float:
        return self.rows * _KEY_LINE + 0.2 if self.entries else 0.0


@house_style()
def layout_figure(result: ResultData) -> Figure:
    problem = result.problem
    drawn = overview(result)
    view = view_of(drawn)
    panels = _Panels.suited_to(view, len(drawn), len(problem.machines))
    key = _Key.of(drawn, panels)
    width = panels.columns * panels.pitch_x + 0.2
    height = panels.rows * panels.pitch_y + 1.15 + key.height
    figure = Picture(figsize=(width, height))

    for number, scene in enumerate(drawn):
        row, column = divmod(number, panels.columns)
        left = _MARGIN + column * panels.pitch_x
        bottom = key.height + 1.1 + (panels.rows - 1 - row) * panels.pitch_y
        place = (left / width, bottom / height, panels.width / width, panels.height / height)
        axes = figure.add_axes(place)
        draw_plan(axes, scene, view, _POINTS * panels.scale)
        axes.set_title(scene.title, loc="left", fontsize=12)
        axes.set_xlabel(plain(problem.unit or "")[:40], fontsize=8, labelpad=1)
    _write_key(figure, key)
    name = shortened(plain(problem.name), int(6 * width))
    figure.text(_MARGIN / width, 1 - 0.35 / height, name, fontsize=16)
    _legend(figure, drawn, bottom=key.height / height, across=min(12, int(width / 1.4)))
    return figure


def _write_key(figure: Figure, key: _Key) -> None:
    inscriptions = []
    for number, entry in enumerate(key.entries):
        column, row = divmod(number, key.rows)
        at = _MARGIN + column * key.pitch, key.height - (row + 1) * _KEY_LINE
        inscriptions.append(Inscription(at, [entry], _KEY_TEXT, is_centred=False))
    if len(inscriptions) > MOST_TEXTS:
        figure.add_artist(Lettering(inscriptions)).set_transform(figure.dpi_scale_trans)
    else:
        for at, (entry,), size, *_ in inscriptions:
            figure.text(*at, entry, fontsize=size, transform=figure.dpi_scale_trans)


def _sample(style: str) -> Patch | Line2D:
    if style == "One-way":
        return Line2D([], [], ls="", marker=">", color=STYLES[style].fill, label=caption(style))
    return Patch(label="Moves ◤" if style == "Moves" else caption(style), **patch_style(style))


def _legend(figure: Figure, drawn: Sequence[Scene], bottom: float, across: int) -> None:
    legend = legend_of(drawn)
    handles: list[Patch | Line2D] = [_sample(name) for name in legend.styles]
    handles += [Line2D([], [], ls="", label=kind, **port_style(kind)) for kind in legend.ports]
    if legend.flows:
        handles.append(Line2D([], [], color=FLOW, alpha=0.55, linewidth=3, label=legend.flows))
    if legend.has_routes:
        handles.append(Line2D([], [], color=ROUTE, linewidth=3, label=ROUTES_CAPTION))
    if legend.has_stranded:
        handles.append(Line2D([], [], color=ALARM, ls=STRANDED_DASHES, label=STRANDED_CAPTION))
    figure.legend(handles=handles, loc="lower center", bbox_to_anchor=(0.5, bottom), ncols=across)
