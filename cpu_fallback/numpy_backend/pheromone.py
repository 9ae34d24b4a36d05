"""The trail update: 5.7 to 5.9."""

import numpy as np
from numpy.typing import NDArray

from gpu_aco._backends.interface import INFEASIBLE, KEEP_BITS, TRAIL_MAX, TRAIL_MIN, Coefficients
from gpu_aco._tensors.tensors import Records, Tensors

_BATCH_CELLS = 200_000


def update_trails(
    t: Tensors,
    c: Coefficients,
    costs: NDArray[np.int64],
    layouts: Records,
    order_trails: NDArray[np.int32],
    floor_trails: NDArray[np.int32],
) -> None:
    """`costs` and `layouts` hold the ants, and last the best layout known."""
    strengths = np.append(np.full(c.ants, c.deposit), c.elite_deposit)  # 5.7, 5.8
    feasible = costs != INFEASIBLE
    amounts = strengths[feasible] / (costs[feasible].astype(np.float64) + t.cost_offset)
    deposits = np.minimum(amounts, TRAIL_MAX).astype(np.int64)[:, None]
    places = layouts[feasible, : t.movable]

    gains = np.zeros(order_trails.shape, np.int64)
    ant, machine = np.nonzero(places["next"] >= 0)
    np.add.at(gains, (machine, places["next"][ant, machine]), deposits[ant, 0])
    _evaporate(order_trails, gains, c.keep)

    batch = max(1, _BATCH_CELLS // (t.height * t.width))
    for first in range(0, t.movable, batch):
        at = places[:, first : first + batch]
        planes, machine, x0, y0 = t.planes[at["plane"]], np.arange(at.shape[1]), at["x"], at["y"]
        x1, y1 = x0 + planes["width"], y0 + planes["height"]
        # A footprint is four steps in a table whose running sums are the deposits.
        steps = np.zeros((len(machine), t.height + 1, t.width + 1), np.int64)
        for y, x, sign in ((y0, x0, 1), (y0, x1, -1), (y1, x0, -1), (y1, x1, 1)):
            np.add.at(steps, (machine, y, x), sign * deposits)
        np.cumsum(steps, axis=1, out=steps)
        np.cumsum(steps, axis=2, out=steps)
        _evaporate(floor_trails[first : first + batch], steps[:, :-1, :-1], c.keep)


def _evaporate(trails: NDArray[np.int32], gains: NDArray[np.int64], keep: int) -> None:
    kept = trails.astype(np.int64)
    kept *= keep
    kept >>= KEEP_BITS
    kept += gains
    trails[...] = np.clip(kept, TRAIL_MIN, TRAIL_MAX, out=kept)  # 5.9
