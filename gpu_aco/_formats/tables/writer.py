"""A problem as a workbook that reads back to the same problem."""

import json
from collections import Counter
from collections.abc import Callable, Iterable
from typing import Any

from gpu_aco._files.cells import Sheet, fold
from gpu_aco._files.spreadsheets import Worksheet, workbook_bytes
from gpu_aco._formats.document import problem_document
from gpu_aco._formats.tables.flows.periods import in_order
from gpu_aco._formats.tables.help_sheet import help_rows
from gpu_aco._model.parts import SIDES
from gpu_aco._model.problem import ProblemData

_MACHINE_HEADINGS = (
    *("Name", "Width", "Height", "X", "Y", "Rotation", "Move cost", "Fixed", "Rotatable", "Zone"),
    *("Clearance", *(f"Clearance {side}" for side in SIDES)),
    *("Input X", "Input Y", "Output X", "Output Y"),
)
_WORKPLACE_HEADINGS = (
    "Input side",
    "Output side",
    "Workspace",
    *(f"Workspace {side}" for side in SIDES),
)
_CARRIER_COLUMNS = {
    "Path width": "path_width",
    "Reach": "reach",
    "Speed": "speed",
    "Cost per hour": "cost_per_hour",
    "Handling seconds": "handling_seconds",
    "Empty travel": "empty_travel",
}

Record = dict[str, Any]
Row = tuple[Any, ...]
Speller = Callable[[str], str]


def problem_workbook(problem: ProblemData) -> bytes:
    """One of an earlier format lacks the sheet and the columns that only format 3 has."""
    document = problem_document(problem)
    is_latest = document["format"] >= 3
    name = _speller(machine.name for machine in problem.machines)
    zone = _speller(problem.floor.zones)
    carrier = _speller(carrier.name for carrier in problem.carriers)
    machines: list[Row] = [(*_MACHINE_HEADINGS, *(_WORKPLACE_HEADINGS if is_latest else ()))]
    machines += [
        _machine_row(record, name, zone)[: len(machines[0])] for record in document["machines"]
    ]
    separations = [
        (name(record["a"]), name(record["b"]), record["distance"])
        for record in document.get("separations", ())
    ]
    areas = _area_rows(document["floor"], zone, carrier)
    sheets = [
        Worksheet("Floor", _floor_rows(document)),
        Worksheet("Machines", machines),
        Worksheet("Flows", _flow_rows(document, name, carrier)),
        *([Worksheet("Carriers", _carrier_rows(document, carrier))] if is_latest else ()),
        Worksheet("Areas", areas if is_latest else [row[:6] for row in areas]),
        Worksheet("Separations", [("Machine A", "Machine B", "Distance"), *separations]),
        Worksheet("Help", help_rows(has_carriers=bool(problem.carriers), is_latest=is_latest)),
    ]
    return workbook_bytes(sheets, exact=True)


def _floor_rows(document: Record) -> list[Row]:
    label = _speller(())
    floor = document["floor"]
    rows: list[Row] = [
        ("Setting", "Value"),
        ("Name", label(document["name"])),
        ("Unit", label(document["unit"]) if "unit" in document else None),
        ("Width", floor["width"]),
        ("Height", floor["height"]),
        ("Cell", floor.get("cell")),
    ]
    if "carriers" not in document:
        rows.append(("Path width", floor.get("path_width")))
    rows.append(("Off aisle", floor.get("off_aisle")))
    if document["format"] >= 3:
        rows.append(("Years", document.get("years")))
    rows.append(("Format", document["format"]))
    if "drawing" in document:
        rows.append(("Drawing", _as_text(document["drawing"])))
    return rows


def _carrier_rows(document: Record, name: Speller) -> list[Row]:
    rows: list[Row] = [("Name", *_CARRIER_COLUMNS, "Keeps to aisles")]
    for record in document.get("carriers", ()):
        keeps_to_aisles = "yes" if record.get("keeps_to_aisles", True) else "no"
        rows.append(
            (name(record["name"]), *map(record.get, _CARRIER_COLUMNS.values()), keeps_to_aisles)
        )
    return rows


def _as_text(record: object) -> str:
    return json.dumps(record).replace("_x", "\\u005fx")  # _x000D_ and the like are escapes


def _area_rows(floor: Record, zone: Speller, carrier: Speller) -> list[Row]:
    def sides(box: Record) -> Row:
        return box["x"], box["y"], box["width"], box["height"]

    def admitted(names: list[str] | None) -> str | None:
        if names is None:
            return None
        are_plain = all(carrier(name) == name and name.replace(" ", "").isalnum() for name in names)
        return (
            "; ".join(names)
            if are_plain and names and "all" not in map(fold, names)
            else _as_text(names)
        )

    rows: list[Row] = [("Kind", "Name", "X", "Y", "Width", "Height", "One way", "Carriers")]
    rows += [("blocked", None, *sides(box)) for box in floor.get("blocked", ())]
    rows += [
        ("aisle", None, *sides(box), box.get("one_way"), admitted(box.get("carriers")))
        for box in floor.get("aisles", ())
    ]
    for title, boxes in floor.get("zones", {}).items():
        rows += [("zone", zone(title), *sides(box)) for box in boxes] or [("zone", zone(title))]
    return rows


def _flow_rows(document: Record, name: Speller, carrier: Speller) -> list[Row]:
    has_carriers = "carriers" in document

    def row(flow: Record) -> Row:
        ends = name(flow["from"]), name(flow["to"])
        carried = carrier(flow["carrier"]) if "carrier" in flow else flow.get("path_width")
        return *ends, flow["amount"], flow.get("weight"), carried

    headings = ("From", "To", "Amount", "Weight", "Carrier" if has_carriers else "Path width")
    if "periods" not in document:
        return [headings, *map(row, document["flows"])]
    titles = [period["name"] for period in document["periods"]]
    title = _speller(titles, quoted=in_order(titles) != titles)  # or they would be sorted
    rows: list[Row] = [("Period", *headings)]
    for period in document["periods"]:
        rows += [(title(period["name"]), *row(flow)) for flow in period["flows"]]
    return rows


def _machine_row(record: Record, name: Speller, zone: Speller) -> Row:
    at = record.get("at", {})
    ports = [record.get(port) for port in ("input", "output")]
    return (
        *(name(record["name"]), record["width"], record["height"]),
        *(at.get("x"), at.get("y"), at.get("rotation"), record.get("move_cost")),
        "yes" if record.get("fixed") else None,
        None if record.get("rotatable", True) else "no",
        zone(record["zone"]) if "zone" in record else None,
        *_room_cells(record.get("clearance")),
        *(cell for port in ports for cell in (port if isinstance(port, list) else (None, None))),
        *(port if isinstance(port, str) else None for port in ports),
        *_room_cells(record.get("workspace")),
    )


def _room_cells(room: float | Record | None) -> Row:
    """For all sides, and then for each."""
    sides = room if isinstance(room, dict) else {}
    return None if sides else room, *map(sides.get, SIDES)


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
