"""`solve`: wiring the problem, a backend and the colony together."""

import logging
import os
import signal
from collections.abc import Callable, Mapping
from contextlib import closing, nullcontext
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any, NamedTuple

from gpu_aco._backends import memory
from gpu_aco._backends.registry import Engine, choose_engine
from gpu_aco._errors import InputError
from gpu_aco._files.results import layout_document, read_plan
from gpu_aco._model.checks import check_area, check_fixed_machines, port_warnings
from gpu_aco._model.cost import plan_cost
from gpu_aco._model.problem import Problem
from gpu_aco._model.result import Result, Run, plan_result
from gpu_aco._model.rules import Scene
from gpu_aco._search.budget import Budget
from gpu_aco._search.checkpoint import Checkpoint, State
from gpu_aco._search.history import History
from gpu_aco._search.horizon import Horizon
from gpu_aco._search.search import Search
from gpu_aco._search.settings import Settings
from gpu_aco._search.start import start_plan
from gpu_aco._search.tidy import tidy
from gpu_aco._tensors.compiler import Compiled, compile_problem
from gpu_aco._tensors.grid import Grid, choose_grid, coarser_cell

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
    checkpoint: str | os.PathLike[str] | None = None,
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
        checkpoint: A file that the search is saved in as it goes, and on Ctrl-C or SIGTERM. If
            it is there already, the search resumes from it, with its settings.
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
    saver = None if checkpoint is None else Checkpoint(Path(checkpoint), problem)
    given = saver.settings(settings) if saver else settings
    return solve_on(choose_engine, problem, given, start, saver, progress)


def solve_on(
    find_engine: Callable[[str, int | None, int | None], Engine],
    problem: Problem,
    given: Mapping[str, Any],
    start: Result | str | os.PathLike[str] | None = None,
    saver: Checkpoint | None = None,
    progress: Callable[[Progress], object] | None = None,
    compiler: Callable[[Problem, Grid], Compiled] = compile_problem,
) -> Result:
    """`solve`, for a caller that keeps engines and compiled problems from one run to the next."""
    chosen = Settings.read(given)
    check_fixed_machines(problem)
    grid = choose_grid(problem)
    engine = find_engine(chosen.backend, chosen.threads, chosen.device)
    _check_memory(problem, grid, chosen.colony_size, engine)
    compiled = compiler(problem, grid)
    check_area(problem)
    asked, chosen = chosen, chosen.completed(compiled.tensors, engine)
    resumed, first = saver.resumed if saver else None, None
    if start is not None and not resumed:
        document = layout_document(start)
        first = start_plan(compiled, read_plan(document, problem), document.source)
    _announce(problem, grid, engine)
    used = {**chosen.parameters(compiled), "max_moves": chosen.max_moves, "cell": grid.cell}
    run = Run(engine.name, chosen.method, chosen.seed, chosen.colony_size, 0, 0.0, used)
    if not compiled.tensors.movable:
        return plan_result(problem, [problem.today] * compiled.tensors.periods, run)

    reading = saver.reading if saver else nullcontext
    with reading():
        budget = Budget(chosen, float(resumed["seconds"]) if resumed else 0.0)
        history = History(resumed["history"] if resumed else ())
    with budget.catching(signal.SIGINT, *[signal.SIGTERM] * bool(saver)):
        with reading():
            search: Search | Horizon
            if compiled.tensors.periods == 1:
                search = Search(compiled, chosen, engine, budget, first, resumed)
            else:  # under a time limit, each of its searches gets the ants that suit its share
                own = replace(chosen, ants=asked.ants) if chosen.time_limit else chosen
                search = Horizon(compiled, own, engine, budget, first, resumed)
        with closing(search):
            _watch(search, chosen, budget, history, saver, progress)
            run = replace(run, iterations=search.done, seconds=budget.seconds)
            rivals = {name: compiled.plan(plan) for name, plan in search.policies().items()}
            plan = tidy(problem, compiled.plan(search.best()), *rivals.values())
    run = replace(run, interrupted=budget.interrupted, history=history.points())
    policies = {name.value: plan_cost(problem, rival) for name, rival in rivals.items()}
    return replace(plan_result(problem, plan, run), policies=policies)


def _watch(
    search: Search | Horizon,
    settings: Settings,
    budget: Budget,
    history: History,
    saver: Checkpoint | None,
    progress: Callable[[Progress], object] | None,
) -> None:
    """Run a search to its end, for the history, the checkpoint and the progress bar to follow."""

    def state() -> State:
        own = {"settings": asdict(settings), "seconds": budget.seconds, "history": history.points()}
        return search.state() | own

    if saver:
        if saver.resumed:
            log.info(f"Resuming after {budget.seconds:.1f} s and {search.done:,} iterations")
        saver.offer(state)
    try:
        for done, cost, is_mark in search.run():
            if is_mark:
                history.note(done, cost)
            if saver and not budget.stop():
                saver.offer(state)
            if progress:
                progress(Progress(done, budget.seconds, budget.fraction(done), cost))
        if saver and not budget.interrupted:
            saver.offer(state, last=True)
    finally:
        if saver:
            saver.save()


def _check_memory(problem: Problem, grid: Grid, ants: int, engine: Engine) -> None:
    movable, free = sum(not m.fixed for m in problem.machines), engine.free_bytes()
    trails = memory.trail_bytes(movable, grid.width, grid.height)
    layouts = memory.ant_bytes(len(problem.machines) * len(problem.flows_by_period), ants)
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
