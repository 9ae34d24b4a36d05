"""From a workbook, or from separate tables, to a problem."""

import logging
import re
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

from gpu_aco._errors import InputError
from gpu_aco._files.cells import Sheet, fold
from gpu_aco._files.documents import file_label
from gpu_aco._files.workbook import SUFFIXES, read_workbook
from gpu_aco._formats.records import problem_from_document
from gpu_aco._formats.tables.delimited import read_delimited
from gpu_aco._formats.tables.floor import parse_floor, read_areas, read_floor, read_separations
from gpu_aco._formats.tables.flows import recognise
from gpu_aco._formats.tables.machines import MachineTable, find_machines
from gpu_aco._formats.tables.names import Names
from gpu_aco._formats.tables.periods import period_name, read_periods
from gpu_aco._formats.tables.table import Units
from gpu_aco._formats.tables.units import length_unit
from gpu_aco._formats.tables.vocabulary import heading
from gpu_aco._model.problem import ProblemData
from gpu_aco._text import listing, suggestion

log = logging.getLogger("gpu_aco")

_ROLES = {
    "floor": "floor|hall|building",
    "areas": "areas?|zones|aisles|blocked",
    "separations": "separations?",
    "machines": "(machines?|equipment|departments|stations|maschinen)( list)?",
    "flows": "(material )?(flows?|from (per )?to|routings?|routes|operations)( .*)?",
    "help": "help|read ?me|notes",
}


def table_file(table: Path) -> tuple[Path, str | None]:
    """A table's file, and the sheet if it is given as book.xlsx:Sheet."""
    match = re.fullmatch(r"(.*\.xls[xm]):(.+)", str(table), re.I | re.S)
    return (Path(match[1]), match[2]) if match and not table.exists() else (table, None)


def read_tables(
    book: Path | None,
    machines: Path | None,
    flows: Path | None,
    floor: str | tuple[float, float] | None,
    encoding: str | None,
    decimal: str | None,
) -> ProblemData:
    """`machines`, `flows` and `floor` take the place of those parts of the workbook."""
    if decimal not in (None, ".", ","):
        raise InputError(f"The decimal mark must be '.' or ',', not {decimal!r}.")
    main = book or machines
    if main is None or not (book or flows):
        raise InputError("Give a PROBLEM file, or all of --machines, --flows and --floor.")
    files = _TableFiles(encoding, decimal)
    main_sheets = files.sheets(main)
    machine_sheet = _machine_sheet(files.sheets(machines) if book and machines else main_sheets)
    rest = [sheet for sheet in main_sheets if sheet is not machine_sheet]

    hall, labels = _hall(rest, floor, main)
    table = MachineTable(machine_sheet)
    units = _settle_units(table, labels, has_floor_sheet=bool(_with_role(rest, "floor")))
    for sheet in _with_role(rest, "areas"):
        _add_areas(hall, read_areas(sheet, Units(units.unit)))
    equipment = table.read(units, Names(list(hall.get("zones", ())), kind="zone"))

    offered = rest
    if flows:
        offered = [sheet for sheet in files.sheets(flows) if sheet is not machine_sheet]
    flow_sheets = _flow_sheets(offered, equipment.names, flows or main, alone=bool(flows))
    document: dict[str, Any] = {
        **labels,
        "unit": labels.get("unit", units.unit),
        "floor": hall,
        "machines": equipment.records,
        **read_periods(flow_sheets, equipment.names, units.unit),
        "separations": [
            record
            for sheet in _with_role(rest, "separations")
            for record in read_separations(sheet, equipment.names, Units(units.unit))
        ],
    }
    if book:
        _note_unread(book, [sheet for sheet in rest if sheet not in flow_sheets])
    name = file_label(table_file(main)[0])
    problem = problem_from_document(document, name, machine_sheet.source)
    problem.places = equipment.places
    return problem


