"""Small problems that between them reach every kernel, and what a backend makes of them."""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from typing import Any

import numpy as np

import gpu_aco
from gpu_aco._api.problem import data_of
from gpu_aco._backends.interface import Backend, Engine, SketchHeat, as_float32, never
from gpu_aco._cli.commands import EXAMPLE
from gpu_aco._colony.annealing import Annealing
from gpu_aco._colony.bins import BIN_AREA, bins_of, divide_into_bins
from gpu_aco._colony.classic import iterate
from gpu_aco._colony.sizing import moves_a_second
from gpu_aco._packing.packing import pack
from gpu_aco._run.settings import Settings
from gpu_aco._tensors.compiler import Compiled, compile_problem
from gpu_aco._tensors.grid import Grid
from gpu_aco._tensors.tensors import Records, Tensors

# The coarse grid fits a GPU's shared memory. The fine one takes classic ants to global memory, and
# its many obstacles do so for refining ants.
_COARSE, _FINE = 0.5, 0.125
_WALL_PIECES = 256
_STEPS = 30
_TIMING_SECONDS = 0.1


def trials() -> dict[str, Compiled]:
    shop = gpu_aco.load(EXAMPLE).to_dict()
    straight = _with_carriers(shop, path_width=0)
    free = _with_carriers(shop, path_width=1, keeps_to_aisles=False)
    documents = {
        "a shop": (straight, _COARSE),
        "a fine grid": (_with_ragged_wall(straight), _FINE),
        "aisles": (shop, _COARSE),
        "paths": (free, _COARSE),
        "periods": (_in_periods(straight, every=2), _COARSE),
        "periods with paths": (_in_periods(free, every=1), _COARSE),
        "a full grid": (_full_floor([1] * 4, rows=3), 1),
        "a full row": (_full_floor([1, 2, 3, 4] * 2, rows=1), 1),
    }
    return {name: _compiled(*trial) for name, trial in documents.items()}


def outcome(engine: Engine, compiled: Compiled) -> list[bytes]:
    """Every layout, cost and trail after a little of each phase."""
    coefficients = Settings(ants=3, greediness=0.5).coefficients(compiled)
    with closing(engine.open(compiled.tensors, coefficients)) as backend:
        return [np.ascontiguousarray(array).tobytes() for array in _arrays(backend)]


def speed(engine: Engine, compiled: Compiled) -> float:
    """Moves a second, by the fewest ants that leave no part of the device idle."""
    tensors = compiled.tensors
    annealing = Annealing.suited_to(tensors, Settings(), warm_start=False)
    ants = engine.capacity(tensors, annealing.moves).fewest
    with closing(engine.open(tensors, Settings(ants=ants).coefficients(compiled))) as backend:
        return ants * moves_a_second(backend, annealing, _packed(tensors), _TIMING_SECONDS)


def _arrays(backend: Backend) -> Iterator[Any]:
    tensors = backend.tensors
    packed = _packed(tensors)
    annealing = Annealing.suited_to(tensors, Settings(), warm_start=False)
    moves = annealing.moves
    if tensors.periods == 1:  # a plan is never constructed or sketched
        for iteration in range(2):
            iterate(backend, iteration)
        yield from (*backend.ants(), *backend.trails())
        yield from backend.scores(tensors.empty_layout(), 0)
        bins = divide_into_bins(tensors, tensors)
        heat = SketchHeat(as_float32(annealing.scale), as_float32(annealing.scale / BIN_AREA**2))
        yield backend.sketch(bins, bins_of(tensors, packed, bins)[None], 0, 2, heat)
    if tensors.periods == 1 and not tensors.paths and not tensors.is_full:
        moves = replace(moves, regions=2)
    start = np.tile(packed, tensors.periods)
    backend.start_refining(moves, start, tensors.cost(start))
    for iteration, fraction in enumerate((0.1, 0.9), start=2):
        backend.refine(iteration, _STEPS, annealing.heat(fraction - 0.1, fraction))
        backend.keep_best()
    yield from (*backend.ants(), backend.best_layout())


def _packed(tensors: Tensors) -> Records:
    packed = pack(tensors, 0, never).layout
    assert packed is not None, "every trial's machines fit"
    return packed


def _with_carriers(shop: dict[str, Any], **changes: Any) -> dict[str, Any]:
    return shop | {"carriers": [carrier | changes for carrier in shop["carriers"]]}


def _in_periods(shop: dict[str, Any], every: int) -> dict[str, Any]:
    """The second has only some of the flows."""
    flows = shop["flows"]
    return shop | {"flows": None, "periods": [{"flows": flows}, {"flows": flows[::every]}]}


def _with_ragged_wall(shop: dict[str, Any]) -> dict[str, Any]:
    floor = shop["floor"]
    width = floor["width"] / _WALL_PIECES
    pieces = [
        {"x": index * width, "y": 0, "width": width, "height": 0.1 + 0.1 * (index % 2)}
        for index in range(_WALL_PIECES)
    ]
    return shop | {"floor": floor | {"blocked": [*floor.get("blocked", ()), *pieces]}}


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
    problem = data_of(gpu_aco.Problem.from_dict(document))
    return compile_problem(problem, Grid.over(problem, cell))
