"""Tables that add to machines which are known already, as those of a drawing are."""

from collections.abc import Collection, Sequence
from typing import Any

from gpu_aco._files.cells import Row, Sheet
from gpu_aco._formats.tables.assembly import (
    Tables,
    flow_context,
    open_tables,
    read_carriers_and_areas,
    read_links,
)
from gpu_aco._formats.tables.choices import Choices
from gpu_aco._formats.tables.files import TableFiles
from gpu_aco._formats.tables.machines.columns import (
    OTHER_LENGTHS,
    settle_columns,
    settle_sizes,
    warn_of_unread_columns,
)
from gpu_aco._formats.tables.machines.equipment import Equipment
from gpu_aco._formats.tables.machines.footprints import Footprints
from gpu_aco._formats.tables.machines.properties import corner_of, properties, turn_of
from gpu_aco._formats.tables.names import Names, UnknownName
from gpu_aco._formats.tables.roles import only, visible, with_role
from gpu_aco._formats.tables.table import Table, possible_tables
from gpu_aco._formats.tables.units import Units
from gpu_aco._formats.tables.vocabulary import MACHINES
from gpu_aco._notices import log, silenced
from gpu_aco._text import counted, nearest, shown

Record = dict[str, Any]

# Names in the flows that no machine has. More mean that the table is another's.
_MOST_STRANGERS = 40


def supplemented(document: Record, tables: Tables, choices: Choices) -> Record:
    """A problem's document, with what `tables` say of its machines, and with their flows."""
    files = open_tables(tables, choices)
    hall = dict(document["floor"])
    carriers = read_carriers_and_areas(tables, files, [], hall, document["unit"], choices)
    document = document | {"floor": hall, "carriers": carriers}
    aliases: list[tuple[str, str]] = []
    if tables.machines:
        sources = files.sources(tables.machines)
        listing_machines = [
            source for source in sources if _table_of_machines(source.sheet, choices)
        ]
        found = with_role(sources, "machines") or listing_machines[:1] or sources[:1]
        sheet = only(visible(found), "machines", str(tables.machines)).sheet
        supplement = _MachineSupplement(sheet, document, choices)
        document = document | {"machines": supplement.records()}
        aliases = supplement.aliases
    return (
        document | _links(document, aliases, tables, files, choices) if tables.flows else document
    )


def _table_of_machines(sheet: Sheet, choices: Choices) -> Table | None:
    tables = possible_tables(sheet, MACHINES, choices)
    return next((table for table in tables if "name" in table and len(table.heads) > 1), None)


