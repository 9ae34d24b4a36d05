"""From a workbook, or from separate tables, to a problem."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from gpu_aco._errors import InputError
from gpu_aco._files.cells import Sheet
from gpu_aco._files.documents import file_label
from gpu_aco._files.output import is_same_file
from gpu_aco._formats.records import problem_from_document
from gpu_aco._formats.tables.carriers import read_carriers
from gpu_aco._formats.tables.choices import Choices
from gpu_aco._formats.tables.files import TableFiles, table_file
from gpu_aco._formats.tables.floor import parse_floor, read_areas, read_floor, read_separations
from gpu_aco._formats.tables.flows.gathering import gather_flows
from gpu_aco._formats.tables.flows.periods import period_records
from gpu_aco._formats.tables.flows.reading import Context
from gpu_aco._formats.tables.machines.columns import find_machines
from gpu_aco._formats.tables.machines.equipment import Equipment, MachineTable
from gpu_aco._formats.tables.machines.identical import kept_apart, shared_out
from gpu_aco._formats.tables.machines.plausibility import check_places, settle_units
from gpu_aco._formats.tables.names import Names
from gpu_aco._formats.tables.roles import Source, only, visible, with_role
from gpu_aco._formats.tables.units import Units, length_unit
from gpu_aco._model.problem import ProblemData
from gpu_aco._notices import log
from gpu_aco._text import listing

File = str | os.PathLike[str]
Record = dict[str, Any]


class Tables(NamedTuple):
    """Each of the others takes the place of that part of the workbook."""

    book: Path | None = None
    machines: Path | None = None
    flows: tuple[Path, ...] = ()  # which add up
    demand: Path | None = None
    costs: Path | None = None
    carriers: Path | None = None
    areas: Path | None = None

    @classmethod
    def of(
        cls,
        book: File | None,
        machines: File | None,
        flows: File | Iterable[File] | None,
        demand: File | None,
        costs: File | None,
        carriers: File | None = None,
        areas: File | None = None,
    ) -> "Tables":
        def path(file: File | None) -> Path | None:
            return None if file is None else Path(file)

        others = map(path, (demand, costs, carriers, areas))
        return cls(path(book), path(machines), _each_once(flows), *others)

    @property
    def given(self) -> list[Path]:
        tables = (
            self.book,
            self.machines,
            *self.flows,
            self.demand,
            self.costs,
            self.carriers,
            self.areas,
        )
        return [table for table in tables if table]

    @property
    def files(self) -> list[Path]:
        return [table_file(table)[0] for table in self.given]


def _each_once(flows: File | Iterable[File] | None) -> tuple[Path, ...]:
    tables: list[Path] = []
    for table in map(Path, [flows] if isinstance(flows, str | os.PathLike) else flows or ()):
        if any(is_same_file(table, other) for other in tables):
            log.warning(f"{table}: these flows are given twice, and count once.")
        else:
            tables.append(table)
    return tuple(tables)


def read_tables(
    tables: Tables, floor: str | tuple[float, float] | None, choices: Choices
) -> ProblemData:
    main = tables.book or tables.machines
    if main is None or not (tables.book or tables.flows):
        raise InputError("Give a PROBLEM file, or all of --machines, --flows and --floor.")
    files = open_tables(tables, choices)
    sources = files.sources(main)
    machines = machine_source(files.sources(tables.machines or main), choices, main)
    rest = [source for source in sources if source.sheet is not machines.sheet]

    hall, labels = _hall(rest, floor, main, choices)
    size = hall["width"], hall["height"]
    table = MachineTable(machines.sheet, choices, size, may_be_empty="drawing" in labels)
    has_own_unit = bool(with_role(rest, "floor")) and "unit" in labels
    units = settle_units(table, labels, has_own_unit=has_own_unit)
    carriers = read_carriers_and_areas(tables, files, rest, hall, units.unit, choices)
    equipment = table.read(units, Names(list(hall.get("zones", ())), kind="zone"))
    check_places(table, equipment.records)

    context = flow_context(equipment, units.unit, choices, hall, carriers)
    links, read = read_links(tables, files, rest, equipment, context)
    if tables.book:
        _note_unread(tables.book, rest, read)
    document = {
        **labels,
        "unit": labels.get("unit", units.unit),
        "carriers": carriers,
        "floor": hall,
        "machines": equipment.records,
        **links,
    }
    name = file_label(table_file(main)[0])
    problem = problem_from_document(document, name, machines.sheet.source)
    problem.places = equipment.places
    return problem


def open_tables(tables: Tables, choices: Choices) -> TableFiles:
    files = TableFiles(choices)
    for table in tables.given:
        files.sources(table)
    choices.check_against(files.opened)
    return files


def machine_source(sources: Sequence[Source], choices: Choices, file: Path) -> Source:
    if len(sources) == 1:
        return sources[0]

    def listing_machines(role: str | None) -> list[Source]:
        return [s for s in with_role(sources, role) if find_machines(s.sheet, choices)]

    found = with_role(sources, "machines") or listing_machines(None) or listing_machines("areas")
    return only(visible(found), "machines", sources[0].sheet.source if sources else str(file))


def read_carriers_and_areas(
    tables: Tables,
    files: TableFiles,
    rest: list[Source],
    hall: Record,
    unit: str | None,
    choices: Choices,
) -> list[Record]:
    """Gives the carriers' records, and adds the areas to the `hall`."""

    def sources(role: str, table: Path | None) -> list[Source]:
        if table is None:
            return visible(with_role(rest, role))
        return with_role(files.sources(table, role), role) or [only([], role, str(table))]

    carriers = []
    for source in sources("carriers", tables.carriers):
        carriers += read_carriers(source, hall, Units(unit), choices)
        if carriers and hall.pop("path_width", 0):
            source.sheet.fail("each carrier has its own path width, so the floor's must be blank.")
    for source in sources("areas", tables.areas):
        _add_areas(hall, read_areas(source.sheet, Units(unit), _names_of(carriers), choices))
    return carriers


