"""One solve, from settings to a result."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from typing import Any, NamedTuple

from gpu_aco._backends.interface import Engine
from gpu_aco._colony.parameters import unused_notice
from gpu_aco._colony.search import ColonySearch
from gpu_aco._colony.sizing import completed
from gpu_aco._colony.stopping import StoppingRule
from gpu_aco._errors import InfeasibleError
from gpu_aco._model.assessment import Assessment, assess_plan, is_legal_plan, most_moves, plan_cost
from gpu_aco._model.parts import Plan
from gpu_aco._model.problem import ProblemData
from gpu_aco._model.result import ResultData, Run, make_result
from gpu_aco._notices import log
from gpu_aco._packing.mending import mended_plan
from gpu_aco._periods.search import MultiPeriodSearch
from gpu_aco._run.budget import spending_budget
from gpu_aco._run.checkpoint import Checkpoint
from gpu_aco._run.checkpoint_file import CheckpointFile
from gpu_aco._run.preparation import UNCACHED, Builders, announce, prepare
from gpu_aco._run.progress import Search, Watcher, run_to_end
from gpu_aco._run.settings import Settings
from gpu_aco._run.tidy import tidy
from gpu_aco._tensors.compiler import Compiled
from gpu_aco._tensors.tensors import Records
from gpu_aco._text import counted


class Start(NamedTuple):
    plan: Plan
    source: str  # what messages call it


def solve_problem(
    problem: ProblemData,
    given: Mapping[str, Any],
    start: Start | None = None,
    checkpoint_file: CheckpointFile | None = None,
    watch: Watcher | None = None,
    builders: Builders = UNCACHED,
) -> ResultData:
    """`gpu_aco.solve` describes the arguments."""
    checkpoint = Checkpoint(checkpoint_file, problem)
    asked = checkpoint.settings(given)
    if unused := asked.unused(name for name, value in given.items() if value is not None):
        log.warning(unused_notice(unused, asked.method))
    compiled, engine = prepare(
        problem, asked, builders, checkpoint.grid(problem), checkpoint.held_bytes
    )
    settings = completed(asked, compiled, engine)
    first = None if checkpoint.resumed else start
    on_grid = _on_grid(compiled, first, engine) if first and problem.movable else None
    announce(compiled, engine)
    if engine.name == "cuda" and not settings.time_limit and not asked.ants:
        log.info("With --iterations, the ants are as many on any machine. --ants N fills a GPU.")
    run = _unstarted_run(compiled, settings, engine)
    if not problem.movable:
        return make_result(problem, assess_plan(problem, compiled.todays_plan()), run)

    with spending_budget(settings, checkpoint) as stopping:
        search = _open_search(compiled, settings, asked.ants, engine, stopping, on_grid, checkpoint)
        checkpoint.release_arrays()
        with closing(search):
            history, fault = run_to_end(search, settings, compiled, stopping, checkpoint, watch)
            run = replace(run, iterations=search.done, seconds=stopping.seconds)
            policies = _assess_policies(compiled, search)
            known = [*_given_plans(compiled, first, settings.max_moves), *policies.values()]
            best = _cheapest(compiled, search, known)
    is_cut_short = stopping.interrupted or fault is not None
    run = replace(run, interrupted=is_cut_short, history=history.points(), fault=fault)
    policy_costs = {name: plan_cost(assessments) for name, assessments in policies.items()}
    return make_result(problem, best, run, policy_costs)


def _on_grid(compiled: Compiled, start: Start, engine: Engine) -> Records | None:
    assessments = assess_plan(compiled.problem, start.plan)
    if faults := [fault for assessment in assessments for fault in assessment.placing_faults]:
        count = counted(len(faults), "fault")
        log.warning(f"{start.source}: the start has {count} to mend first. {faults[0]}")
    on_grid = mended_plan(compiled, start.plan, engine)
    if on_grid is None:
        log.warning(
            f"{start.source}: the start does not fit the grid, so the search begins afresh."
        )
    return on_grid


def _unstarted_run(compiled: Compiled, settings: Settings, engine: Engine) -> Run:
    return Run(
        backend=engine.name,
        method=settings.method,
        seed=settings.seed,
        ants=settings.colony_size,
        iterations=0,
        seconds=0.0,
        settings={
            **settings.of_equations(compiled),
            **settings.of_cooling(),
            "max_moves": settings.max_moves,
            "cell": compiled.grid.cell,
        },
    )


def _open_search(
    compiled: Compiled,
    settings: Settings,
    ants_asked: int | None,
    engine: Engine,
    stopping: StoppingRule,
    start: Records | None,
    checkpoint: Checkpoint,
) -> Search:
    with checkpoint.reading():
        if compiled.tensors.periods == 1:
            return ColonySearch(compiled, settings, engine, stopping, start, checkpoint.resumed)
        if settings.time_limit:  # each of its searches gets the ants that suit its share
            settings = replace(settings, ants=ants_asked)
        return MultiPeriodSearch(compiled, settings, engine, stopping, start, checkpoint.resumed)


def _assess_policies(compiled: Compiled, search: Search) -> dict[str, list[Assessment]]:
    """One that keeps a layout for other flows than it was made for may strand them."""
    plans = {
        policy.value: assess_plan(compiled.problem, compiled.plan(layouts))
        for policy, layouts in search.policies().items()
    }
    return {policy: plan for policy, plan in plans.items() if is_legal_plan(plan)}


def _given_plans(
    compiled: Compiled, start: Start | None, max_moves: int | None
) -> Iterator[list[Assessment]]:
    """Today's and the start, if legal. The search's costs are rounded, so it may misjudge them."""
    problem = compiled.problem
    if compiled.today.is_legal:
        yield assess_plan(problem, compiled.todays_plan()) if problem.periods else [compiled.today]
    if start and is_legal_plan(assess_plan(problem, start.plan)):
        plan = assess_plan(problem, tidy(problem, start.plan))
        if max_moves is None or most_moves(plan) <= max_moves:
            yield plan


def _cheapest(
    compiled: Compiled, search: Search, known: Sequence[list[Assessment]]
) -> list[Assessment]:
    """What the search found, tidied; unless a known plan is as cheap in true costs."""
    problem = compiled.problem
    try:
        plan = tidy(problem, compiled.plan(search.best()))
        is_known = any([period.poses for period in other] == plan for other in known)
        found = [] if is_known else [assess_plan(problem, plan)]
    except (InfeasibleError, KeyboardInterrupt):
        if not known:
            raise
        found = []
    return min([*known, *found], key=lambda assessments: plan_cost(assessments).total)
