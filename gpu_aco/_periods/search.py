"""A plan over several periods: single layouts first, their best sequence, then all at once."""

from collections.abc import Iterator
from dataclasses import asdict, replace
from typing import NamedTuple

import numpy as np

from gpu_aco._backends.interface import Engine
from gpu_aco._colony.parameters import Parameters
from gpu_aco._colony.search import ColonySearch, Status
from gpu_aco._colony.sizing import completed
from gpu_aco._colony.state import State, stored_count, stored_number
from gpu_aco._colony.stopping import StoppingRule
from gpu_aco._errors import InfeasibleError
from gpu_aco._model.policies import Policy
from gpu_aco._periods.mirrors import mirror_images
from gpu_aco._periods.pool import LayoutPool
from gpu_aco._periods.schedule import Kind, Subsearch, schedule
from gpu_aco._periods.subproblems import subproblem, translated
from gpu_aco._tensors.compiler import Compiled
from gpu_aco._tensors.tensors import Records
from gpu_aco._tuning import TUNING


class _Running(NamedTuple):
    """The subsearch in hand."""

    compiled: Compiled
    parameters: Parameters
    stopping: StoppingRule
    search: ColonySearch


class MultiPeriodSearch:
    """Like ColonySearch, for a problem with periods. `parameters` may leave the ants open."""

    def __init__(
        self,
        compiled: Compiled,
        parameters: Parameters,
        engine: Engine,
        stopping: StoppingRule,
        start: Records | None = None,
        state: State | None = None,
    ) -> None:
        self._compiled = compiled
        self._periods = compiled.tensors.periods
        self._parameters = parameters
        self._engine = engine
        self._stopping = stopping
        self._schedule = schedule(compiled.tensors, parameters.method)
        self._pool = LayoutPool(compiled, parameters.max_moves)
        self._position = 0  # in the schedule
        self._work = 0  # of the finished subsearches, in iterations on one period
        self._stretch = 1  # of the first subsearch's share
        self._is_warm = start is not None
        self._running: _Running | None = None
        if start is not None:
            self._pool.plan = start.reshape(self._periods, -1)
        if state:
            self._restore(state)

    def run(self) -> Iterator[Status]:
        while self._has_more():
            running = self._running = self._running or self._open()
            yield from self._follow(running)
            if self._needs_longer(running):
                self.close()
                self._stretch *= 2
                continue
            self._pool.add(self._current.kind, self._findings(running))
            self._work += running.search.done * self._periods_at_once
            self.close()
            self._position += 1
            yield Status(self.done, self._plan_cost(), is_mark=True)

    @property
    def done(self) -> int:
        """An iteration is one for each period: the joint search's, or so many single ones."""
        is_complete = self._position == len(self._schedule) and not self._stopping.stop()
        if is_complete and self._stopping.counts_iterations:
            return int(self._stopping.iterations)
        work = self._work
        if self._running:
            work += self._running.search.done * self._periods_at_once
        iterations = (work + self._periods - 1) // self._periods
        return int(min(iterations, self._stopping.iterations))

    @property
    def has_layout(self) -> bool:
        return bool(len(self._pool.found[Kind.WHOLE]))

    def best(self) -> Records:
        return self._pool.plan.ravel()

    def policies(self) -> dict[Policy, Records]:
        return self._pool.policies()

    def state(self) -> State:
        state = self._pool.state()
        state["horizon"] = (self._position, self._work, self._is_warm, self._parameters.ants)
        if self._running:
            state |= self._running.search.state()
            state["part"] = (asdict(self._running.parameters), self._running.stopping.seconds)
        return state

    def salvage(self) -> None:
        """After a fault of the GPU, take in the best that the subsearch in hand had reported."""
        if (running := self._running) and running.search.has_layout:
            kind = self._current.kind
            best = running.search.best().reshape(-1, self._compiled.tensors.count)
            self._pool.add(kind, best if kind.is_joint else self._findings(running))

    def close(self) -> None:
        if self._running:
            self._running.search.close()
        self._running = None

    def _restore(self, state: State) -> None:
        position, work, is_warm, ants = state["horizon"]
        self._position = stored_count(position, most=len(self._schedule))
        self._work = stored_count(work)
        self._is_warm = bool(is_warm)
        self._parameters = replace(self._parameters, ants=Parameters.read({"ants": ants}).ants)
        self._pool.restore(state)
        if self._position and not (self.has_layout and len(self._pool.plan) == self._periods):
            raise ValueError("its plan is missing")
        if "part" in state:
            self._running = self._open(state)

    @property
    def _current(self) -> Subsearch:
        return self._schedule[self._position]

    @property
    def _periods_at_once(self) -> int:
        return self._periods if self._current.kind.is_joint else 1

    def _has_more(self) -> bool:
        """The first subsearch runs whatever the clock says, since there is no plan without it."""
        if self._position == len(self._schedule):
            return False
        return self._position == 0 or not self._stopping.stop()

    def _open(self, state: State | None = None) -> _Running:
        if state:
            stored, seconds = state["part"]
            spent = stored_number(seconds)
            allotted = self._parameters.read(dict(stored))
        else:
            spent = 0.0
            allotted = self._allotted()
        stopping = StoppingRule(allotted, spent, within=self._stopping)
        compiled, start = subproblem(self._compiled, self._current, self._pool)
        parameters = completed(allotted, compiled, self._engine)
        reheats = self._current.kind is Kind.HOT and not self._is_warm
        search = ColonySearch(
            compiled, parameters, self._engine, stopping, start, state, reheats=reheats
        )
        return _Running(compiled, parameters, stopping, search)

    def _allotted(self) -> Parameters:
        """Time that an earlier subsearch overran is taken from all the later ones."""
        kind, _, share = self._current
        parameters = self._parameters
        stopping = self._stopping
        if kind is Kind.STILL:
            parameters = replace(parameters, max_moves=0)
        if kind.is_joint:
            parameters = replace(parameters, seed=parameters.seed ^ (self._position << 32))
        if stopping.counts_iterations:
            work = share * stopping.iterations * self._periods
            return replace(parameters, iterations=max(1, round(work / self._periods_at_once)))
        share_of_rest = share / sum(later.share for later in self._schedule[self._position :])
        if self._position == 0:
            share_of_rest = min(1.0, share_of_rest * self._stretch)
        seconds = share_of_rest * (stopping.time_limit - stopping.seconds)
        return replace(parameters, time_limit=max(1e-3, seconds))

    def _follow(self, running: _Running) -> Iterator[Status]:
        kind = self._current.kind
        covers_all_periods = kind is Kind.WHOLE or kind.is_joint
        known_cost = self._plan_cost()
        for _, cost, is_mark in running.search.run():
            if not running.stopping.stop():  # or the state may be that of half an iteration
                yield Status(self.done, cost if covers_all_periods else known_cost, is_mark)

    def _needs_longer(self, running: _Running) -> bool:
        """Until there is one legal layout, the time for the other subsearches is of no use."""
        has_time = self._stopping.is_timed and not self._stopping.stop()
        return has_time and self._position == 0 and not running.search.has_layout

    def _plan_cost(self) -> float | None:
        return self._pool.cost() * self._compiled.money if self.has_layout else None

    def _findings(self, running: _Running) -> Records:
        """[layout, machine]: what a finished subsearch adds to the pool."""
        kind = self._current.kind
        if kind.is_joint:
            return self._joint_findings(running.search)
        try:
            found = translated(running.search.best(), running.compiled, self._compiled)
        except (InfeasibleError, KeyboardInterrupt):
            if kind is Kind.WHOLE:  # there is a plan without any of the others
                raise
            found = None
        if found is not None:
            return found[None]
        return self._pool.found[Kind.WHOLE] if kind is Kind.ALONE else self._pool.nothing

    def _joint_findings(self, search: ColonySearch) -> Records:
        leaders = search.leaders(max(1, TUNING.planning.pooled // self._periods))
        layouts = np.append(search.best(), leaders).reshape(-1, self._compiled.tensors.count)
        images = mirror_images(self._compiled, layouts, self._stopping.stop)
        return np.concatenate([layouts, *images])
