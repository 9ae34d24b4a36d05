"""Scoring locations: 5.4, and log2 of the value in 5.5, as one tensor for all ants.

The tensor is [ant, turn, y, x], with one more entry for each ant: staying at home.
"""

from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cpu_fallback.numpy_backend.classic.ant import Ants
from cpu_fallback.numpy_backend.classic.occupancy import find_free
from cpu_fallback.numpy_backend.shared.arithmetic import Floats, log2_of
from gpu_aco._tensors.conflicts import Ints, barred, displaces
from gpu_aco._tensors.tensors import Records, Tensors, unpack_bits

_BLOCK = 16_384  # logarithms taken at a time, so that their temporaries stay in cache


class Scored(NamedTuple):
    """The tensor's free entries. Only they are worth a logarithm."""

    entries: NDArray[np.intp]  # rising indices into [ant, width]
    scores: Floats
    width: int  # turns × cells, and one for the home


def score_locations(ants: Ants, machines: NDArray[np.intp]) -> Scored:
    tensors = ants.tensors
    turns = int(tensors.machines["turns"][machines].max())
    width = turns * tensors.height * tensors.width + 1
    shape = (len(machines), width)
    free = np.empty(shape, np.bool_)
    costs = np.empty(shape, np.float32)
    terms = np.empty(shape, np.float32)
    scoring = _Scoring(ants, machines)
    if turns:
        grid = (len(machines), turns, tensors.height, tensors.width)
        scoring.fill_grid(*(tensor[:, :-1].reshape(grid) for tensor in (free, costs, terms)))
    free[:, -1] = scoring.can_stay
    if scoring.can_stay.any():
        costs[:, -1] = scoring.home_costs()
        terms[:, -1] = ants.terms.home[machines]

    entries = np.flatnonzero(free)
    scores = terms.take(entries, mode="clip")  # "clip" only spares the bounds check
    for first in range(0, len(entries), _BLOCK):
        logs = log2_of(costs.take(entries[first : first + _BLOCK], mode="clip"))
        logs *= np.float32(ants.coefficients.heuristic_weight)
        scores[first : first + _BLOCK] -= logs
    return Scored(entries, scores, width)


class _Scoring:
    """Hpos of 5.4, for each ant's machine."""

    def __init__(self, ants: Ants, machines: NDArray[np.intp]) -> None:
        self._ants = ants
        self._machines = machines
        self._partners = _Partners(ants, machines)
        self._offset = np.float32(ants.tensors.cost_offset)
        self.can_stay = ants.home_free[ants.index, machines]
        # [ant, movable]: the others that could yet stay at home, and would pay for not doing so.
        self._displaceable = ants.home_free & (ants.tensors.move_costs > 0)
        self._displaceable[ants.index, machines] = False

    def fill_grid(self, free: NDArray[Any], costs: NDArray[Any], terms: NDArray[Any]) -> None:
        """Each is [ant, turn, y, x]."""
        ants = self._ants
        machines = self._machines
        tensors = self._ants.tensors
        records = tensors.machines[machines, None]
        turn = np.arange(free.shape[1])
        exists = turn < records["turns"]
        indices = np.where(exists, records["first_orientation"] + turn, tensors.count)
        orientations = tensors.orientations[indices]
        bitmaps = find_free(ants, machines, indices)
        bitmaps[~exists] = 0
        free[...] = unpack_bits(bitmaps, tensors.width)

        prices = np.where(self.can_stay, tensors.move_costs[machines], 0)
        constant = self._offset + prices.astype(np.float32)
        x_costs = self._partners.handling_along("x", orientations, np.arange(tensors.width))
        y_costs = self._partners.handling_along("y", orientations, np.arange(tensors.height))
        y_costs += constant[:, None, None]
        np.add(x_costs[:, :, None, :], y_costs[:, :, :, None], out=costs)
        if self._displaceable.any():
            costs += _displaced(tensors, machines, orientations, self._displaceable).astype(
                np.float32
            )
        terms[...] = ants.terms.floor[orientations["table"]]

    def home_costs(self) -> Floats:
        machines = self._machines
        tensors = self._ants.tensors
        homes = tensors.home_layout()[machines]
        orientations = tensors.orientations[machines, None]
        along_x, along_y = (
            self._partners.handling_along(axis, orientations, homes[axis][:, None, None]).ravel()
            for axis in "xy"
        )
        displaced = (displaces(tensors, machines, homes) & self._displaceable) @ tensors.move_costs
        costs: Floats = (along_x + (along_y + self._offset)) + displaced.astype(np.float32)
        return costs


