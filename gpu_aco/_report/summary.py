"""A result as text: today's cost, the new cost, and the machines to move."""

from gpu_aco._errors import listing
from gpu_aco._model.cost import Cost, layout_cost
from gpu_aco._model.geometry import has_moved
from gpu_aco._model.parts import Pose
from gpu_aco._model.result import Result, poses_of, stages_of
from gpu_aco._report.comparison import is_compared, is_today, rivals
from gpu_aco._report.text import amount, counted, plain, table


def summarise(result: Result) -> str:
    problem = result.problem
    floor = f"{problem.floor.width:g} x {problem.floor.height:g} {problem.unit or ''}".strip()
    heading = plain(f"{problem.name}: {counted(len(problem.machines), 'machine')} on {floor}")
    body = _periods(result) if len(result.layouts) > 1 else [_costs(result), _changes(result)]
    parts = [[heading], *body, _faults(result), run_lines(result)]
    return "\n\n".join("\n".join(lines) for lines in parts if lines)


def _periods(result: Result) -> list[list[str]]:
    stages = stages_of(result)
    names = [plain(layout.period or "") for layout in result.layouts]
    own = [*zip(names, (stage.cost for stage in stages), strict=True), ("Total", result.cost)]
    others = [(caption, cost) for caption, cost in rivals(result).items() if cost]
    changes = [
        [f"Period {name}. {lines[0]}", *lines[1:]]
        for name, stage in zip(names, stages, strict=True)
        if (lines := _changes(stage))
    ]
    return [_table("Period", own), _table("For comparison", others) if others else [], *changes]


def _table(title: str, rows: list[tuple[str, Cost]]) -> list[str]:
    largest = max(cost.total for _, cost in rows)
    cells = (
        (label, *(amount(v, largest) for v in cost.to_dict().values())) for label, cost in rows
    )
    return table([(title, "Handling", "Moving", "Total"), *cells], "<>>>")


def _costs(result: Result) -> list[str]:
    problem, cost = result.problem, result.cost
    today = layout_cost(problem, problem.today)
    compared = is_compared(result)
    rows = [("Today", today)] if compared else []
    rows.append(("Today" if is_today(result) else "New layout", cost))
    largest = max(row.total for _, row in rows)
    lines = _table("", rows)
    new = [machine.name for machine in problem.machines if not machine.at]
    if compared and new:
        lines.append(f"Today's cost leaves out the flows of what is new: {listing(new)}.")
    elif compared and today.total != cost.total:
        change = abs(today.total - cost.total)
        share = f" ({change / today.total:.1%})" if today.total else ""
        verb = "Saves" if cost.total < today.total else "Costs an extra"
        lines.append(f"{verb} {amount(change, largest)}{share}, after paying for the moves.")
    return lines


def _changes(result: Result) -> list[str]:
    if is_today(result):
        return []
    placed = [(m, p) for m, p in zip(result.problem.machines, poses_of(result), strict=True) if p]
    largest = max(result.cost.total, layout_cost(result.problem, result.problem.today).total)
    moves = [
        (plain(m.name), _pose(m.at), _pose(pose), amount(m.move_cost, largest))
        for m, pose in placed
        if m.at and has_moved(m, pose)
    ]
    new = [(plain(m.name), _pose(pose)) for m, pose in placed if not m.at]
    lines = []
    if moves:
        lines.append(f"Move {counted(len(moves), 'machine')} (x, y of the lower-left corner):")
        lines += _indented(table([("Machine", "From", "To", "Cost"), *moves], "<<<>"))
    elif any(machine.at for machine, _ in placed):
        lines.append("No machine moves.")
    if new:
        lines.append(f"Place {counted(len(new), 'new machine')} (x, y of the lower-left corner):")
        lines += _indented(table([("Machine", "At"), *new], "<<"))
    return lines


def _faults(result: Result) -> list[str]:
    lines = []
    if result.faults:
        lines += [f"{counted(len(result.faults), 'fault')}:", *_indented(list(result.faults))]
    elif result.run is None:
        lines.append("No faults.")
    if result.warnings:
        lines += ["Broken only by fixed machines:", *_indented(list(result.warnings))]
    return lines


def run_lines(result: Result) -> list[str]:
    run = result.run
    if run is None:
        return []
    return [
        f"{'Interrupted after' if run.interrupted else 'Searched for'} {run.seconds:.1f} s: "
        f"{counted(run.iterations, 'iteration')} of {counted(run.ants, 'ant')}, "
        f"method {run.method}, backend {run.backend}, seed {run.seed}."
    ]


def _pose(pose: Pose) -> str:
    return f"{pose.x:.10g}, {pose.y:.10g}" + f" turned {pose.rotation}" * bool(pose.rotation)


def _indented(lines: list[str]) -> list[str]:
    return [f"  {line}" for line in lines]
