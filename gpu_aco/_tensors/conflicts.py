"""The rule between two machines, for places on the grid."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from gpu_aco._model.shapes import barred_corners, clash
from gpu_aco._tensors.tensors import Records, Tensors

Ints = NDArray[np.signedinteger[Any]]

_MACHINES_AT_ONCE = 128


def barred(tensors: Tensors, orientations: Ints | int, others: Records, gaps: Ints) -> Ints:
    """[..., bar, 4]: rectangles of corners at which an orientation clashes with another's place.

    The three arguments broadcast. A rectangle is without its last column and row.
    """
    ours, theirs = tensors.shapes[orientations], tensors.shapes_at(others)
    bars = barred_corners(ours, theirs, gaps, tensors.envelopes)
    bars[..., :2] += 1
    return bars


def displaces(tensors: Tensors, machines: Ints, places: Records) -> NDArray[np.bool_]:
    """[k, movable]: whether machine k, at its place, keeps each machine from staying at home."""
    clashes = _clashes(tensors, machines, places, tensors.home_layout())
    at_home = places["orientation"] < tensors.count
    clashes[at_home] = tensors.clashes[machines[at_home]]
    return clashes


def crowded_machines(tensors: Tensors, layout: Records) -> list[int]:
    """Those on the grid that break a rule with another, in a layout for one period."""
    places = layout[: tensors.movable]
    (on_grid,) = np.nonzero(places["orientation"] >= tensors.count)
    crowded = []
    for first in range(0, len(on_grid), _MACHINES_AT_ONCE):
        machines = on_grid[first : first + _MACHINES_AT_ONCE]
        clashes = _clashes(tensors, machines, places[machines], layout)
        clashes[np.arange(len(machines)), machines] = False
        clashes[:, places["orientation"] < 0] = False
        crowded += machines[clashes.any(axis=1)].tolist()
    return crowded


def _clashes(
    tensors: Tensors, machines: Ints, places: Records, layout: Records
) -> NDArray[np.bool_]:
    """[k, movable]: of machine k at its place, with each machine of a layout."""
    ours, theirs = tensors.shapes_at(places[:, None]), tensors.shapes_at(layout[: tensors.movable])
    return np.asarray(clash(ours, theirs, tensors.gaps[machines], tensors.envelopes))
