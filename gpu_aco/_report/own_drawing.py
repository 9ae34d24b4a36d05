"""A copy of the user's drawing, with the machines where a layout has them."""

import io
import math
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from ezdxf.enums import TextEntityAlignment

from gpu_aco._formats.drawings.layers import NEW_MACHINES, OWN_PREFIX
from gpu_aco._formats.drawings.machines import DrawnMachine
from gpu_aco._formats.drawings.matching import Match
from gpu_aco._formats.drawings.moving import Exploder, mark_as_one, move
from gpu_aco._formats.drawings.opening import open_drawing, reading
from gpu_aco._formats.drawings.strokes import Points, applied
from gpu_aco._formats.protection import APPLICATION
from gpu_aco._model.assessment import Assessment
from gpu_aco._model.geometry import footprint, workplace
from gpu_aco._model.parts import Box, Machine, Pose
from gpu_aco._model.problem import ProblemData
from gpu_aco._notices import log
from gpu_aco._report.dxf import label_style, literal
from gpu_aco._report.flow_lines import FlowLines
from gpu_aco._text import counted, listing, plain

_OLD_PLACES = f"{OWN_PREFIX}OLD-PLACES"
_MOVES = f"{OWN_PREFIX}MOVES"
_ROUTES = f"{OWN_PREFIX}ROUTES"
_WORKSPACES = f"{OWN_PREFIX}WORKSPACES"
# AutoCAD's indices.
_COLOURS = {_OLD_PLACES: 9, _MOVES: 30, _ROUTES: 150, _WORKSPACES: 92, NEW_MACHINES: 3}
_ARROWHEAD = 0.4  # metres
_DASH = 0.2
_TOUCHING = 0.005


def own_drawing_bytes(problem: ProblemData, layout: Assessment, path: Path) -> bytes:
    """`layout` may be that of a later period, but moves count from what is drawn."""
    document = open_drawing(path)
    with reading(path):
        _clear_earlier_marks(document)
        if APPLICATION not in document.appids:
            document.appids.add(APPLICATION)
        match = _match_with_machines_free(problem, layout, document, path)
        pen = _Pen(document, match)
        for machine, pose in layout.placed:
            if machine.name not in match.drawn:
                pen.add_machine(machine, pose)
            elif motion := match.motion(machine, pose):
                pen.move_machine(match.drawn[machine.name], *motion)
            if any(machine.workspace):
                pen.draw_workplace(workplace(machine, pose))
        pen.draw_flows(FlowLines(layout))
        stream = io.StringIO()
        document.write(stream)
        _warn_of_unclaimed(match, layout, path)
    undrawn = [
        machine for machine in problem.machines if machine.at and machine.name not in match.drawn
    ]
    if names := [machine.name for machine in undrawn if not machine.is_point]:
        log.warning(f"{path}: not found there, and so drawn on {NEW_MACHINES}: {listing(names)}.")
    return bytes(document.encode(stream.getvalue()))


def _clear_earlier_marks(document: Any) -> None:
    space = document.modelspace()
    marks = (_OLD_PLACES, _MOVES, _ROUTES, _WORKSPACES)
    for entity in [entity for entity in space if entity.dxf.get("layer") in marks]:
        entity.destroy()
    space.purge()


def _match_with_machines_free(
    problem: ProblemData, layout: Assessment, document: Any, path: Path
) -> Match:
    """None that moves is still inside a block that holds other things."""
    match = Match(problem, document, path)
    exploder = Exploder(document)
    while True:
        moving = [
            match.drawn[machine.name]
            for machine, pose in layout.placed
            if machine.name in match.drawn and match.motion(machine, pose)
        ]
        opened = exploder.open_containers(moving)
        if not opened:
            exploder.restore_order(match.plan.machines)
            return match
        log.info(f"{path}: {counted(opened, 'block')} exploded in the copy, to move what is inside")
        match.read_again(document, path)