class _Partners:
    """The placed machines that each ant's machine has flow with, [rank, ant], in link order."""

    def __init__(self, ants: Ants, machines: NDArray[np.intp]) -> None:
        tensors = ants.tensors
        ant, link = ants.links_of(machines)
        places = ants.places[ant, tensors.links["partner"][link]]
        placed = places["orientation"] >= 0
        ant = ant[placed]
        link = link[placed]
        places = places[placed]
        rank = np.arange(len(ant)) - np.searchsorted(ant, ant)
        shape = (int(rank.max(initial=-1)) + 1, len(machines))
        self._resolution = tensors.resolution
        self._weights = np.zeros(shape, np.float32)
        self._weights[rank, ant] = tensors.link_weights[link]
        self._sends = np.zeros(shape, np.bool_)
        self._sends[rank, ant] = sends = tensors.links["sends"][link] != 0
        self._ports = np.zeros((2, *shape), np.int32)
        self._ports[:, rank, ant] = tensors.ports(places, ~sends)

    def handling_along(self, axis: str, orientations: Records, lines: Ints) -> Floats:
        """[ant, turn, line]: handling along one axis, for corners on those lines."""
        offsets = np.where(
            self._sends[..., None], orientations[f"out_{axis}"], orientations[f"in_{axis}"]
        )
        targets = (self._ports["xy".index(axis)][..., None] - offsets).astype(np.float32)
        parts = (lines * self._resolution).astype(np.float32) - targets[..., None]
        np.abs(parts, out=parts)
        parts *= self._weights[..., None, None]
        total = np.zeros(parts.shape[1:], np.float32)
        for part in parts:  # sum() may pair them up, and would then round unlike the kernel
            total += part
        return total


def _displaced(
    tensors: Tensors,
    machines: NDArray[np.intp],
    orientations: Records,
    displaceable: NDArray[np.bool_],
) -> NDArray[np.int64]:
    """[ant, turn, y, x]: the move costs of the machines that each location would displace.

    A displaceable machine adds its price over a union of rectangles, by inclusion and exclusion.
    """
    ant, other = np.nonzero(displaceable)
    homes = tensors.home_layout()[other, None]
    gaps = tensors.gaps[machines[ant], other, None]
    rectangles = barred(tensors, orientations[ant], homes, gaps)[
        : 3 if tensors.has_clearances else 1
    ]
    steps = np.zeros((*orientations.shape, tensors.height + 1, tensors.width + 1), np.int64)
    turn = np.arange(orientations.shape[1])
    prices = tensors.move_costs[other, None]
    for size in range(1, len(rectangles) + 1):
        for group in combinations(rectangles, size):
            x0, y0 = np.maximum(np.max(group, axis=0)[:2], 0)
            x1, y1 = np.min(group, axis=0)[2:]
            x1, y1 = np.minimum(x1, tensors.width), np.minimum(y1, tensors.height)
            for y, x, sign in ((y0, x0, 1), (y0, x1, -1), (y1, x0, -1), (y1, x1, 1)):
                np.add.at(steps, (ant[:, None], turn, y, x), prices * (sign if size % 2 else -sign))
    np.cumsum(steps, axis=2, out=steps)
    np.cumsum(steps, axis=3, out=steps)
    return steps[..., :-1, :-1]
