"""What each move is worth, as summaries, pages and tables show it."""

from collections.abc import Sequence
from typing import NamedTuple

from gpu_aco._model.assessment import Assessment, assess_plan
from gpu_aco._model.cost import Cost
from gpu_aco._model.problem import ProblemData
from gpu_aco._model.result import LimitedPlan, ResultData
from gpu_aco._report.comparison import shown_cost
from gpu_aco._text import counted, rounded


class WorthRow(NamedTuple):
    limit: int
    cost: Cost  # rounded as it is shown, like the saving
    saving: float
    share: float  # of the largest saving
    names: list[str]  # of the machines that move


class Worth(NamedTuple):
    rows: list[WorthRow]
    against: str  # what the savings are measured from
    largest: float  # the cost that sets the decimals

    @classmethod
    def of(cls, problem: ProblemData, points: Sequence[LimitedPlan], today: float) -> "Worth":
        """`today` is its cost over all periods, which lacks any new machines."""
        is_whole = all(problem.today)
        reference = today if is_whole else points[0].cost.total
        largest = max(reference, points[0].cost.total)
        costs = [shown_cost(point.cost, largest) for point in points]
        savings = [rounded(rounded(reference, largest) - cost.total, largest) for cost in costs]
        rows = [
            WorthRow(
                point.max_moves, cost, saving, _share(saving, savings[-1]), _moved(problem, point)
            )
            for point, cost, saving in zip(points, costs, savings, strict=True)
        ]
        fewest = f"the best with {counted(points[0].max_moves, 'move')}"
        return cls(rows, "today" if is_whole else fewest, largest)


def worth_of(result: ResultData) -> Worth | None:
    if not result.worth_of_moves:
        return None
    problem = result.problem
    today = Assessment(problem, problem.today) if problem.periods else result.stages[0].before
    return Worth.of(problem, result.worth_of_moves, today.cost.total)


def _share(saving: float, most: float) -> float:
    return max(saving, 0) / most if most > 0 else 0.0


def _moved(problem: ProblemData, point: LimitedPlan) -> list[str]:
    periods = assess_plan(problem, point.plan)
    return list(dict.fromkeys(machine.name for period in periods for machine in period.moved))