def _names_of(carriers: Sequence[Record]) -> Names:
    return Names([carrier["name"] for carrier in carriers], kind="carrier")


def flow_context(
    equipment: Equipment,
    unit: str | None,
    choices: Choices,
    hall: Record,
    carriers: Sequence[Record],
) -> Context:
    has_ports = any(record.get("input") != record.get("output") for record in equipment.records)
    has_one_way = any("one_way" in aisle for aisle in hall.get("aisles", ()))
    shorter_side = min(hall["width"], hall["height"])
    is_directed = has_ports or (has_one_way and bool(carriers))
    return Context(equipment.names, unit, choices, shorter_side, is_directed, _names_of(carriers))


def read_links(
    tables: Tables, files: TableFiles, rest: list[Source], equipment: Equipment, context: Context
) -> tuple[Record, list[Sheet]]:
    """A document's flows or periods and its separations, and the sheets that gave the flows.

    `rest` is what the main file has beside the machines.
    """
    given = []
    for role, table in (("demand", tables.demand), ("costs", tables.costs)):
        if table:
            sources = files.sources(table, role)
            given += with_role(sources, role) or [only([], role, str(table))]

    def remaining(sources: Sequence[Source]) -> list[Source]:
        taken = [equipment.sheet, *(source.sheet for source in given)]
        replaced = {source.role for source in given}
        return [s for s in sources if s.sheet not in taken and s.role not in replaced]

    offers = []
    for table in tables.flows or [None]:
        offered = remaining(files.sources(table) if table else rest)
        offers.append(offered or [only([], "flows", str(table or tables.book))])
    offered_sheets = [source.sheet for offered in offers for source in offered]
    others = [
        s for s in remaining(rest) if all(s.sheet is not offered for offered in offered_sheets)
    ]
    periods, separations, read = gather_flows(offers, [*given, *others], context)
    for source in visible(with_role(rest, "separations")):
        units = Units(context.unit)
        separations += read_separations(source.sheet, context.names, units, context.choices)
    shared = {name: shared_out(flows, equipment) for name, flows in periods.items()}
    return {**period_records(shared), "separations": kept_apart(separations, equipment)}, read


def _add_areas(hall: Record, areas: Record) -> None:
    hall["blocked"] = hall.get("blocked", []) + areas["blocked"]
    hall["aisles"] = hall.get("aisles", []) + areas["aisles"]
    hall["zones"] = hall.get("zones", {}) | areas["zones"]


def _note_unread(book: Path, sources: Sequence[Source], read: Sequence[Sheet]) -> None:
    always_read = ("floor", "areas", "separations", "carriers", "help")
    if unread := [s.label for s in sources if s.sheet not in read and s.role not in always_read]:
        log.info(f"{book}: sheets not read: {listing(unread)}")


def _hall(
    sources: Sequence[Source], floor: str | tuple[float, float] | None, main: Path, choices: Choices
) -> tuple[Record, Record]:
    """The floor's record so far, and the problem's name and unit where they are given."""
    stated = visible(with_role(sources, "floor"))
    if not stated and floor is None:
        raise InputError(f"{main}: the hall's size is missing. Give --floor WIDTHxHEIGHT.")
    record, labels = read_floor(stated[0].sheet, choices) if stated else ({}, {})
    if floor is not None:
        size, unit = parse_floor(floor)
        record |= size
        if unit and length_unit(labels.setdefault("unit", unit)) != unit:
            raise InputError(f"{main}: its unit is {labels['unit']}, but --floor is in {unit}.")
    if "width" not in record or "height" not in record:
        stated[0].sheet.fail("needs the hall's Width and Height, each with its number.")
    return record, labels
