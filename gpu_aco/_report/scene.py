"""What a plan shows, in true coordinates, before it becomes a picture, a page or a drawing."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import product
from typing import NamedTuple

from gpu_aco._model.assessment import Assessment
from gpu_aco._model.geometry import band, footprint, has_moved, locate, workplace
from gpu_aco._model.parts import HEADINGS, Box, Floor, Machine, Point, Pose
from gpu_aco._model.problem import ProblemData
from gpu_aco._model.result import ResultData
from gpu_aco._model.stage import Stage
from gpu_aco._report.comparison import largest_cost, shown_cost
from gpu_aco._report.flow_lines import MOST_LINES, FlowLines
from gpu_aco._report.labels import Label, fit_label, shortened
from gpu_aco._report.styles import AISLE_STYLES, STYLES
from gpu_aco._text import amount, counted, plain

_MOST_ARROWS = 20  # on each edge of an aisle


class Area(NamedTuple):
    style: str
    label: str  # a zone's name on its first rectangle, or the carriers that an aisle is for
    box: Box

    @property
    def is_upright(self) -> bool:
        """Whether its label runs down it."""
        return self.style in AISLE_STYLES and self.box.height > self.box.width


class Body(NamedTuple):
    number: int  # its index in the problem
    name: str
    role: str
    box: Box  # for a point, that of its symbol
    label_box: Box
    clearance: Box | None
    workplace: Box | None
    input: Point
    output: Point
    ports: tuple[tuple[str, Point], ...]  # those that are not at the centre
    is_cut_off: bool

    def label(self, scale: float, smallest: float, largest: float) -> Label:
        """Its name if that is legible at this scale; else its number, which a key explains."""
        room = self.label_box.width * scale, self.label_box.height * scale
        if label := fit_label(self.name, *room, smallest, largest):
            return label
        tag = f"#{self.number + 1}"
        if len(self.name) <= len(tag):
            tag = self.name
        label = fit_label(tag, *room, 0, largest) or Label((tag,), size=1, angle=0)
        return label._replace(needs_key=tag != self.name)

    def corner(self, most: float) -> list[Point]:
        """The triangle that marks a move."""
        x, y = self.box.x0, self.box.y1
        side = min(most, self.box.width / 3, self.box.height / 3)
        return [(x, y), (x + side, y), (x, y - side)]


class Legend(NamedTuple):
    styles: list[str]
    ports: list[str]
    flows: str | None  # the caption of the straight lines
    has_routes: bool
    has_stranded: bool


class Scene:
    def __init__(self, title: str, layout: Assessment, roles: Sequence[str]) -> None:
        problem = layout.problem
        self.title = title
        self.hall = problem.floor.box
        self.areas = _areas(problem.floor)
        self.arrows = one_way_arrows(problem.floor)
        cut_off = set(layout.routing.cut_off)
        self.bodies = [
            _body(problem, index, pose, roles[index], index in cut_off)
            for index, pose in enumerate(layout.poses)
            if pose
        ]
        self.flows = FlowLines(layout)


def _areas(floor: Floor) -> list[Area]:
    aisles: dict[tuple[str, ...] | None, list[Box]] = defaultdict(list)
    for box, rule in floor.ruled_aisles:
        aisles[rule.carriers].append(box)
    kinds: list[tuple[str, str, Sequence[Box]]] = [("Aisle", "", aisles.pop(None, []))]
    kinds += [("Aisle-for-some", only(names), boxes) for names, boxes in aisles.items()]
    kinds.append(("Blocked", "", floor.blocked))
    kinds += [("Zone", plain(name), boxes) for name, boxes in floor.zones.items()]
    areas = []
    for style, label, boxes in kinds:
        clipped = (_clipped(box, floor) for box in boxes)
        visible = [box for box in clipped if box.width > 0 and box.height > 0]
        areas += [Area(style, "" if later else label, box) for later, box in enumerate(visible)]
    return areas


def only(carriers: Sequence[str] | None) -> str:
    """The label of an aisle; none for one that is open to all."""
    if carriers is None:
        return ""
    return f"{', '.join(map(plain, carriers))} only" if carriers else "No carrier"


def one_way_arrows(floor: Floor) -> list[list[Point]]:
    """Arrowheads along both edges of each one-way aisle, where routes do not hide them."""
    arrows = []
    for box, rule in floor.ruled_aisles:
        box = _clipped(box, floor)
        if not rule.one_way or box.width <= 0 or box.height <= 0:
            continue
        is_upward, axis = divmod(HEADINGS.index(rule.one_way), 2)
        length, width = (box.height, box.width) if axis else (box.width, box.height)
        size = min(width / 7, length / 4) * (1 if is_upward else -1)
        count = min(max(1, round(length / (2.5 * width))), _MOST_ARROWS)
        for number, share in product(range(count), (0.2, 0.8)):
            along, across = (
                box[axis] + length * (number + 0.5) / count,
                box[1 - axis] + width * share,
            )
            tail = along - 1.3 * size
            corners = [(along + 1.3 * size, across), (tail, across + size), (tail, across - size)]
            arrows.append([(b, a) if axis else (a, b) for a, b in corners])
    return arrows


def _clipped(box: Box, floor: Floor) -> Box:
    return Box(max(box.x0, 0), max(box.y0, 0), min(box.x1, floor.width), min(box.y1, floor.height))


def _symbol(point: Box, hall: Box) -> tuple[Box, Box]:
    """A box that shows a point, and room for its name on the side that faces into the hall."""
    size = max(hall.width, hall.height) / 150
    symbol = Box(point.x0 - size, point.y0 - size, point.x1 + size, point.y1 + size)
    x, y = point.centre
    width, height = 13 * size, 5 * size
    left = min(max(x - width / 2, 0), hall.width - width)
    if min(x, hall.width - x) < min(y, hall.height - y):
        left = symbol.x1 if x < hall.width / 2 else symbol.x0 - width
        bottom = y - height / 2
    else:
        bottom = symbol.y1 if y < hall.height / 2 else symbol.y0 - height
    return symbol, Box(left, bottom, left + width, bottom + height)


def _body(problem: ProblemData, index: int, pose: Pose, role: str, is_cut_off: bool) -> Body:
    machine = problem.machines[index]
    box = label_box = footprint(machine, pose)
    if machine.is_point:
        box, label_box = _symbol(box, problem.floor.box)
    ports = {"Input": machine.input, "Output": machine.output}
    return Body(
        number=index,
        name=plain(machine.name),
        role=role,
        box=box,
        label_box=label_box,
        clearance=band(machine, pose) if any(machine.clearance) else None,
        workplace=workplace(machine, pose) if any(machine.workspace) else None,
        input=locate(machine, pose, machine.input),
        output=locate(machine, pose, machine.output),
        ports=tuple(
            (kind, locate(machine, pose, port))
            for kind, port in ports.items()
            if port != machine.centre
        ),
        is_cut_off=is_cut_off,
    )


def scenes(stage: Stage) -> list[Scene]:
    """Before and after, or whichever of them there is. Machines that move are marked in both."""
    problem = stage.problem
    roles = list(map(_role, problem.machines, stage.after.poses))
    period = shortened(plain(stage.period or ""), 24)
    cost = shown_cost(stage.after.cost, largest_cost(stage))

    def money(value: float) -> str:
        return amount(value, largest_cost(stage))

    before = f"{'If nothing moved' if period else 'Today'}: {money(stage.before.cost.total)}"
    if not all(problem.today):
        before += ", without the new machines"
    if stranded := stage.before.routing.stranded:
        before += f", with {counted(len(stranded), 'flow')} stranded"
    if stage.is_compared:
        parts = f"handling {money(cost.handling)} + moving {money(cost.moving)}"
        after = f"{period or 'After'}: {money(cost.total)}  ({parts})"
        return [Scene(before, stage.before, roles), Scene(after, stage.after, roles)]
    if stage.is_today and not period:
        return [Scene(before, stage.after, roles)]
    return [Scene(f"{period or 'Layout'}: {money(cost.total)}", stage.after, roles)]


def _role(machine: Machine, pose: Pose | None) -> str:
    if machine.fixed:
        return "Fixed"
    if machine.at is None:
        return "New"
    return "Moves" if pose and has_moved(machine, pose) else "Stays"


def overview(result: ResultData) -> list[Scene]:
    """The same; or, with periods, today's layout if there is one and then each period's."""
    first, *later = result.stages
    drawn = scenes(first)
    if later and first.is_compared:
        drawn[0].title = "Today"
    return drawn + [scenes(stage)[-1] for stage in later]


def view_of(drawn: Iterable[Scene]) -> Box:
    """The hall and whatever stands outside it, with a margin."""
    boxes = []
    for scene in drawn:
        boxes += [scene.hall, *(body.clearance or body.box for body in scene.bodies)]
    x0, y0, x1, y1 = zip(*boxes, strict=True)
    margin = 0.012 * max(max(x1) - min(x0), max(y1) - min(y0))
    return Box(min(x0) - margin, min(y0) - margin, max(x1) + margin, max(y1) + margin)


def legend_of(drawn: Sequence[Scene]) -> Legend:
    """Only what appears."""
    bodies = [body for scene in drawn for body in scene.bodies]
    used = {area.style for scene in drawn for area in scene.areas}
    used |= {body.role for body in bodies}
    if any(body.clearance for body in bodies):
        used.add("Clearance")
    if any(body.workplace for body in bodies):
        used.add("Workspace")
    if any(scene.arrows for scene in drawn):
        used.add("One-way")
    if any(body.is_cut_off for body in bodies):
        used.add("Cut-off")
    flows = [scene.flows for scene in drawn]
    has_routes = any(lines.routes for lines in flows)
    if any(lines.keep_clear for lines in flows):
        used.add("Keep-clear")
    if any(lines.busiest for lines in flows):
        used.add("Busiest")
    kind = "Flow that needs no path" if has_routes else "Flow"
    which = f" (the {MOST_LINES} largest)" if any(lines.is_thinned for lines in flows) else ""
    has_straight = any(lines.straight for lines in flows)
    return Legend(
        styles=[style for style in STYLES if style in used],
        ports=sorted({kind for body in bodies for kind, _ in body.ports}),
        flows=f"{kind}{which}, width by volume" if has_straight else None,
        has_routes=has_routes,
        has_stranded=any(lines.stranded for lines in flows),
    )
