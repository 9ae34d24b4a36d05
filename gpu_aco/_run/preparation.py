"""All that comes before a search: checks, the grid, the backend, the tensors, and notices."""

from collections.abc import Callable
from typing import NamedTuple

from gpu_aco._backends import memory
from gpu_aco._backends.interface import Engine
from gpu_aco._colony.failures import check_frontage
from gpu_aco._errors import InputError
from gpu_aco._model.aisles.checks import aisle_warnings, check_aisles
from gpu_aco._model.checks import (
    check_area,
    check_fixed_machines,
    check_has_machines,
    port_warnings,
)
from gpu_aco._model.paths.obstructions import check_paths
from gpu_aco._model.problem import ProblemData
from gpu_aco._notices import log
from gpu_aco._run.engines import choose_engine
from gpu_aco._run.settings import Settings
from gpu_aco._tensors.compiler import Compiled, compile_problem
from gpu_aco._tensors.grid import Grid, building_grids, choose_grid, coarser_cell, refining_grid
from gpu_aco._text import counted, listing

_MOST_WARNINGS = 10


class Builders(NamedTuple):
    """The two slow steps. A caller with many runs gives ones that keep what they made."""

    choose_engine: Callable[[str, int | None, int | None], Engine]
    compile_problem: Callable[[ProblemData, Grid], Compiled]


UNCACHED = Builders(choose_engine, compile_problem)


def prepare(
    problem: ProblemData,
    settings: Settings,
    builders: Builders,
    grid: Grid | None = None,
    held_bytes: int = 0,
) -> tuple[Compiled, Engine]:
    """Refuses what is impossible or too large before anything large is allocated.

    `held_bytes` are a checkpoint's, which are part of what the run needs and are taken already.
    """
    check_has_machines(problem)
    check_fixed_machines(problem)
    check_aisles(problem)
    refines = settings.method == "refine"
    grid = grid or (refining_grid(problem) if refines else choose_grid(problem))
    engine = builders.choose_engine(settings.backend, settings.threads, settings.device)
    scored = building_grids(problem, grid)[0] if refines else grid
    _check_memory(problem, scored, settings.colony_size, engine, held_bytes)
    compiled = builders.compile_problem(problem, grid)
    check_area(problem)
    check_paths(problem)
    check_frontage(compiled)
    return compiled, engine


def announce(compiled: Compiled, engine: Engine) -> None:
    problem = compiled.problem
    warnings = [*port_warnings(problem), *aisle_warnings(problem)] + [
        f"Only fixed machines break this rule: {rule.text}"
        if rule.excused
        else f"Today's layout breaks a rule: {rule.text}"
        for rule in compiled.today.broken_rules
    ]
    for warning in warnings[:_MOST_WARNINGS]:
        log.warning(warning)
    if len(warnings) > _MOST_WARNINGS:
        log.warning(f"There are {len(warnings) - _MOST_WARNINGS:,} more; `evaluate` lists them.")
    _announce_paths(compiled)
    grid = compiled.grid
    cell = f"{grid.cell:g} {problem.unit or ''}".strip()
    if problem.floor.cell is None:
        cell += " (chosen; set floor.cell to change it)"
    log.info(f"Grid: {grid.width:,} × {grid.height:,} cells of {cell}")
    log.info(f"Backend: {engine}")


def _announce_paths(compiled: Compiled) -> None:
    problem = compiled.problem
    routing = compiled.today.routing
    if routing.stranded:
        names = listing(problem.machines[index].name for index in routing.cut_off)
        log.warning(
            f"Today's layout leaves {counted(len(routing.stranded), 'flow')} stranded, with no "
            f"path: the carrier cannot reach {names}."
        )
        causes = (routing.hindrance(trip) for trip in routing.stranded if trip.on_aisles)
        for cause in list(dict.fromkeys(causes))[:_MOST_WARNINGS]:
            log.warning(f"Today, {cause}.")
    mentions_paths = (
        problem.carriers
        or problem.floor.path_width
        or any(flow.path_width is not None for flow in problem.flows)
    )
    if not mentions_paths and not _is_abstract(compiled):
        log.info("No room is kept for carrying. To give every flow a path, use --path-width W.")


def _is_abstract(compiled: Compiled) -> bool:
    """Like the published instances: a full grid, or one or two rows, with no place for a path."""
    problem = compiled.problem
    shortest_side = min(min(machine.width, machine.height) for machine in problem.machines)
    is_rows = min(problem.floor.width, problem.floor.height) <= 2 * shortest_side
    return is_rows or not problem.movable or compiled.tensors.is_full


def _check_memory(
    problem: ProblemData, grid: Grid, ants: int, engine: Engine, held_bytes: int
) -> None:
    movable = len(problem.movable)
    for_trails = memory.trail_bytes(movable, grid.width, grid.height)
    for_ants = memory.ant_bytes(len(problem.machines) * len(problem.flows_by_period), ants)
    needed = for_trails + for_ants
    free = engine.free_bytes() + (0 if engine.name == "cuda" else held_bytes)
    if needed <= free:
        return
    shortage = (
        f"{needed / 2**20:,.0f} MiB of memory, but {free / 2**20:,.0f} MiB is free "
        f"for the {engine.name} backend"
    )
    if for_ants > for_trails:
        raise InputError(f"{ants:,} ants need {shortage}. Use fewer ants.")
    cell = coarser_cell(problem, max(1, movable) * grid.cells * free / needed / 2)
    raise problem.error(
        "floor.cell",
        f"{movable:,} movable machines on {grid.width:,} × {grid.height:,} cells need {shortage}. "
        f"Use a coarser cell than {grid.cell:g}, such as {cell:g}.",
    )
