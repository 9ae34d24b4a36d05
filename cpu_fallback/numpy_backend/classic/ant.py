"""A batch of ants that build layouts: what they read, and their working memory."""

import numpy as np
from numpy.typing import NDArray

from cpu_fallback.numpy_backend.shared.roles import TrailTerms
from gpu_aco._backends.interface import Coefficients
from gpu_aco._tensors.tensors import Tensors


class Ants:
    def __init__(
        self, tensors: Tensors, coefficients: Coefficients, terms: TrailTerms, count: int
    ) -> None:
        self.tensors = tensors
        self.coefficients = coefficients
        self.terms = terms
        self.index = np.arange(count)
        self.places = np.tile(tensors.empty_layout(), (count, 1))  # [ant, machine]
        self.costs = np.full(count, tensors.base_cost, np.int64)  # [ant]
        self.pulls = np.tile(tensors.fixed_pulls, (count, 1))  # [ant, movable]: Hord
        can_stay = tensors.machines["can_stay"][: tensors.movable] != 0
        self.home_free = np.tile(can_stay, (count, 1))  # [ant, movable]: could stay yet
        # [envelope, ant, word, y]: the cells that each envelope of the next machine keeps off.
        self.off_limits = np.zeros(
            (tensors.envelopes, count, tensors.words, tensors.height), np.uint32
        )

    def keep(self, alive: NDArray[np.bool_]) -> None:
        """Drop the other ants from the batch."""
        self.places = self.places[alive]
        self.costs = self.costs[alive]
        self.pulls = self.pulls[alive]
        self.home_free = self.home_free[alive]
        self.off_limits = self.off_limits[:, alive]
        self.index = np.arange(len(self.costs))

    def links_of(self, machines: NDArray[np.intp]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """Each ant's machine's links, end to end: the ant, and the link."""
        records = self.tensors.machines[machines]
        counts = records["end_link"] - records["first_link"]
        ant = np.repeat(self.index, counts)
        return ant, np.arange(len(ant)) + (records["end_link"] - np.cumsum(counts))[ant]
