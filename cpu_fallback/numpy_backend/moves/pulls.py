"""How the machines that stand pull on one that is lifted."""

import numpy as np

from cpu_fallback.numpy_backend.shared.arithmetic import Floats
from cpu_fallback.numpy_backend.working.boxes import FAR
from cpu_fallback.numpy_backend.working.layout import WorkingLayout
from cpu_fallback.numpy_backend.working.shop import Orientation


class Pulls:
    """For each partner, where the machine's input would be if their ports were in line."""

    def __init__(
        self, layout: WorkingLayout, machine: int, orientation: Orientation, periods: range
    ) -> None:
        targets = []
        weights = []
        first_x, first_y = orientation.ports[0]
        for partner, port, partner_port, by_period in layout.shop.straight[machine]:
            if partner not in layout.lifted:
                (x, y), (own_x, own_y) = (
                    layout.ports[partner][partner_port],
                    orientation.ports[port],
                )
                targets.append((x - own_x + first_x, y - own_y + first_y))
                weights.append(sum(by_period[periods.start : periods.stop]))
        self._targets = np.array(targets, np.float32).reshape(-1, 2).T  # [axis, partner]
        self._weights = np.array(weights, np.int64).astype(np.float32)[:, None]

    def handling_along(self, axis: int, inputs: Floats) -> Floats:
        return _added_in_turn(self._weights * np.abs(inputs - self._targets[axis, :, None]))

    def ideal_input(self, axis: int, lean: np.float32) -> np.float32:
        """If nothing were in the way: at the weighted median, with a lean as one more pull."""
        targets = self._targets[axis]
        (total,) = _added_in_turn(self._weights)
        if lean >= total:
            return np.float32(-FAR)
        up_to_each = _added_in_turn(np.where(targets[:, None] <= targets, self._weights, 0))
        return np.float32(targets[2 * up_to_each >= total - lean].min(initial=FAR))


def _added_in_turn(rows: Floats) -> Floats:
    """sum() may pair them up, and would then round unlike the kernel."""
    if not len(rows):
        return np.zeros(rows.shape[1], np.float32)
    return np.asarray(np.add.accumulate(rows)[-1])
