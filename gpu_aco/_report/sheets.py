"""A result as tables: a workbook, or one CSV table with a row for each machine."""

from collections.abc import Iterator
from typing import Any

from gpu_aco._files.spreadsheets import Page, csv_bytes, workbook_bytes
from gpu_aco._model.result import Result, poses_of
from gpu_aco._report.comparison import Balance, is_compared, links, rounding
from gpu_aco._report.moves import move_list
from gpu_aco._report.text import plain

Row = tuple[Any, ...]

_MACHINE_HEADINGS = (
    *("Machine", "Action", "Step", "From X", "From Y", "From rotation", "To X", "To Y"),
    *("To rotation", "Turn", "Cost", "Must leave first", "Set aside before step"),
)
_FLOW_HEADINGS = (
    *("From", "To", "Amount", "Amount × weight"),
    *("Distance today", "Distance after", "Cost today", "Cost after"),
)


def report_csv(result: Result) -> bytes:
    return csv_bytes([_MACHINE_HEADINGS, *_moves(result), *_stayers(result)])


def report_workbook(result: Result) -> bytes:
    notes = [
        *(("Broken rule", plain(text)) for text in result.faults),
        *(("Broken only by fixed machines", plain(text)) for text in result.warnings),
        *(("Rounded to the grid", plain(text)) for text in rounding(result)),
    ]
    pages = [
        Page("Summary", [("Item", "Value"), *_summary(result), *notes]),
        Page("Moves", [_MACHINE_HEADINGS, *_moves(result)]),
        Page("Layout", [("Machine", "X", "Y", "Rotation", "Width", "Height"), *_layout(result)]),
        Page("Flows", [_FLOW_HEADINGS, *_flows(result)]),
    ]
    return workbook_bytes(pages)


def _summary(result: Result) -> Iterator[Row]:
    yield "Problem", plain(result.problem.name)
    yield "Unit of length", plain(result.problem.unit or "") or None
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
    for link in links(result)[:1_000_000]:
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
