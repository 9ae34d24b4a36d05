"""Moving a machine in the user's drawing, with its own geometry and labels."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

from ezdxf.math import Matrix44

from gpu_aco._formats.drawings.machines import DrawnMachine
from gpu_aco._formats.drawings.strokes import Points
from gpu_aco._formats.drawings.texts import TEXT_KINDS, reading_angle, text_of
from gpu_aco._formats.protection import APPLICATION


class Exploder:
    """It remembers where in the file each part's block was."""

    def __init__(self, document: Any) -> None:
        self._space = document.modelspace()
        self._orders = {entity: order for order, entity in enumerate(self._space)}

    def open_containers(self, machines: Iterable[DrawnMachine]) -> int:
        """Explodes, by one level, the blocks that hold these machines among other things.

        Returns how many there were.
        """
        origins = (origin for machine in machines for origin in machine.origins)
        containers = dict.fromkeys(origin.entity for origin in origins if origin.is_nested)
        for container in containers:
            self._orders |= dict.fromkeys(self._exploded(container), self._orders[container])
        return len(containers)

    def restore_order(self, machines: Sequence[DrawnMachine]) -> None:
        """The parts take their blocks' places in the file, in the order of these machines.

        An import of the copy then numbers namesakes as one of the drawing did.
        """
        ranks: dict[Any, int] = {}
        for rank, machine in enumerate(machines):
            for origin in machine.origins:
                ranks.setdefault(origin.entity, rank)
        self._space.purge()
        self._space.entity_space.entities.sort(
            key=lambda entity: (self._orders.get(entity, math.inf), ranks.get(entity, -1))
        )

    def _exploded(self, container: Any) -> list[Any]:
        if container.mcount > 1:
            copies = list(container.multi_insert())
            for copy in copies:
                self._space.add_entity(copy)
            self._space.delete_entity(container)
            return copies
        layer = container.dxf.layer
        parts = list(container.explode())
        for part in parts:
            if part.dxf.layer == "0":
                part.dxf.layer = layer
        return parts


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
    """An import then tells these entities from what they now touch, or stand on."""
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
