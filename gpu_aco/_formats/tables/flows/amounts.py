"""Which columns say how much moves: by their headings, and by what they hold."""

import math
import re

from gpu_aco._files.cells import Cell, fold
from gpu_aco._formats.tables.numbers import is_money, typed_length
from gpu_aco._formats.tables.table import Table
from gpu_aco._formats.tables.vocabulary import TRIPS
from gpu_aco._formats.tables.wording import heading

_TIME = (
    "years?|yr|annum|annual(ly)?|yearly|a|p a|months?|monthly|mo|weeks?|weekly|wk|days?|daily|d"
    "|shifts?|quarters?|periods?|hours?|hr?|jahr|monat|woche|tag"
)
_TOTAL = re.compile(rf"\b(total|sum|overall|annual|yearly|monthly|weekly|daily|per ({_TIME}))\b")
_PLAIN_WEIGHT = re.compile(r"weight(ing)?( factor)?|(cost )?factor|gewichtung|faktor")
_PERHAPS_ONE_LOAD = re.compile(r"(load|pallet|trip)( (?!per ).*|s (in )?(units|pcs|pieces|parts))?")
_PERIOD = re.compile(
    r"(fy ?)?(19|20)\d\d( q[1-4])?|q[1-4]( (19|20)?\d\d)?|(period|year|month|week|phase) ?\d{1,4}"
)
# Headings of columns that are not read, but would change the answer if they were.
_PERHAPS_LOAD_SIZE = re.compile(
    r"\b(batch|lot|losgrosse|pack|packing|container|pallet|bin|tote|box|carton|capacity|load)\b"
    r"(?! (no|id|number|code|type|time))|\b(units|pieces|pcs|parts|qty|quantity) per\b"
)
_PERHAPS_WEIGHT = re.compile(
    r"(costs?|rate|kosten)( per (unit|piece|part|trip|load|move|pallet).*)?"
    r"|.*(handling|transport|carr(y|iage)|mov(e|ing)|haul|travel|forklift|trip|load).*"
    r"(cost|rate|price|kosten|factor).*"
)
_NO_LOAD_SIZE = re.compile(
    r"time|min|sec|hour|hrs?\b|cost|price|rate|value|weight|mass|dist|op|seq|step|\bno\b|\bid\b"
    r"|num|code|shift|day|year|week|month|scrap|yield|percent|priority|line|worker|stock|zeit"
)


def settle_amounts(table: Table) -> None:
    """Settles the amount, load size, weight, path width and period, where the table has them."""
    _settle_load_size(table)
    _settle_amount(table)
    _settle_weight(table)
    if "load size" in table.used and "amount" in table.used:
        amount = table.heading("amount")
        is_trips = re.fullmatch(TRIPS, amount.words) and not amount.notes.startswith("pcs")
        if is_trips or amount.is_mass != table.heading("load size").is_mass:
            column = table.used.pop("load size")
            table.rule_out("load size", table.columns("load size"))
            if not is_trips:
                table.doubt(
                    column, "is not read, being in another unit than the amount.", "load size"
                )
    table.use("period", numbers=["amount", "load size", "weight", "path width"])


def period_columns(table: Table) -> list[int]:
    """Those that hold the amounts of one period each, under its name."""
    return [
        column
        for column in table.unread()
        if _PERIOD.fullmatch(table.heading_of(column).words) and table.holds_numbers(column)
    ]


def _holds_money(table: Table, column: int) -> bool:
    return table.heading_of(column).is_money or table.mostly(column, is_money)


def _settle_load_size(table: Table) -> None:
    """Load (pcs) is a load size beside a quantity, and alone it is the quantity."""
    sizes = table.columns("load size")
    if not set(table.columns("amount")) - set(sizes):
        alone = (c for c in sizes if " per " not in table.heading_of(c).full)
        table.rule_out("load size", [c for c in alone if c in table.columns("amount")])
    table.rule_out("amount", table.columns("load size"))
    table.rule_out("load size", [c for c in sizes if not table.holds_numbers(c)])
    if columns := table.columns("load size"):
        table.used["load size"] = columns[0]
        for rival in columns[1:]:
            table.doubt(rival, f"is not read: {table.title('load size')} is.", "load size")


