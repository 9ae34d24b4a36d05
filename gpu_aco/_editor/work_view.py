"""What the page says about the work: costs, moves and faults. All figures are made here."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any

from gpu_aco._editor.assessor import Assessor
from gpu_aco._editor.draft import Draft
from gpu_aco._editor.work import CurvePoint, Work
from gpu_aco._model.assessment import Assessment, plan_cost
from gpu_aco._model.cost import flow_ends
from gpu_aco._model.problem import ProblemData
from gpu_aco._model.result import LimitedPlan
from gpu_aco._model.stage import Stage
from gpu_aco._report.comparison import Balance, largest_cost, mixed_units_note, shown_cost
from gpu_aco._report.moves import move_list
from gpu_aco._report.scene import one_way_arrows, only
from gpu_aco._report.worth import Worth
from gpu_aco._text import amount, counted, plain, rounded

Record = dict[str, Any]

_MOST_FAULTS = 200


class WorkView:
    def __init__(self, assessor: Assessor) -> None:
        self._assessor = assessor
        self._summary = lru_cache(maxsize=128)(self._summarise)
        self._curve = lru_cache(maxsize=2)(self._describe_curve)

    def of(self, work: Work, period: int) -> Record:
        draft = work.draft
        stage = self._assessor.stages(draft)[period]
        floor = stage.problem.floor
        return {
            "period": period,
            "poses": draft.layouts[period],
            "before": stage.problem.today,
            "pins": sorted(draft.pins),
            "floor": {
                "aisles": floor.aisles,
                "blocked": floor.blocked,
                "pathWidth": floor.path_width,
                "carriers": [only(rule.carriers) for _, rule in floor.ruled_aisles],
                "arrows": one_way_arrows(floor),
            },
            "summary": self._summary(draft),
            "periodCost": amount(stage.after.cost.total, largest_cost(stage)),
            "moves": _moves(stage),
            "faults": _faults(stage.after),
            "canUndo": work.position > 0,
            "canRedo": work.position < len(work.steps) - 1,
            "alternatives": [
                {"name": name, "poses": alternative.layouts[period], "isOpen": alternative == draft}
                | self._summary(alternative)
                for name, alternative in work.alternatives.items()
            ],
            "curve": self._curve(tuple(work.curve)) if work.curve else None,
            "openPoint": next(
                (n for n, point in enumerate(work.curve) if point.draft == draft), None
            ),
        }

    def _summarise(self, draft: Draft) -> Record:
        """Over all periods."""
        stages = self._assessor.stages(draft)
        exact = plan_cost([stage.after for stage in stages])
        today = self._assessor.never_moving(draft.floor)
        largest = max(today, exact.total)
        cost = shown_cost(exact, largest)
        saving, note = _saving(stages, rounded(today, largest) - cost.total)
        has_today = any(machine.at for machine in stages[0].problem.movable)
        return {
            "cost": exact.to_dict(),
            **{part: amount(value, largest) for part, value in cost.to_dict().items()},
            "today": amount(today, largest) if has_today else None,
            "saving": None if saving is None or not has_today else amount(saving, largest),
            "share": saving / today if saving and today else 0,
            "note": " ".join(filter(None, [note, *_units(stages[0].problem)])) if has_today else "",
            "moveCount": sum(len(stage.after.moved) for stage in stages),
            "faultCount": sum(len(stage.after.faults) for stage in stages),
        }

    def _describe_curve(self, curve: Sequence[CurvePoint]) -> Record:
        floor = curve[0].draft.floor
        points = []
        for limit, draft in curve:
            periods = [stage.after for stage in self._assessor.stages(draft)]
            points.append(LimitedPlan.of(limit, periods))
        problem = self._assessor.problem_with(floor)
        worth = Worth.of(problem, points, self._assessor.never_moving(floor))
        rows = [
            {"limit": row.limit, "saving": row.saving, "shown": amount(row.saving, worth.largest)}
            for row in worth.rows
        ]
        return {"against": worth.against, "points": rows}


def _saving(stages: Sequence[Stage], difference: float) -> tuple[float | None, str]:
    """The saving, and what has to be said about it. For one period it is the report's."""
    first, *later = stages
    has_new = not all(first.problem.today)
    if later:
        return (None, "Today's cost lacks the new machines.") if has_new else (difference, "")
    balance = Balance.as_shown(first)
    notes = []
    if balance.added:
        added = amount(balance.added, largest_cost(first))
        notes.append(f"The saving leaves out {added} for new machines, which have no cost today.")
    if balance.stranded.trips:
        notes.append(f"The saving leaves out {counted(balance.stranded.trips, 'stranded flow')}.")
    return balance.saving, " ".join(notes)


def _units(problem: ProblemData) -> Iterator[str | None]:
    if problem.years != 1:
        yield f"Handling is for {problem.years:g} years."
    yield mixed_units_note(problem)


def _moves(stage: Stage) -> list[Record]:
    indices = {machine.name: index for index, machine in enumerate(stage.problem.machines)}
    return [
        {
            "machine": indices[move.machine.name],
            "to": move.to,
            "cost": amount(move.cost, largest_cost(stage)) if move.machine.at else "new",
        }
        for move in move_list(stage)
    ]


def _faults(layout: Assessment) -> list[Record]:
    """Each with its machines; and a stranded flow with its ends."""
    missing = [index for index, pose in enumerate(layout.poses) if pose is None]
    rules = [rule.machines for rule in layout.broken_rules if not rule.excused]
    records: list[Record] = [{"machines": indices} for indices in (*zip(missing), *rules)]
    for trip in layout.routing.stranded:
        cut_off = [index for index in trip[:2] if index in layout.routing.cut_off]
        ends = flow_ends(layout.problem, layout.poses, layout.routing.flows[trip][0])
        records.append({"machines": cut_off or trip[:2], "ends": ends})
    listed = zip(layout.faults[:_MOST_FAULTS], records, strict=False)
    return [{"text": plain(text), **record} for text, record in listed]
