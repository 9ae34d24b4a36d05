"""A result as tables: a workbook, or one CSV table with a row for each machine."""

from collections.abc import Callable, Iterator
from typing import Any

from gpu_aco._files.spreadsheets import Page, csv_bytes, workbook_bytes
from gpu_aco._model.result import Result, poses_of, stages_of
from gpu_aco._report.comparison import Balance, is_compared, links, rivals, rounding
from gpu_aco._report.moves import move_list
from gpu_aco._report.text import plain

Row = tuple[Any, ...]

_MACHINE_HEADINGS = (
    *("Machine", "Action", "Step", "From X", "From Y", "From rotation", "To X", "To Y"),
    *("To rotation", "Turn", "Cost", "Must leave first", "Set aside before step"),
)
_LAYOUT_HEADINGS = ("Machine", "X", "Y", "Rotation", "Width", "Height")
_FLOW_HEADINGS = (
    *("From", "To", "Amount", "Amount × weight"),
    *("Distance before", "Distance after", "Cost before", "Cost after"),
)


def report_csv(result: Result) -> bytes:
    return csv_bytes(_by_period(result, _MACHINE_HEADINGS, _moves, _stayers))


def report_workbook(result: Result) -> bytes:
    notes = [
        *(("Broken rule", plain(text)) for text in result.faults),
        *(("Broken only by fixed machines", plain(text)) for text in result.warnings),
        *(("Rounded to the grid", plain(text)) for text in rounding(result)),
    ]
    summary = _summary(result) if len(result.layouts) == 1 else _horizon_summary(result)
    label = [("Problem", plain(result.problem.name)), ("Unit", plain(result.problem.unit or ""))]
    pages = [
        Page("Summary", [("Item", "Value"), *label, *summary, *notes]),
        Page("Moves", _by_period(result, _MACHINE_HEADINGS, _moves)),
        Page("Layout", _by_period(result, _LAYOUT_HEADINGS, _layout)),
        Page("Flows", _by_period(result, _FLOW_HEADINGS, _flows)[:1_000_000]),
    ]
    return workbook_bytes(pages)


def _by_period(
    result: Result, headings: Row, *tables: Callable[[Result], Iterator[Row]]
) -> list[Row]:
    """With several periods, a first column says which."""
    several = len(result.layouts) > 1
    rows = [("Period",) * several + headings]
    for layout, stage in zip(result.layouts, stages_of(result), strict=True):
        first = (plain(layout.period or ""),) * several
        rows += (first + row for table in tables for row in table(stage))
    return rows


def _horizon_summary(result: Result) -> Iterator[Row]:
    yield from zip(
        ("Handling", "Cost of the moves", "Total"), result.cost.to_dict().values(), strict=True
    )
    for layout, stage in zip(result.layouts, stages_of(result), strict=True):
        yield f"Period {plain(layout.period or '')}", stage.cost.total
    yield from ((caption, cost.total) for caption, cost in rivals(result).items() if cost)


def _summary(result: Result) -> Iterator[Row]:
    balance, compared = Balance.of(result), is_compared(result)
    if compared:
        yield "Handling today", balance.today
    yield "Handling after" if compared else "Handling", result.cost.handling
    if compared and balance.added:
        yield "Of which for new machines, left out of the saving", balance.added
    yield "Cost of the moves", result.cost.moving
    yield "Total", result.cost.total
    if compared:
        yield "Net saving", balance.saving
        yield "Payback, in periods", "never" if balance.payback is None else balance.payback


def _moves(result: Result) -> Iterator[Row]:
    for move in move_list(result):
        at, first = move.machine.at, "; ".join(map(plain, move.leave_first)) or None
        yield (
            *(plain(move.machine.name), "move" if at else "install", move.step),
            *(at or (None,) * 3),
            *(*move.to, move.turn, move.cost, first and first[:30_000], move.aside_before),
        )


def _stayers(result: Result) -> Iterator[Row]:
    moving = {move.machine.name for move in move_list(result)}
    for machine in result.problem.machines:
        if machine.at and machine.name not in moving:
            yield plain(machine.name), "stay", None, *machine.at, *machine.at, 0, 0, None, None


def _layout(result: Result) -> Iterator[Row]:
    for machine, pose in zip(result.problem.machines, poses_of(result), strict=True):
        yield plain(machine.name), *(pose or (None,) * 3), machine.width, machine.height


def _flows(result: Result) -> Iterator[Row]:
    names = [plain(machine.name) for machine in result.problem.machines]
    for link in links(result):
        distances = (link.before, link.after)
        costs = (None if distance is None else distance * link.intensity for distance in distances)
        yield (
            names[link.sender],
            names[link.receiver],
            link.amount,
            link.intensity,
            *distances,
            *costs,
        )
