"""A result as text: today's cost, the new cost, and the machines to move."""

from collections.abc import Iterable

from gpu_aco._model.cost import Cost
from gpu_aco._model.geometry import has_moved
from gpu_aco._model.parts import Pose
from gpu_aco._model.result import ResultData
from gpu_aco._model.stage import Stage
from gpu_aco._report.comparison import (
    Balance,
    largest_cost,
    mixed_units_note,
    payback_years,
    rivals,
    shown_cost,
    stranded_note,
)
from gpu_aco._report.driving import carrier_uses, driven_note, is_inflated, usage_headings
from gpu_aco._report.worth import worth_of
from gpu_aco._text import amount, counted, listing, plain, rounded, table

_MOST_TRIPS_TRACED = 300  # for a summary. Pages and workbooks trace any number


def summarise(result: ResultData) -> str:
    problem = result.problem
    floor = f"{problem.floor.width:g} x {problem.floor.height:g} {problem.unit or ''}".strip()
    heading = plain(f"{problem.name}: {counted(len(problem.machines), 'machine')} on {floor}")
    first, *later = result.stages
    body = _periods(result) if later else [_costs(first), _carriers(first), _changes(first)]
    paragraphs = [[heading], *body, _worth(result), _faults(result), run_lines(result)]
    return "\n\n".join("\n".join(lines) for lines in paragraphs if lines)


def _periods(result: ResultData) -> list[list[str]]:
    costs = [(plain(stage.period or ""), stage.after.cost) for stage in result.stages]
    paragraphs = [_table("Period", [*costs, ("Total", result.cost)])]
    if note := mixed_units_note(result.problem):
        paragraphs[0].append(note)
    if policies := [(caption, cost) for caption, cost in rivals(result).items() if cost]:
        paragraphs.append(_table("For comparison", policies))
    for stage in result.stages:
        if lines := _changes(stage):
            paragraphs.append([f"Period {plain(stage.period or '')}. {lines[0]}", *lines[1:]])
    return paragraphs


def _table(title: str, rows: list[tuple[str, Cost]]) -> list[str]:
    largest = max(cost.total for _, cost in rows)
    cells = [
        (label, *(amount(part, largest) for part in shown_cost(cost, largest).to_dict().values()))
        for label, cost in rows
    ]
    return table([(title, "Handling", "Moving", "Total"), *cells], "<>>>")


def _costs(stage: Stage) -> list[str]:
    problem = stage.problem
    notes = [mixed_units_note(problem) if stage.is_compared else None]
    if problem.years != 1:
        notes.insert(0, f"Handling is for {problem.years:g} years.")
    if len(stage.after.routing.flows) <= _MOST_TRIPS_TRACED:
        notes.append(driven_note(stage))
    return _balance(stage) + [note for note in notes if note]


def _carriers(stage: Stage) -> list[str]:
    if is_inflated(stage.problem) and len(stage.after.routing.flows) > _MOST_TRIPS_TRACED:
        return []
    uses = carrier_uses(stage)
    rows = [
        (f"{use.name}{when if use.before else ''}", *usage.as_shown())
        for use in uses
        for when, usage in ((", today", use.before), (", after", use.after))
        if usage
    ]
    return table([("A year", *usage_headings(stage.problem)), *rows], "<>>>>>") if uses else []


def _balance(stage: Stage) -> list[str]:
    today = stage.before.cost
    after = stage.after.cost
    if not stage.is_compared:
        return _table("", [("Today" if stage.is_today else "New layout", after)])
    lines = _table("", [("Today", today), ("New layout", after)])
    if new := [machine.name for machine in stage.problem.machines if not machine.at]:
        lines.append(f"Today's cost leaves out the flows of what is new: {listing(new)}.")
        return lines
    balance = Balance.as_shown(stage)
    if rounded(balance.saving, largest_cost(stage)):
        figure = amount(abs(balance.saving), largest_cost(stage))
        base = balance.compared_today
        share = f" ({abs(balance.saving) / base:.1%})" if base > 0 else ""
        verb = "Saves" if balance.saving > 0 else "Costs an extra"
        lines.append(f"{verb} {figure}{share}, after paying for the moves.")
    if stage.problem.has_prices and (years := payback_years(stage)):
        lines.append(f"The moves pay back in {years:.3g} years.")
    if note := stranded_note(stage):
        lines.append(note)
    return lines


def _changes(stage: Stage) -> list[str]:
    if stage.is_today:
        return []
    placed = stage.after.placed
    largest = largest_cost(stage)
    moves = [
        (plain(machine.name), _pose(machine.at), _pose(pose), amount(machine.move_cost, largest))
        for machine, pose in placed
        if machine.at and has_moved(machine, pose)
    ]
    new = [(plain(machine.name), _pose(pose)) for machine, pose in placed if not machine.at]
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


def _worth(result: ResultData) -> list[str]:
    worth = worth_of(result)
    if worth is None:
        return []
    rows = [
        (
            str(row.limit),
            *(amount(figure, worth.largest) for figure in (row.cost.total, row.saving)),
            listing(row.names, 5),
        )
        for row in worth.rows
    ]
    lines = table([("At most", "Total", "Saving", "Machines"), *rows], ">>><")
    return [f"What each move is worth, against {worth.against}:", *_indented(lines)]


def _faults(result: ResultData) -> list[str]:
    lines = []
    if result.faults:
        lines += [f"{counted(len(result.faults), 'fault')}:", *_indented(result.faults)]
    elif result.run is None:
        lines.append("No faults.")
    cut_off = {index for stage in result.stages for index in stage.after.routing.cut_off}
    if names := [result.problem.machines[index].name for index in sorted(cut_off)]:
        lines.append(f"Cut off from the carrier: {listing(names, 30)}.")
    if result.warnings:
        lines += ["Broken only by fixed machines:", *_indented(result.warnings)]
    return lines


def run_lines(result: ResultData) -> list[str]:
    run = result.run
    if run is None:
        return []
    return [
        f"{'Interrupted after' if run.interrupted else 'Searched for'} {run.seconds:.1f} s: "
        f"{counted(run.iterations, 'iteration')} of {counted(run.ants, 'ant')}, "
        f"method {run.method}, backend {run.backend}, seed {run.seed}."
    ]


def _pose(pose: Pose) -> str:
    corner = f"{pose.x:.10g}, {pose.y:.10g}"
    return f"{corner} turned {pose.rotation}" if pose.rotation else corner


def _indented(lines: Iterable[str]) -> list[str]:
    return [f"  {line}" for line in lines]
