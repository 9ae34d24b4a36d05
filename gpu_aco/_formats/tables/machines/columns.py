"""Which column of an equipment list is what: by its heading, and by what it holds."""

import re

from gpu_aco._files.cells import Cell, Row, Sheet, fold
from gpu_aco._formats.tables.choices import Choices
from gpu_aco._formats.tables.numbers import is_number, typed_length
from gpu_aco._formats.tables.table import Table, possible_tables, side_fields
from gpu_aco._formats.tables.units import length_unit, without_area_unit
from gpu_aco._formats.tables.vocabulary import MACHINES
from gpu_aco._model.parts import SIDES

OTHER_LENGTHS = (
    *("clearance", *SIDES, "workspace", *(f"workspace {side}" for side in SIDES), "operator space"),
    *("input x", "input y", "output x", "output y"),
)

_BARE_COST = re.compile("costs?|kosten")
_MOVING = re.compile(r"\b(mov|reloc|rearrang|shift(ing)?\b|rigg|dismantl|reinstall|umzug|umstell)")
_OTHER_COST = re.compile(
    r"purchase|new|acqui|buy|bought|capital|capex|invest|replace|book|list|original|asset|value"
    r"|per |hour|annual|year|operat|running|mainten|energy|labou?r|anschaff|kauf"
)
_SIZE_UNIT = re.compile("size|dim|foot|length|width|mass|abmess")
_PLACE_UNIT = re.compile(r"pos|coord|place|locat|\bx")
# Headings of columns of numbers that are not read, but would change the answer if they were.
_SUSPECTS = {
    "move cost": rf"(?=.*({_MOVING.pattern}|install|transfer|transport)).*(cost|price|fee|kosten).*"
    "|(moving|move|rigging|umzug)",
    "clearance": r".*\b(clearances?|margins?|buffer|spacing|keep ?out|safety (gap|distance))\b.*",
    "rotation": r".*\b(rotat\w+|orientation|angle)\b.*",
    "x": r"(?!.*\b(travel|stroke|axis|new|proposed|input|output)\b).*\b(x|east(ing)?)\b.*",
    "y": r"(?!.*\b(travel|stroke|axis|new|proposed|input|output)\b).*\b(y|north(ing)?)\b.*",
}
_PERHAPS_FIXED = re.compile(r"fix|lock|anchor|bolt|stay|static|stationary|permanent|immo|ortsfest")


def find_machines(sheet: Sheet, choices: Choices) -> Table | None:
    """Sides come before areas, since a title may well say Department and Area."""
    by_area = None
    for table in possible_tables(sheet, MACHINES, choices):
        table.rule_out("area", [c for c in table.columns("area") if not _holds_areas(table, c)])
        if "name" in table and (side_fields(table) or "size" in table):
            return table
        if "name" in table and "area" in table:
            by_area = by_area or table
    return by_area


def _holds_areas(table: Table, column: int) -> bool:
    return table.mostly(column, lambda cell: is_number(without_area_unit(fold(cell.text))[0]))


def settle_sizes(table: Table) -> tuple[str, ...]:
    """The fields that give the sides: two, one for both, or none where there are only areas."""
    sides: tuple[str, ...] = side_fields(table) or ()
    if not sides and "size" in table:
        column = table.columns("size")[0]
        if "area" not in table and table.heading_of(column).is_area:
            table.used["area"] = column
        else:
            sides = ("size",)
    elif not sides:  # one side may go with the area
        sides = tuple(field for field in ("length", "width") if field in table)[:1]
    if "area" in table:
        table.used.setdefault("area", next(iter(table.columns("area")), -1))
    table.use(numbers=[*sides, "area", "aspect"])
    return sides


def settle_columns(table: Table, sides: tuple[str, ...]) -> None:
    """All but the name and the sizes."""
    _settle_move_cost(table)
    _settle_count(table)
    if not ("x" in table or "y" in table):
        table.use("centre x", "centre y")
        for axis in "xy":
            if f"centre {axis}" in table.used:
                table.used[axis] = table.used[f"centre {axis}"]
    numbers = ("x", "y", *OTHER_LENGTHS, "rotation", "move cost", "count")
    table.use("fixed", "movable", "rotatable", "zone", numbers=numbers)
    table.use("load from", "input side", "output side")
    _settle_unit_columns(table, sides)


