"""One sketch, drawn to scale on a Matplotlib axes."""

from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PatchCollection
from matplotlib.patches import Polygon, Rectangle

from gpu_aco._model.parts import Box
from gpu_aco._report.flow_lines import FlowLines, Line
from gpu_aco._report.labels import Label, shortened
from gpu_aco._report.sketch import Body, Sketch
from gpu_aco._report.styles import ALARM, FLOW, INK, ROUTE, STYLES, ZONE_TEXT

_SMALLEST_TEXT = 5.0
_LARGEST_TEXT = 9.0
STRANDED_DASHES = (0, (3, 2))


def patch_style(name: str) -> dict[str, Any]:
    style = STYLES[name]
    return {
        "facecolor": style.fill or "none",
        "edgecolor": style.edge or "none",
        "linewidth": style.width,
        "linestyle": (0, style.dashes) if style.dashes else "-",
    }


def port_style(kind: str) -> dict[str, Any]:
    return {"marker": "o", "color": FLOW, "markerfacecolor": "white" if kind == "Input" else FLOW}


def keyed(sketch: Sketch, scale: float) -> list[Body]:
    """The machines that show a number for want of room, at `scale` points to a unit."""
    return [body for body in sketch.bodies if _label(body, scale).needs_key]


def _label(body: Body, scale: float) -> Label:
    return body.label(scale, _SMALLEST_TEXT, _LARGEST_TEXT)


def draw_plan(axes: Axes, sketch: Sketch, view: Box, scale: float) -> None:
    hall = sketch.hall
    axes.add_patch(Rectangle((0, 0), hall.width, hall.height, fill=False, edgecolor=INK, zorder=2))
    for style, label, box in sketch.areas:
        _box(axes, box, style, 1 if style == "Aisle" else 1.2)
        if label:
            axes.annotate(
                shortened(label, 40),
                (box.x0, box.y1),
                xytext=(3, -3),
                textcoords="offset points",
                va="top",
                fontsize=7.5,
                fontstyle="italic",
                color=ZONE_TEXT,
                zorder=5,
            )
    for body in sketch.bodies:
        _machine(axes, body, scale)
    _flows(axes, sketch.flows)
    axes.set(xlim=(view.x0, view.x1), ylim=(view.y0, view.y1), frame_on=False, aspect="equal")
    axes.tick_params(labelsize=8, length=2, colors="#555555")


def _flows(axes: Axes, flows: FlowLines) -> None:
    swept = [Rectangle(box[:2], box.width, box.height) for box in flows.keep_clear]
    axes.add_collection(PatchCollection(swept, zorder=1.1, **patch_style("Keep-clear")))
    # Beneath the machines, lest the legs to their ports look like ways through them.
    _lines(axes, flows.stretches, ROUTE, capstyle="projecting", zorder=2.5)
    _lines(axes, flows.straight, FLOW, capstyle="round", zorder=4)
    _lines(axes, flows.stranded, ALARM, linestyle=STRANDED_DASHES, zorder=4)


def _lines(axes: Axes, lines: Sequence[Line], colour: str, **look: Any) -> None:
    if lines:
        ends = [(line.start, line.end) for line in lines]
        colours = [(colour, line.opacity) for line in lines]
        widths = [line.width for line in lines]
        axes.add_collection(LineCollection(ends, linewidths=widths, colors=colours, **look))


def _box(axes: Axes, box: Box, style: str, zorder: float) -> None:
    axes.add_artist(Rectangle(box[:2], box.width, box.height, zorder=zorder, **patch_style(style)))


def _machine(axes: Axes, body: Body, scale: float) -> None:
    box = body.box
    style = STYLES[body.role]
    if body.clearance:
        _box(axes, body.clearance, "Clearance", 1.2)
    _box(axes, box, body.role, 3)
    if body.is_cut_off:
        _box(axes, box, "Cut-off", 3.5)
    if body.role == "Moves":
        axes.add_artist(Polygon(body.corner(8 / scale), color=style.edge, linewidth=0, zorder=3))
    for kind, (x, y) in body.ports:
        axes.plot(x, y, markersize=4.5, zorder=5, **port_style(kind))
    label = _label(body, scale)
    axes.text(
        *body.label_box.centre,
        "\n".join(label.lines),
        fontsize=max(label.size, 1),
        rotation=label.angle,
        ha="center",
        va="center",
        color=INK,
        zorder=6,
        bbox={"facecolor": style.fill, "alpha": 0.7, "linewidth": 0, "pad": 0.3},
    )
