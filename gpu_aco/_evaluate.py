"""The cost and faults of a layout that is given, not searched for."""

import os

from gpu_aco._files.results import layout_document, read_plan
from gpu_aco._model.checks import check_fixed_machines
from gpu_aco._model.problem import Problem
from gpu_aco._model.result import Result, plan_result


def evaluate(problem: Problem, layout: Result | str | os.PathLike[str] | None = None) -> Result:
    """Cost and check today's layout, or the layout in a result or a result file.

    A layout that breaks rules is no error: the result lists them in `faults`.

    Raises:
        InputError: There is no layout to evaluate, or it belongs to another problem.
    """
    check_fixed_machines(problem)
    if layout is None:
        if not any(problem.today):
            raise problem.error(
                "machines", "none has 'at', so there is no current layout. Give one with --layout."
            )
        return plan_result(problem, [problem.today] * len(problem.flows_by_period))
    return plan_result(problem, read_plan(layout_document(layout), problem))
