"""From fractional lengths and money to integers, exactly wherever that is possible.

Integer costs add up the same in any order, which is what lets backends agree. The unit is taken
from the values themselves, so a change of currency or of length unit gives the same integers.
"""

from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

_FINEST_RESOLUTION = 1024
_EXACT_IN_FLOAT32 = 2**24
_COST_CEILING = 2.0**62


def port_resolution(ports: NDArray[np.float64], reach: float) -> int:
    """Parts to cut a cell into, so that ports (in cells, within `reach`) fall on whole parts."""
    finest = max(1, min(_FINEST_RESOLUTION, int(_EXACT_IN_FLOAT32 / 2 / reach)))
    return _common_denominator(ports, finest, absolute=1e-7) or finest


def cost_unit(values: NDArray[np.float64], worst_total: float) -> float:
    """The money that one integer stands for, given that no layout costs above `worst_total`."""
    positive = np.unique(values[values > 0])
    if not positive.size:
        return 1.0
    parts = _common_denominator(positive / positive[0], 2**20, absolute=0) or 2**24
    return float(max(positive[0] / parts, worst_total / _COST_CEILING))


def whole_costs(values: NDArray[np.float64], unit: float) -> NDArray[np.int64]:
    """Values in the unit. However small, a cost above 0 stays above 0."""
    return np.maximum(np.rint(values / unit), values > 0).astype(np.int64)


def _common_denominator(values: NDArray[np.float64], most: int, absolute: float) -> int | None:
    denominator = 1
    while True:
        scaled = values * denominator
        broken = scaled[np.abs(scaled - np.rint(scaled)) > absolute + 1e-14 * np.abs(scaled)]
        if not broken.size:
            return denominator
        factor = Fraction(broken[0]).limit_denominator(most // denominator).denominator
        if factor == 1:
            return None
        denominator *= factor
