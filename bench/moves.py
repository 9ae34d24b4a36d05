"""How often each kind of move is tried and kept, from the hot start to the cold end."""

from collections.abc import Sequence
from contextlib import closing
from itertools import pairwise

import numpy as np

import gpu_aco
from bench.tables import print_table
from gpu_aco._api.problem import data_of
from gpu_aco._backends.interface import Tally
from gpu_aco._colony.annealing import Annealing
from gpu_aco._colony.classic import ClassicColony
from gpu_aco._colony.refining import RefiningColony
from gpu_aco._colony.stopping import StoppingRule
from gpu_aco._packing.mending import mended_plan
from gpu_aco._run.engines import choose_engine
from gpu_aco._run.settings import Settings
from gpu_aco._tensors.compiler import compile_problem
from gpu_aco._tensors.grid import refining_grid
from gpu_aco._tuning import MoveKind

_STAGES = ("hot", "warm", "cold")  # equal parts of the cooling


def count_moves(problems: Sequence[gpu_aco.Problem], iterations: int) -> None:
    """A move is kept if it changed the layout, and the chain went on from there."""
    for problem in problems:
        stages = tally_by_stage(problem, iterations)
        tried = sum((stage.tried for stage in stages), np.zeros(len(MoveKind), np.int64))
        rows = (
            (
                kind.name.lower(),
                f"{tried[kind]:,}",
                f"{tried[kind] / tried.sum():.1%}",
                *(_kept_share(stage, kind) for stage in stages),
            )
            for kind in MoveKind
            if tried[kind]
        )
        print_table((problem.name, "Tried", "Share", *(f"Kept, {name}" for name in _STAGES)), rows)


def tally_by_stage(problem: gpu_aco.Problem, iterations: int) -> list[Tally]:
    data = data_of(problem)
    compiled = compile_problem(data, refining_grid(data))
    tensors = compiled.tensors
    engine = choose_engine("auto")
    start = mended_plan(compiled, gpu_aco.solve(problem, iterations=2).plan, engine)
    assert start is not None, "what was just found on this grid fits it"
    settings = Settings(iterations=iterations, ants=8)
    stopping = StoppingRule(settings)
    annealing = Annealing.suited_to(tensors, settings, warm_start=False)
    totals = [Tally.of_nothing()]
    with closing(engine.open(tensors, settings.coefficients(compiled))) as backend:
        colony = RefiningColony(backend, stopping, annealing, ClassicColony(backend, stopping))
        colony.begin(start, tensors.cost(start))
        for stage in np.array_split(np.arange(iterations), len(_STAGES)):
            for iteration in stage.tolist():
                colony.iterate(iteration)
            totals.append(backend.tally())
    return [
        Tally(after.tried - before.tried, after.kept - before.kept)
        for before, after in pairwise(totals)
    ]


def _kept_share(stage: Tally, kind: MoveKind) -> str:
    return f"{stage.kept[kind] / stage.tried[kind]:.2%}" if stage.tried[kind] else ""
