"""The plan as a CAD drawing, at true scale and in the hall's own coordinates."""

import io
from typing import Any

from ezdxf.enums import TextEntityAlignment
from ezdxf.filemanagement import new

from gpu_aco._model.parts import Box
from gpu_aco._model.result import Result, stages_of
from gpu_aco._report.labels import ems
from gpu_aco._report.sketch import Body, Sketch, sketches
from gpu_aco._tables.units import length_unit

_UNITS = {"in": 1, "ft": 2, "mm": 4, "cm": 5, "m": 6, "yd": 10}  # $INSUNITS
_COLOURS = {  # AutoCAD's colour index, by layer
    **{"HALL": 7, "BLOCKED": 8, "AISLE": 52, "ZONE": 6, "TODAY": 9, "CLEARANCE": 8},
    **{"STAYS": 7, "MOVES": 30, "NEW": 3, "FIXED": 8, "PORTS": 5, "FLOWS": 150, "LABELS": 7},
}


def dxf_bytes(result: Result) -> bytes:
    drawing = new("R2010", units=_UNITS.get(length_unit(result.problem.unit) or "", 0))
    stages = [sketches(stage) for stage in stages_of(result)]
    plan = stages[0][-1]
    layers = _Layers(drawing)
    layers.box(plan.hall, "HALL")
    for style, label, box in plan.areas:
        layers.box(box, style.upper())
        if label:
            height = min(box.width, box.height) / 20
            layers.text(label, (box.x0, box.y1), height, "ZONE", TextEntityAlignment.TOP_LEFT)
    for number, (*earlier, own) in enumerate(stages, start=1):
        layers = _Layers(drawing, f"P{number}-" * (len(stages) > 1), is_shown=number == 1)
        for body in (body for sketch in earlier for body in sketch.bodies if body.role == "Moves"):
            layers.box(body.box, "TODAY")
        _draw(layers, own)
    hall = plan.hall
    drawing.set_modelspace_vport(
        1.1 * max(hall.height, hall.width / 1.5), (hall.x1 / 2, hall.y1 / 2)
    )
    stream = io.StringIO()
    drawing.write(stream)
    return stream.getvalue().encode()


class _Layers:
    """Draws on named layers, and makes each when it is first used."""

    def __init__(self, drawing: Any, prefix: str = "", *, is_shown: bool = True) -> None:
        self._drawing, self.space = drawing, drawing.modelspace()
        self._prefix, self._is_shown = prefix, is_shown

    def on(self, layer: str) -> dict[str, Any]:
        name = self._prefix + layer
        if name not in self._drawing.layers:
            made = self._drawing.layers.add(name, color=_COLOURS[layer])
            if not self._is_shown:
                made.off()
        return {"layer": name}

    def box(self, box: Box, layer: str) -> None:
        corners = [(box.x0, box.y0), (box.x1, box.y0), (box.x1, box.y1), (box.x0, box.y1)]
        self.space.add_lwpolyline(corners, close=True, dxfattribs=self.on(layer))

    def text(
        self,
        text: str,
        at: tuple[float, float],
        height: float,
        layer: str,
        align: Any,
        angle: int = 0,
    ) -> None:
        # In DXF, a caret, %% and \U+ each begin a code.
        text = text[:250].replace("^", "^ ").replace("\\U+", "\\U+005CU+")
        text = text.replace("%", "%%%") if "%%" in text else text
        entity = self.space.add_text(text, height=height, rotation=angle, dxfattribs=self.on(layer))
        entity.set_placement(at, align=align)


def _draw(layers: _Layers, plan: Sketch) -> None:
    for body in plan.bodies:
        layers.box(body.box, body.role.upper())
        if body.clearance:
            layers.box(body.clearance, "CLEARANCE")
        for _, port in body.ports:
            radius = min(body.box.width, body.box.height) / 15
            layers.space.add_circle(port, radius, dxfattribs=layers.on("PORTS"))
        _label(layers, body)
    for line in plan.lines:
        weight = next((w for w in (9, 18, 35, 50, 80) if w >= 20 * line.width), 120)
        layers.space.add_line(line.start, line.end, {**layers.on("FLOWS"), "lineweight": weight})


def _label(layers: _Layers, body: Body) -> None:
    """On one line, so that a search of the drawing finds the name."""
    box = body.box
    along, across = max(box.width, box.height), min(box.width, box.height)
    height = 0.65 * min(across / 3, along / (ems(body.name) + 0.4))  # of a capital letter
    centre, angle = ((box.x0 + box.x1) / 2, (box.y0 + box.y1) / 2), 90 * (box.height > box.width)
    layers.text(body.name, centre, height, "LABELS", TextEntityAlignment.MIDDLE_CENTER, angle)
