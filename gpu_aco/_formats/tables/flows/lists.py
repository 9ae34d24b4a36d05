"""A list with a row for each flow."""

import math
from itertools import pairwise

from gpu_aco._files.cells import Cell, Row
from gpu_aco._formats.tables.flows.closeness import rated, rating_of
from gpu_aco._formats.tables.flows.demand import Volumes
from gpu_aco._formats.tables.flows.reading import Context, Reading, Record
from gpu_aco._formats.tables.flows.stops import Stop, Stops, leg_flows
from gpu_aco._formats.tables.names import Names
from gpu_aco._formats.tables.numbers import is_number
from gpu_aco._formats.tables.table import Table
from gpu_aco._formats.tables.vocabulary import FLOWS

_DITTO = ('"', "''", "〃", "ditto", "do.", "dito", "dto.")


def read_list(table: Table, context: Context) -> Reading:
    table.use("from", "to")
    names = context.names
    if "amount" not in table and _settle_rating(table):
        return _read_ratings(table, context)
    volumes = Volumes(table, context)

    def belongs(row: Row) -> bool:
        ends = [table.cell(row, end) for end in ("from", "to")]
        are_words = all(end.raw is not None and not is_number(end.raw) for end in ends)
        return (are_words and volumes.own.has_figure(row)) or any(end in names for end in ends)

    table.find_rows(belongs)
    stops = Stops(names, context.choices.between_stops)
    is_grouped = _names_each_sender_once(table)
    flows: list[Record] = []
    sender: Cell | None = None
    for row in table.rows:
        cell = table.cell(row, "from")
        if _is_total(table, row, names, flows):
            continue
        table.check_width(row)
        is_same = (is_grouped and cell.raw is None) or (cell.text in _DITTO and cell not in names)
        sender = sender if sender and is_same else cell
        if is_grouped and len(row.values) == 1 and cell in names:
            continue  # it heads the rows under it
        ends: tuple[Stop, Stop] = stops.one(sender), stops.one(table.cell(row, "to"))
        for volume in volumes.of(row):
            volumes.check_load_size(row, volume)
            flows += leg_flows(*ends, volume.fields())
    shape = f"a from/to list, with {volumes}"
    return Reading(flows, shape, volumes.account(), also_read=volumes.also_read)


def _names_each_sender_once(table: Table) -> bool:
    """Whether a blank sender is the one above. Where senders repeat, it is an oversight."""
    senders = [table.cell(row, "from") for row in table.rows if table.has(row, "to")]
    repeats = any(a.raw is not None and a.raw == b.raw for a, b in pairwise(senders))
    return not repeats and any(sender.raw is None for sender in senders)


def _is_total(table: Table, row: Row, names: Names, flows: list[Record]) -> bool:
    """Whether a row adds up others: it lacks an end, and says so or has their sum."""
    sender, receiver = (table.cell(row, end) for end in ("from", "to"))
    if receiver in names and (sender in names or not sender.mentions_total):
        return False
    if any(cell.mentions_total and cell not in names for cell in row.cells()):
        return True
    if receiver.raw is not None or not flows or not table.has_number(row, "amount"):
        return False
    group = (flow for flow in flows if flow["from"] == flows[-1]["from"])
    sums = (math.fsum(flow["amount"] for flow in part) for part in (group, flows))
    return any(math.isclose(total, table.number(row, "amount")) for total in sums)


def _settle_rating(table: Table) -> bool:
    columns = [*table.columns("rating"), *table.unread()]
    rating = next((column for column in columns if table.mostly(column, rating_of)), None)
    if rating is not None:
        table.used["rating"] = rating
    return rating is not None


def _read_ratings(table: Table, context: Context) -> Reading:
    table.find_rows(lambda row: table.cell(row, "from") in context.names)
    entries = [
        (
            context.names.read(table.cell(row, "from")),
            context.names.read(table.cell(row, "to")),
            table.cell(row, "rating"),
        )
        for row in table.rows
    ]
    reading = rated(entries, "list", context)
    reading.rest += table.account(FLOWS)
    return reading
