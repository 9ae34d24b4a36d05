"""The layout on the grid that is nearest to a given one, which may be off it or break rules."""

import numpy as np

from gpu_aco._backends.interface import Engine, never
from gpu_aco._model.geometry import footprint
from gpu_aco._model.parts import Plan, Point, Poses
from gpu_aco._packing.on_grid import orientation_for, places_on_grid
from gpu_aco._packing.settling import settle
from gpu_aco._packing.sites import building_sites, on_finer_grid
from gpu_aco._tensors.compiler import Compiled
from gpu_aco._tensors.conflicts import barred, crowded_machines
from gpu_aco._tensors.tensors import Records


def mended_plan(compiled: Compiled, plan: Plan, engine: Engine) -> Records | None:
    """None if the machines find no room. Stranded flows are no bar: the search mends them."""
    layouts = {poses: _mended(compiled, poses, engine) for poses in set(map(tuple, plan))}
    found = [layout for poses in plan if (layout := layouts[tuple(poses)]) is not None]
    return np.concatenate(found) if len(found) == len(plan) else None


def _mended(compiled: Compiled, poses: Poses, engine: Engine) -> Records | None:
    """What stands well stays. The others take the nearest free places, the largest first."""
    tensors = compiled.tensors
    layout = places_on_grid(compiled, poses)
    at_home = layout["orientation"][: tensors.movable] == np.arange(tensors.movable)
    clashing = np.flatnonzero(at_home & np.tril(tensors.clashes)[:, at_home].any(axis=1))
    layout[clashing] = -1
    layout[crowded_machines(tensors, layout)] = -1
    areas = tensors.footprints.prod(axis=1, dtype=np.int64)
    for machine in sorted(
        np.flatnonzero(layout["orientation"] < 0), key=lambda number: -areas[number]
    ):
        if not _put_near(compiled, layout, int(machine), poses):
            return _settled(compiled, poses, engine)
    return layout


def _put_near(compiled: Compiled, layout: Records, machine: int, poses: Poses) -> bool:
    """Turned as it is, if there is room for that anywhere."""
    tensors = compiled.tensors
    record = tensors.machines[machine]
    pose = poses[compiled.indices[machine]]
    wished = orientation_for(compiled, machine, pose.rotation) if pose else None
    orientations = range(record["first_orientation"], record["first_orientation"] + record["turns"])
    x, y = (length / compiled.grid.cell for length in _centre(compiled, machine, poses))
    (others,) = np.nonzero(layout["orientation"][: tensors.movable] >= 0)
    for orientation in sorted(orientations, key=lambda orientation: orientation != wished):
        taken = barred(tensors, orientation, layout[others], tensors.gaps[machine, others])
        corners = tensors.corners[orientation - tensors.count].without(taken.reshape(-1, 4))
        width, height = tensors.orientations[["width", "height"]][orientation].item()
        corner = round(x - width / 2), round(y - height / 2)
        if found := corners.nearest(*corner):
            layout[machine] = (orientation, *found, -1)
            return True
    return False


def _settled(compiled: Compiled, poses: Poses, engine: Engine) -> Records | None:
    """On a full floor, all machines have to make room."""
    movable = range(compiled.tensors.movable)
    centres = np.array([_centre(compiled, machine, poses) for machine in movable])
    for site in building_sites(compiled, engine):
        layout = settle(site.tensors, centres / site.grid.cell, never)
        if layout is not None:
            return on_finer_grid(layout, site, compiled)
    return None


def _centre(compiled: Compiled, machine: int, poses: Poses) -> Point:
    """One without a place is wished in the middle of the hall."""
    problem = compiled.problem
    index = compiled.indices[machine]
    pose = poses[index]
    return (footprint(problem.machines[index], pose) if pose else problem.floor.box).centre
