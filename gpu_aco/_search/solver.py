"""`solve`: wiring the problem, a backend and the colony together."""

import logging
import os
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from typing import Any, NamedTuple

from gpu_aco._backends import memory
from gpu_aco._backends.interface import INFEASIBLE, Backend
from gpu_aco._backends.registry import Engine, choose_engine
from gpu_aco._errors import InfeasibleError, InputError, listing
from gpu_aco._files.results import layout_document, read_layout
from gpu_aco._model.checks import check_area, check_fixed_machines, port_warnings
from gpu_aco._model.problem import Problem
from gpu_aco._model.result import Result, Run, make_result
from gpu_aco._model.rules import Scene
from gpu_aco._search.annealing import Annealing
from gpu_aco._search.budget import Budget
from gpu_aco._search.colony import Classic, Method, run_colony
from gpu_aco._search.history import History
from gpu_aco._search.packing import pack
from gpu_aco._search.refining import Refining
from gpu_aco._search.settings import Settings
from gpu_aco._search.start import start_layout
from gpu_aco._search.tidy import is_legal_today, tidy
from gpu_aco._tensors.compiler import Compiled, compile_problem
from gpu_aco._tensors.grid import Grid, choose_grid, coarser_cell
from gpu_aco._tensors.tensors import Records

log = logging.getLogger("gpu_aco")

_MOST_WARNINGS = 10


class Progress(NamedTuple):
    iterations: int
    seconds: float
    fraction: float  # of the budget
    cost: float | None  # the best so far; None while no layout is known


def solve(
    problem: Problem,
    *,
    start: Result | str | os.PathLike[str] | None = None,
    progress: Callable[[Progress], object] | None = None,
    **settings: Any,
) -> Result:
    """Find a cheap legal layout. It never costs more than a legal and complete current one.

    Ctrl-C ends the search and returns the best layout so far, with `run.interrupted` set.
    Notices and warnings go to the logger "gpu_aco".

    Args:
        problem: From `load`, or built in code.
        start: A result, or a result file, to continue from. The new one never costs more,
            unless `max_moves` rules the start out.
        progress: Called about twenty times a second with `iterations`, `seconds`, `fraction` of
            the budget, and the best `cost`.
        **settings: `seed`, `time_limit` or `iterations`, `method`, `backend`, `threads`, `device`,
            `max_moves`, and the colony's `ants`, `evaporation`, `trail_weight`,
            `heuristic_weight`, `greediness`, `deposit`, `elite_weight` and `trail_max`.
            None asks for the default.

    Raises:
        InputError: A setting is out of range, or the problem is impossible or too large.
        BackendError: The backend asked for cannot run here.
        InfeasibleError: No legal layout was found.
    """
    if not isinstance(problem, Problem):
        raise TypeError(f"solve takes a Problem, not {type(problem).__name__}; see gpu_aco.load")
    chosen = Settings.read(settings)
    check_fixed_machines(problem)
    grid = choose_grid(problem)
    engine = choose_engine(chosen.backend, chosen.threads, chosen.device)
    _check_memory(problem, grid, chosen.colony_size, engine)
    compiled = compile_problem(problem, grid)
    check_area(problem)
    chosen = chosen.completed(compiled.tensors, engine)
    first = None
    if start is not None:
        document = layout_document(start)
        first = start_layout(compiled, read_layout(document, problem), document.source)
    _announce(problem, grid, engine)

    poses, iterations, seconds, interrupted = problem.today, 0, 0.0, False
    history = History()
    if compiled.tensors.movable:
        with closing(engine.open(compiled.tensors, chosen.coefficients(compiled))) as backend:
            budget = Budget(chosen)
            with budget.catching_interrupt():
                layout, iterations = _search(
                    compiled, chosen, backend, budget, first, progress, history
                )
                seconds = budget.seconds
                poses = tidy(problem, compiled.poses(layout))
            interrupted = budget.interrupted
    used = {**chosen.parameters(compiled), "max_moves": chosen.max_moves, "cell": grid.cell}
    ants = chosen.colony_size
    run = Run(engine.name, chosen.method, chosen.seed, ants, iterations, seconds, used, interrupted)
    return make_result(problem, poses, replace(run, history=history.points()))


