"""Where first layouts put a machine that a carrier serves: at the edge of an aisle."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from gpu_aco._model.boxes import painted
from gpu_aco._tensors.aisles.tensors import AisleTensors, Ints

Mask = NDArray[np.bool_]  # [y, x]


def lined_up(
    aisles: AisleTensors, machine: int, orientations: range, allowed: list[Mask]
) -> list[Mask]:
    """Of the corners that the floor allows each orientation, those at which all the machine's ends
    are served. If any has an end at the very edge of its front, then only those."""
    ends = aisles.ends[aisles.first_ends[machine] : aisles.first_ends[machine + 1]]
    served, flush = [], []
    for orientation, mask in zip(orientations, allowed, strict=True):
        height, width = mask.shape
        at_edges = []
        for port, fleet in ends[["port", "fleet"]].tolist():
            whole, edges = map(
                np.vstack, zip(*_corners(aisles, orientation, port, fleet), strict=True)
            )
            mask = mask & painted(np.clip(whole, 0, [width, height] * 2), width, height)
            at_edges.append(edges)
        served.append(mask)
        flush.append(
            mask & painted(np.clip(np.vstack(at_edges), 0, [width, height] * 2), width, height)
        )
    return flush if any(mask.any() for mask in flush) else served


def _corners(
    aisles: AisleTensors, orientation: int, port: int, fleet: int
) -> Iterator[tuple[Ints, Ints]]:
    """For each side: the rectangles of corners that put a mouth in a front, and their edges."""
    mouth = aisles.mouths[orientation, port]
    fronts = aisles.fronts[aisles.first_fronts[fleet] : aisles.first_fronts[fleet + 1]]
    for side in range(4):
        if mouth["sides"] >> side & 1:
            point = mouth["spot"].copy()
            point[side % 2] = mouth["workplace"][side]
            whole = -(
                (np.tile(point, 2) - fronts["mouths"][fronts["side"] == side]) // aisles.resolution
            )
            edges = whole.copy()
            edges[:, (side + 2) % 4] = whole[:, side] + (-1 if side >= 2 else 1)
            yield whole, edges
