"""A batch of ants builds its layouts, all in step."""

import numpy as np
from numpy.typing import NDArray

from cpu_fallback.numpy_backend.ant import Ants, Colony
from cpu_fallback.numpy_backend.arithmetic import ant_keys, draws
from cpu_fallback.numpy_backend.location import choose_locations
from cpu_fallback.numpy_backend.occupancy import occupy
from cpu_fallback.numpy_backend.order import next_machines
from gpu_aco._backends.interface import INFEASIBLE, Stop
from gpu_aco._tensors.conflicts import displaces
from gpu_aco._tensors.tensors import Records


def construct(
    colony: Colony,
    iteration: int,
    costs: NDArray[np.int64],
    layouts: Records,
    batch: range,
    stop: Stop,
) -> bool:
    """Fill in the costs and layouts of the ants in `batch`. False if `stop` cut that short."""
    movable, c = colony.tensors.movable, colony.coefficients
    ants, numbers = Ants(colony, len(batch)), np.array(batch)
    keys = ant_keys(c.seed, iteration, numbers)
    last = machines = (iteration * c.ants % movable + numbers) % movable
    for step in range(movable):
        if (step or batch.start) and stop():
            return False
        random = draws(keys, step)
        if step:
            last, machines = machines, next_machines(ants, machines, random)
        places = choose_locations(ants, machines, random)
        fits = places["plane"] >= 0
        if not fits.all():
            costs[numbers[~fits]], layouts[numbers[~fits]] = INFEASIBLE, ants.places[~fits]
            ants.keep(fits)
            numbers, keys, last = numbers[fits], keys[fits], last[fits]
            machines, places = machines[fits], places[fits]
            if not fits.any():
                break
        place_machines(ants, machines, places)
        if step:
            ants.places["next"][ants.index, last] = machines
    costs[numbers], layouts[numbers] = ants.costs, ants.places
    return True


def place_machines(ants: Ants, machines: NDArray[np.intp], places: Records) -> None:
    t = ants.colony.tensors
    ant, link = ants.links_of(machines)
    partners, sends = t.links["partner"][link], t.links["sends"][link] != 0
    others, weights = ants.places[ant, partners], t.link_weights[link]
    placed = others["plane"] >= 0
    distances = np.abs(t.ports(places[ant], sends) - t.ports(others, ~sends)).sum(axis=0)
    np.add.at(ants.costs, ant, weights * (distances * placed))
    ants.costs += t.move_costs[machines] * (places["plane"] >= t.count)
    np.add.at(ants.pulls, (ant[~placed], partners[~placed]), weights[~placed])  # 5.1
    occupy(ants, places)
    if t.has_homes:
        ants.home_free &= ~displaces(t, machines, places)
        ants.home_free[ants.index, machines] = False
    ants.places[ants.index, machines] = places