def _settle_amount(table: Table) -> None:
    candidates = table.columns("amount")
    numeric = [column for column in candidates if table.holds_numbers(column)]
    counts = [column for column in numeric if not _holds_money(table, column)]
    table.rule_out("amount", set(candidates) - set(counts or numeric or candidates))
    if "amount" not in table:
        return
    table.use("amount")
    column = table.used["amount"]
    head = table.heading("amount")
    rival = next((other for other in table.columns("amount") if other != column), None)
    if _holds_money(table, column):
        table.doubt(column, "is read as the amount that moves, though it is money.", "amount")
    elif rival is not None:
        reading = f"is read as the amount that moves, and {table.heads[rival].title!r} is not."
        if head.words == "amount":
            table.doubt(column, reading, "amount")
        elif _PERHAPS_ONE_LOAD.fullmatch(head.full):
            table.doubt(column, reading, "load size")


def _settle_weight(table: Table) -> None:
    """A weight in kg is a mass, and so is one that is alone. A cost a year is a total."""
    columns = table.columns("weight")
    table.rule_out("weight", [c for c in columns if _is_total(table, c)])
    table.use("weight")
    if "weight" not in table.used:
        return
    column = table.used["weight"]
    head = table.heading("weight")
    if "amount" not in table and head.words == "weight" and not table.heads[column].is_stated:
        table.used["amount"] = table.used.pop("weight")
    elif head.is_mass:
        del table.used["weight"]
    elif not (_PLAIN_WEIGHT.fullmatch(head.words) or _is_per_distance(table, column)):
        reading = "is read as the weight: the price of carrying one over one unit of length."
        table.doubt(column, reading, "weight")
    table.rule_out("weight", columns)


def _is_per_distance(table: Table, column: int) -> bool:
    head = table.heading_of(column)
    return bool(head.unit or re.search(r"\b(distance|length)\b", head.full))


def _is_total(table: Table, column: int) -> bool:
    speaks_of_total = bool(_TOTAL.search(table.heading_of(column).full))
    return speaks_of_total and not _is_per_distance(table, column)


def warn_of_unread_amounts(table: Table) -> None:
    """Of the columns that are left out and might change the answer."""
    counts_trips = re.fullmatch(TRIPS, table.heading("amount").words)
    counts_pieces = "amount" in table.used and not counts_trips
    for column in filter(table.holds_numbers, table.unread()):
        words = heading(table.heads[column].title).full
        if _is_total(table, column):
            continue
        if "weight" not in table.used and _PERHAPS_WEIGHT.fullmatch(words):
            table.doubt(column, "is not read, so every flow costs the same to carry.", "weight")
        elif counts_pieces and "load size" not in table.used and _may_be_load_size(table, column):
            table.doubt(column, "is not read, so each piece counts as a trip.", "load size")


def _may_be_load_size(table: Table, column: int) -> bool:
    head = table.heading_of(column)
    if _holds_money(table, column) or head.unit:
        return False
    if _PERHAPS_LOAD_SIZE.search(head.full) and not re.search("time|cost|price", head.full):
        return True
    if _NO_LOAD_SIZE.search(head.full) or head.is_mass or table.heads[column].fields:
        return False
    pairs = [
        (_figure(table.cell(cell.row, "amount")), _figure(cell)) for cell in table.sample(column)
    ]
    divides = all(1 < size < amount and not math.fmod(amount, size) for amount, size in pairs)
    return divides and len({size for _, size in pairs}) > 1


def _figure(cell: Cell) -> float:
    """Roughly; 0 for anything else."""
    found = typed_length(fold(cell.text))
    return found[0] if found and math.isfinite(found[0]) else 0.0
