"""The trail update: 5.7 to 5.9."""

import numpy as np
from numpy.typing import NDArray

from cpu_fallback.numpy_backend.shared.roles import Layouts, Trails
from gpu_aco._backends.interface import INFEASIBLE, KEEP_BITS, TRAIL_MAX, TRAIL_MIN, Coefficients
from gpu_aco._tensors.tensors import Records, Tensors

_BATCH_CELLS = 200_000


def update_trails(
    tensors: Tensors, coefficients: Coefficients, layouts: Layouts, trails: Trails
) -> None:
    """`layouts` holds the ants' and, last, the best one known."""
    strengths = np.full(coefficients.ants + 1, coefficients.deposit)  # 5.7
    strengths[-1] = coefficients.elite_deposit  # 5.8
    feasible = layouts.costs != INFEASIBLE
    costs = layouts.costs[feasible].astype(np.float64) + tensors.cost_offset
    deposits = np.minimum(strengths[feasible] / costs, TRAIL_MAX).astype(np.int64)
    places = layouts.places[feasible, : tensors.movable]

    gains = np.zeros(trails.order.shape, np.int64)
    ant, machine = np.nonzero(places["next"] >= 0)
    np.add.at(gains, (machine, places["next"][ant, machine]), deposits[ant])
    _evaporate_and_lay(trails.order, gains, coefficients.keep)

    size = max(1, _BATCH_CELLS // (tensors.height * tensors.width))
    for first in range(0, tensors.movable, size):
        batch = slice(first, first + size)
        floor_gains = _floor_gains(tensors, places[:, batch], deposits)
        _evaporate_and_lay(trails.floor[batch], floor_gains, coefficients.keep)


def _floor_gains(
    tensors: Tensors, places: Records, deposits: NDArray[np.int64]
) -> NDArray[np.int64]:
    """[machine, y, x]. A footprint is four steps in a table whose running sums are the deposits."""
    orientations = tensors.orientations[places["orientation"]]
    machine = np.arange(places.shape[1])
    x0, y0 = places["x"], places["y"]
    x1, y1 = x0 + orientations["width"], y0 + orientations["height"]
    steps = np.zeros((len(machine), tensors.height + 1, tensors.width + 1), np.int64)
    for y, x, sign in ((y0, x0, 1), (y0, x1, -1), (y1, x0, -1), (y1, x1, 1)):
        np.add.at(steps, (machine, y, x), sign * deposits[:, None])
    np.cumsum(steps, axis=1, out=steps)
    np.cumsum(steps, axis=2, out=steps)
    return steps[:, :-1, :-1]


def _evaporate_and_lay(trails: NDArray[np.int32], gains: NDArray[np.int64], keep: int) -> None:
    kept = trails.astype(np.int64)
    kept *= keep
    kept >>= KEEP_BITS
    kept += gains
    trails[...] = np.clip(kept, TRAIL_MIN, TRAIL_MAX, out=kept)  # 5.9
