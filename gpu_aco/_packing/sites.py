"""A problem on grids that are coarse enough to look at cell by cell, and the way back."""

from collections.abc import Iterator

import numpy as np

from gpu_aco._backends import memory
from gpu_aco._backends.interface import Engine
from gpu_aco._errors import InputError
from gpu_aco._packing.on_grid import orientation_for
from gpu_aco._tensors.compiler import Compiled
from gpu_aco._tensors.grid import building_grids
from gpu_aco._tensors.tensors import Records


def building_sites(compiled: Compiled, engine: Engine) -> Iterator[Compiled]:
    """The problem on each grid to build on, coarsest first; perhaps on none."""
    has_any = False
    for grid in building_grids(compiled.problem, compiled.grid):
        needed = memory.trail_bytes(compiled.tensors.movable, grid.width, grid.height)
        if has_any and needed > engine.free_bytes():
            return
        try:
            site = compiled.on(grid)
        except InputError:  # a machine fits nowhere on it
            continue
        has_any = True
        yield site


def on_finer_grid(layouts: Records, coarse: Compiled, fine: Compiled) -> Records:
    """[..., machine]. The finer cell divides the coarser one, so what was legal stays so."""
    count = coarse.tensors.count
    owners = np.repeat(np.arange(count), coarse.tensors.machines["turns"]).tolist()
    turns = zip(owners, coarse.rotations[count:], strict=True)
    orientations = np.array([*range(count), *(orientation_for(fine, *turn) for turn in turns)])
    finer = layouts.copy()
    finer["orientation"] = orientations[layouts["orientation"]]
    finer["next"] = -1
    for axis in "xy":
        finer[axis] *= round(coarse.grid.cell / fine.grid.cell)
    return np.where(layouts["orientation"] < count, fine.tensors.home_layout(), finer)
