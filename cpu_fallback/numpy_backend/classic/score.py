"""Scoring locations: 5.4, and log2 of the value in 5.5, as one tensor for all ants.

The tensor is [ant, turn, y, x], with one more entry for each ant: staying at home.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cpu_fallback.numpy_backend.classic.ant import Ants
from cpu_fallback.numpy_backend.classic.occupancy import find_free
from cpu_fallback.numpy_backend.shared.arithmetic import Floats, log2_of
from gpu_aco._tensors.conflicts import Ints, barred, displaces
from gpu_aco._tensors.tensors import Tensors, unpack_bits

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
        orientations = np.where(exists, records["first_orientation"] + turn, tensors.count)
        bitmaps = find_free(ants, machines, orientations)
        bitmaps[~exists] = 0
        free[...] = unpack_bits(bitmaps, tensors.width)

        prices = np.where(self.can_stay, tensors.move_costs[machines], 0)
        constant = self._offset + prices.astype(np.float32)
        x_costs = self._partners.handling_along(0, orientations, np.arange(tensors.width))
        y_costs = self._partners.handling_along(1, orientations, np.arange(tensors.height))
        y_costs += constant[:, None, None]
        np.add(x_costs[:, :, None, :], y_costs[:, :, :, None], out=costs)
        if self._displaceable.any():
            costs += _displaced(tensors, machines, orientations, self._displaceable).astype(
                np.float32
            )
        terms[...] = ants.terms.floor[tensors.orientations["table"][orientations]]

    def home_costs(self) -> Floats:
        machines = self._machines
        tensors = self._ants.tensors
        homes = tensors.home_layout()[machines]
        along_x, along_y = (
            self._partners.handling_along(axis, machines[:, None], lines[:, None, None]).ravel()
            for axis, lines in enumerate((homes["x"], homes["y"]))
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
        self._tensors = tensors
        self._weights = np.zeros(shape, np.float32)
        self._weights[rank, ant] = tensors.link_weights[link]
        self._own_ports = np.zeros(shape, np.int32)
        self._own_ports[rank, ant] = tensors.links["port"][link]
        self._theirs = np.zeros((*shape, 2), np.int32)
        self._theirs[rank, ant] = tensors.ports_at(places, tensors.links["partner_port"][link])

    def handling_along(self, axis: int, orientations: Ints, lines: Ints) -> Floats:
        """[ant, turn, line]: handling along one axis, for corners on those lines."""
        offsets = self._tensors.ports[orientations, self._own_ports[..., None], axis]
        targets = (self._theirs[..., axis, None] - offsets).astype(np.float32)
        parts = (lines * self._tensors.resolution).astype(np.float32) - targets[..., None]
        np.abs(parts, out=parts)
        parts *= self._weights[..., None, None]
        total = np.zeros(parts.shape[1:], np.float32)
        for part in parts:  # sum() may pair them up, and would then round unlike the kernel
            total += part
        return total


def _displaced(
    tensors: Tensors, machines: Ints, orientations: Ints, displaceable: NDArray[np.bool_]
) -> NDArray[np.int64]:
    """[ant, turn, y, x]: the move costs of the machines that each location would displace."""
    ant, other = np.nonzero(displaceable)
    homes = tensors.home_layout()[other, None]
    bars = barred(tensors, orientations[ant], homes, tensors.gaps[machines[ant], other, None])
    x0, y0, x1, y1 = _disjoint(np.clip(bars, 0, (tensors.width, tensors.height) * 2))
    pair, turn, strip, bar = np.nonzero((x0 < x1) & (y0 < y1))
    steps = np.zeros((*orientations.shape, tensors.height + 1, tensors.width + 1), np.int64)
    prices = tensors.move_costs[other[pair]]
    for ys, xs, sign in ((y0, x0, 1), (y0, x1, -1), (y1, x0, -1), (y1, x1, 1)):
        at = ant[pair], turn, ys[pair, turn, strip, 0], xs[pair, turn, strip, bar]
        np.add.at(steps, at, sign * prices)
    np.cumsum(steps, axis=2, out=steps)
    np.cumsum(steps, axis=3, out=steps)
    return steps[..., :-1, :-1]


def _disjoint(bars: Ints) -> tuple[Ints, Ints, Ints, Ints]:
    """From [..., bar, 4] to the sides of boxes, [..., strip, bar], that cover each cell once."""
    bars = np.take_along_axis(bars, np.argsort(bars[..., :1], axis=-2), axis=-2)
    edges = np.sort(np.concatenate([bars[..., 1], bars[..., 3]], axis=-1))
    lows, highs = edges[..., :-1, None], edges[..., 1:, None]
    x0, y0, x1, y1 = np.moveaxis(bars[..., None, :, :], -1, 0)
    reached = np.maximum.accumulate(np.where((y0 <= lows) & (highs <= y1), x1, 0), axis=-1)
    before = np.concatenate([np.zeros_like(reached[..., :1]), reached[..., :-1]], axis=-1)
    return np.maximum(x0, before), lows, reached, highs
