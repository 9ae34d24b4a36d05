"""The CPU anneals halfway. From there it and the PTX make the same moves, at that temperature."""

import time
from contextlib import closing
from typing import Any, NamedTuple
from unittest import mock

import numpy as np

import gpu_aco
from bench.gpu_model.simulated import SimulatedCupy
from bench.ptxsim import Report, SimulationError
from gpu_aco._backends.cuda import CudaDevice
from gpu_aco._backends.device import Staffing
from gpu_aco._backends.interface import Backend
from gpu_aco._colony.annealing import Annealing
from gpu_aco._colony.classic import ClassicColony
from gpu_aco._colony.refining import RefiningColony
from gpu_aco._colony.state import colony_state, restore_colony
from gpu_aco._colony.stopping import StoppingRule
from gpu_aco._packing.mending import mended_plan
from gpu_aco._run.engines import find_engine
from gpu_aco._run.settings import Settings
from gpu_aco._tensors.compiler import Compiled
from gpu_aco._tensors.tensors import Records

ANTS = 4  # whole blocks of them, since idle warps would skew the figures
_ITERATIONS = 400  # of the whole cooling
_HALF = _ITERATIONS // 2
_TIMED_ITERATIONS = 25


class Sample(NamedTuple):
    report: Report  # of the refining kernel
    moves: int  # by all ants together
    cpu_seconds: float  # for one move on one thread, measured


def sample_moves(
    problem: gpu_aco.Problem, compiled: Compiled, cupy: SimulatedCupy, steps: int, ants: int
) -> Sample:
    """With the crews that a launch of so many `ants` would have."""
    tensors = compiled.tensors
    settings = Settings(iterations=_ITERATIONS, ants=ANTS)
    coefficients = settings.coefficients(compiled)
    annealing = Annealing.suited_to(tensors, settings, warm_start=False)
    heat = annealing.heat(0.5, 0.5 + 1 / _ITERATIONS)
    start = _rough_layout(problem, compiled)
    staffing = CudaDevice.staffing

    def as_for_all_ants(
        gpu: CudaDevice, kernel: str, tasks: int, *rest: Any, **named: Any
    ) -> Staffing:
        return staffing(gpu, kernel, tasks * ants // ANTS, *rest, **named)

    with (
        mock.patch.object(CudaDevice, "staffing", as_for_all_ants),
        closing(find_engine("cpu", threads=1).open(tensors, coefficients)) as cpu,
        closing(cupy.engine().open(tensors, coefficients)) as simulated,
    ):
        _anneal_halfway(cpu, annealing, StoppingRule(settings), start)
        halfway = colony_state(cpu)
        cupy.reports.clear()
        for backend in (cpu, simulated):
            backend.start_refining(annealing.moves, start, tensors.cost(start))
            restore_colony(backend, halfway)
            backend.refine(_HALF, steps, heat)
            backend.keep_best()
        _compare(cpu, simulated)

        started = time.process_time()
        for iteration in range(_HALF, _HALF + _TIMED_ITERATIONS):
            cpu.refine(iteration, steps, heat)
        seconds = (time.process_time() - started) / _TIMED_ITERATIONS
    (report,) = (report for name, report in cupy.reports.items() if name.startswith("refine"))
    return Sample(report, ANTS * steps, seconds / (ANTS * steps))


def _rough_layout(problem: gpu_aco.Problem, compiled: Compiled) -> Records:
    """A legal one. With periods, ants cannot build their own."""
    plan = gpu_aco.solve(problem, backend="cpu", ants=8, iterations=10).plan
    layouts = mended_plan(compiled, plan, find_engine("cpu"))
    assert layouts is not None, "what was just found on this grid fits it"
    return layouts


def _anneal_halfway(
    backend: Backend, annealing: Annealing, stopping: StoppingRule, start: Records
) -> None:
    cost = backend.tensors.cost(start)
    backend.set_best(start, cost)
    colony = RefiningColony(backend, stopping, annealing, ClassicColony(backend, stopping))
    colony.begin(start, cost)
    for iteration in range(_HALF):
        colony.iterate(iteration)


def _compare(cpu: Backend, simulated: Backend) -> None:
    theirs = colony_state(simulated)
    for name, ours in colony_state(cpu).items():
        if not np.array_equal(ours, theirs[name]):
            raise SimulationError(f"after the same moves, the PTX and the cpu differ in {name}")