def _search(
    compiled: Compiled,
    settings: Settings,
    backend: Backend,
    budget: Budget,
    start: Records | None,
    progress: Callable[[Progress], object] | None,
    history: History,
) -> tuple[Records, int]:
    t, classic, done = compiled.tensors, Classic(backend, budget), 0
    if is_legal_today(compiled.problem):
        backend.set_best(t.home_layout(), t.cost(t.home_layout()))
    method: Method = classic
    if settings.method == "refine":
        annealing = Annealing.suited_to(t, settings.max_moves, warm_start=start is not None)
        if start is None and annealing.moves.max_moves < t.machines["stands"][: t.movable].sum():
            start = _nearest_to_today(compiled, backend, budget)
        method = Refining(backend, budget, annealing, classic, start)
    elif start is not None and t.cost(start) < backend.best_cost():
        backend.set_best(start, t.cost(start))

    for done, cost in run_colony(method, backend, budget):
        best = None if cost == INFEASIBLE else cost * compiled.money
        if budget.is_mark(done):
            history.note(done, best)
        if progress:
            progress(Progress(done, budget.seconds, budget.fraction(done), best))
    if backend.best_cost() != INFEASIBLE:
        return backend.best_layout(), done
    if budget.interrupted:
        raise KeyboardInterrupt
    if classic.packing:
        raise _infeasible(compiled, compiled.names(classic.packing.left_out))
    raise _too_few_moves(compiled, backend)


def _nearest_to_today(compiled: Compiled, backend: Backend, budget: Budget) -> Records:
    """Where to begin when moves are limited, which classic construction knows nothing of."""
    if backend.best_cost() != INFEASIBLE:
        return backend.best_layout()
    packing = pack(compiled.tensors, backend.coefficients.seed, budget.stop)
    if packing.layout is None:
        raise _infeasible(compiled, compiled.names(packing.left_out))
    return packing.layout


def _too_few_moves(compiled: Compiled, backend: Backend) -> InfeasibleError:
    problem, t = compiled.problem, compiled.tensors
    closest = min(backend.ants()[1], key=t.moves)
    moved = (closest["plane"] >= t.count) & (t.machines["stands"] != 0)
    names = compiled.names(moved.nonzero()[0].tolist())
    return InfeasibleError(
        f"{problem.source or problem.name}: no legal layout was found within max_moves. "
        f"The closest moves {len(names)}: {listing(names)}.",
        names,
    )


def _infeasible(compiled: Compiled, names: list[str]) -> InfeasibleError:
    problem = compiled.problem
    return InfeasibleError(
        f"{problem.source or problem.name}: no legal layout was found. In the best attempt, "
        f"{listing(names)} failed to fit. Try a longer search, a cell finer than "
        f"{compiled.grid.cell:g}, or looser zones, clearances and separations.",
        names,
    )


def _check_memory(problem: Problem, grid: Grid, ants: int, engine: Engine) -> None:
    movable, free = sum(not m.fixed for m in problem.machines), engine.free_bytes()
    trails = memory.trail_bytes(movable, grid.width, grid.height)
    layouts = memory.ant_bytes(len(problem.machines), ants)
    if trails + layouts <= free:
        return
    shortage = (
        f"{(trails + layouts) / 2**20:,.0f} MiB of memory, but {free / 2**20:,.0f} MiB is free "
        f"for the {engine.name} backend"
    )
    if layouts > trails:
        raise InputError(f"{ants:,} ants need {shortage}. Use fewer ants.")
    cell = coarser_cell(problem, max(1, movable) * grid.cells * free / (trails + layouts) / 2)
    raise problem.error(
        "floor.cell",
        f"{movable:,} movable machines on {grid.width:,} × {grid.height:,} cells need {shortage}. "
        f"Use a coarser cell than {grid.cell:g}, such as {cell:g}.",
    )


def _announce(problem: Problem, grid: Grid, engine: Engine) -> None:
    warnings = port_warnings(problem) + [
        f"Only fixed machines break this rule: {fault.text}"
        if fault.excused
        else f"Today's layout breaks a rule: {fault.text}"
        for fault in Scene(problem, problem.today).faults()
    ]
    for warning in warnings[:_MOST_WARNINGS]:
        log.warning(warning)
    if len(warnings) > _MOST_WARNINGS:
        log.warning(f"There are {len(warnings) - _MOST_WARNINGS:,} more; `evaluate` lists them.")
    cell = f"{grid.cell:g} {problem.unit or ''}".strip()
    chosen = " (chosen; set floor.cell to change it)" * (problem.floor.cell is None)
    log.info(f"Grid: {grid.width:,} × {grid.height:,} cells of {cell}{chosen}")
    log.info(f"Backend: {engine}")
