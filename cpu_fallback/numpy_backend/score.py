"""Scoring locations: 5.4, and log2 of the value in 5.5, as one tensor for all ants.

The tensor is [ant, orientation, y, x], with one more entry for each ant: staying at home.
"""

from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cpu_fallback.numpy_backend.ant import Ants
from cpu_fallback.numpy_backend.arithmetic import Floats, log2_of
from cpu_fallback.numpy_backend.occupancy import find_free
from gpu_aco._tensors.conflicts import Ints, barred, displaces
from gpu_aco._tensors.tensors import Records, unpack_bits

_BLOCK = 16_384  # logarithms taken at a time, so that their temporaries stay in cache


class Scored(NamedTuple):
    """The tensor's free entries. Only they are worth a logarithm."""

    entries: NDArray[np.intp]  # rising indices into [ant, width]
    scores: Floats
    width: int  # orientations × cells, and one for the home


def score_locations(ants: Ants, machines: NDArray[np.intp]) -> Scored:
    t, terms = ants.colony.tensors, ants.colony.terms
    records = t.machines[machines]
    turns = int(records["planes"].max())
    shape, width = (len(machines), turns, t.height, t.width), turns * t.height * t.width + 1
    free = np.empty((len(machines), width), np.bool_)
    costs, trails = np.empty(free.shape, np.float32), np.empty(free.shape, np.float32)
    partners = _Partners(ants, machines)
    threats = ants.home_free & (t.move_costs > 0)
    threats[ants.index, machines] = False
    can_stay = free[:, -1] = ants.home_free[ants.index, machines]
    offset = np.float32(t.cost_offset)

    if turns:
        real = np.arange(turns) < records["planes"][:, None]
        planes = np.where(real, records["first_plane"][:, None] + np.arange(turns), t.count)
        p = t.planes[planes]
        bitmaps = find_free(ants, machines, planes) * real[..., None, None]
        free[:, :-1].reshape(shape)[...] = unpack_bits(bitmaps, t.width)
        constant = offset + (t.move_costs[machines] * can_stay).astype(np.float32)
        x_costs = partners.handling("x", p, np.arange(t.width))
        y_costs = partners.handling("y", p, np.arange(t.height)) + constant[:, None, None]
        grid_costs = costs[:, :-1].reshape(shape)
        np.add(x_costs[:, :, None, :], y_costs[:, :, :, None], out=grid_costs)
        if threats.any():
            grid_costs += _displaced(ants, machines, p, threats).astype(np.float32)
        trails[:, :-1].reshape(shape)[...] = terms.floor[p["table"]]

    if can_stay.any():
        homes, p = t.home_layout()[machines], t.planes[machines, None]
        along_x, along_y = (partners.handling(v, p, homes[v][:, None, None]).ravel() for v in "xy")
        displaced = (displaces(t, machines, homes) & threats) @ t.move_costs
        costs[:, -1] = (along_x + (along_y + offset)) + displaced.astype(np.float32)
        trails[:, -1] = terms.home[machines]

    entries = np.flatnonzero(free)
    scores = trails.take(entries, mode="clip")  # "clip" only spares the bounds check
    for first in range(0, len(entries), _BLOCK):
        logs = log2_of(costs.take(entries[first : first + _BLOCK], mode="clip"))
        logs *= np.float32(ants.colony.coefficients.heuristic_weight)
        scores[first : first + _BLOCK] -= logs
    return Scored(entries, scores, width)


class _Partners:
    """The placed machines that each ant's machine has flow with, [rank, ant], in link order."""

    def __init__(self, ants: Ants, machines: NDArray[np.intp]) -> None:
        t = ants.colony.tensors
        ant, link = ants.links_of(machines)
        places = ants.places[ant, t.links["partner"][link]]
        placed = places["plane"] >= 0
        ant, link, places = ant[placed], link[placed], places[placed]
        rank = np.arange(len(ant)) - np.searchsorted(ant, ant)
        shape = (int(rank.max(initial=-1)) + 1, len(machines))
        self._resolution = t.resolution
        self._weights = np.zeros(shape, np.float32)
        self._weights[rank, ant] = t.link_weights[link]
        self._sends = np.zeros(shape, np.bool_)
        self._sends[rank, ant] = sends = t.links["sends"][link] != 0
        self._ports = np.zeros((2, *shape), np.int32)
        self._ports[:, rank, ant] = t.ports(places, ~sends)

    def handling(self, axis: str, planes: Records, lines: Ints) -> Floats:
        """[ant, orientation, line]: handling along one axis, for corners on those lines."""
        own = np.where(self._sends[..., None], planes[f"out_{axis}"], planes[f"in_{axis}"])
        targets = (self._ports["xy".index(axis)][..., None] - own).astype(np.float32)
        parts = (lines * self._resolution).astype(np.float32) - targets[..., None]
        np.abs(parts, out=parts)
        parts *= self._weights[..., None, None]
        total = np.zeros(parts.shape[1:], np.float32)
        for part in parts:  # sum() may pair them up, and would then round unlike the kernel
            total += part
        return total


def _displaced(
    ants: Ants, machines: NDArray[np.intp], planes: Records, threats: NDArray[np.bool_]
) -> NDArray[np.int64]:
    """[ant, orientation, y, x]: the move costs of the machines that each location would displace.

    A threatened machine adds its price over a union of rectangles, by inclusion and exclusion.
    """
    t = ants.colony.tensors
    ant, other = np.nonzero(threats)
    homes, gaps = t.home_layout()[other, None], t.gaps[machines[ant], other, None]
    rectangles = barred(t, planes[ant], homes, gaps)[: 3 if t.has_clearances else 1]
    steps = np.zeros((*planes.shape, t.height + 1, t.width + 1), np.int64)
    ant, turn, prices = ant[:, None], np.arange(planes.shape[1]), t.move_costs[other, None]
    for size in range(1, len(rectangles) + 1):
        for group in combinations(rectangles, size):
            x0, y0 = np.maximum(np.max(group, axis=0)[:2], 0)
            x1, y1 = np.min(group, axis=0)[2:]
            x1, y1 = np.minimum(x1, t.width), np.minimum(y1, t.height)
            for y, x, sign in ((y0, x0, 1), (y0, x1, -1), (y1, x0, -1), (y1, x1, 1)):
                np.add.at(steps, (ant, turn, y, x), prices * (sign if size % 2 else -sign))
    np.cumsum(steps, axis=2, out=steps)
    np.cumsum(steps, axis=3, out=steps)
    return steps[..., :-1, :-1]
