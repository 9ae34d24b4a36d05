"""Moving a machine in the user's drawing, with its own geometry and labels."""

import math
from collections.abc import Iterable
from typing import Any

from ezdxf.math import Matrix44

from gpu_aco._formats.drawings.machines import DrawnMachine
from gpu_aco._formats.drawings.strokes import Points
from gpu_aco._formats.drawings.texts import TEXT_KINDS, reading_angle, text_of
from gpu_aco._formats.protection import APPLICATION


def open_containers(document: Any, machines: Iterable[DrawnMachine]) -> int:
    """Explodes, by one level, the blocks that hold these machines among other things.

    Returns how many there were.
    """
    origins = (origin for machine in machines for origin in machine.origins)
    containers = dict.fromkeys(origin.entity for origin in origins if origin.is_nested)
    space = document.modelspace()
    for container in containers:
        if container.mcount > 1:
            for copy in container.multi_insert():
                space.add_entity(copy)
            space.delete_entity(container)
            continue
        layer = container.dxf.layer
        for part in container.explode():
            if part.dxf.layer == "0":
                part.dxf.layer = layer
    return len(containers)


def move(entities: Iterable[Any], start: Points, end: Points, turn: float) -> None:
    """Turns them about `start`, by so many radians, and takes that point to `end`."""
    matrix = _motion(start, end, turn)
    for entity in entities:
        entity.transform(matrix)
        if abs(turn) > 1e-9:
            labels = entity.attribs if entity.dxftype() == "INSERT" else [entity]
            for label in labels:
                _keep_upright(label)


def mark_as_one(entities: list[Any]) -> None:
    """So that an import tells the machine from what it now touches, or stands on."""
    for entity in entities:
        entity.set_xdata(APPLICATION, [(1000, entities[0].dxf.handle)])


def _motion(start: Points, end: Points, turn: float) -> Matrix44:
    to_origin = Matrix44.translate(-start[0], -start[1], 0)
    return Matrix44.chain(to_origin, Matrix44.z_rotate(turn), Matrix44.translate(end[0], end[1], 0))


def _keep_upright(label: Any) -> None:
    """Text reads from below or from the right."""
    if label.dxftype() in TEXT_KINDS and 91 < math.degrees(reading_angle(label)) % 360 < 271:
        middle = text_of(label).places[0]
        label.transform(_motion(middle, middle, math.pi))