def _settle_move_cost(table: Table) -> None:
    """In an asset register, a cost is more often the price that was paid."""

    def is_other(column: int) -> bool:
        words, notes, *_ = table.heading_of(column)
        is_bare = _BARE_COST.fullmatch(words) and not _MOVING.search(notes)
        return bool(is_bare and _OTHER_COST.search(f"{notes} "))

    table.rule_out("move cost", list(filter(is_other, table.columns("move cost"))))
    table.use("move cost")
    words, notes, *_ = table.heading("move cost")
    if _BARE_COST.fullmatch(words) and not _MOVING.search(notes):
        table.doubt(table.used["move cost"], "is read as the cost of moving.", "move cost")


def _settle_count(table: Table) -> None:
    """A heading such as Number or Machines may be over a count, a serial number or a name."""
    for column in table.columns("count"):
        head = table.heads[column]
        if head.is_stated or head.fields["count"] == 0:
            table.used["count"] = column
            return
        counts = [_whole_number(cell) for cell in table.sample(column)]
        is_small = bool(counts) and all(0 < count <= 50 for count in counts)
        is_serial = "name" in head.fields and len(set(counts)) == len(counts)
        if is_small and not is_serial and len(set(table.columns("name")) - {column}) > 0:
            table.used["count"] = column
            if max(counts) > 1:
                table.doubt(column, "is read as the number of identical machines.", "count")
            return
    table.rule_out("count", table.columns("count"))


def _whole_number(cell: Cell) -> int:
    """0 for anything else."""
    return int(cell.text) if re.fullmatch("[0-9]{1,4}", cell.text) else 0


def _settle_unit_columns(table: Table, sides: tuple[str, ...]) -> None:
    """A column of units serves the lengths that its heading names, or else those on its left."""
    columns = [
        column
        for column, head in table.heads.items()
        if head.read_as and (cells := table.sample(column))
        if column not in table.used.values() and all(length_unit(cell.text) for cell in cells)
    ]
    lengths = [f for f in (*sides, "x", "y", *OTHER_LENGTHS) if f in table.used]
    leftmost = min((table.used[field] for field in lengths), default=0)
    for field in lengths:
        for column in columns:
            words = table.heading_of(column).full
            is_place = field in ("x", "y")
            if _SIZE_UNIT.search(words) or _PLACE_UNIT.search(words):
                serves = bool((_PLACE_UNIT if is_place else _SIZE_UNIT).search(words))
            else:
                serves = column > table.used[field] or column < leftmost
            if serves:
                table.unit_columns.setdefault(field, column)


def name_column(table: Table, rows: list[Row]) -> int:
    """The surest column that tells all machines apart; two lathes may differ only in code."""
    columns = [c for c in table.columns("name") if c != table.used.get("count")]

    def is_key(column: int) -> bool:
        return len({fold(row.at(column).text) for row in rows} - {""}) == len(rows)

    return next(filter(is_key, columns), (columns or table.columns("name"))[0])


def warn_of_unread_columns(table: Table) -> None:
    """Of those that might change the answer."""
    lacking = [field for field in _SUSPECTS if field not in table.used]
    may_all_move = "fixed" not in table.used and "movable" not in table.used
    for column in table.unread():
        words = table.heading_of(column).full
        figures = (typed_length(cell.text) for cell in table.sample(column))
        has_figures = table.holds_numbers(column) and any(found and found[0] for found in figures)
        for field in lacking if has_figures else ():
            if re.fullmatch(_SUSPECTS[field], words):
                table.doubt(column, "is not read.", field)
        is_flags = table.mostly(column, lambda cell: cell.is_flag)
        if may_all_move and is_flags and _PERHAPS_FIXED.search(words):
            table.doubt(column, "is not read, so every machine may move.", "fixed")
