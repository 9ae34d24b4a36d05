"""A result as tables: a workbook, or one CSV table with a row for each machine."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from gpu_aco._files.spreadsheets import Worksheet, csv_bytes, workbook_bytes
from gpu_aco._model.result import ResultData
from gpu_aco._model.stage import Stage
from gpu_aco._report.comparison import (
    Balance,
    Link,
    links,
    mixed_units_note,
    payback_years,
    rivals,
    rounding,
    stranded_note,
)
from gpu_aco._report.driving import carrier_uses, driven_distance, is_inflated, usage_headings
from gpu_aco._report.moves import move_list
from gpu_aco._report.traffic import aisle_stretches, busiest_stretches
from gpu_aco._report.walks import Walks
from gpu_aco._report.worth import worth_of
from gpu_aco._text import plain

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
_PATH_HEADINGS = ("Path width", "Straight distance after", "Detour after", "Stranded")
_STRETCH_HEADINGS = ("From X", "From Y", "To X", "To Y", "Length", "Amount × weight", "Routes")
_AISLE_HEADINGS = (*_STRETCH_HEADINGS[:5], "Trips a year", "Trips an hour")
_NO_POSE = (None, None, None)
# Within what a sheet and a cell can hold.
_MOST_ROWS = 1_000_000
_LONGEST_TEXT = 30_000


def report_csv(result: ResultData) -> bytes:
    return csv_bytes(_by_period(result, _MACHINE_HEADINGS, _moves, _stayers))


def report_workbook(result: ResultData) -> bytes:
    first, *later = result.stages
    summary = [
        ("Item", "Value"),
        ("Problem", plain(result.problem.name)),
        ("Unit", plain(result.problem.unit or "")),
        *(_plan_summary(result) if later else _stage_summary(first)),
        *_notes(result),
        *(("Broken rule", plain(text)) for text in result.faults),
        *(("Broken only by fixed machines", plain(text)) for text in result.warnings),
        *(("Rounded to the grid", plain(text)) for text in rounding(result)),
    ]
    has_paths = result.problem.has_paths
    headings: Row = _FLOW_HEADINGS + _PATH_HEADINGS if has_paths else _FLOW_HEADINGS
    headings += ("Carrier",) if result.problem.carriers else ()
    flows = _by_period(result, headings, partial(_flows, has_paths=has_paths))
    sheets = [
        Worksheet("Summary", summary),
        Worksheet("Moves", _by_period(result, _MACHINE_HEADINGS, _moves)),
        Worksheet("Layout", _by_period(result, _LAYOUT_HEADINGS, _layout)),
        Worksheet("Flows", flows[:_MOST_ROWS]),
    ]
    if result.problem.carriers:
        columns = (
            "Carrier",
            "Layout",
            *(
                f"{each} a year" if each != "Vehicles" else each
                for each in usage_headings(result.problem)
            ),
        )
        sheets.append(Worksheet("Carriers", _by_period(result, columns, _carriers)))
    if result.problem.aisle_carriers:
        sheets.append(Worksheet("Aisle traffic", _by_period(result, _AISLE_HEADINGS, _on_aisles)))
    if result.problem.path_widths:
        sheets.append(
            Worksheet("Busiest stretches", _by_period(result, _STRETCH_HEADINGS, _busiest))
        )
    if worth := worth_of(result):
        columns = ("Moves at most", "Total", f"Saving against {worth.against}", "Machines")
        rows = [
            (limit, cost.total, saving, "; ".join(map(plain, names))[:_LONGEST_TEXT])
            for limit, cost, saving, _, names in worth.rows
        ]
        sheets.append(Worksheet("Worth of moves", [columns, *rows]))
    return workbook_bytes(sheets)


def _by_period(
    result: ResultData, headings: Row, *tables: Callable[[Stage], Iterator[Row]]
) -> list[Row]:
    """With several periods, a first column says which."""
    rows = [("Period", *headings) if len(result.stages) > 1 else headings]
    for stage in result.stages:
        period = () if stage.period is None else (plain(stage.period),)
        rows += [period + row for table in tables for row in table(stage)]
    return rows


def _plan_summary(result: ResultData) -> Iterator[Row]:
    yield "Handling", result.cost.handling
    yield "Cost of the moves", result.cost.moving
    yield "Total", result.cost.total
    for stage in result.stages:
        yield f"Period {plain(stage.period or '')}", stage.after.cost.total
    yield from ((caption, cost.total) for caption, cost in rivals(result).items() if cost)


def _stage_summary(stage: Stage) -> Iterator[Row]:
    balance = Balance.of(stage)
    if stage.is_compared:
        yield "Handling today", balance.today
        yield "Handling after", balance.after
        if balance.added:
            yield "Of which for new machines, left out of the saving", balance.added
    else:
        yield "Handling", balance.after
    yield "Cost of the moves", balance.moving
    yield "Total", stage.after.cost.total
    if stage.is_compared:
        yield "Net saving", balance.saving
        span = "years" if stage.problem.is_yearly else "periods"
        payback = payback_years(stage)
        yield f"Payback, in {span}", "never" if payback is None else payback
        if note := stranded_note(stage):
            yield "Stranded flows", note


def _notes(result: ResultData) -> Iterator[Row]:
    problem = result.problem
    if problem.is_yearly:
        yield "Years that each layout lasts", problem.years
    if note := mixed_units_note(problem):
        yield "Units", note
    for stage in result.stages:
        when = f", in {plain(stage.period)}" if stage.period else ""
        if is_inflated(problem):
            if stage.is_compared:
                yield f"Really driven with a load before{when}", driven_distance(stage.before)
            yield f"Really driven with a load{when}", driven_distance(stage.after)
        if walks := Walks.of(stage.after):
            yield f"Longest walk to a door{when}", walks.longest
            yield f"Walks{when}", walks.sentences(problem.unit)


def _carriers(stage: Stage) -> Iterator[Row]:
    for name, before, after in carrier_uses(stage):
        if before:
            yield name, "before", *before
        yield name, "after", *after


def _on_aisles(stage: Stage) -> Iterator[Row]:
    for stretch, _ in aisle_stretches(stage.after):
        yield *stretch.start, *stretch.end, stretch.length, stretch.trips, stretch.trips_an_hour


def _moves(stage: Stage) -> Iterator[Row]:
    for move in move_list(stage):
        leave_first = "; ".join(map(plain, move.leave_first))[:_LONGEST_TEXT]
        yield (
            plain(move.machine.name),
            "move" if move.machine.at else "install",
            move.step,
            *(move.machine.at or _NO_POSE),
            *move.to,
            move.turn,
            move.cost,
            leave_first or None,
            move.aside_before,
        )


def _stayers(stage: Stage) -> Iterator[Row]:
    moving = {move.machine.name for move in move_list(stage)}
    for machine in stage.problem.machines:
        if machine.at and machine.name not in moving:
            yield plain(machine.name), "stay", None, *machine.at, *machine.at, 0, 0, None, None


def _layout(stage: Stage) -> Iterator[Row]:
    for machine, pose in zip(stage.problem.machines, stage.after.poses, strict=True):
        yield plain(machine.name), *(pose or _NO_POSE), machine.width, machine.height


def _flows(stage: Stage, *, has_paths: bool) -> Iterator[Row]:
    names = [plain(machine.name) for machine in stage.problem.machines]
    for link in links(stage):
        distances = (link.before, link.after)
        costs = map(link.cost_at, distances)
        ends = (names[link.sender], names[link.receiver])
        row: Row = (*ends, link.amount, link.volume, *distances, *costs)
        row += _path_cells(link) if has_paths else ()
        yield (*row, plain(link.carrier.name)) if link.carrier else row


def _path_cells(link: Link) -> Row:
    stranded = {"before": link.is_stranded_before, "after": link.is_stranded}
    when = " and ".join(word for word, is_stranded in stranded.items() if is_stranded)
    return link.trip.width, link.straight, link.detour, when or None


def _busiest(stage: Stage) -> Iterator[Row]:
    for stretch in busiest_stretches(stage.after):
        yield *stretch.start, *stretch.end, stretch.length, stretch.traffic, stretch.routes
