"""Where to place each ant's machine: 5.5 and 5.6."""

import numpy as np
from numpy.typing import NDArray

from cpu_fallback.numpy_backend.classic.ant import Ants
from cpu_fallback.numpy_backend.classic.choice import Purpose, choose
from cpu_fallback.numpy_backend.classic.score import score_locations
from cpu_fallback.numpy_backend.shared.random import Keys
from gpu_aco._tensors.tensors import PLACE, Records


def choose_locations(ants: Ants, machines: NDArray[np.intp], random: Keys) -> Records:
    """[ant] of PLACE; the orientation is -1 where the machine fits nowhere."""
    tensors = ants.tensors
    entries, scores, width = score_locations(ants, machines)
    counts = np.diff(np.searchsorted(entries, np.arange(len(machines) + 1) * width))
    places = np.full(len(machines), -1, PLACE)
    fits = counts > 0
    if not fits.any():
        return places
    rules, spins = random[Purpose.PLACE_RULE, fits], random[Purpose.PLACE_SPIN, fits]
    picks = choose(scores, counts[fits], ants.coefficients.greedy_below, rules, spins)
    entry = entries[picks] % width
    rows, x = np.divmod(entry, tensors.width)
    turn, y = np.divmod(rows, tensors.height)
    records = tensors.machines[machines[fits]]
    stays = entry == width - 1
    places["orientation"][fits] = np.where(
        stays, machines[fits], records["first_orientation"] + turn
    )
    places["x"][fits] = np.where(stays, records["home_x"], x)
    places["y"][fits] = np.where(stays, records["home_y"], y)
    return places
