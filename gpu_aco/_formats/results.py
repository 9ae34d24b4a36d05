"""The result file."""

import json
import math
import os
from dataclasses import asdict
from pathlib import Path
from typing import Any

from gpu_aco._files.documents import read_document
from gpu_aco._files.values import Value, check_format
from gpu_aco._formats.document import format_of
from gpu_aco._formats.fingerprints import fingerprint
from gpu_aco._formats.records import read_pose
from gpu_aco._model.assessment import assess_plan, plan_cost
from gpu_aco._model.cost import Cost
from gpu_aco._model.parts import Plan, Pose, Poses
from gpu_aco._model.problem import ProblemData
from gpu_aco._model.result import Layout, LimitedPlan, ResultData, Route, Run, make_result
from gpu_aco._notices import log
from gpu_aco._text import composed, counted, listing, shown

FORMAT = 3  # the latest; a result has the format of its problem

_MOST_POINTS = 30  # of the worth of moves; 2,000 machines have 17


def result_document(result: ResultData, *, with_routes: bool = True) -> dict[str, Any]:
    version = format_of(result.problem)
    has_routes = with_routes and version > 1
    document: dict[str, Any] = {
        "format": version,
        "problem": result.problem.name,
        "fingerprint": fingerprint(result.problem),
        "cost": result.cost.to_dict(),
        "layouts": [_layout_record(layout, has_routes=has_routes) for layout in result.layouts],
    }
    if result.policies:
        document["policies"] = {str(name): cost.to_dict() for name, cost in result.policies.items()}
    if result.worth_of_moves:
        document["worth_of_moves"] = [
            _limited_record(point, result) for point in result.worth_of_moves
        ]
    document["faults"] = list(result.faults)
    document["warnings"] = list(result.warnings)
    document["run"] = _run_record(result.run) if result.run else None
    return document


def _run_record(run: Run) -> dict[str, Any]:
    """Through JSON, so that tuples become the lists that a file gives back."""
    record: dict[str, Any] = json.loads(json.dumps(asdict(run)))
    if run.fault is None:
        del record["fault"]
    return record


def _layout_record(layout: Layout, *, has_routes: bool) -> dict[str, Any]:
    record = {"period": layout.period, "machines": list(map(asdict, layout.machines))}
    return {**record, "routes": list(map(_route_record, layout.routes))} if has_routes else record


def _limited_record(point: LimitedPlan, result: ResultData) -> dict[str, Any]:
    machines = result.problem.machines

    def places(poses: Poses) -> list[dict[str, Any]]:
        pairs = zip(machines, poses, strict=True)
        return [{"name": machine.name, **pose._asdict()} for machine, pose in pairs if pose]

    return {
        "max_moves": point.max_moves,
        "moves": point.moves,
        "cost": point.cost.to_dict(),
        "layouts": [{"machines": places(poses)} for poses in point.plan],
    }


def _route_record(route: Route) -> dict[str, Any]:
    return {
        "from": route.sender,
        "to": route.receiver,
        "path_width": route.path_width,
        **({} if route.carrier is None else {"carrier": route.carrier}),
        "length": route.length,
        "points": None if route.points is None else list(map(list, route.points)),
    }


def read_result(problem: ProblemData, path: str | os.PathLike[str]) -> ResultData:
    return result_from(layout_document(path), problem)


def result_from(document: Value, problem: ProblemData) -> ResultData:
    """Its cost and faults are worked out anew. Only the record of the search is taken on trust."""
    assessments = assess_plan(problem, read_plan(document, problem))
    keys = document.table(("layouts",), strict=False)
    cost_agrees = "cost" not in keys or _agrees(keys["cost"], plan_cost(assessments))
    # Without a fingerprint, only its cost can vouch for a result.
    belongs = cost_agrees
    if "fingerprint" in keys:
        belongs = keys["fingerprint"].raw == fingerprint(problem)
    if not belongs:
        document.fail(
            f"this result belongs to another problem than {problem.source or problem.name}, or to "
            "an earlier version of it. To carry its layout over, use `evaluate --layout`."
        )
    if not cost_agrees:
        log.warning(
            f"{document.source}: its layout or its cost was edited. The cost is worked out anew."
        )
    points = keys["worth_of_moves"].items(_MOST_POINTS) if "worth_of_moves" in keys else ()
    worth = tuple(_read_limited(point, problem) for point in points)
    if not (cost_agrees and "run" in keys):
        return make_result(problem, assessments, worth_of_moves=worth)
    policies = keys["policies"].entries() if "policies" in keys else {}
    policy_costs = {name: _read_cost(value) for name, value in policies.items()}
    return make_result(problem, assessments, _read_run(keys["run"]), policy_costs, worth)


def _read_limited(value: Value, problem: ProblemData) -> LimitedPlan:
    limit = _read_count(value.table(("max_moves",), strict=False)["max_moves"])
    return LimitedPlan.of(limit, assess_plan(problem, read_plan(value, problem)))


def _agrees(stated: Value, cost: Cost) -> bool:
    total = stated.table(("total",), strict=False)["total"].number()
    return math.isclose(total, cost.total, rel_tol=1e-6, abs_tol=1e-6)


def _read_count(value: Value) -> int:
    """From the raw number, since a float would round a large seed."""
    value.number()
    return int(value.raw)


def _read_cost(value: Value) -> Cost:
    keys = value.table(("handling", "moving"), strict=False)
    return Cost(keys["handling"].number(), keys["moving"].number())


def _read_run(value: Value) -> Run:
    keys = value.table(("backend", "method", "seed", "ants", "iterations", "seconds"), strict=False)
    history = []
    for item in keys["history"].items() if "history" in keys else ():
        point = [number.number() for number in item.items()]
        if len(point) != 2:
            item.fail("must be an iteration and a cost.")
        history.append((int(point[0]), point[1]))
    settings = keys["settings"].entries() if "settings" in keys else {}
    if "cell" in settings:
        settings["cell"].number(positive=True)
    return Run(
        backend=keys["backend"].text(),
        method=keys["method"].text(),
        seed=_read_count(keys["seed"]),
        ants=_read_count(keys["ants"]),
        iterations=_read_count(keys["iterations"]),
        seconds=keys["seconds"].number(),
        settings={name: setting.raw for name, setting in settings.items()},
        interrupted="interrupted" in keys and keys["interrupted"].flag(),
        history=tuple(history),
        fault=keys["fault"].text() if "fault" in keys else None,
    )


def layout_document(layout: ResultData | str | os.PathLike[str]) -> Value:
    if isinstance(layout, ResultData):
        layouts = [_layout_record(period, has_routes=False) for period in layout.layouts]
        return Value({"layouts": layouts}, "the result")
    return Value(read_document(Path(layout)), str(layout))


def read_plan(document: Value, problem: ProblemData) -> Plan:
    """The layouts in a result document, which must have the periods and machines of `problem`."""
    check_format(document, FORMAT)
    listed = document.table(("layouts",), strict=False)["layouts"]
    layouts = list(listed.items())
    count = len(problem.flows_by_period)
    if len(layouts) != count:
        wanted = counted(count, "period")
        listed.fail(f"has {counted(len(layouts), 'layout')}, but the problem has {wanted}.")
    for layout, (name, _) in zip(layouts, problem.periods, strict=False):
        stated = layout.table(("machines",), strict=False).get("period")
        if stated and composed(str(stated.raw)) != composed(name):
            stated.fail(f"is {shown(stated.raw)}, but the problem has {shown(name)} there.")
    return [_read_layout(layout, problem) for layout in layouts]


def _read_layout(layout: Value, problem: ProblemData) -> list[Pose | None]:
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
