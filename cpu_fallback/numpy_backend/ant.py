"""The working memory of a batch of ants, and what all of them read."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cpu_fallback.numpy_backend.averages import Terms
from gpu_aco._backends.interface import Coefficients
from gpu_aco._tensors.tensors import Tensors


@dataclass(frozen=True)
class Colony:
    tensors: Tensors
    coefficients: Coefficients
    terms: Terms


class Ants:
    def __init__(self, colony: Colony, count: int) -> None:
        t = colony.tensors
        self.colony = colony
        self.index = np.arange(count)
        self.places = np.tile(t.empty_layout(), (count, 1))  # [ant, machine]
        self.costs = np.full(count, t.base_cost, np.int64)  # [ant]
        self.pulls = np.tile(t.fixed_pulls, (count, 1))  # [ant, movable]: Hord
        self.home_free = np.tile(t.machines["can_stay"][: t.movable] != 0, (count, 1))
        # Bitmaps, [ant, word, y]. `claimed` holds the footprints and their clearances.
        self.claimed = np.zeros((count, t.words, t.height), np.uint32)
        self.bodies = np.zeros_like(self.claimed)

    def keep(self, alive: NDArray[np.bool_]) -> None:
        """Drop the other ants from the batch."""
        self.places, self.costs = self.places[alive], self.costs[alive]
        self.pulls, self.home_free = self.pulls[alive], self.home_free[alive]
        self.claimed, self.bodies = self.claimed[alive], self.bodies[alive]
        self.index = np.arange(len(self.costs))

    def links_of(self, machines: NDArray[np.intp]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """Each ant's machine's links, end to end: the ant, and the link."""
        records = self.colony.tensors.machines[machines]
        counts = records["end_link"] - records["first_link"]
        ant = np.repeat(self.index, counts)
        return ant, np.arange(len(ant)) + (records["end_link"] - np.cumsum(counts))[ant]
