"""Mirror images of layouts.

Where moves are cheap, each period settles on its own best layout, in one of its mirror images,
before the price of moving has any say. No series of small moves leads from one image to another.
"""

from collections.abc import Iterator
from itertools import product, starmap
from typing import NamedTuple

import numpy as np

from gpu_aco._backends.interface import Stop
from gpu_aco._model.geometry import footprint
from gpu_aco._model.parts import Floor, Machine, Pose
from gpu_aco._packing.on_grid import on_grid
from gpu_aco._tensors.compiler import Compiled
from gpu_aco._tensors.tensors import Records


class _Mirror(NamedTuple):
    along_x: bool
    along_y: bool
    diagonal: bool


def mirror_images(compiled: Compiled, layouts: Records, stop: Stop) -> Iterator[Records]:
    """The mirror images that are legal, each as [1, machine]."""
    problem = compiled.problem
    tensors = compiled.tensors
    for layout, mirror in product(np.unique(layouts, axis=0), _mirrors(problem.floor)):
        if stop():
            return
        poses = [
            _mirrored(machine, pose, problem.floor, mirror) if pose else None
            for machine, pose in zip(problem.machines, compiled.poses(layout), strict=True)
        ]
        image = on_grid(compiled, poses)
        if image is None:
            continue
        at_home = image["orientation"][: tensors.movable] < tensors.count
        if not tensors.clashes[np.ix_(at_home, at_home)].any():
            yield image[None]


def _mirrors(floor: Floor) -> list[_Mirror]:
    either = (False, True)
    diagonals = either if floor.width == floor.height else (False,)
    mirrors = starmap(_Mirror, product(either, either, diagonals))
    return [mirror for mirror in mirrors if any(mirror)]


def _mirrored(machine: Machine, pose: Pose, floor: Floor, mirror: _Mirror) -> Pose:
    box = footprint(machine, pose)
    x = floor.width - box.x1 if mirror.along_x else box.x0
    y = floor.height - box.y1 if mirror.along_y else box.y0
    if not mirror.diagonal:
        return Pose(x, y, pose.rotation)
    turn = 0 if machine.width == machine.height else 90
    return Pose(y, x, (pose.rotation + turn) % 360)
