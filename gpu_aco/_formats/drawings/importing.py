"""From a floor plan, and the tables that go with it, to a problem."""

import math
from pathlib import Path
from typing import Any, NamedTuple

from shapely.affinity import scale as scaled

from gpu_aco._files.documents import file_label
from gpu_aco._formats.document import box_record, drawing_record
from gpu_aco._formats.drawings import scale
from gpu_aco._formats.drawings.contents import Unfolder
from gpu_aco._formats.drawings.floor_plan import AISLE_WIDTH, FloorPlan, read_floor_plan
from gpu_aco._formats.drawings.layers import ROLES, Layers
from gpu_aco._formats.drawings.machines import DrawnMachine
from gpu_aco._formats.drawings.opening import open_drawing, reading
from gpu_aco._formats.drawings.outlines import Geometry
from gpu_aco._formats.drawings.rectangles import cover
from gpu_aco._formats.drawings.strokes import Points, applied
from gpu_aco._formats.problems import collector_paused
from gpu_aco._formats.records import problem_from_document
from gpu_aco._formats.tables.assembly import Tables
from gpu_aco._formats.tables.choices import Choices
from gpu_aco._formats.tables.supplements import supplemented
from gpu_aco._model.parts import DrawingKey
from gpu_aco._model.problem import ProblemData
from gpu_aco._notices import log
from gpu_aco._text import counted, listing

Record = dict[str, Any]

_DIGITS = {"m": 3, "cm": 1, "mm": 0, "in": 2, "ft": 3}  # about a millimetre, or finer
_HOLLOW = 0.4
_STEP = 0.1  # metres, of the stairs that cover a slanted wall


class Imported(NamedTuple):
    problem: ProblemData
    plan: FloorPlan
    document: Any  # ezdxf's


def import_problem(
    path: Path,
    key: DrawingKey,
    unit: str,
    aisle_width: float | None,
    tables: Tables,
    choices: Choices,
) -> Imported:
    """`unit` is the problem's, and that of `aisle_width`."""
    drawing = open_drawing(path)
    width = aisle_width * scale.metres_in(unit) if aisle_width else AISLE_WIDTH
    with reading(path), collector_paused():
        plan = read_floor_plan(drawing, path, key, width)
        document = _document(plan, unit)
    _account(plan, path, document)
    if plan.aisles.has_centre_lines and not aisle_width:
        log.warning(
            f"{path}: single lines on {listing(key.aisles)} are taken as the centre lines of "
            f"aisles {AISLE_WIDTH:g} m wide. Confirm or change that with --aisle-width "
            f"{AISLE_WIDTH / scale.metres_in(unit):.4g}."
        )
    whole = supplemented(document, tables, choices)
    problem = problem_from_document(whole, file_label(path), str(path))
    problem.files = tuple(file.absolute() for file in (path, *tables.files))
    return Imported(problem, plan, drawing)


def original_lines(imported: Imported) -> list[Points]:
    """Those that the drawing shows, and those that were read, in the problem's coordinates."""
    problem, plan, document = imported
    path = Path(problem.source)
    layers = Layers(document, path)
    read = layers.named(name for role in ROLES for name in getattr(plan.key, role))
    roles = {key: ["shown"] for key in (layers.names.keys() - layers.hidden) | read}
    with reading(path):
        strokes = Unfolder(document, layers, roles, math.inf).contents().of_role("shown")
    to_problem = plan.hall_frame.to_hall / scale.metres_in(problem.unit or "m")
    return [applied(to_problem, stroke.points) for stroke in strokes]


def _document(plan: FloorPlan, unit: str) -> Record:
    measure = _Measure(plan, unit)
    return {
        "unit": unit,
        "floor": {
            "width": measure.length(plan.hall.width),
            "height": measure.length(plan.hall.height),
            "blocked": measure.rectangles(plan.blocked),
            "aisles": measure.rectangles(plan.aisles.area),
        },
        "machines": list(map(measure.machine, plan.machines)),
        "drawing": drawing_record(plan.key),
    }


class _Measure:
    """From metres in the plan to rounded lengths from the hall's corner."""

    def __init__(self, plan: FloorPlan, unit: str) -> None:
        self._plan = plan
        self._factor = 1 / scale.metres_in(unit)
        self._digits = _DIGITS[unit]

    def length(self, metres: float) -> float:
        return round(metres * self._factor, self._digits) + 0.0

    def rectangles(self, area: Geometry) -> list[Record]:
        in_units = scaled(self._plan.from_corner(area), self._factor, self._factor, origin=(0, 0))
        return list(map(box_record, cover(in_units, _STEP * self._factor, self._digits)))

    def machine(self, machine: DrawnMachine) -> Record:
        """Its corners are rounded, and not its size, so that neighbours that touch still do."""
        centre = machine.centre - self._plan.corner
        x0, y0 = map(self.length, (centre - machine.extent / 2).tolist())
        x1, y1 = map(self.length, (centre + machine.extent / 2).tolist())
        sides = [round(side, self._digits) for side in (x1 - x0, y1 - y0)]
        width, height = sides[::-1] if machine.rotation % 180 else sides
        at = {"x": x0, "y": y0, "rotation": machine.rotation}
        return {"name": machine.name, "width": width, "height": height, "at": at}


def _account(plan: FloorPlan, path: Path, document: Record) -> None:
    hall = plan.hall
    size = scale.in_metres((hall.width, hall.height), "m")
    if not scale.is_plausible(max(hall.width, hall.height)):
        log.warning(f"{path}: a hall of {size} is implausible. Check --unit {plan.key.unit}.")
    if degrees := round(math.degrees(plan.frame.angle), 2):
        log.info(f"{path}: the hall is drawn at {degrees:g}°, and is turned straight")
    if plan.gaps:
        log.info(f"{path}: {counted(plan.gaps, 'gap')} in the outer wall taken as shut")
    if askew := [machine for machine in plan.machines if machine.skew]:
        worst = max(abs(math.degrees(machine.skew)) for machine in askew)
        log.warning(
            f"{path}: at an odd angle, of up to {worst:.1f}° from the walls: "
            f"{listing(machine.name for machine in askew)}. Each has its true size, and is taken "
            "to stand square around the same centre."
        )
    if hollow := [machine.name for machine in plan.machines if machine.filling < _HOLLOW]:
        log.warning(
            f"{path}: far from a rectangle, and taken as the whole one around it: "
            f"{listing(hollow)}. What stays in place is better on a layer given to --blocked."
        )
    if plan.key.equipment and not plan.machines:
        log.warning(
            f"{path}: no outline or block was found in the hall on {listing(plan.key.equipment)}."
        )
    if plan.key.aisles and not document["floor"]["aisles"]:
        log.warning(f"{path}: no aisle was found in the hall on {listing(plan.key.aisles)}.")
    if plan.left_out:
        kinds = ", ".join(f"{count:,} {kind}" for kind, count in plan.left_out.most_common())
        log.info(f"{path}: left out: {kinds}")
