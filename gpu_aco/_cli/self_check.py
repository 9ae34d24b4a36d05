"""Small problems that between them reach every kernel, and what a backend makes of them."""

import time
from collections.abc import Iterator
from contextlib import closing
from typing import Any

import numpy as np

import gpu_aco
from gpu_aco._backends.interface import Backend, Engine, never
from gpu_aco._cli.commands import EXAMPLE
from gpu_aco._colony.annealing import Annealing
from gpu_aco._colony.classic import iterate
from gpu_aco._colony.packing import pack
from gpu_aco._run.settings import Settings
from gpu_aco._tensors.compiler import Compiled, compile_problem
from gpu_aco._tensors.grid import Grid

# The coarse grid fits a GPU's shared memory, and the fine one takes the global-memory path.
_COARSE, _FINE = 0.5, 0.125
_STEPS = 30
_TIMING_SECONDS = 0.2


def trials() -> dict[str, Compiled]:
    shop = gpu_aco.load(EXAMPLE).to_dict()
    flows = [{**flow, "path_width": 0} for flow in shop["flows"]]
    straight = {**shop, "flows": flows}
    plan = {**shop, "flows": None, "periods": [{"flows": flows}, {"flows": flows[::2]}]}
    documents = {
        "a shop": (straight, _COARSE),
        "a fine grid": (straight, _FINE),
        "paths": (shop, _COARSE),
        "periods": (plan, _COARSE),
        "a full grid": (_full_floor([1] * 4, rows=3), 1),
        "a full row": (_full_floor([1, 2, 3, 4] * 2, rows=1), 1),
    }
    return {name: _compiled(*trial) for name, trial in documents.items()}


def outcome(engine: Engine, compiled: Compiled) -> list[bytes]:
    """Every layout, cost and trail after a little of each phase."""
    coefficients = Settings(ants=3, greediness=0.5).coefficients(compiled)
    with closing(engine.open(compiled.tensors, coefficients)) as backend:
        return [np.ascontiguousarray(array).tobytes() for array in _arrays(backend)]


def moves_a_second(engine: Engine, compiled: Compiled) -> float:
    """By as many ants as the backend works on at once."""
    coefficients = Settings(ants=engine.teams).coefficients(compiled)
    with closing(engine.open(compiled.tensors, coefficients)) as backend:
        heat = _begin_refining(backend).heat(0.5, 0.5)
        steps = 1
        while True:
            started = time.perf_counter()
            backend.refine(steps, steps, heat)
            backend.best_cost()  # waits for a GPU
            seconds = time.perf_counter() - started
            if seconds >= _TIMING_SECONDS:
                return engine.teams * steps / seconds
            steps *= 2


def _arrays(backend: Backend) -> Iterator[Any]:
    tensors = backend.tensors
    if tensors.periods == 1:  # a plan is never constructed
        for iteration in range(2):
            iterate(backend, iteration)
        yield from backend.ants()
        yield from backend.scores(tensors.empty_layout(), 0)
    annealing = _begin_refining(backend)
    for iteration, fraction in enumerate((0.1, 0.6), start=2):
        backend.refine(iteration, _STEPS, annealing.heat(fraction - 0.1, fraction))
        backend.keep_best()
    yield from (*backend.ants(), backend.best_layout(), *backend.trails())


def _begin_refining(backend: Backend) -> Annealing:
    tensors = backend.tensors
    annealing = Annealing.suited_to(tensors, None, warm_start=False)
    packed = pack(tensors, 0, never).layout
    assert packed is not None, "every trial's machines fit"
    start = np.tile(packed, tensors.periods)
    backend.average_trails()
    backend.start_refining(annealing.moves, start, tensors.cost(start))
    return annealing


def _full_floor(widths: list[int], rows: int) -> dict[str, Any]:
    machines = [
        {"name": f"{x}-{y}", "width": width, "height": 1, "rotatable": False}
        for y in range(rows)
        for x, width in enumerate(widths)
    ]
    flows = [
        {"from": sender["name"], "to": receiver["name"], "amount": (i * j + j) % 7}
        for i, sender in enumerate(machines)
        for j, receiver in enumerate(machines[:i])
    ]
    return {"floor": {"width": sum(widths), "height": rows}, "machines": machines, "flows": flows}


def _compiled(document: dict[str, Any], cell: float) -> Compiled:
    problem = gpu_aco.Problem.from_dict(document)
    return compile_problem(problem, Grid.over(problem, cell))
