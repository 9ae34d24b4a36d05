"""A plan over several periods: single layouts first, their best sequence, then all at once."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, replace
from typing import NamedTuple

import numpy as np

from gpu_aco._backends.registry import Engine
from gpu_aco._errors import InfeasibleError, InputError
from gpu_aco._model.policies import Policy
from gpu_aco._search.agenda import Kind, Task, agenda
from gpu_aco._search.budget import Budget
from gpu_aco._search.checkpoint import State, as_layouts, as_numbers
from gpu_aco._search.mirrors import mirror_images
from gpu_aco._search.search import Search, Standing
from gpu_aco._search.sequence import cheapest_plan
from gpu_aco._search.settings import Settings
from gpu_aco._search.start import on_grid
from gpu_aco._search.tidy import is_legal_today
from gpu_aco._tensors.compiler import Compiled, compile_problem
from gpu_aco._tensors.tensors import PLACE, Records

_PARTS = ("plan", "whole", "still", "alone")
_POOLED = 30  # layouts that a joint search adds to the pool, beside its best plan's


class _Part(NamedTuple):
    """The search for the task in hand."""

    compiled: Compiled
    settings: Settings
    budget: Budget
    search: Search


class Horizon:
    """Like Search, for a problem with periods. `settings` may leave the ants open."""

    def __init__(
        self,
        compiled: Compiled,
        settings: Settings,
        engine: Engine,
        budget: Budget,
        start: Records | None = None,
        state: State | None = None,
    ) -> None:
        t = compiled.tensors
        self._compiled, self._settings = compiled, settings
        self._engine, self._budget = engine, budget
        self._tasks = agenda(compiled, settings.method)
        self._part: _Part | None = None
        self._stretch = 1  # of the first task's share
        self._today = t.home_layout()[None][: is_legal_today(compiled.problem)]
        # [layout, machine]: the best plan, and what the searches for the policies found.
        self._found = {name: np.empty((0, t.count), PLACE) for name in _PARTS}
        self._index, self._work, self._is_warm = 0, 0, start is not None
        if start is not None:
            self._found["plan"] = start.reshape(-1, t.count)
        if state:
            self._index, self._work, self._is_warm, ants = state["horizon"]
            self._settings = replace(settings, ants=ants)
            self._found = {name: as_layouts(state[f"found_{name}"], t) for name in _PARTS}
            if "part" in state:
                self._part = self._open(self._tasks[self._index], state)

    @property
    def done(self) -> int:
        """An iteration is one for each period: the joint search's, or so many single ones."""
        is_over = self._index == len(self._tasks) and not self._budget.stop()
        if is_over and math.isfinite(self._budget.iterations):
            return int(self._budget.iterations)
        work = self._work + (self._part.search.done * self._weight() if self._part else 0)
        return int(min(-(-work // self._compiled.tensors.periods), self._budget.iterations))

    def run(self) -> Iterator[Standing]:
        while self._index < len(self._tasks) and not (self._index and self._budget.stop()):
            task = self._tasks[self._index]
            part = self._part = self._part or self._open(task)
            known, is_total = self._cost(), task.kind is Kind.WHOLE or task.kind.is_joint
            for _, cost, is_mark in part.search.run():
                if not part.budget.stop():  # or the state may be that of half an iteration
                    yield Standing(self.done, cost if is_total else known, is_mark)
            if self._needs_longer(part):
                self.close()
                self._stretch *= 2
                continue
            self._take(task, part)
            yield Standing(self.done, self._cost(), True)

    def state(self) -> State:
        own: State = {f"found_{name}": as_numbers(self._found[name]) for name in _PARTS}
        own["horizon"] = (self._index, self._work, self._is_warm, self._settings.ants)
        if self._part:
            own |= self._part.search.state()
            own["part"] = (asdict(self._part.settings), self._part.budget.seconds)
        return own

    def best(self) -> Records:
        return self._found["plan"].ravel()

    def policies(self) -> dict[Policy, Records]:
        """The obvious plans that are legal and that the budget reached."""
        t, found = self._compiled.tensors, self._found
        # With no layout today, the one that the first period asks for is kept.
        still = (
            np.concatenate([self._today, found["still"]]) if t.has_todays else found["alone"][:1]
        )
        plans = {
            Policy.NEVER_MOVE: np.repeat(still, t.periods, axis=0),
            Policy.ONE_LAYOUT: np.repeat(found["whole"], t.periods, axis=0),
            Policy.EACH_ALONE: found["alone"],
        }
        return {policy: plan.ravel() for policy, plan in plans.items() if len(plan) == t.periods}

    def close(self) -> None:
        if self._part:
            self._part.search.close()
        self._part = None

    def _needs_longer(self, part: _Part) -> bool:
        """Until there is one legal layout, the time for the other tasks is of no use."""
        is_timed = math.isfinite(self._budget.time_limit) and not self._budget.stop()
        return is_timed and self._index == 0 and not part.search.has_layout

    def _weight(self) -> int:
        return self._compiled.tensors.periods if self._tasks[self._index].kind.is_joint else 1

    def _cost(self) -> float | None:
        if not len(self._found["whole"]):
            return None
        return self._compiled.tensors.cost(self.best()) * self._compiled.money

    def _open(self, task: Task, state: State | None = None) -> _Part:
        whole, plan = self._compiled, self._found["plan"]
        stored, spent = state["part"] if state else (None, 0.0)
        settings = Settings.read(stored) if stored else self._allotted(task)
        budget, start = Budget(settings, spent, self._budget), None
        if task.kind.is_joint:
            compiled, start = whole, self.best()
        else:
            periods, neighbour = self._scope(task)
            today = None if neighbour is None else whole.poses(neighbour)
            compiled = compile_problem(whole.problem.during(periods, today), whole.grid)
            if task.kind in (Kind.FORWARD, Kind.BACKWARD):
                own = plan[task.period - (task.kind is Kind.BACKWARD)]
                with suppress(InputError):  # today's place, if off the grid, is no candidate here
                    start = on_grid(compiled, whole.poses(own), "the plan")
        settings = settings.completed(compiled.tensors, self._engine)
        hot = task.kind is Kind.HOT and not self._is_warm
        search = Search(compiled, settings, self._engine, budget, start, state, reheats=hot)
        return _Part(compiled, settings, budget, search)

    def _allotted(self, task: Task) -> Settings:
        """Time that an earlier task overran is taken from all the later ones."""
        settings, budget = self._settings, self._budget
        if task.kind is Kind.STILL:
            settings = replace(settings, max_moves=0)
        if task.kind.is_joint:
            settings = replace(settings, seed=settings.seed ^ self._index << 32)
        if math.isfinite(budget.iterations):
            work = task.share * budget.iterations * self._compiled.tensors.periods
            return replace(settings, iterations=max(1, round(work / self._weight())))
        share = task.share / sum(later.share for later in self._tasks[self._index :])
        share = share if self._index else min(1.0, share * self._stretch)
        return replace(settings, time_limit=max(1e-3, share * (budget.time_limit - budget.seconds)))

    def _scope(self, task: Task) -> tuple[range, Records | None]:
        """The periods whose flows count, and the layout that moves count from, if not today's."""
        plan, period, count = self._found["plan"], task.period, self._compiled.tensors.periods
        if task.kind is Kind.ALONE:
            return range(period, period + 1), self._found["alone"][-1] if period else None
        if task.kind is Kind.FORWARD:
            return range(period, _run_end(plan, period)), plan[period - 1] if period else None
        if task.kind is Kind.BACKWARD:
            return range(count - _run_end(plan[::-1], count - period), period), plan[period]
        return range(count), None

    def _take(self, task: Task, part: _Part) -> None:
        """Add what a search found to the pool, and choose the plan anew."""
        t, layouts = self._compiled.tensors, self._found["plan"][:0]
        if task.kind.is_joint:
            others = part.search.leaders(max(1, _POOLED // t.periods))
            layouts = np.append(part.search.best(), others).reshape(-1, t.count)
            images = mirror_images(self._compiled, layouts, self._budget.stop)
            layouts = np.concatenate([layouts, *images])
        elif task.kind is Kind.WHOLE:
            layouts = self._translated(part)
        else:
            with suppress(
                InfeasibleError, InputError, KeyboardInterrupt
            ):  # there is a plan without it
                layouts = self._translated(part)
        name = task.kind.name.lower()
        if task.kind is Kind.ALONE and not len(layouts):
            layouts = self._found["whole"]
        if name in self._found:
            self._found[name] = np.concatenate([self._found[name], layouts])
        pool = np.concatenate([*self._found.values(), layouts, self._today])
        self._found["plan"] = cheapest_plan(t, pool, self._settings.max_moves)
        self._work += part.search.done * self._weight()
        self.close()
        self._index += 1

    def _translated(self, part: _Part) -> Records:
        return on_grid(self._compiled, part.compiled.poses(part.search.best()), "the plan")[None]


def _run_end(plan: Records, first: int) -> int:
    """Where the plan next rearranges, but at least two periods on, so that a move can pay later."""
    later = range(first + 2, len(plan))
    return next((t for t in later if (plan[t] != plan[t - 1]).any()), len(plan))
