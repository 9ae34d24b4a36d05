"""`solve`."""

from collections.abc import Callable
from typing import Any

from gpu_aco._api.problem import File, Problem
from gpu_aco._api.promotion import promoted
from gpu_aco._api.result import Result
from gpu_aco._run.progress import Progress
from gpu_aco._run.solver import solve_problem


def solve(
    problem: Problem,
    *,
    start: Result | File | None = None,
    checkpoint: File | None = None,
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
    return promoted(Result, solve_problem(problem, settings, start, checkpoint, progress))