class _TableFiles:
    """Reads a workbook once, however many tables come from it."""

    def __init__(self, encoding: str | None, decimal: str | None) -> None:
        self._encoding = encoding
        self._decimal = decimal
        self._workbook = cache(lambda path: read_workbook(path, decimal))

    def sheets(self, table: Path) -> list[Sheet]:
        """Those with anything on them."""
        path, name = table_file(table)
        if path.suffix.lower() not in SUFFIXES:
            return [read_delimited(path, self._encoding, self._decimal)]
        every = self._workbook(path)
        named = [sheet for sheet in every if name is None or fold(sheet.name) == fold(name)]
        for sheet in _with_role(named, "flows"):
            if not sheet.rows and period_name(sheet):
                sheet.fail("this period has no flows. Fill the sheet in, or remove it.")
        filled = [sheet for sheet in named if sheet.rows]
        if not filled:
            hint = suggestion(name or "", (sheet.name for sheet in every))
            raise InputError(f"{path}: there is no sheet named {name!r} with anything on it.{hint}")
        return filled


def _settle_units(table: MachineTable, labels: dict[str, str], *, has_floor_sheet: bool) -> Units:
    """If `labels` has no unit, it gets the table's."""
    # A workbook's unmarked lengths are in its own unit; a lone table's are like its marked ones.
    unmarked = () if has_floor_sheet and "unit" in labels else table.units
    if table.units:
        labels.setdefault("unit", table.units[0])
    return Units(length_unit(labels.get("unit")), unmarked)


def _add_areas(hall: dict[str, Any], areas: dict[str, Any]) -> None:
    hall["blocked"] = hall.get("blocked", []) + areas["blocked"]
    hall["aisles"] = hall.get("aisles", []) + areas["aisles"]
    hall["zones"] = hall.get("zones", {}) | areas["zones"]


def _note_unread(book: Path, sheets: Sequence[Sheet]) -> None:
    if unread := [sheet.name for sheet in sheets if _role(sheet) in (None, "machines")]:
        log.info(f"{book}: sheets not read: {listing(unread)}")


def _role(sheet: Sheet) -> str | None:
    words = heading(sheet.name).words
    return next((role for role, pattern in _ROLES.items() if re.fullmatch(pattern, words)), None)


def _with_role(sheets: Sequence[Sheet], role: str | None) -> list[Sheet]:
    return [sheet for sheet in sheets if _role(sheet) == role]


def _hall(
    sheets: Sequence[Sheet], floor: str | tuple[float, float] | None, main: Path
) -> tuple[dict[str, Any], dict[str, str]]:
    """The floor's record so far, and the problem's name and unit where they are given."""
    stated = _with_role(sheets, "floor")
    if not stated and floor is None:
        raise InputError(f"{main}: the hall's size is missing. Give --floor WIDTHxHEIGHT.")
    record, labels = read_floor(stated[0]) if stated else ({}, {})
    if floor is not None:
        size, unit = parse_floor(floor)
        record |= size
        if unit and length_unit(labels.setdefault("unit", unit)) != unit:
            raise InputError(f"{main}: its unit is {labels['unit']}, but --floor is in {unit}.")
    return record, labels


def _machine_sheet(sheets: Sequence[Sheet]) -> Sheet:
    if len(sheets) == 1:
        return sheets[0]
    found = _with_role(sheets, "machines") or list(filter(find_machines, _with_role(sheets, None)))
    return _only(found, "machines", sheets[0].source)


def _flow_sheets(sheets: Sequence[Sheet], names: Names, path: Path, *, alone: bool) -> list[Sheet]:
    """One, or one for each period."""
    if alone and len(sheets) == 1:
        return [sheets[0]]

    def has_flows(sheet: Sheet) -> bool:
        was_disabled = log.disabled
        log.disabled = True  # only the sheet that is used may warn
        try:
            return recognise(sheet, names, None) is not None
        except InputError:  # flows with a fault, which reading them will report
            return True
        finally:
            log.disabled = was_disabled

    found = _with_role(sheets, "flows") or list(filter(has_flows, _with_role(sheets, None)))
    return found if found and all(map(period_name, found)) else [_only(found, "flows", str(path))]


def _only(found: Sequence[Sheet], role: str, source: str) -> Sheet:
    if not found:
        raise InputError(f"{source}: no sheet of {role} was found. Name it {role.capitalize()}.")
    if len(found) > 1:
        names = listing(sheet.name for sheet in found)
        raise InputError(
            f"{source}: the {role} could be on any of {names}. "
            f"Pick one with --{role} '{source}:{found[0].name}'."
        )
    return found[0]
