"""What a plan shows, in true coordinates, before it becomes a picture, a page or a drawing."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from gpu_aco._model.cost import layout_cost, route
from gpu_aco._model.geometry import band, footprint, has_moved, locate
from gpu_aco._model.parts import Box, Point, Pose
from gpu_aco._model.problem import Problem
from gpu_aco._model.result import Result, poses_of, stages_of
from gpu_aco._report.comparison import is_compared, is_today
from gpu_aco._report.labels import Label, fit_label, shortened
from gpu_aco._report.text import amount, plain


class Style(NamedTuple):
    fill: str | None
    edge: str | None
    width: float = 1.0
    dashes: tuple[float, ...] = ()


# The hues are from the Okabe-Ito palette, and no two styles differ in hue alone.
INK, FLOW, ZONE_TEXT = "#222222", "#0072b2", "#8c3a69"
STYLES = {
    "Stays": Style("#e9edf1", "#55606b", 0.8),
    "Moves": Style("#f7cf7d", "#7a4f00", 1.6),  # and a filled corner
    "New": Style("#a9e0cd", "#00563e", 1.8, (2.5, 1.2)),
    "Fixed": Style("#aab2ba", INK),
    "Clearance": Style(None, "#737d87", 0.8, (1, 2)),
    "Aisle": Style("#fbf8dc", "#d6cf94", 0.6),
    "Blocked": Style("#555555", None),
    "Zone": Style(None, "#b5568c", 1.2, (5, 2)),
}
_MOST_LINES = 300


class Body(NamedTuple):
    number: int  # its index in the problem
    name: str
    role: str
    box: Box
    clearance: Box | None
    input: Point
    output: Point
    ports: tuple[tuple[str, Point], ...]  # those that are not at the centre

    def label(self, scale: float, smallest: float, largest: float) -> tuple[Label, bool]:
        """Its name if that is legible at this scale; else its number, and True: see the key."""
        room = self.box.width * scale, self.box.height * scale
        if label := fit_label(self.name, *room, smallest, largest):
            return label, False
        tag = f"#{self.number + 1}"
        if len(self.name) <= len(tag):
            tag = self.name
        return fit_label(tag, *room, 0, largest) or Label((tag,), 1, 0), tag != self.name

    def corner(self, most: float) -> list[Point]:
        """The triangle that marks a move."""
        x, y, side = self.box.x0, self.box.y1, min(most, self.box.width / 3, self.box.height / 3)
        return [(x, y), (x + side, y), (x, y - side)]


class Line(NamedTuple):
    start: Point
    end: Point
    width: float
    opacity: float


class Sketch:
    def __init__(
        self, title: str, problem: Problem, poses: Sequence[Pose | None], roles: Sequence[str]
    ) -> None:
        self.title, self.hall = title, problem.floor.box
        floor = problem.floor
        kinds = [("Aisle", "", floor.aisles), ("Blocked", "", floor.blocked)]
        kinds += [("Zone", plain(name), boxes) for name, boxes in floor.zones.items()]
        # Style, label and rectangle. A zone has its label on the first.
        self.areas = [
            (style, "" if k else label, box)
            for style, label, boxes in kinds
            for k, box in enumerate(filter(None, map(self._within, boxes)))
        ]
        placed = enumerate(zip(poses, roles, strict=True))
        self.bodies = [_body(problem, i, pose, role) for i, (pose, role) in placed if pose]
        volumes: dict[tuple[Point, ...], float] = defaultdict(float)
        for flow in problem.flows:
            if (ends := route(problem, poses, flow)) and flow.amount * flow.weight:
                volumes[tuple(sorted(ends))] += flow.amount * flow.weight
        largest = sorted(volumes, key=volumes.__getitem__)[-_MOST_LINES:]
        heaviest = max(1.5, min(6, 35 / math.sqrt(len(largest) or 1)))
        shares = (volumes[ends] / volumes[largest[-1]] for ends in largest)
        self.lines = [
            Line(start, end, 0.5 + heaviest * share, 0.35 + 0.3 * share)
            for (start, end), share in zip(largest, shares, strict=True)
        ]
        self.is_thinned = len(largest) < len(volumes)

    def _within(self, box: Box) -> Box | None:
        cut = Box(max(box.x0, 0), max(box.y0, 0), *map(min, box[2:], self.hall[2:]))
        return cut if cut.width > 0 and cut.height > 0 else None


def _body(problem: Problem, index: int, pose: Pose, role: str) -> Body:
    m = problem.machines[index]
    ports = {"Input": m.input, "Output": m.output}
    marked = (kind for kind, port in ports.items() if port != (m.width / 2, m.height / 2))
    return Body(
        *(index, plain(m.name), role, footprint(m, pose)),
        clearance=band(m, pose) if any(m.clearance) else None,
        input=locate(m, pose, m.input),
        output=locate(m, pose, m.output),
        ports=tuple((kind, locate(m, pose, ports[kind])) for kind in marked),
    )


def sketches(result: Result, period: str | None = None) -> list[Sketch]:
    """Before and after, or whichever of them there is. Machines that move are marked in both."""
    problem, cost, poses = result.problem, result.cost, poses_of(result)
    roles = [
        "Fixed" if m.fixed else "New" if not m.at else "Moves" if p and has_moved(m, p) else "Stays"
        for m, p in zip(problem.machines, poses, strict=True)
    ]
    today = layout_cost(problem, problem.today).total
    largest = max(today, cost.total)
    total, handling, moving = (amount(v, largest) for v in (cost.total, cost.handling, cost.moving))
    partial = "" if all(problem.today) else ", without the new machines"
    name = period and shortened(plain(period), 24)
    before = f"{'If nothing moved' if name else 'Today'}: {amount(today, largest)}{partial}"
    after = f"{name or 'After'}: {total}  (handling {handling} + moving {moving})"
    if is_compared(result):
        return [Sketch(before, problem, problem.today, roles), Sketch(after, problem, poses, roles)]
    only = before if is_today(result) and not name else f"{name or 'Layout'}: {total}"
    return [Sketch(only, problem, poses, roles)]


def overview(result: Result) -> list[Sketch]:
    """The same; or, with periods, today's layout if there is one and then each period's."""
    if len(result.layouts) == 1:
        return sketches(result)
    stages = zip(stages_of(result), result.layouts, strict=True)
    pairs = [sketches(stage, layout.period) for stage, layout in stages]
    for today in pairs[0][:-1]:
        today.title = "Today"
    return [*pairs[0][:-1], *(pair[-1] for pair in pairs)]


def view_of(drawn: Iterable[Sketch]) -> Box:
    """The hall and whatever stands outside it, with a margin."""
    boxes = [box for s in drawn for box in (s.hall, *(b.clearance or b.box for b in s.bodies))]
    x0, y0, x1, y1 = zip(*boxes, strict=True)
    margin = 0.012 * max(max(x1) - min(x0), max(y1) - min(y0))
    return Box(min(x0) - margin, min(y0) - margin, max(x1) + margin, max(y1) + margin)


def legend_of(drawn: Sequence[Sketch]) -> tuple[list[str], list[str], str | None]:
    """The styles and the kinds of port that appear, and the caption of the flow lines."""
    bodies = [body for sketch in drawn for body in sketch.bodies]
    used = {style for sketch in drawn for style, _, _ in sketch.areas} | {b.role for b in bodies}
    used |= {"Clearance" for body in bodies if body.clearance}
    ports = sorted({kind for body in bodies for kind, _ in body.ports})
    which = f" (the {_MOST_LINES} largest)" * any(sketch.is_thinned for sketch in drawn)
    flows = f"Flow{which}, width by volume" if any(sketch.lines for sketch in drawn) else None
    return [style for style in STYLES if style in used], ports, flows
