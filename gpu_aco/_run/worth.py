"""What each move is worth: the best layouts with at most 1, 2, 3, 5, 8, ... moves."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from gpu_aco._errors import BackendError, InfeasibleError, InputError
from gpu_aco._files.values import Value
from gpu_aco._formats.fingerprints import content_key, digest
from gpu_aco._formats.results import result_document, result_from
from gpu_aco._model.problem import ProblemData
from gpu_aco._model.result import LimitedPlan, ResultData, make_result
from gpu_aco._notices import silenced
from gpu_aco._run.checkpoint_file import File, SeriesFile
from gpu_aco._run.pinning import Pins, moved_by, solve_pinned
from gpu_aco._run.progress import BestPlan, Progress, Watcher
from gpu_aco._run.settings import Settings
from gpu_aco._run.solver import Start
from gpu_aco._tuning import TUNING


def solve_with_worth(
    problem: ProblemData,
    pins: Pins,
    given: Mapping[str, Any],
    start: Start | None = None,
    checkpoint: File | None = None,
    watch: Watcher | None = None,
) -> ResultData:
    """The best of all the searches. They share a time limit; a number of iterations is for each."""
    _check(problem, given)
    series = _Series(problem, pins, given, checkpoint, watch)
    tuning = TUNING.worth_of_moves
    time_limit = series.settings.get("time_limit")
    free_seconds = time_limit and time_limit * tuning.free_share
    free = series.next_result(tuning.free_share, start, time_limit=free_seconds)
    assert free.run
    fewest = len(moved_by(problem, pins))
    limits = [limit for limit in _limits(problem, free.moves) if limit >= fewest]
    seconds = time_limit or free.run.seconds / tuning.free_share
    found = [free]
    is_interrupted, fault = free.run.interrupted, free.run.fault
    for limit, share in zip(limits, _shares(limits), strict=True):
        if is_interrupted:
            break
        its_seconds = None if series.settings.get("iterations") else max(seconds * share, 0.01)
        is_near = free.moves - limit <= min(
            tuning.taken_back_share * free.moves, tuning.most_taken_back
        )
        near = Start(free.plan, problem.source) if is_near else None
        try:
            # Where today's layout breaks rules, a few moves may not be enough to mend it.
            with suppress(InfeasibleError), silenced():
                found.append(
                    series.next_result(share, near, time_limit=its_seconds, max_moves=limit)
                )
        except KeyboardInterrupt:
            is_interrupted = True
        except BackendError as error:
            fault = str(error)
        latest = found[-1].run or free.run
        fault = fault or latest.fault
        is_interrupted |= latest.interrupted or fault is not None
    best = min(found, key=lambda result: (result.cost.total, result.moves))
    assert best.run
    assessments = [stage.after for stage in best.stages]
    run = replace(best.run, interrupted=is_interrupted, fault=fault)
    return make_result(problem, assessments, run, best.policies, _curve(found))


class _Series:
    """Searches that share a progress bar and a checkpoint. None that has ended is run again."""

    def __init__(
        self,
        problem: ProblemData,
        pins: Pins,
        given: Mapping[str, Any],
        checkpoint: File | None,
        watch: Watcher | None,
    ) -> None:
        self._problem = problem
        self._pins = pins
        self._watch = watch
        self._file = None
        if checkpoint is not None:
            key = digest((content_key(problem), sorted(pins.items())))
            self._file = SeriesFile(checkpoint, key, given)
        self.settings = self._file.settings if self._file else given
        self._begun = 0
        self._spent = 0.0  # of the whole budget

    def next_result(self, share: float, start: Start | None, **changes: Any) -> ResultData:
        """Of the next search, whose settings are the series' with these changes."""
        number, before = self._begun, self._spent
        self._begun += 1
        self._spent += share
        file = self._file
        if file and number < len(file.ended):
            if file.ended[number] is None and number > 0:
                raise InfeasibleError("This search found no layout before.")
            return result_from(Value(file.ended[number], str(file.path)), self._problem)
        settings = {**self.settings, **changes}
        if file and file.has_search_in_hand:
            settings["time_limit"] = None  # it keeps the one that it began with
        watch = self._watch and partial(_watch_part, self._watch, before, share)
        try:
            result = solve_pinned(self._problem, self._pins, settings, start, file, watch)
        except InfeasibleError:
            if file and number > 0:
                file.end_search(None)
            raise
        if file and result.run and not result.run.interrupted:
            file.end_search(result_document(result, with_routes=False))
        return result


def _check(problem: ProblemData, given: Mapping[str, Any]) -> None:
    if Settings.read(given).method != "refine":
        raise InputError("The worth of moves needs the method refine.")
    if not any(machine.at for machine in problem.movable):
        raise problem.error("machines", "none has a place today, so there are no moves to count.")


def _limits(problem: ProblemData, below: int) -> Iterator[int]:
    """With new machines, today has no cost of its own, so no move at all is the first limit."""
    if below and not all(problem.today):
        yield 0
    limit = 1
    following = 2
    while limit < below:
        yield limit
        limit, following = following, limit + following


def _shares(limits: Sequence[int]) -> list[float]:
    """Of the whole time. A few moves are soon settled, and many are not."""
    efforts = [math.sqrt(limit + 1) for limit in limits]
    return [(1 - TUNING.worth_of_moves.free_share) * effort / sum(efforts) for effort in efforts]


def _curve(found: Sequence[ResultData]) -> tuple[LimitedPlan, ...]:
    """Each limit takes the best that any search found within it, so the cost never rises."""
    free, *limited = found
    limits = {result.run.settings["max_moves"] for result in limited if result.run} | {free.moves}
    points = []
    for limit in sorted(limits):
        within = (result for result in found if result.moves <= limit)
        best = min(within, key=lambda result: (result.cost.total, result.moves))
        points.append(LimitedPlan(limit, best.moves, best.cost, best.plan))
    return tuple(points)


def _watch_part(
    watch: Watcher, before: float, share: float, progress: Progress, best: BestPlan
) -> None:
    watch(progress._replace(fraction=before + share * progress.fraction), best)
