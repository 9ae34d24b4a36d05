"""Following a search to its end, for the history, the checkpoint and the caller."""

from collections.abc import Callable
from dataclasses import asdict
from typing import NamedTuple

from gpu_aco._colony.search import ColonySearch
from gpu_aco._colony.state import State
from gpu_aco._colony.stopping import StoppingRule
from gpu_aco._errors import BackendError
from gpu_aco._model.parts import Plan
from gpu_aco._notices import log
from gpu_aco._periods.search import MultiPeriodSearch
from gpu_aco._run.checkpoint import Checkpoint
from gpu_aco._run.history import History
from gpu_aco._run.settings import Settings
from gpu_aco._tensors.compiler import Compiled

Search = ColonySearch | MultiPeriodSearch


class Progress(NamedTuple):
    iterations: int
    seconds: float
    fraction: float  # of the budget
    cost: float | None  # the best so far; None while no layout is known


class Ending(NamedTuple):
    history: History
    fault: str | None  # of the GPU, if one cut the search short


BestPlan = Callable[[], Plan | None]  # which takes a moment, so it is worked out only if asked for
Watcher = Callable[[Progress, BestPlan], object]


def run_to_end(
    search: Search,
    settings: Settings,
    compiled: Compiled,
    stopping: StoppingRule,
    checkpoint: Checkpoint,
    watch: Watcher | None,
) -> Ending:
    history = checkpoint.history()

    def state() -> State:
        return search.state() | {
            "settings": asdict(settings),
            "cell": compiled.grid.cell,
            "seconds": stopping.seconds,
            "history": history.points(),
        }

    def best_plan() -> Plan | None:
        return compiled.plan(search.best()) if search.has_layout else None

    if checkpoint.resumed:
        log.info(f"Resuming after {stopping.seconds:.1f} s and {search.done:,} iterations")
    try:
        checkpoint.offer(state)
        for done, cost, is_mark in search.run():
            if is_mark:
                history.note(done, cost)
            if not stopping.stop():
                checkpoint.offer(state)
            if watch:
                watch(Progress(done, stopping.seconds, stopping.fraction(done), cost), best_plan)
        if not stopping.interrupted:
            checkpoint.offer(state, last=True)
    except BackendError as error:
        search.salvage()
        if not search.has_layout:
            raise
        log.warning("The GPU has failed. The search ends with its best layout so far.")
        return Ending(history, str(error))
    finally:
        checkpoint.save()
    return Ending(history, None)
