"""Mirror images of layouts.

Where moves are cheap, each period settles on its own best layout, in one of its mirror images,
before the price of moving has any say. No series of small moves leads from one image to another.
"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import product

import numpy as np

from gpu_aco._backends.interface import Stop
from gpu_aco._errors import InputError
from gpu_aco._model.geometry import footprint
from gpu_aco._model.parts import Pose
from gpu_aco._model.problem import Problem
from gpu_aco._search.start import on_grid
from gpu_aco._tensors.compiler import Compiled
from gpu_aco._tensors.tensors import Records


def mirror_images(compiled: Compiled, layouts: Records, stop: Stop) -> Iterator[Records]:
    """Those that are legal, each as [1, machine]."""
    problem, t = compiled.problem, compiled.tensors
    turns = (False, True) if problem.floor.width == problem.floor.height else (False,)
    _, *images = product((False, True), (False, True), turns)
    for layout, flips in product(np.unique(layouts, axis=0), images):
        if stop():
            return
        poses = enumerate(compiled.poses(layout))
        with suppress(InputError):
            image = on_grid(compiled, [p and _image(problem, k, p, *flips) for k, p in poses], "")
            at_home = image["plane"][: t.movable] < t.count
            if not t.clashes[np.ix_(at_home, at_home)].any():
                yield image[None]


def _image(
    problem: Problem, index: int, pose: Pose, along_x: bool, along_y: bool, turn: bool
) -> Pose:
    machine, floor = problem.machines[index], problem.floor
    box = footprint(machine, pose)
    x = floor.width - box.x1 if along_x else box.x0
    y = floor.height - box.y1 if along_y else box.y0
    if not turn:
        return Pose(x, y, pose.rotation)
    return Pose(y, x, (pose.rotation + 90 * (machine.width != machine.height)) % 360)
