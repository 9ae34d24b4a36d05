"""Annealing a sketch: each machine is a point in one of some large bins.

The moves of a batch are all judged by the sketch as it was before.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cpu_fallback.numpy_backend.shared.random import UNIFORM_BITS, exponential, nth_random
from gpu_aco._backends.interface import BATCH, SHARES, Bins, SketchHeat
from gpu_aco._tensors.tensors import Tensors
from gpu_aco._tuning import TUNING

_NONE = -1

Ints = NDArray[np.int64]


class _Hops(NamedTuple):
    """Each [move]. A machine goes to a bin, and perhaps another takes its place."""

    machines: Ints
    targets: Ints
    others: Ints
    sources: Ints


class Sketcher:
    def __init__(self, tensors: Tensors, bins: Bins, heat: SketchHeat) -> None:
        self._tensors = tensors
        self._bins = bins
        self._heat = heat
        # [movable, most links], padded with weights of 0.
        machines = tensors.machines[: tensors.movable]
        links = machines["first_link"][:, None] + np.arange(tensors.most_links)
        is_real = links < machines["end_link"][:, None]
        self._partners = np.zeros(links.shape, np.int64)
        self._weights = np.zeros(links.shape, np.int64)
        self._partners[is_real] = tensors.links["partner"][links[is_real]]
        self._weights[is_real] = tensors.link_weights[links[is_real]]

    def advance(self, sketch: NDArray[np.int32], key: int, batch: int) -> None:
        """`sketch` is [movable]: each machine's bin."""
        steps = range(batch * BATCH, (batch + 1) * BATCH)
        draws = nth_random(np.array([key], np.uint64), steps).ravel()
        allowances = self._heat.temperature * exponential(draws // SHARES % 2**UNIFORM_BITS)
        hops = self._draw_hops(sketch, draws)
        admitted = self._bins.admits[hops.machines, hops.targets] > 0
        is_kept = (
            (hops.targets != hops.sources) & admitted & (self._rises(sketch, hops) <= allowances)
        )
        for machine, target, other, source in np.array(hops).T[is_kept].tolist():
            sketch[machine] = target
            if other != _NONE:
                sketch[other] = source

    def _draw_hops(self, sketch: NDArray[np.int32], draws: NDArray[np.uint64]) -> _Hops:
        bins = self._bins
        count = self._tensors.movable
        ranks = (draws >> 32 & 0xFFFF).astype(np.int64) * count >> 16
        seconds = (draws >> 48).astype(np.int64)
        machines = self._tensors.by_size[ranks].astype(np.int64)
        sources = sketch[machines].astype(np.int64)

        apart = 1 + (seconds * min(bins.swap_reach, count - 1) >> 16)
        others = self._tensors.by_size[(ranks + apart) % count]
        swapped = np.where(bins.admits[others, sources], sketch[others], sources)

        longest = TUNING.kernels.longest_hop
        choices = 2 * longest + 1
        dy, dx = np.divmod(seconds * choices**2 >> 16, choices)
        rows, columns = np.divmod(sources, bins.columns)
        xs, ys = columns + dx - longest, rows + dy - longest
        is_on_floor = (xs >= 0) & (xs < bins.columns) & (ys >= 0) & (ys < bins.rows)
        hopped = np.where(is_on_floor, ys * bins.columns + xs, sources)

        is_swap = draws % SHARES < TUNING.kernels.sketch_swaps
        targets = np.where(is_swap, swapped, hopped)
        return _Hops(machines, targets, np.where(is_swap, others, _NONE), sources)

    def _rises(self, sketch: NDArray[np.int32], hops: _Hops) -> NDArray[np.float32]:
        bins = self._bins
        points = np.vstack([bins.centres[sketch], self._tensors.fixed_inputs])
        loads = np.bincount(sketch, bins.areas, len(bins.stiffness)).astype(np.int64)

        def handling(machines: Ints, targets: Ints, excepted: Ints) -> Ints:
            partners = self._partners[machines]
            before = np.abs(points[machines, None] - points[partners]).sum(axis=2)
            after = np.abs(bins.centres[targets, None] - points[partners]).sum(axis=2)
            further = np.where(partners == excepted[:, None], 0, after - before)
            return np.asarray((self._weights[machines] * further).sum(axis=1))

        def crowding(where: Ints, areas: Ints) -> NDArray[np.float32]:
            doubled = (2 * loads[where] + areas).astype(np.float32)
            return np.asarray(bins.stiffness[where] * doubled * areas.astype(np.float32))

        is_swap = hops.others != _NONE
        rises = handling(hops.machines, hops.targets, hops.others)
        rises += np.where(is_swap, handling(hops.others, hops.sources, hops.machines), 0)
        areas = bins.areas[hops.machines].astype(np.int64)
        areas -= np.where(is_swap, bins.areas[hops.others], 0)
        crowded = crowding(hops.targets, areas) + crowding(hops.sources, -areas)
        return rises.astype(np.float32) + np.float32(self._heat.pressure) * crowded
