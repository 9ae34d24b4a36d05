"""Which machine to place next: 5.1 to 5.3."""

import numpy as np
from numpy.typing import NDArray

from cpu_fallback.numpy_backend.classic.ant import Ants
from cpu_fallback.numpy_backend.classic.choice import Purpose, choose
from cpu_fallback.numpy_backend.shared.arithmetic import log2_of
from cpu_fallback.numpy_backend.shared.random import Keys


def first_machines(ants: Ants, iteration: int, numbers: NDArray[np.intp]) -> NDArray[np.intp]:
    """Machines take turns at going first."""
    movable = ants.tensors.movable
    return (iteration * ants.coefficients.ants % movable + numbers) % movable


def next_machines(ants: Ants, last: NDArray[np.intp], random: Keys) -> NDArray[np.intp]:
    movable = ants.tensors.movable
    weight = ants.coefficients.heuristic_weight
    candidates = ants.places["orientation"][:, :movable] < 0
    scores = ants.terms.order[last]
    if weight > 0:
        pulled = candidates & (ants.pulls > 0)
        scores[pulled] += np.float32(weight) * log2_of(ants.pulls[pulled].astype(np.float32))
        # Where nothing placed has flow to anything unplaced, the ant goes by trail alone.
        candidates = np.where(pulled.any(axis=1, keepdims=True), pulled, candidates)
    picks = choose(
        scores[candidates],
        candidates.sum(axis=1),
        ants.coefficients.greedy_below,
        random[Purpose.ORDER_RULE],
        random[Purpose.ORDER_SPIN],
    )
    return np.flatnonzero(candidates)[picks] % movable
