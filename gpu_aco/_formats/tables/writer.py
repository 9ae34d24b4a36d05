"""A problem as a workbook that reads back to the same problem."""

import json
from collections import Counter
from collections.abc import Callable, Iterable
from typing import Any

from gpu_aco._files.cells import Sheet, fold
from gpu_aco._files.spreadsheets import Worksheet, workbook_bytes
from gpu_aco._formats.document import problem_document
from gpu_aco._formats.tables.flows.periods import in_order
from gpu_aco._model.parts import Clearance
from gpu_aco._model.problem import ProblemData

_MACHINE_HEADINGS = (
    *("Name", "Width", "Height", "X", "Y", "Rotation", "Move cost", "Fixed", "Rotatable", "Zone"),
    *("Clearance", *(f"Clearance {side}" for side in Clearance._fields)),
    *("Input X", "Input Y", "Output X", "Output Y"),
)
_HELP = (
    ("Sheet", "What goes on it"),
    ("Floor", "The hall. X runs right and Y up, from its lower-left corner. Cell may stay blank."),
    ("", "Path width: what a person, cart or forklift needs. Every flow then gets a path so wide."),
    ("", "Off aisle: how many times travel counts outside the aisles. Blank is 1."),
    ("Machines", "Name, Width (along X) and Height (along Y) are needed. All else may be blank."),
    ("", "X, Y: today's lower-left corner. Leave them blank for a new machine."),
    ("", "Rotation: today's turn, counter-clockwise: 0, 90, 180 or 270."),
    ("", "Move cost: paid once if it moves, in the same money as the flows."),
    ("", "Fixed: yes for docks, doors and whatever must stay."),
    ("", "Clearance: free space all round, or for each side. The front is the side at low Y."),
    ("", "Input, Output: where material enters and leaves, from its corner. Blank is the centre."),
    ("Flows", "Amount: trips or pieces in the period in which a move should pay for itself."),
    ("", "Weight: the cost of carrying one of them over one unit of length. Blank is 1."),
    ("", "Path width: for this flow alone. Blank is the floor's; 0 is a crane or a pipe."),
    ("", "A from-to chart, or routings (Product, Quantity, Route), may replace the list."),
    ("", "To plan several periods, add a column Period, or use sheets such as Flows 2027."),
    ("Areas", "Rectangles. Kind is blocked (columns), aisle, or zone. A zone needs a Name."),
    ("Separations", "Pairs of machines to keep apart."),
    ("Then run", "gpu-aco solve THIS-FILE.xlsx --report plan.html"),
)


Row = tuple[Any, ...]
Speller = Callable[[str], str]


def problem_workbook(problem: ProblemData) -> bytes:
    document = problem_document(problem)
    name = _speller(machine.name for machine in problem.machines)
    zone = _speller(problem.floor.zones)
    machines = [_machine_row(record, name, zone) for record in document["machines"]]
    separations = [
        (name(record["a"]), name(record["b"]), record["distance"])
        for record in document.get("separations", ())
    ]
    return workbook_bytes(
        [
            Worksheet("Floor", _floor_rows(document)),
            Worksheet("Machines", [_MACHINE_HEADINGS, *machines]),
            Worksheet("Flows", _flow_rows(document, name)),
            Worksheet("Areas", _area_rows(document["floor"], zone)),
            Worksheet("Separations", [("Machine A", "Machine B", "Distance"), *separations]),
            Worksheet("Help", _HELP),
        ],
        exact=True,
    )


def _floor_rows(document: dict[str, Any]) -> list[Row]:
    label = _speller(())
    floor = document["floor"]
    return [
        ("Setting", "Value"),
        ("Name", label(document["name"])),
        ("Unit", label(document["unit"]) if "unit" in document else None),
        ("Width", floor["width"]),
        ("Height", floor["height"]),
        ("Cell", floor.get("cell")),
        ("Path width", floor.get("path_width")),
        ("Off aisle", floor.get("off_aisle")),
        ("Format", document["format"]),
        *([("Drawing", _as_text(document["drawing"]))] if "drawing" in document else ()),
    ]


def _as_text(record: dict[str, Any]) -> str:
    return json.dumps(record).replace("_x", "\\u005fx")  # _x000D_ and the like are escapes


def _area_rows(floor: dict[str, Any], zone: Speller) -> list[Row]:
    rows: list[Row] = [("Kind", "Name", "X", "Y", "Width", "Height")]
    rows += [("blocked", None, *box.values()) for box in floor.get("blocked", ())]
    rows += [("aisle", None, *box.values()) for box in floor.get("aisles", ())]
    for title, boxes in floor.get("zones", {}).items():
        rows += [("zone", zone(title), *box.values()) for box in boxes] or [("zone", zone(title))]
    return rows


def _flow_rows(document: dict[str, Any], name: Speller) -> list[Row]:
    def row(flow: dict[str, Any]) -> Row:
        ends = name(flow["from"]), name(flow["to"])
        return *ends, flow["amount"], flow.get("weight"), flow.get("path_width")

    headings = ("From", "To", "Amount", "Weight", "Path width")
    if "periods" not in document:
        return [headings, *map(row, document["flows"])]
    titles = [period["name"] for period in document["periods"]]
    title = _speller(titles, quoted=in_order(titles) != titles)  # or they would be sorted
    rows: list[Row] = [("Period", *headings)]
    for period in document["periods"]:
        rows += [(title(period["name"]), *row(flow)) for flow in period["flows"]]
    return rows


def _machine_row(record: dict[str, Any], name: Speller, zone: Speller) -> Row:
    at = record.get("at", {})
    clearance = record.get("clearance")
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


def _speller(names: Iterable[str], *, quoted: bool = False) -> Speller:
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
