"""One scene, drawn to scale on a Matplotlib axes."""

from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.patches import Rectangle

from gpu_aco._model.parts import Box
from gpu_aco._report.flow_lines import FlowLines, Line
from gpu_aco._report.labels import Label, shortened
from gpu_aco._report.lettering import MOST_TEXTS, Inscription, Lettering
from gpu_aco._report.scene import Body, Scene
from gpu_aco._report.styles import AISLE_STYLES, ALARM, FLOW, INK, ROUTE, STYLES, ZONE_TEXT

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


def keyed(scene: Scene, scale: float) -> list[Body]:
    """The machines that show a number for want of room, at `scale` points to a unit."""
    return [body for body in scene.bodies if _label(body, scale).needs_key]


def _label(body: Body, scale: float) -> Label:
    return body.label(scale, _SMALLEST_TEXT, _LARGEST_TEXT)


def draw_plan(axes: Axes, scene: Scene, view: Box, scale: float) -> None:
    hall = scene.hall
    axes.add_patch(Rectangle((0, 0), hall.width, hall.height, fill=False, edgecolor=INK, zorder=2))
    for style in dict.fromkeys(area.style for area in scene.areas):
        boxes = [area.box for area in scene.areas if area.style == style]
        if style in AISLE_STYLES:
            _aisles(axes, boxes, style)
        else:
            _boxes(axes, boxes, style, 1.2)
    axes.add_collection(
        PolyCollection(scene.arrows, color=STYLES["One-way"].fill, lw=0, zorder=2.6)
    )
    for area in scene.areas:
        if area.label:
            axes.annotate(
                shortened(area.label, 40),
                (area.box.x0, area.box.y1),
                xytext=(3, -3),
                rotation=90 if area.is_upright else 0,
                textcoords="offset points",
                va="top",
                fontsize=7.5,
                fontstyle="italic",
                color=ZONE_TEXT,
                zorder=5,
            )
    _machines(axes, scene.bodies, scale)
    if len(scene.bodies) > MOST_TEXTS:
        axes.add_artist(Lettering([_inscription(body, scale) for body in scene.bodies]))
    else:
        for body in scene.bodies:
            _name(axes, body, scale)
    _flows(axes, scene.flows)
    axes.set(xlim=(view.x0, view.x1), ylim=(view.y0, view.y1), frame_on=False, aspect="equal")
    axes.tick_params(labelsize=8, length=2, colors="#555555")


def _aisles(axes: Axes, boxes: Sequence[Box], style: str) -> None:
    """The paving covers the edges where aisles meet, and half the width of all others."""
    _boxes(axes, boxes, style, 1, linewidth=2 * STYLES[style].width)
    _boxes(
        axes,
        boxes,
        style,
        1.05 + AISLE_STYLES.index(style) / 100,
        edgecolor="none",
        antialiased=False,
    )


def _flows(axes: Axes, flows: FlowLines) -> None:
    _boxes(axes, flows.keep_clear, "Keep-clear", 0.9)
    _boxes(axes, flows.busiest, "Busiest", 1.1, antialiased=False)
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


def _boxes(axes: Axes, boxes: Sequence[Box], style: str, zorder: float, **changes: Any) -> None:
    look = patch_style(style) | changes
    outlines = [[(x0, y0), (x1, y0), (x1, y1), (x0, y1)] for x0, y0, x1, y1 in boxes]
    dashes = [look.pop("linestyle")]
    axes.add_collection(
        PolyCollection(outlines, zorder=zorder, linestyles=dashes, joinstyle="miter", **look)
    )


def _machines(axes: Axes, bodies: Sequence[Body], scale: float) -> None:
    _boxes(axes, [body.workplace for body in bodies if body.workplace], "Workspace", 1.2)
    _boxes(axes, [body.clearance for body in bodies if body.clearance], "Clearance", 1.2)
    for role in dict.fromkeys(body.role for body in bodies):
        _boxes(axes, [body.box for body in bodies if body.role == role], role, 3)
    _boxes(axes, [body.box for body in bodies if body.is_cut_off], "Cut-off", 3.5)
    marks = [body.corner(8 / scale) for body in bodies if body.role == "Moves"]
    axes.add_collection(PolyCollection(marks, color=STYLES["Moves"].edge, linewidth=0, zorder=3))
    for kind in ("Input", "Output"):
        if ports := [port for body in bodies for its_kind, port in body.ports if its_kind == kind]:
            axes.plot(*zip(*ports, strict=True), ls="", ms=4.5, zorder=5, **port_style(kind))


def _inscription(body: Body, scale: float) -> Inscription:
    label = _label(body, scale)
    return Inscription(body.label_box.centre, label.lines, max(label.size, 1), label.angle)


def _name(axes: Axes, body: Body, scale: float) -> None:
    label = _label(body, scale)
    backing = {"facecolor": STYLES[body.role].fill, "alpha": 0.7, "linewidth": 0, "pad": 0.3}
    axes.text(
        *body.label_box.centre,
        "\n".join(label.lines),
        fontsize=max(label.size, 1),
        rotation=label.angle,
        ha="center",
        va="center",
        color=INK,
        zorder=6,
        bbox=backing,
    )
