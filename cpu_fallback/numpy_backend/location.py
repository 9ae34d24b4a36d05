"""Where to place each ant's machine: 5.5 and 5.6."""

import numpy as np
from numpy.typing import NDArray

from cpu_fallback.numpy_backend.ant import Ants
from cpu_fallback.numpy_backend.arithmetic import Keys, Purpose
from cpu_fallback.numpy_backend.choice import choose
from cpu_fallback.numpy_backend.score import score_locations
from gpu_aco._tensors.tensors import PLACE, Records


def choose_locations(ants: Ants, machines: NDArray[np.intp], random: Keys) -> Records:
    """[ant] of PLACE; the plane is -1 where the machine fits nowhere."""
    t = ants.colony.tensors
    entries, scores, width = score_locations(ants, machines)
    counts = np.diff(np.searchsorted(entries, np.arange(len(machines) + 1) * width))
    places, fits = np.full(len(machines), -1, PLACE), counts > 0
    if not fits.any():
        return places
    rules, spins = random[Purpose.PLACE_RULE, fits], random[Purpose.PLACE_SPIN, fits]
    picks = choose(scores, counts[fits], ants.colony.coefficients.greedy_below, rules, spins)
    entry = entries[picks] % width
    rows, x = np.divmod(entry, t.width)
    turn, y = np.divmod(rows, t.height)
    own, stays = t.machines[machines[fits]], entry == width - 1
    places["plane"][fits] = np.where(stays, machines[fits], own["first_plane"] + turn)
    places["x"][fits] = np.where(stays, own["home_x"], x)
    places["y"][fits] = np.where(stays, own["home_y"], y)
    return places
