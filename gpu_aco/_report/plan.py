"""One layout, drawn to scale on a Matplotlib axes."""

import math
import textwrap
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import Rectangle

from gpu_aco._model.cost import route
from gpu_aco._model.geometry import band, footprint, locate
from gpu_aco._model.parts import Box, Machine, Point, Pose
from gpu_aco._model.problem import Problem
from gpu_aco._report.text import plain

# The hues are from the Okabe-Ito palette, which colour-blind readers can tell apart.
INK, FLOW = "#222222", "#0072b2"
STYLES: dict[str, dict[str, Any]] = {
    "Stays": {"facecolor": "#e9edf1", "edgecolor": "#55606b", "zorder": 3},
    "Moves": {"facecolor": "#f7cf7d", "edgecolor": "#9a6500", "linewidth": 1.6, "zorder": 3},
    "New": {"facecolor": "#a9e0cd", "edgecolor": "#00694c", "zorder": 3},
    "Fixed": {"facecolor": "#aab2ba", "edgecolor": INK, "zorder": 3},
    "Clearance": {"fill": False, "edgecolor": "#8a939c", "linestyle": ":", "linewidth": 0.8},
    "Aisle": {"facecolor": "#fbf8dc", "linewidth": 0, "zorder": 0.5},
    "Blocked": {"facecolor": "#666666", "edgecolor": "#444444", "hatch": "////", "linewidth": 0},
    "Zone": {"fill": False, "edgecolor": "#b5568c", "linestyle": "--", "linewidth": 1.2},
}
PORTS: dict[str, dict[str, Any]] = {
    "Input": {"marker": "o", "markerfacecolor": "white"},
    "Output": {"marker": "o", "markerfacecolor": FLOW},
}
_MOST_FLOWS = 300
_SMALLEST_TEXT = 3.5


class Plan:
    """Draws at `scale` points to a unit of length, and notes in `used` what needs a legend."""

    def __init__(self, axes: Axes, problem: Problem, scale: float) -> None:
        self._axes, self._problem, self._scale = axes, problem, scale
        self.used: set[str] = set()

    def draw(self, poses: Sequence[Pose | None], roles: Sequence[str]) -> None:
        floor = self._problem.floor
        hall = Rectangle((0, 0), floor.width, floor.height, fill=False, edgecolor=INK, zorder=2)
        self._axes.add_patch(hall)
        for style, boxes in (("Aisle", floor.aisles), ("Blocked", floor.blocked)):
            for box in boxes:
                self._box(box, style).set_clip_path(hall)
        for name, boxes in floor.zones.items():
            for box in boxes:
                self._box(box, "Zone").set_clip_path(hall)
            if boxes:
                self._zone_label(name, boxes[0])
        for machine, pose, role in zip(self._problem.machines, poses, roles, strict=True):
            if pose:
                self._machine(machine, pose, role)
        self._flows(poses)

    def _box(self, box: Box, style: str) -> Rectangle:
        self.used.add(style)
        patch = Rectangle((box.x0, box.y0), box.width, box.height, **STYLES[style])
        self._axes.add_artist(patch)
        return patch

    def _zone_label(self, name: str, box: Box) -> None:
        self._axes.annotate(
            plain(name)[:40],
            (max(box.x0, 0), min(box.y1, self._problem.floor.height)),
            xytext=(3, -3),
            textcoords="offset points",
            va="top",
            fontsize=7.5,
            fontstyle="italic",
            color="#8c3a69",
            zorder=5,
        )

    def _machine(self, machine: Machine, pose: Pose, role: str) -> None:
        body = footprint(machine, pose)
        if any(machine.clearance):
            self._box(band(machine, pose), "Clearance")
        self._box(body, role)
        centre = (machine.width / 2, machine.height / 2)
        for kind, port in (("Input", machine.input), ("Output", machine.output)):
            if port != centre:
                self.used.add(kind)
                x, y = locate(machine, pose, port)
                self._axes.plot(x, y, color=FLOW, markersize=4.5, zorder=5, **PORTS[kind])
        text, size, angle = fit_label(
            plain(machine.name), body.width * self._scale, body.height * self._scale
        )
        self._axes.text(
            (body.x0 + body.x1) / 2,
            (body.y0 + body.y1) / 2,
            text,
            fontsize=size,
            rotation=angle,
            ha="center",
            va="center",
            color=INK,
            zorder=6,
            bbox={"facecolor": STYLES[role]["facecolor"], "alpha": 0.7, "linewidth": 0, "pad": 0.3},
        )

    def _flows(self, poses: Sequence[Pose | None]) -> None:
        volumes: dict[tuple[Point, ...], float] = defaultdict(float)
        for flow in self._problem.flows:
            if (ends := route(self._problem, poses, flow)) and flow.amount * flow.weight:
                volumes[tuple(sorted(ends))] += flow.amount * flow.weight
        lines = sorted(volumes, key=volumes.__getitem__)[-_MOST_FLOWS:]
        if not lines:
            return
        self.used.add("Flow" if len(lines) == len(volumes) else f"Flow (the {len(lines)} largest)")
        heaviest = max(1.5, min(6, 35 / math.sqrt(len(lines))))
        shares = [volumes[line] / volumes[lines[-1]] for line in lines]
        widths = [0.35 + heaviest * share for share in shares]
        colours = [(FLOW, 0.22 + 0.4 * share) for share in shares]
        self._axes.add_collection(
            LineCollection(lines, linewidths=widths, colors=colours, capstyle="round", zorder=4)
        )


def fit_label(name: str, width: float, height: float) -> tuple[str, float, int]:
    """The wrapping, font size and angle at which a name is largest in a box, given in points."""
    while True:
        options = []
        for count in (1, 2, 3):
            columns = math.ceil(len(name) / count) + 2 * (count > 1)
            lines = textwrap.wrap(name, columns, break_long_words=False) or [name]
            ems = max(sum(1.0 if ord(c) > 0x2E7F else 0.63 for c in line) for line in lines) + 0.4
            for angle, along, across in ((0, width, height), (90, height, width)):
                size = min(9.0, along / ems, across / (1.25 * len(lines)))
                merit = size * (0.8 if angle else 1) - 0.05 * count
                options.append((merit, "\n".join(lines), size, angle))
        _, text, size, angle = max(options)
        if size >= _SMALLEST_TEXT or len(name) <= 5:
            return text, max(size, 1.0), angle
        name = name[: len(name) * 3 // 4].rstrip() + "…"
