"""Where an orientation may not stand because of another machine, as in kernels/shared/geometry.cuh."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from gpu_aco._tensors.tensors import Records, Tensors

Ints = NDArray[np.signedinteger[Any]]

_MACHINES_AT_ONCE = 128


def barred(tensors: Tensors, orientations: Records, others: Records, gaps: Ints) -> Ints:
    """[3, 4, ...]: rectangles of corners, as x0, y0, x1, y1, that break a rule with `others`.

    `orientations` holds ORIENTATION records and `others` PLACE records; the three arguments broadcast.
    The rectangles are for the gap, the other's clearance and the orientation's own. Each holds the
    plain overlap of the footprints.
    """
    theirs = tensors.orientations[others["orientation"]]
    x0, x1 = others["x"] - orientations["width"] + 1, others["x"] + theirs["width"]
    y0, y1 = others["y"] - orientations["height"] + 1, others["y"] + theirs["height"]
    sides = np.broadcast_arrays(
        *(x0 - gaps, y0 - gaps, x1 + gaps, y1 + gaps),
        *(x0 - theirs["left"], y0 - theirs["front"], x1 + theirs["right"], y1 + theirs["back"]),
        *(
            x0 - orientations["right"],
            y0 - orientations["back"],
            x1 + orientations["left"],
            y1 + orientations["front"],
        ),
    )
    return np.array(sides).reshape(3, 4, *sides[0].shape)


def displaces(tensors: Tensors, machines: Ints, places: Records) -> NDArray[np.bool_]:
    """[k, movable]: whether machine k, at its place, keeps each machine from staying at home."""
    homes = tensors.home_layout()[: tensors.movable]
    at = places[:, None]
    rectangles = barred(
        tensors, tensors.orientations[at["orientation"]], homes, tensors.gaps[machines]
    )
    x0, y0, x1, y1 = rectangles.swapaxes(0, 1)
    inside = ((x0 <= at["x"]) & (at["x"] < x1) & (y0 <= at["y"]) & (at["y"] < y1)).any(axis=0)
    at_home = places["orientation"] < tensors.count
    inside[at_home] = tensors.clashes[machines[at_home]]
    return np.asarray(inside)


def crowded_machines(tensors: Tensors, layout: Records) -> list[int]:
    """Those on the grid that break a rule with another, in a layout for one period."""
    places = layout[: tensors.movable]
    (on_grid,) = np.nonzero(places["orientation"] >= tensors.count)
    crowded = []
    for first in range(0, len(on_grid), _MACHINES_AT_ONCE):
        machines = on_grid[first : first + _MACHINES_AT_ONCE]
        own = places[machines, None]
        rectangles = barred(
            tensors, tensors.orientations[own["orientation"]], places, tensors.gaps[machines]
        )
        x0, y0, x1, y1 = rectangles.swapaxes(0, 1)
        hits = ((x0 <= own["x"]) & (own["x"] < x1) & (y0 <= own["y"]) & (own["y"] < y1)).any(axis=0)
        hits[np.arange(len(machines)), machines] = False
        hits[:, places["orientation"] < 0] = False
        crowded += machines[hits.any(axis=1)].tolist()
    return crowded
