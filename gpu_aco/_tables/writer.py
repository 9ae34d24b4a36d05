"""A problem as a workbook that reads back to the same problem."""

import json
from collections import Counter
from collections.abc import Callable, Iterable
from typing import Any

from gpu_aco._files.spreadsheets import Page, workbook_bytes
from gpu_aco._model.parts import Clearance
from gpu_aco._model.problem import FORMAT, Problem
from gpu_aco._tables.cells import Sheet, fold
from gpu_aco._tables.periods import in_order

_MACHINE_HEADINGS = (
    *("Name", "Width", "Height", "X", "Y", "Rotation", "Move cost", "Fixed", "Rotatable", "Zone"),
    *("Clearance", *(f"Clearance {side}" for side in Clearance._fields)),
    *("Input X", "Input Y", "Output X", "Output Y"),
)
_HELP = (
    ("Sheet", "What goes on it"),
    ("Floor", "The hall. X runs right and Y up, from its lower-left corner. Cell may stay blank."),
    ("Machines", "Name, Width (along X) and Height (along Y) are needed. All else may be blank."),
    ("", "X, Y: today's lower-left corner. Leave them blank for a new machine."),
    ("", "Rotation: today's turn, counter-clockwise: 0, 90, 180 or 270."),
    ("", "Move cost: paid once if it moves, in the same money as the flows."),
    ("", "Fixed: yes for docks, doors and whatever must stay."),
    ("", "Clearance: free space all round, or for each side. The front is the side at low Y."),
    ("", "Input, Output: where material enters and leaves, from its corner. Blank is the centre."),
    ("Flows", "Amount: trips or pieces in the period in which a move should pay for itself."),
    ("", "Weight: the cost of carrying one of them over one unit of length. Blank is 1."),
    ("", "A from-to chart, or routings (Product, Quantity, Route), may replace the list."),
    ("", "To plan several periods, add a column Period, or use sheets such as Flows 2027."),
    ("Areas", "Rectangles. Kind is blocked (columns), aisle, or zone. A zone needs a Name."),
    ("Separations", "Pairs of machines to keep apart."),
    ("Then run", "gpu-aco solve THIS-FILE.xlsx --report plan.html"),
)


def problem_workbook(problem: Problem) -> bytes:
    document = problem.to_dict()
    floor = document["floor"]
    name = _speller(machine.name for machine in problem.machines)
    zone, label = _speller(problem.floor.zones), _speller(())
    settings = [
        ("Setting", "Value"),
        ("Name", label(problem.name)),
        ("Unit", None if problem.unit is None else label(problem.unit)),
        *((key.capitalize(), floor.get(key)) for key in ("width", "height", "cell")),
        ("Format", FORMAT),
    ]
    areas = [
        *(("blocked", None, *box.values()) for box in floor.get("blocked", ())),
        *(("aisle", None, *box.values()) for box in floor.get("aisles", ())),
        *(
            ("zone", zone(title), *box.values())
            for title, boxes in floor.get("zones", {}).items()
            for box in boxes or [{}]
        ),
    ]
    machines = (_machine_row(record, name, zone) for record in document["machines"])
    periods = document.get("periods") or [document]
    titles = [period.name for period in problem.periods]
    period_name = _speller(titles, quoted=in_order(titles) != titles)
    when = [[period_name(title)] for title in titles] or [[]]
    flows = (
        (*first, name(flow["from"]), name(flow["to"]), flow["amount"], flow.get("weight"))
        for first, period in zip(when, periods, strict=True)
        for flow in period["flows"]
    )
    apart = ((name(s["a"]), name(s["b"]), s["distance"]) for s in document.get("separations", ()))
    return workbook_bytes(
        [
            Page("Floor", settings),
            Page("Machines", [_MACHINE_HEADINGS, *machines]),
            Page("Flows", [(*["Period"] * bool(titles), "From", "To", "Amount", "Weight"), *flows]),
            Page("Areas", [("Kind", "Name", "X", "Y", "Width", "Height"), *areas]),
            Page("Separations", [("Machine A", "Machine B", "Distance"), *apart]),
            Page("Help", _HELP),
        ],
        exact=True,
    )


def _machine_row(
    record: dict[str, Any], name: Callable[[str], str], zone: Callable[[str], str]
) -> tuple[Any, ...]:
    at, clearance = record.get("at", {}), record.get("clearance")
    sides = clearance if isinstance(clearance, dict) else {}
    return (
        *(name(record["name"]), record["width"], record["height"]),
        *(at.get("x"), at.get("y"), at.get("rotation"), record.get("move_cost")),
        "yes" if record.get("fixed") else None,
        None if record.get("rotatable", True) else "no",
        zone(record["zone"]) if "zone" in record else None,
        *(None if sides else clearance, *map(sides.get, Clearance._fields)),
        *record.get("input", (None, None)),
        *record.get("output", (None, None)),
    )


def _speller(names: Iterable[str], *, quoted: bool = False) -> Callable[[str], str]:
    """Writes a name as it is, or in quotes if the readers would tidy it or take it for another."""
    counts = Counter(map(fold, names))

    def spell(name: str) -> str:
        probe = Sheet("")
        probe.add(1, [name])
        cell = probe.rows[0].at(0) if probe.rows else None
        if cell and name.isprintable() and counts[fold(name)] < 2 and "_x" not in name:
            special = cell.is_nothing or cell.is_total or name[0] in '"([' or "x005F" in name
            if not (special or quoted) and cell.name("name") == name:
                return name
        text = json.dumps(name, ensure_ascii=not name.isprintable())
        return text.replace("_", "\\u005f")  # _x000D_ and the like are escapes in a workbook

    return spell
