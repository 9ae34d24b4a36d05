"""The plan as a CAD drawing, at true scale and in the hall's own coordinates."""

import io
import re
from typing import Any

from ezdxf.enums import TextEntityAlignment
from ezdxf.filemanagement import new

from gpu_aco._formats.protection import APPLICATION
from gpu_aco._formats.tables.units import UNIT_CODES, length_unit
from gpu_aco._model.parts import Box
from gpu_aco._model.result import ResultData
from gpu_aco._report.flow_lines import FlowLines
from gpu_aco._report.labels import ems
from gpu_aco._report.scene import Body, Scene, scenes

_LINE_WEIGHTS = (9, 18, 35, 50, 80)  # hundredths of a millimetre; DXF allows only certain ones
_COLOURS = {  # AutoCAD's colour index, by layer
    **{"HALL": 7, "BLOCKED": 8, "AISLE": 52, "ZONE": 6, "TODAY": 9, "CLEARANCE": 8},
    **{"STAYS": 7, "MOVES": 30, "NEW": 3, "FIXED": 8, "PORTS": 5, "FLOWS": 150, "LABELS": 7},
    **{"ROUTES": 150, "KEEP-CLEAR": 151, "STRANDED": 1, "CUT-OFF": 1},
    **{"WORKSPACE": 92, "AISLE-FOR-SOME": 191, "ONE-WAY": 54, "BUSIEST": 30},
}


def dxf_bytes(result: ResultData) -> bytes:
    drawing = new("R2010", units=UNIT_CODES.get(length_unit(result.problem.unit) or "", 0))
    drawing.appids.add(APPLICATION)
    stages = [scenes(stage) for stage in result.stages]
    plan = stages[0][-1]
    layers = _Layers(drawing)
    layers.box(plan.hall, "HALL")
    for style, label, box in plan.areas:
        layers.box(box, style.upper())
        if label:
            height = min(box.width, box.height) / 20
            corner = box.x0, box.y1
            layers.text(label, corner, height, style.upper(), TextEntityAlignment.TOP_LEFT)
    for arrow in plan.arrows:
        layers.space.add_lwpolyline(arrow, close=True, dxfattribs=layers.on("ONE-WAY"))
    for number, drawn in enumerate(stages, start=1):
        prefix = f"P{number}-" if len(stages) > 1 else ""
        layers = _Layers(drawing, prefix, is_shown=number == 1)
        if len(drawn) > 1:
            _draw_old_places(layers, drawn[0])
        _draw(layers, drawn[-1])
    hall = plan.hall
    drawing.set_modelspace_vport(1.1 * max(hall.height, hall.width / 1.5), hall.centre)
    stream = io.StringIO()
    drawing.write(stream)
    return stream.getvalue().encode()


class _Layers:
    """Draws on named layers, and makes each when it is first used."""

    def __init__(self, drawing: Any, prefix: str = "", *, is_shown: bool = True) -> None:
        self._drawing = drawing
        self.space = drawing.modelspace()
        self._prefix = prefix
        self._is_shown = is_shown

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
        entity = self.space.add_text(
            literal(text), height=height, rotation=angle, dxfattribs=self.on(layer)
        )
        entity.set_placement(at, align=align)


def literal(text: str) -> str:
    """In DXF, a caret, %%, \\U+ and \\M+ each begin a code, and %< begins a field."""
    text = re.sub(r"\\(?=[UuMm]\+)", r"\\U+005C", text[:250].replace("^", "^ "))
    return text.replace("%", "%%%") if "%%" in text or "%<" in text else text


def _draw_old_places(layers: _Layers, before: Scene) -> None:
    for body in before.bodies:
        if body.role == "Moves":
            layers.box(body.box, "TODAY")


def _draw(layers: _Layers, plan: Scene) -> None:
    for body in plan.bodies:
        layers.box(body.box, body.role.upper())
        if body.workplace:
            layers.box(body.workplace, "WORKSPACE")
        if body.clearance:
            layers.box(body.clearance, "CLEARANCE")
        for _, port in body.ports:
            radius = min(body.box.width, body.box.height) / 15
            layers.space.add_circle(port, radius, dxfattribs=layers.on("PORTS"))
        if body.is_cut_off:
            layers.box(body.box, "CUT-OFF")
        _label(layers, body)
    _draw_flows(layers, plan.flows)


def _draw_flows(layers: _Layers, flows: FlowLines) -> None:
    for points in flows.routes.values():
        layers.space.add_lwpolyline(points, dxfattribs=layers.on("ROUTES"))
    for box in flows.keep_clear:
        layers.box(box, "KEEP-CLEAR")
    for box in flows.busiest:
        layers.box(box, "BUSIEST")
    for line in flows.stranded:
        layers.space.add_line(line.start, line.end, layers.on("STRANDED"))
    for line in flows.straight:
        weight = next((weight for weight in _LINE_WEIGHTS if weight >= 20 * line.width), 120)
        layers.space.add_line(line.start, line.end, {**layers.on("FLOWS"), "lineweight": weight})


def label_style(name: str, box: Box) -> tuple[float, int]:
    """The height of a capital, and the angle. It is one line, so that a search finds the name."""
    along, across = max(box.width, box.height), min(box.width, box.height)
    height = 0.65 * min(across / 3, along / (ems(name) + 0.4))
    return height, 90 if box.height > box.width else 0


def _label(layers: _Layers, body: Body) -> None:
    box = body.label_box
    height, angle = label_style(body.name, box)
    layers.text(body.name, box.centre, height, "LABELS", TextEntityAlignment.MIDDLE_CENTER, angle)
