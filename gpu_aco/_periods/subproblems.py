"""The problem that each search of the schedule is given, and where it starts."""

from gpu_aco._packing.on_grid import on_grid
from gpu_aco._periods.pool import LayoutPool
from gpu_aco._periods.schedule import Kind, Subsearch
from gpu_aco._tensors.compiler import Compiled, compile_problem
from gpu_aco._tensors.tensors import Records


def subproblem(
    whole: Compiled, subsearch: Subsearch, pool: LayoutPool
) -> tuple[Compiled, Records | None]:
    kind, period, _ = subsearch
    if kind.is_joint:
        return whole, pool.plan.ravel()
    periods, neighbour = _scope(subsearch, pool, whole.tensors.periods)
    today, berths = (None, whole.berths) if neighbour is None else (whole.poses(neighbour), {})
    compiled = compile_problem(whole.problem.during(periods, today), whole.grid, berths)
    start = None
    if kind in (Kind.FORWARD, Kind.BACKWARD):
        planned = pool.plan[period if kind is Kind.FORWARD else period - 1]
        start = translated(planned, whole, compiled)
    return compiled, start


def translated(layout: Records, source: Compiled, target: Compiled) -> Records | None:
    """The same layout in other tensors. None if it has a place off the grid that those lack."""
    return on_grid(target, source.poses(layout))


def _scope(subsearch: Subsearch, pool: LayoutPool, count: int) -> tuple[range, Records | None]:
    """The periods whose flows count, and the layout that moves count from, if not today's."""
    kind, period, _ = subsearch
    plan = pool.plan
    if kind is Kind.ALONE:
        return range(period, period + 1), pool.found[Kind.ALONE][-1] if period else None
    if kind is Kind.FORWARD:
        return range(period, _run_end(plan, period)), plan[period - 1] if period else None
    if kind is Kind.BACKWARD:
        return range(count - _run_end(plan[::-1], count - period), period), plan[period]
    return range(count), None


def _run_end(plan: Records, first: int) -> int:
    """Where the plan next rearranges, but at least two periods on, so that a move can pay later."""
    for period in range(first + 2, len(plan)):
        if (plan[period] != plan[period - 1]).any():
            return period
    return len(plan)
