"""One problem that is being edited: its work, its journal and its search, under one lock."""

import threading
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from gpu_aco._backends.host import usable_cores
from gpu_aco._editor.actions import apply_action, read_period
from gpu_aco._editor.assessor import Assessor
from gpu_aco._editor.draft import Draft
from gpu_aco._editor.journal import Journal
from gpu_aco._editor.messages import Failure, Job, Outcome
from gpu_aco._editor.search import BackgroundSearch
from gpu_aco._editor.work import CurvePoint, Work
from gpu_aco._editor.work_view import WorkView
from gpu_aco._errors import InputError
from gpu_aco._files.values import Value
from gpu_aco._model.assessment import Assessment, plan_cost
from gpu_aco._model.parts import Plan
from gpu_aco._model.problem import ProblemData
from gpu_aco._model.result import LimitedPlan, ResultData, make_result
from gpu_aco._run.settings import Settings
from gpu_aco._text import amount, plain

Record = dict[str, Any]


class Busy(InputError):
    """A search is running already."""


class Session:
    """A layout or a path width that is asked for becomes a step, which can be undone."""

    def __init__(
        self,
        problem: ProblemData,
        journal: Path,
        layout: Plan | None = None,
        *,
        is_path_width_asked: bool = False,
    ) -> None:
        self.problem = problem
        self._lock = threading.RLock()
        self._journal = Journal(journal, problem)
        self._assessor = Assessor(problem)
        self._view = WorkView(self._assessor)
        self._work = self._journal.read()
        self._search: BackgroundSearch | None = None  # the last one
        self._searched: Draft | None = None  # from which it began, while it runs
        self._searches = 0
        self._requests = 0  # for edits
        self._message = ""  # about how it ended
        self._has_failed = False
        self._trouble = ""  # with the journal
        if layout is not None and not self._has_seen(layout):
            self._work.push(replace(self._work.draft, pins=frozenset()).with_plan(layout))
        if is_path_width_asked:
            self._work.push(self._work.draft.with_path_width(None))

    def view(self, period: int) -> Record:
        with self._lock:
            return self._view.of(self._work, period) | {"trouble": self._trouble}

    def edit(self, request: Value) -> Record:
        self._requests += 1
        with self._lock:
            period = read_period(request.entries(), self.problem)
            self._change(lambda work: apply_action(request, work, self.problem))
            return self.view(period)

    def layout(self, period: int) -> Assessment:
        with self._lock:
            return self._assessor.stages(self._work.draft)[period].after

    def traced_layout(self, period: int) -> Assessment | None:
        """None if an edit comes before its ways are traced, which would otherwise slow that."""
        requests = self._requests
        layout = self.layout(period)
        return layout if layout.routing.trace_ways(lambda: self._requests == requests) else None

    def result(self) -> ResultData:
        """With the worth of the moves, if that was found for this floor."""
        with self._lock:
            work = self._work
            points = [
                LimitedPlan.of(limit, self._periods(draft))
                for limit, draft in work.curve
                if draft.floor == work.draft.floor
            ]
            periods = self._periods(work.draft)
            return make_result(self._edited_problem(), periods, worth_of_moves=tuple(points))

    def begin_search(self, request: Value) -> None:
        keys = request.table(("seconds",), ("max_moves", "afresh", "worth"))
        settings = {
            "time_limit": keys["seconds"].raw,
            "max_moves": keys["max_moves"].raw if "max_moves" in keys else None,
            "threads": usable_cores() - 1 if usable_cores() > 2 else None,  # one is for the page
        }
        keys["seconds"].number(positive=True)
        Settings.read(settings)
        is_afresh, finds_worth = (
            name in keys and keys[name].flag() for name in ("afresh", "worth")
        )
        with self._lock:
            if self._searched:
                raise Busy("A search is running already. Stop it first.")
            draft = self._work.draft
            is_today = draft.layouts == Draft.of_today(self.problem).layouts
            start = None if is_afresh or is_today else draft.layouts
            seeded = settings | {"seed": self._searches}  # so that trying again tries something new
            job = Job(self._edited_problem(), draft.pinned_poses, start, seeded, finds_worth)
            self._search = BackgroundSearch(job, partial(self._end_search, draft))
            self._searched = draft
            self._searches += 1
            self._has_failed = False
            self._message = ""

    def search_view(self, period: int) -> Record:
        """Its plan is left out once the user has gone on editing."""
        with self._lock:
            search = self._search
            if search is None:
                return {"isRunning": False, "costs": [], "message": ""}
            fraction, cost, plan = search.latest
            is_followed = self._searched == self._work.draft
            return {
                "isRunning": self._searched is not None,
                "fraction": fraction,
                "costs": [] if search.job.finds_worth else search.costs,
                "best": None if cost is None else amount(cost),
                "poses": plan[period] if plan and is_followed else None,
                "message": search.waits_for if self._searched else self._message,
                "hasFailed": self._has_failed,
            }

    def stop_search(self) -> None:
        if search := self._search:
            search.stop()

    def close(self) -> None:
        if search := self._search:
            search.close()

    def _end_search(self, searched: Draft, ending: Outcome | Failure) -> None:
        with self._lock:
            self._has_failed = isinstance(ending, Failure)
            try:
                if isinstance(ending, Failure):
                    self._message = plain(ending.message)
                else:
                    self._change(partial(self._take_outcome, searched, ending))
                    if ending.fault:
                        self._has_failed = True
                        self._message = plain(f"{ending.fault} The best layout so far is kept.")
            except InputError as error:
                self._message = plain(str(error))
            finally:
                self._searched = None

    def _take_outcome(self, searched: Draft, outcome: Outcome, work: Work) -> None:
        found = searched.with_plan(outcome.plan)
        if outcome.worth_of_moves:
            points = outcome.worth_of_moves
            work.curve = [
                CurvePoint(point.max_moves, searched.with_plan(point.plan)) for point in points
            ]
        if work.draft != searched:
            name = work.unused_name("Search")
            work.alternatives[name] = found
            self._message = f"You edited meanwhile, so its layout is the alternative “{name}”."
        elif found != searched:
            work.push(found)
        elif not outcome.worth_of_moves:
            self._message = "The search found nothing cheaper."

    def _change(self, change: Callable[[Work], None]) -> None:
        """It is kept only if it can be assessed, and is stored before the page hears of it."""
        work = replace(self._work, alternatives=dict(self._work.alternatives))
        change(work)
        plan_cost(self._periods(work.draft))
        self._work = work
        try:
            self._journal.write(work)
            self._trouble = ""
        except InputError as error:
            self._trouble = plain(f"Edits are not being kept, so save your layout. {error}")

    def _has_seen(self, layout: Plan) -> bool:
        """As when the same command is given again after a crash."""
        work = self._work
        return any(step == step.with_plan(layout) for step in work.steps[1:])

    def _periods(self, draft: Draft) -> list[Assessment]:
        return [stage.after for stage in self._assessor.stages(draft)]

    def _edited_problem(self) -> ProblemData:
        problem: ProblemData = self._assessor.problem_with(self._work.draft.floor)
        return problem
