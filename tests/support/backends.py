"""Opening backends, and running them a phase at a time."""

from contextlib import closing, contextmanager
from dataclasses import replace

import numpy as np
import pytest

import gpu_aco
from gpu_aco._api.problem import data_of
from gpu_aco._backends.interface import SketchHeat, as_float32, never
from gpu_aco._colony.annealing import Annealing
from gpu_aco._colony.bins import BIN_AREA, bins_of, divide_into_bins
from gpu_aco._colony.classic import ClassicColony, iterate
from gpu_aco._colony.refining import RefiningColony
from gpu_aco._colony.stopping import StoppingRule
from gpu_aco._packing.packing import pack
from gpu_aco._run.engines import find_engine
from gpu_aco._run.settings import Settings
from gpu_aco._tensors.compiler import compile_problem
from gpu_aco._tensors.grid import choose_grid
from tests.emulator.cupy_double import emulated_gpu

GPU = pytest.param("gpu", marks=pytest.mark.gpu)
KINDS = ["numpy", "cpu", "emulator", GPU]


def engine_or_skip(name, **options):
    try:
        return find_engine(name, **options)
    except gpu_aco.BackendError as error:
        pytest.skip(f"{name}: {error}")


@contextmanager
def backend_kind(kind, **emulator_options):
    if kind == "emulator":
        with emulated_gpu(**emulator_options):
            yield find_engine("cuda")
    else:
        yield engine_or_skip("cuda" if kind == "gpu" else kind, threads=2)


def compile_document(document):
    return compile_shop(gpu_aco.Problem.from_dict(document))


def compile_shop(problem):
    return compile_problem(data_of(problem), choose_grid(data_of(problem)))


def open_backend(engine, compiled, **settings):
    return closing(
        engine.open(
            compiled.tensors,
            Settings.read({"method": "classic", **settings}).coefficients(compiled),
        )
    )


def history(engine, compiled, iterations=3, **settings):
    """All that a backend shows of itself, after each iteration."""
    states = []
    with open_backend(engine, compiled, **settings) as backend:
        for iteration in range(iterations):
            iterate(backend, iteration)
            states.append(state(backend))
    return states


def state(backend):
    best = np.array(backend.best_cost()), backend.best_layout()
    return *backend.ants(), *best, *backend.trails(), *backend.tally()


def refining_history(
    engine, compiled, iterations=4, steps=40, max_moves=None, regions=1, **settings
):
    """The same for the refining colony."""
    states, stopping = [], StoppingRule(Settings(iterations=iterations))
    parameters = Settings.read({"max_moves": max_moves, **settings})
    annealing = Annealing.suited_to(compiled.tensors, parameters, warm_start=False)
    annealing = replace(annealing, steps=steps, moves=replace(annealing.moves, regions=regions))
    start = None if max_moves is None else pack(compiled.tensors, 0, stopping.stop).layout
    with open_backend(engine, compiled, **settings) as backend:
        colony = RefiningColony(backend, stopping, annealing, ClassicColony(backend, stopping))
        if start is not None:
            plan = np.tile(start, compiled.tensors.periods)
            colony.begin(plan, compiled.tensors.cost(plan))
        for iteration in range(iterations):
            colony.iterate(iteration)
            states.append(state(backend))
    return states


def sketching_history(engine, compiled, **settings):
    """Three sketches, after each of a few iterations."""
    tensors, states = compiled.tensors, []
    scale = Annealing.suited_to(tensors, Settings(), warm_start=False).scale
    heat = SketchHeat(as_float32(scale), as_float32(scale / BIN_AREA**2))
    bins = divide_into_bins(tensors, tensors)
    drawn = np.tile(bins_of(tensors, pack(tensors, 0, never).layout, bins), (3, 1))
    with open_backend(engine, compiled, **settings) as backend:
        for iteration in range(3):
            before, drawn = drawn, backend.sketch(bins, drawn, iteration, 4, heat)
            assert not np.array_equal(before, drawn)
            states.append((drawn,))
    return states


def assert_same_history(actual, expected):
    names = ("costs", "layouts", "best cost", "best layout", "order trails", "floor trails")
    names += "moves tried", "moves kept"
    for iteration, states in enumerate(zip(actual, expected, strict=True)):
        for name, ours, theirs in zip(names[: len(states[0])], *states, strict=True):
            assert np.array_equal(ours, theirs), f"{name} differ after iteration {iteration}"
