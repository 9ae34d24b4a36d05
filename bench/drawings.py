"""How long a large drawing takes to import, beside the time that ezdxf needs to open it."""

import math
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ezdxf.filemanagement import new, readfile

import gpu_aco
from bench.tables import print_table

_MACHINES = 400
_BAY = 6


def measure_drawings(entities: int) -> None:
    print(f"Seconds for a drawing of {entities:,} entities, with {_MACHINES} machines.\n")
    with TemporaryDirectory() as folder:
        header = ["Most entities are", "ezdxf", "Import", "Ratio", "List of layers", "Ratio"]
        print_table(header, _rows(Path(folder, "plant.dxf"), entities))


def _rows(path: Path, entities: int) -> Iterator[list[str]]:
    for title, layer in (("on other layers", "Pipes"), ("details of machines", "Machines")):
        _draw(path, entities, layer)
        opening = _seconds(partial(readfile, path))
        importing = _seconds(
            partial(gpu_aco.import_drawing, path, walls="Walls", equipment="Machines")
        )
        listing = _seconds(partial(gpu_aco.survey_drawing, path))
        figures = opening, importing, importing / opening, listing, listing / opening
        yield [title, *(f"{figure:.1f}" for figure in figures)]


def _seconds(work: Callable[[], object]) -> float:
    started = time.process_time()
    work()
    return time.process_time() - started


def _draw(path: Path, entities: int, layer_of_details: str) -> None:
    drawing = new("R2010", units=6)
    space = drawing.modelspace()
    side = math.ceil(math.sqrt(_MACHINES))
    _rectangle(space, 0, 0, side * _BAY, "Walls")
    details = {"layer": layer_of_details}
    for number in range(_MACHINES):
        x, y = number % side * _BAY + 1, number // side * _BAY + 1
        _rectangle(space, x, y, 4, "Machines")
        space.add_text(f"M{number}", height=0.3).set_placement((x + 1, y + 2))
        for detail in range(entities // _MACHINES - 2):
            left, bottom = x + 0.1 + detail % 18 * 0.2, y + 0.1 + detail // 18 % 18 * 0.2
            if detail % 4 == 0:
                space.add_circle((left + 0.1, bottom + 0.1), 0.05, details)
            elif detail % 4 == 1:
                _rectangle(space, left, bottom, 0.1, layer_of_details)
            else:
                space.add_line((left, bottom), (left + 0.15, bottom + 0.1), details)
    drawing.saveas(path)


def _rectangle(space: Any, x: float, y: float, side: float, layer: str) -> None:
    corners = [(x, y), (x + side, y), (x + side, y + side), (x, y + side)]
    space.add_lwpolyline(corners, close=True, dxfattribs={"layer": layer})
