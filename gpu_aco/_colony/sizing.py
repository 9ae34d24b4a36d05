"""A colony's size, where it is not given: its budget, and the ants that suit the device."""

import time
from contextlib import closing
from dataclasses import replace
from typing import TypeVar

import numpy as np

from gpu_aco._backends.interface import Backend, Engine, Moves
from gpu_aco._colony.annealing import Annealing
from gpu_aco._colony.parameters import Parameters
from gpu_aco._colony.recipes import default_seconds, recipe_for, usual_cpu_speed
from gpu_aco._packing.packing import pack
from gpu_aco._packing.sites import building_sites, on_finer_grid
from gpu_aco._tensors.compiler import Compiled
from gpu_aco._tensors.tensors import Records, Tensors
from gpu_aco._tuning import TUNING

Kind = TypeVar("Kind", bound=Parameters)

_TIMING_SECONDS = 0.01
_WORTH_TIMING = 1.0  # seconds of search


def completed(parameters: Kind, compiled: Compiled, engine: Engine) -> Kind:
    """With what the budget and the device decide filled in."""
    if not compiled.tensors.movable:
        return parameters
    if parameters.method == "refine" and not parameters.iterations:
        seconds = parameters.time_limit or default_seconds(compiled.tensors)
        parameters = replace(parameters, time_limit=seconds)
    if parameters.ants:
        return parameters
    choose = _refining_ants if parameters.method == "refine" else _classic_ants
    return replace(parameters, ants=choose(parameters, compiled, engine))


def ants_for(moves_each: float, tensors: Tensors, moves: Moves, engine: Engine) -> int:
    """If the fewest that fill the device would each make so many moves.

    More ants cover more ground, but each needs enough moves to cool well.
    """
    fewest, most = engine.capacity(tensors, moves)
    times = max(
        1,
        int(
            moves_each
            / recipe_for(tensors).moves_to_cool
            / (tensors.movable * tensors.periods) ** 2
        ),
    )
    return max(1, min(fewest * times, most) // moves.regions)


def moves_a_second(backend: Backend, annealing: Annealing, start: Records, seconds: float) -> float:
    """By one of a backend's ants, from a layout for one period, in a launch of at least so long."""
    plan = np.tile(start, backend.tensors.periods)
    backend.start_refining(annealing.moves, plan, backend.tensors.cost(plan))
    heat = annealing.heat(0.5, 0.5)
    steps = annealing.moves.regions
    while True:
        started = time.perf_counter()
        backend.refine(steps, steps, heat)
        backend.best_cost()  # waits for a GPU
        taken = time.perf_counter() - started
        if taken >= seconds and steps > annealing.moves.regions:  # the first loads the kernel
            return steps / taken
        steps *= 4


def _classic_ants(parameters: Parameters, compiled: Compiled, engine: Engine) -> int | None:
    """On a GPU, an iteration takes no longer with as many as fit at once."""
    if engine.name != "cuda" or not parameters.time_limit:
        return None
    return max(TUNING.building.classic_ants, engine.capacity(compiled.tensors, None).most)


def _refining_ants(parameters: Parameters, compiled: Compiled, engine: Engine) -> int:
    tensors = compiled.tensors
    annealing = Annealing.suited_to(tensors, parameters, warm_start=False)
    regions = annealing.moves.regions
    if not parameters.time_limit:
        return max(1, TUNING.budget.repeatable_teams // regions)
    speed = usual_cpu_speed(tensors)
    if engine.name == "cuda":
        filling = ants_for(0, tensors, annealing.moves, engine)
        speed = _measured_speed(replace(parameters, ants=filling), compiled, engine, annealing)
    return ants_for(speed * parameters.time_limit, tensors, annealing.moves, engine)


def _measured_speed(
    parameters: Parameters, compiled: Compiled, engine: Engine, annealing: Annealing
) -> float:
    """Moves a second by one ant; 0 if there is no time to measure, or no layout comes easily."""
    if (parameters.time_limit or 0) < _WORTH_TIMING:
        return 0
    site = next(building_sites(compiled, engine), None)
    packed = pack(site.tensors, 0, lambda: True).layout if site else None
    if site is None or packed is None:
        return 0
    start = on_finer_grid(packed, site, compiled)
    with closing(engine.open(compiled.tensors, parameters.coefficients(compiled))) as backend:
        return moves_a_second(backend, annealing, start, _TIMING_SECONDS)
