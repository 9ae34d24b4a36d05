"""From a workbook, or from separate tables, to a problem."""

import logging
import re
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

from gpu_aco._errors import InputError, listing, suggestion
from gpu_aco._files.documents import file_label
from gpu_aco._model.problem import Problem
from gpu_aco._tables.cells import Sheet, fold
from gpu_aco._tables.delimited import read_delimited
from gpu_aco._tables.floor import parse_floor, read_areas, read_floor, read_separations
from gpu_aco._tables.flows import recognise
from gpu_aco._tables.machines import MachineTable, find_machines
from gpu_aco._tables.names import Names
from gpu_aco._tables.periods import period_name, read_periods
from gpu_aco._tables.table import Units
from gpu_aco._tables.units import length_unit
from gpu_aco._tables.vocabulary import heading
from gpu_aco._tables.workbook import SUFFIXES, read_workbook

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
) -> Problem:
    """`machines`, `flows` and `floor` take the place of those parts of the workbook."""
    if decimal not in (None, ".", ","):
        raise InputError(f"The decimal mark must be '.' or ',', not {decimal!r}.")
    workbook = cache(lambda path: read_workbook(path, decimal))

    def sheets_of(table: Path) -> list[Sheet]:
        path, name = table_file(table)
        if path.suffix.lower() not in SUFFIXES:
            return [read_delimited(path, encoding, decimal)]
        sheets = [s for s in workbook(path) if name is None or fold(s.name) == fold(name)]
        for sheet in _with_role(sheets, "flows"):
            if not sheet.rows and period_name(sheet):
                sheet.fail("this period has no flows. Fill the sheet in, or remove it.")
        if not (sheets := [sheet for sheet in sheets if sheet.rows]):
            hint = suggestion(name or "", (sheet.name for sheet in workbook(path)))
            raise InputError(f"{path}: there is no sheet named {name!r} with anything on it.{hint}")
        return sheets

    main = book or machines
    if main is None or not (book or flows):
        raise InputError("Give a PROBLEM file, or all of --machines, --flows and --floor.")
    own = sheets_of(main)
    listed = _machine_sheet(sheets_of(machines) if book and machines else own)
    rest = [sheet for sheet in own if sheet is not listed]
    hall, labels = _hall(rest, floor, main)
    table = MachineTable(listed)
    # A workbook's unmarked lengths are in its own unit; a lone table's are like its marked ones.
    unmarked = () if _with_role(rest, "floor") and "unit" in labels else table.units
    if table.units:
        labels.setdefault("unit", table.units[0])
    units = Units(length_unit(labels.get("unit")), unmarked)

    for sheet in _with_role(rest, "areas"):
        for key, found in read_areas(sheet, Units(units.own)).items():
            hall[key] = hall.get(key, {}) | found if key == "zones" else hall.get(key, []) + found
    equipment = table.read(units, Names(list(hall.get("zones", ())), kind="zone"))
    offered = [s for s in sheets_of(flows) if s is not listed] if flows else rest
    flowing = _flow_sheets(offered, equipment.names, flows or main, alone=bool(flows))
    document: dict[str, Any] = {
        **labels,
        "unit": labels.get("unit", units.own),
        "floor": hall,
        "machines": equipment.records,
        **read_periods(flowing, equipment.names, units.own),
        "separations": [
            record
            for sheet in _with_role(rest, "separations")
            for record in read_separations(sheet, equipment.names, Units(units.own))
        ],
    }
    unread = [s.name for s in rest if s not in flowing and _role(s) in (None, "machines")]
    if book and unread:
        log.info(f"{book}: sheets not read: {listing(unread)}")
    problem = Problem.from_dict(
        document, name=file_label(table_file(main)[0]), source=listed.source
    )
    problem.places = equipment.places
    return problem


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
        log.disabled, before = True, log.disabled  # only the sheet that is used may warn
        try:
            return recognise(sheet, names, None) is not None
        except InputError:  # flows with a fault, which reading them will report
            return True
        finally:
            log.disabled = before

    found = _with_role(sheets, "flows") or list(filter(has_flows, _with_role(sheets, None)))
    return found if found and all(map(period_name, found)) else [_only(found, "flows", str(path))]


def _only(found: Sequence[Sheet], role: str, source: str) -> Sheet:
    if not found:
        raise InputError(f"{source}: no sheet of {role} was found. Name it {role.capitalize()}.")
    if len(found) > 1:
        raise InputError(
            f"{source}: the {role} could be on any of {listing(s.name for s in found)}. "
            f"Pick one with --{role} '{source}:{found[0].name}'."
        )
    return found[0]
