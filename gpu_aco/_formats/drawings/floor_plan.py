"""All that is understood of a drawing: its hall, its areas and its machines."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NoReturn

import numpy as np
import shapely
from shapely.affinity import translate

from gpu_aco import _limits
from gpu_aco._errors import InputError
from gpu_aco._formats.drawings import scale
from gpu_aco._formats.drawings.areas import Aisles, aisle_area, blocked_area
from gpu_aco._formats.drawings.contents import Contents, Unfolder
from gpu_aco._formats.drawings.frame import Frame
from gpu_aco._formats.drawings.hall import Building
from gpu_aco._formats.drawings.layers import NEW_MACHINES, ROLES, Layers, layer_key
from gpu_aco._formats.drawings.machines import DrawnMachine, find_machines
from gpu_aco._formats.drawings.naming import made_unique
from gpu_aco._formats.drawings.outlines import Geometry, grown
from gpu_aco._formats.drawings.strokes import Stroke, applied
from gpu_aco._model.parts import Box, DrawingKey
from gpu_aco._text import listing

AISLE_WIDTH = 2.0  # metres, around a centre line

_CHORD_ERROR = 0.002  # metres


@dataclass
class FloorPlan:
    """Lengths are metres, in a frame whose origin is not yet the hall's `corner`."""

    key: DrawingKey  # with the unit that was used
    frame: Frame
    hall: Box
    blocked: Geometry
    aisles: Aisles
    machines: list[DrawnMachine]
    gaps: int  # that were shut in the outer wall
    left_out: Counter[str]

    @property
    def corner(self) -> Any:
        return np.array(self.hall[:2])

    @property
    def hall_frame(self) -> Frame:
        return self.frame.from_corner(self.hall.x0, self.hall.y0)

    def from_corner(self, area: Geometry) -> Geometry:
        return translate(area.intersection(shapely.box(*self.hall)), *-self.corner)


def read_floor_plan(
    document: Any, path: Path, key: DrawingKey, aisle_width: float = AISLE_WIDTH
) -> FloorPlan:
    unit = key.unit or scale.stated_unit(document)
    contents = _contents(document, path, key, _CHORD_ERROR / scale.metres_in(unit or "mm"))
    walls = contents.of_role("walls")
    if not walls:
        raise InputError(f"{path}: no hall was found: there are no lines on {listing(key.walls)}.")
    if unit is None:
        _ask_for_unit(path, "it does not state its unit", walls)
    frame = Frame.along(walls, contents.of_role("equipment"), scale.metres_in(unit))

    def in_hall(role: str) -> list[Stroke]:
        to_hall = frame.to_hall
        return [stroke.moved(to_hall) for stroke in contents.of_role(role)]

    machines = find_machines(contents, frame.to_hall)
    footprints = [machine.footprint for machine in machines]
    building = Building(in_hall("walls"), footprints)
    halls = building.halls()
    if not key.unit and not scale.is_plausible(_longer_side(halls, walls, frame)):
        size = scale.in_metres(scale.size_of(walls), unit)
        _ask_for_unit(path, f"its header says {unit}, but walls of {size} are implausible", walls)
    floor = _chosen_hall(halls, path, key, frame, scale.in_metres(scale.size_of(walls), unit))
    hall = Box(*floor.bounds)
    outside = shapely.box(*hall).difference(floor)
    return FloorPlan(
        key=key._replace(unit=unit),
        frame=frame,
        hall=hall,
        blocked=shapely.union_all(
            [outside, building.thin_walls(floor), blocked_area(in_hall("blocked"), footprints)]
        ),
        aisles=aisle_area(in_hall("aisles"), footprints, aisle_width),
        machines=_named(_within(hall, machines, contents), path),
        gaps=sum(gap.intersects(grown(floor, 0.1)) for gap in building.gaps),
        left_out=+contents.left_out,
    )


def _contents(document: Any, path: Path, key: DrawingKey, tolerance: float) -> Contents:
    layers = Layers(document, path)
    roles = defaultdict(list)
    for role in ROLES:
        for layer in layers.named(getattr(key, role)):
            roles[layer].append(role)
    if key.equipment:
        roles[layer_key(NEW_MACHINES)] = ["equipment"]
    return Unfolder(document, layers, dict(roles), tolerance).contents()


def _ask_for_unit(path: Path, cause: str, walls: list[Stroke]) -> NoReturn:
    sizes = scale.plausible_sizes(scale.size_of(walls))
    raise InputError(f"{path}: {cause}. Give the unit that the walls are drawn in: {sizes}.")


def _longer_side(halls: list[Geometry], walls: list[Stroke], frame: Frame) -> float:
    if not halls:
        return max(scale.size_of(walls)) * frame.metres
    box = Box(*halls[0].bounds)
    return max(box.width, box.height)


def _chosen_hall(
    halls: list[Geometry], path: Path, key: DrawingKey, frame: Frame, size: str
) -> Geometry:
    if not halls:
        raise InputError(
            f"{path}: no hall was found: the lines on {listing(key.walls)}, which span {size}, "
            "enclose no floor. Name every layer of its walls with --walls, and check --unit."
        )
    halls = sorted(halls, key=lambda hall: hall.bounds)
    number = key.hall or (1 if len(halls) == 1 else 0)
    if not 0 < number <= len(halls):
        described = []
        for place, hall in enumerate(halls[:8], start=1):
            box = Box(*hall.bounds)
            x, y = applied(frame.to_drawing, np.array(box.centre))
            described.append(
                f"{place} is {box.width:.1f} × {box.height:.1f} m around ({x:.6g}, {y:.6g})"
            )
        raise InputError(
            f"{path}: there are {len(halls)} halls on {listing(key.walls)}. Choose one with "
            f"--hall N: {'; '.join(described)}."
        )
    return halls[number - 1]


def _within(hall: Box, machines: list[DrawnMachine], contents: Contents) -> list[DrawnMachine]:
    floor = shapely.box(*hall)
    inside = [machine for machine in machines if floor.intersects(machine.footprint)]
    contents.left_out["machines outside the hall"] += len(machines) - len(inside)
    return inside


def _named(machines: list[DrawnMachine], path: Path) -> list[DrawnMachine]:
    if len(machines) > _limits.MACHINES:
        raise InputError(
            f"{path}: the layers of equipment hold {len(machines):,} outlines and blocks, and the "
            f"limit is {_limits.MACHINES:,} machines."
        )
    for machine, name in zip(
        machines, made_unique([drawn.name for drawn in machines]), strict=True
    ):
        machine.is_numbered = name != machine.name
        machine.name = name
    return machines
