"""Drawings for tests. They are drawn in metres, and saved in any unit, place and direction."""

import math
from itertools import pairwise

import ezdxf
from ezdxf.math import Matrix44

import gpu_aco
from gpu_aco._model.geometry import footprint

LAYERS = {"walls": "W", "blocked": "B", "aisles": "A", "equipment": "E"}


def corners(x, y, width, height):
    return [(x, y), (x + width, y), (x + width, y + height), (x, y + height)]


class Drawing:
    def __init__(self, hall=(20, 12), version="R2010"):
        self.document = ezdxf.new(version)
        self.space = self.document.modelspace()
        for name in (*LAYERS.values(), "T"):
            self.document.layers.add(name)
        if hall:
            self.ring(corners(0, 0, *hall), "W")

    def ring(self, points, layer, space=None):
        space = self.space if space is None else space
        return space.add_polyline2d(points, close=True, dxfattribs={"layer": layer})

    def lines(self, points, layer):
        for start, end in pairwise(points):
            self.space.add_line(start, end, {"layer": layer})

    def text(self, words, at, layer="T", height=0.2):
        return self.space.add_text(words, height=height, dxfattribs={"layer": layer, "insert": at})

    def machine(self, name, x, y, width, height, *, is_loose=False):
        points = corners(x, y, width, height)
        self.lines([*points, points[0]], "E") if is_loose else self.ring(points, "E")
        if name:
            self.text(name, (x + 0.1, y + height / 2))

    def block(self, name, width, height, base=(0, 0)):
        block = self.document.blocks.new(name, base_point=base)
        self.ring(corners(0, 0, width, height), "0", block)
        return block

    def insert(self, name, at, layer="E", **placing):
        return self.space.add_blockref(name, at, {"layer": layer, **placing})

    def save(self, folder, *, units=6, scale=1, angle=0, origin=(0, 0)):
        turn = Matrix44.z_rotate(math.radians(angle))
        matrix = Matrix44.chain(Matrix44.scale(scale), turn, Matrix44.translate(*origin, 0))
        for entity in self.space if (scale, angle, origin) != (1, 0, (0, 0)) else ():
            entity.transform(matrix)
        self.document.header["$INSUNITS"] = units
        self.document.saveas(folder / "hall.dxf")
        return folder / "hall.dxf"

    def imported(self, folder, **options):
        return imported(self.save(folder), **options)


def imported(path, **options):
    return gpu_aco.import_drawing(path, **(LAYERS | options))


def footprints(problem, poses=None):
    pairs = zip(problem.machines, poses or problem.today, strict=True)
    return {
        machine.name: tuple(round(side, 3) for side in footprint(machine, pose))
        for machine, pose in pairs
    }


def covers(boxes, *point):
    return any(x0 <= point[0] <= x1 and y0 <= point[1] <= y1 for x0, y0, x1, y1 in boxes)