class _MachineSupplement:
    """Sizes and places are the drawing's. A row that is not drawn, but has a size, is added."""

    def __init__(self, sheet: Sheet, document: Record, choices: Choices) -> None:
        table = _table_of_machines(sheet, choices)
        if table is None:
            sheet.fail("needs a column headed Name, and others such as Move cost or Clearance.")
        self._table = table
        self._drawn = {record["name"]: record for record in document["machines"]}
        self._names = names = Names(list(self._drawn))
        sides = settle_sizes(table)
        settle_columns(table, sides)
        for field in table.used.keys() & {"zone", "count"}:
            table.doubt(table.used.pop(field), "is not read: a drawing has none.", field)
        hall = document["floor"]["width"], document["floor"]["height"]
        self._footprints = Footprints(table, sides, hall)
        table.used["name"] = max(
            table.columns("name"),
            key=lambda column: sum(cell in names for cell in table.sample(column)),
        )
        table.find_rows(lambda row: table.cell(row, "name") in names or len(row.values) > 1)
        self._units = Units(document["unit"], table.units((*sides, "x", "y", *OTHER_LENGTHS)))
        self.aliases: list[tuple[str, str]] = []

    def records(self) -> list[Record]:
        table = self._table
        listed: dict[str, Record] = {}
        strangers = []
        for row in (row for row in table.rows if not table.cell(row, "name").is_total):
            table.check_width(row)
            cell = table.cell(row, "name")
            record = self._drawn[self._names.read(cell)] if cell in self._names else self._new(row)
            is_door = record.get("fixed")  # which drawings seldom show as a machine
            if cell not in self._names and not is_door:
                strangers.append((cell.name("machine's name"), bool(record)))
            if record and record["name"] in listed:
                cell.fail(f"{shown(record['name'])} is listed twice.")
            if record:
                listed[record["name"]] = record | properties(table, row, self._units, Names([]))
                self.aliases += (
                    (row.at(column).text, record["name"]) for column in table.columns("name")
                )
        warn_of_unread_columns(table)
        rest = table.account(MACHINES, table.columns("name"))
        log.info(f"{table.sheet}: read for {counted(len(listed), 'machine')}{rest}")
        self._warn_of_lone_names(strangers, [name for name in self._drawn if name not in listed])
        return list((self._drawn | listed).values())

    def _new(self, row: Row) -> Record:
        """Nothing, for a row without a size."""
        table = self._table
        if not self._footprints.is_stated(row):
            return {}
        corner = corner_of(table, row, self._units)
        width, height = self._footprints.size(row, self._units, may_be_point=bool(corner))
        record = {"name": table.cell(row, "name").name("name"), "width": width, "height": height}
        if corner:
            record["at"] = {"x": corner[0], "y": corner[1], "rotation": turn_of(table, row)}
        return record if width and height else record | {"fixed": True}

    def _warn_of_lone_names(self, strangers: list[tuple[str, bool]], unlisted: list[str]) -> None:
        sheet = self._table.sheet
        for is_added, outcome in ((True, "added as new machines"), (False, "left out")):
            if names := [name for name, is_new in strangers if is_new == is_added]:
                listed = _matched(names, self._drawn)
                sheet.warn(f"not in the drawing, and {outcome}: {listed}.")
        if unlisted:
            others = [name for name, _ in strangers]
            sheet.warn(f"in the drawing, but not in this table: {_matched(unlisted, others)}.")


def _links(
    document: Record,
    aliases: list[tuple[str, str]],
    tables: Tables,
    files: TableFiles,
    choices: Choices,
) -> Record:
    """Each name that is not known becomes a stand-in, so that all such names can be listed."""
    known = [record["name"] for record in document["machines"]]
    strangers: list[str] = []

    def read() -> Record:
        names = Names([*known, *strangers], aliases)
        equipment = Equipment(Sheet(""), document["machines"], [], names, {})
        context = flow_context(
            equipment, document["unit"], choices, document["floor"], document["carriers"]
        )
        return read_links(tables, files, [], equipment, context)[0]

    while True:
        try:
            with silenced():
                read()
            break
        except UnknownName as error:
            if error.name in strangers or len(strangers) >= _MOST_STRANGERS:
                raise
            strangers.append(error.name)
    return _without(strangers, read(), known, ", ".join(map(str, tables.flows)))


def _without(strangers: list[str], links: Record, known: list[str], source: str) -> Record:
    periods = links.get("periods", [links])
    named = {flow[end] for period in periods for flow in period["flows"] for end in ("from", "to")}
    idle = [name for name in known if name not in named]
    dropped = 0
    for period in periods:
        kept = [
            flow for flow in period["flows"] if {flow["from"], flow["to"]}.isdisjoint(strangers)
        ]
        dropped += len(period["flows"]) - len(kept)
        period["flows"] = kept
    apart = [rule for rule in links["separations"] if {rule["a"], rule["b"]}.isdisjoint(strangers)]
    if strangers:
        log.warning(
            f"{source}: not in the drawing: {_matched(strangers, known)}. That leaves out "
            f"{counted(dropped, 'flow')}. Rename them there or here."
        )
    if idle:
        log.info(f"{source}: in the drawing, but without flows: {_matched(idle, strangers)}")
    return links | {"separations": apart}


def _matched(names: Sequence[str], others: Collection[str]) -> str:
    matches = ((name, nearest(name, others)) for name in names[:_MOST_STRANGERS])
    listed = [f"{name!r} (nearest: {near!r})" if near else repr(name) for name, near in matches]
    rest = len(names) - len(listed)
    return ", ".join(listed) + (f" and {rest:,} more" if rest else "")
