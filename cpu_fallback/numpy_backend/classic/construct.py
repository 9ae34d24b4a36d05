"""A batch of ants builds its layouts, all in step."""

import numpy as np
from numpy.typing import NDArray

from cpu_fallback.numpy_backend.classic.ant import Ants
from cpu_fallback.numpy_backend.classic.choice import step_random
from cpu_fallback.numpy_backend.classic.location import choose_locations
from cpu_fallback.numpy_backend.classic.occupancy import occupy
from cpu_fallback.numpy_backend.classic.order import first_machines, next_machines
from cpu_fallback.numpy_backend.classic.with_paths import KeepingPaths
from cpu_fallback.numpy_backend.shared.random import ant_keys
from cpu_fallback.numpy_backend.shared.roles import Layouts
from gpu_aco._backends.interface import INFEASIBLE, Stop
from gpu_aco._tensors.conflicts import displaces
from gpu_aco._tensors.tensors import Records


def construct(ants: Ants, batch: range, iteration: int, layouts: Layouts, stop: Stop) -> bool:
    """Fill in the layouts of the ants in `batch`. False if `stop` cut that short."""
    numbers = np.array(batch)
    keys = ant_keys(ants.coefficients.seed, iteration, numbers)
    last = machines = first_machines(ants, iteration, numbers)
    choose = KeepingPaths().choose if ants.tensors.needs_ways else choose_locations
    for step in range(ants.tensors.movable):
        if (step or batch.start) and stop():
            return False
        random = step_random(keys, step)
        if step:
            last = machines
            machines = next_machines(ants, last, random)
        places = choose(ants, machines, random)
        fits = places["orientation"] >= 0
        if not fits.all():
            layouts.costs[numbers[~fits]] = INFEASIBLE
            layouts.places[numbers[~fits]] = ants.places[~fits]
            if not fits.any():
                return True
            ants.keep(fits)
            numbers = numbers[fits]
            keys = keys[fits]
            last = last[fits]
            machines = machines[fits]
            places = places[fits]
        place_machines(ants, machines, places)
        if step:
            ants.places["next"][ants.index, last] = machines
    if ants.tensors.needs_ways:
        ants.costs[:] = ants.tensors.cost(ants.places[0])
    layouts.costs[numbers] = ants.costs
    layouts.places[numbers] = ants.places
    return True


def place_machines(ants: Ants, machines: NDArray[np.intp], places: Records) -> None:
    tensors = ants.tensors
    _connect(ants, machines, places)
    ants.costs += np.where(places["orientation"] >= tensors.count, tensors.move_costs[machines], 0)
    occupy(ants, places)
    if tensors.has_homes:
        ants.home_free &= ~displaces(tensors, machines, places)
        ants.home_free[ants.index, machines] = False
    ants.places[ants.index, machines] = places


def _connect(ants: Ants, machines: NDArray[np.intp], places: Records) -> None:
    """Add the handling with the machines that are placed, and the other flows to Hord (5.1)."""
    tensors = ants.tensors
    ant, link = ants.links_of(machines)
    partners = tensors.links["partner"][link]
    weights = tensors.link_weights[link]
    others = ants.places[ant, partners]
    placed = others["orientation"] >= 0
    here = tensors.ports_at(places[ant], tensors.links["port"][link])
    there = tensors.ports_at(others, tensors.links["partner_port"][link])
    distances = np.abs(here - there).sum(axis=1)
    np.add.at(ants.costs, ant, weights * np.where(placed, distances, 0))
    np.add.at(ants.pulls, (ant[~placed], partners[~placed]), weights[~placed])
