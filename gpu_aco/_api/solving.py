"""`solve`."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from gpu_aco._api.problem import File, Problem, data_of
from gpu_aco._api.result import Result, result_of, stored_layout
from gpu_aco._formats.results import read_plan
from gpu_aco._run.checkpoint_file import CheckpointFile, holds_a_series
from gpu_aco._run.pinning import read_pins, solve_pinned
from gpu_aco._run.progress import BestPlan, Progress
from gpu_aco._run.solver import Start
from gpu_aco._run.worth import solve_with_worth


def solve(
    problem: Problem,
    *,
    start: Result | File | None = None,
    checkpoint: File | None = None,
    progress: Callable[[Progress], object] | None = None,
    pin: Iterable[str] | Mapping[str, Sequence[float] | None] = (),
    worth_of_moves: bool = False,
    **settings: Any,
) -> Result:
    """Find a cheap legal layout. It never costs more than a legal and complete current one.

    Ctrl-C ends the search and returns the best layout so far, with `run.interrupted` set. So does
    a fault of the GPU, which `run.fault` then describes.
    Notices and warnings go to the logger "gpu_aco".

    Args:
        problem: From `load`, or built in code.
        start: A result, or a result file, to continue from. The new one never costs more,
            unless the start has faults, which are mended, or `max_moves` or `pin` rules it out.
        checkpoint: A file that the search is saved in as it goes, and on Ctrl-C or SIGTERM. If
            it is there already, the search resumes from it, with its settings.
        progress: Called about twenty times a second with `iterations`, `seconds`, `fraction` of
            the budget, and the best `cost`.
        pin: Machines to hold where `start` has them, or else where they stand today; or a
            mapping from their names to `(x, y)` or `(x, y, rotation)`. They pay for any move.
        worth_of_moves: Also find the best layouts with at most 1, 2, 3, 5, 8, ... moves.
        **settings: `seed`, `time_limit` or `iterations`, `method`, `backend`, `threads`, `device`,
            `max_moves`, `ants`, `trail_weight`, `heuristic_weight` and `greediness`. For the
            method refine, `start_temperature`, `end_temperature` and `selection`. For classic,
            `evaporation`, `deposit`, `elite_weight` and `trail_max`. None asks for the default.

    Raises:
        InputError: A setting is out of range, or the problem is impossible or too large.
        BackendError: The backend asked for cannot run here.
        InfeasibleError: No legal layout was found.
    """
    if not isinstance(problem, Problem):
        raise TypeError(f"solve takes a Problem, not {type(problem).__name__}; see gpu_aco.load")
    is_resumed = checkpoint is not None and os.path.exists(checkpoint)
    first = None if start is None or (is_resumed and not pin) else _read_start(problem, start)
    data = data_of(problem)
    pins = read_pins(data, pin, first.plan[0] if first else problem.today)

    def watch(status: Progress, _: BestPlan) -> None:
        if progress:
            progress(status)

    if worth_of_moves or (checkpoint and is_resumed and holds_a_series(checkpoint)):
        return result_of(problem, solve_with_worth(data, pins, settings, first, checkpoint, watch))
    file = None if checkpoint is None else CheckpointFile(checkpoint)
    return result_of(problem, solve_pinned(data, pins, settings, first, file, watch))


def _read_start(problem: Problem, start: Result | File) -> Start:
    document = stored_layout(start)
    return Start(read_plan(document, data_of(problem)), document.source)