def _warn_of_unclaimed(match: Match, layout: Assessment, path: Path) -> None:
    """They may be retired, or merely left out of the plan, so they are not erased."""
    if not match.unclaimed:
        return
    bodies = [match.in_plan(footprint(machine, pose)) for machine, pose in layout.placed]
    taken = shapely.union_all(bodies).buffer(-_TOUCHING)
    names = [drawn.name for drawn in match.unclaimed]
    covered = [drawn.name for drawn in match.unclaimed if taken.intersects(drawn.footprint)]
    clash = f" The layout puts machines on top of {listing(covered)}." if covered else ""
    log.warning(f"{path}: not in the problem, and so left as drawn: {listing(names)}.{clash}")


class _Pen:
    """Draws in the drawing's own coordinates, with entities that every DXF version has."""

    def __init__(self, document: Any, match: Match) -> None:
        self._document = document
        self._space = document.modelspace()
        self._match = match
        self._frame = match.plan.frame

    def move_machine(self, drawn: DrawnMachine, start: Points, end: Points, turn: float) -> None:
        entities = list(dict.fromkeys(origin.entity for origin in drawn.origins))
        if drawn.lacks_lines:
            entities = self._with_own_outline(drawn, entities)
        self._line(self._outline(drawn.footprint), _OLD_PLACES, is_closed=True)
        self._arrow(start, end)
        move(entities, start, end, turn)
        mark_as_one(entities)

    def add_machine(self, machine: Machine, pose: Pose) -> None:
        box = footprint(machine, pose)
        if machine.is_point:
            return
        corners = self._corners(box)
        height, angle = label_style(machine.name, box)
        text = self._space.add_text(
            literal(plain(machine.name)),
            height=height * self._match.units,
            rotation=angle + math.degrees(self._frame.angle),
            dxfattribs=self._on(NEW_MACHINES),
        )
        middle = self._match.in_drawing(box.centre).tolist()
        text.set_placement(middle, align=TextEntityAlignment.MIDDLE_CENTER)
        mark_as_one([self._line(corners, NEW_MACHINES, is_closed=True), text])

    def draw_workplace(self, box: Box) -> None:
        self._line(self._corners(box), _WORKSPACES, is_closed=True)

    def draw_flows(self, flows: FlowLines) -> None:
        straight = ((line.start, line.end) for line in flows.straight)
        for points in (*flows.routes.values(), *straight):
            self._line(self._match.in_drawing(points), _ROUTES)

    def _with_own_outline(self, drawn: DrawnMachine, entities: list[Any]) -> list[Any]:
        """The lines that it shares stay for its neighbours, and it takes a whole outline along."""
        body = shapely.union_all([shape.area for shape in drawn.shapes])
        corners = self._outline(body if body.geom_type == "Polygon" else body.convex_hull)
        return [*entities, self._line(corners, self._match.plan.key.equipment[0], is_closed=True)]

    def _corners(self, box: Box) -> Points:
        return self._match.in_drawing(shapely.get_coordinates(shapely.box(*box))[:-1])

    def _outline(self, area: Any) -> Points:
        return applied(self._frame.to_drawing, shapely.get_coordinates(area.exterior)[:-1])

    def _arrow(self, start: Points, end: Points) -> None:
        length = math.dist(start, end)
        if length * self._frame.metres < 0.01:  # it only turns
            return
        back = (start - end) / length * min(_ARROWHEAD / self._frame.metres, length / 2)
        aside = np.array([-back[1], back[0]]) / 3
        self._line([start, end, end + back + aside, end + back - aside, end], _MOVES)

    def _line(self, points: Iterable[Points], layer: str, *, is_closed: bool = False) -> Any:
        is_old = self._document.dxfversion <= "AC1009"
        add = self._space.add_polyline2d if is_old else self._space.add_lwpolyline
        corners = [tuple(point.tolist()) for point in points]
        return add(corners, close=is_closed, dxfattribs=self._on(layer))

    def _on(self, layer: str) -> dict[str, str]:
        if layer in _COLOURS and layer not in self._document.layers:
            made = self._document.layers.add(layer, color=_COLOURS[layer])
            if layer == _OLD_PLACES:
                made.dxf.linetype = self._dashes()
        return {"layer": layer}

    def _dashes(self) -> str:
        name = f"{OWN_PREFIX}DASHED"
        dash = _DASH / self._frame.metres / (self._document.header.get("$LTSCALE") or 1)
        if name not in self._document.linetypes:
            self._document.linetypes.add(name, [1.5 * dash, dash, -dash / 2])
        return name
