"""Opening result files."""

import logging
import math
import os
from dataclasses import replace
from pathlib import Path

from gpu_aco._errors import listing
from gpu_aco._files.documents import read_document
from gpu_aco._model import result
from gpu_aco._model.cost import Cost
from gpu_aco._model.document import fingerprint
from gpu_aco._model.parts import Plan, Pose
from gpu_aco._model.problem import Problem
from gpu_aco._model.records import read_pose
from gpu_aco._model.values import Value, check_format, composed, shown
from gpu_aco._report.text import counted

log = logging.getLogger("gpu_aco")


def load_result(problem: Problem, path: str | os.PathLike[str]) -> result.Result:
    """Read a result file back, to report on it or to plot it.

    Raises:
        InputError: The file is unreadable or wrong, or the result belongs to another problem.
    """
    document = layout_document(path)
    found = result.plan_result(problem, read_plan(document, problem))
    keys = document.table(("layouts",), strict=False)
    stated = (
        keys["cost"].table(("total",), strict=False)["total"].number() if "cost" in keys else None
    )
    agrees = stated is None or math.isclose(stated, found.cost.total, rel_tol=1e-6, abs_tol=1e-6)
    # Without a fingerprint, only its cost can vouch for a result.
    if keys["fingerprint"].raw != fingerprint(problem) if "fingerprint" in keys else not agrees:
        document.fail(
            f"this result belongs to another problem than {problem.source or problem.name}, or to "
            "an earlier version of it. To carry its layout over, use `evaluate --layout`."
        )
    if not agrees:
        log.warning(f"{path}: its layout or its cost was edited. The cost is worked out anew.")
    if not (agrees and "run" in keys):
        return found
    policies = keys["policies"].entries() if "policies" in keys else {}
    costs = {name: _read_cost(value) for name, value in policies.items()}
    return replace(found, run=_read_run(keys["run"]), policies=costs)


def _read_cost(value: Value) -> Cost:
    keys = value.table(("handling", "moving"), strict=False)
    return Cost(keys["handling"].number(), keys["moving"].number())


def _read_run(value: Value) -> result.Run:
    counts = ("seed", "ants", "iterations")
    keys = value.table(("backend", "method", *counts, "seconds"), strict=False)
    history = []
    for item in keys["history"].items() if "history" in keys else ():
        point = [number.number() for number in item.items()]
        if len(point) != 2:
            item.fail("must be an iteration and a cost.")
        history.append((int(point[0]), point[1]))
    settings = keys["settings"].entries() if "settings" in keys else {}
    if "cell" in settings:
        settings["cell"].number(positive=True)
    seed, ants, iterations = (int(keys[count].number() and keys[count].raw) for count in counts)
    return result.Run(
        *(keys["backend"].text(), keys["method"].text(), seed, ants, iterations),
        seconds=keys["seconds"].number(),
        settings={name: setting.raw for name, setting in settings.items()},
        interrupted="interrupted" in keys and keys["interrupted"].flag(),
        history=tuple(history),
    )


def layout_document(layout: result.Result | str | os.PathLike[str]) -> Value:
    if isinstance(layout, result.Result):
        return Value(layout.to_dict(), "the result")
    return Value(read_document(Path(layout)), str(layout))


def read_plan(document: Value, problem: Problem) -> Plan:
    """The layouts in a result document, which must have the periods and machines of `problem`."""
    check_format(document, result.FORMAT)
    listed = document.table(("layouts",), strict=False)["layouts"]
    layouts, count = list(listed.items()), len(problem.flows_by_period)
    if len(layouts) != count:
        wanted = counted(count, "period")
        listed.fail(f"has {counted(len(layouts), 'layout')}, but the problem has {wanted}.")
    for layout, (name, _) in zip(layouts, problem.periods, strict=False):
        stated = layout.table(("machines",), strict=False).get("period")
        if stated and composed(str(stated.raw)) != composed(name):
            stated.fail(f"is {shown(stated.raw)}, but the problem has {shown(name)} there.")
    return [_read_layout(layout, problem) for layout in layouts]


def _read_layout(layout: Value, problem: Problem) -> list[Pose | None]:
    machines = {machine.name: machine for machine in problem.machines}
    poses: dict[str, Pose] = {}
    placements = layout.table(("machines",), strict=False)["machines"]
    for item in placements.items():
        keys = item.table(("name", "x", "y"), ("rotation", "moved"))
        name = keys["name"].known("machine", machines)
        if name in poses:
            item.fail(f"{shown(name)} is placed twice.")
        poses[name] = read_pose(keys)
    missing = [name for name, machine in machines.items() if machine.at and name not in poses]
    if missing:
        placements.fail(f"gives no place for {listing(missing)}. Is it from another problem?")
    return [poses.get(name) for name in machines]
