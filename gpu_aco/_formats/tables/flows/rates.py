"""A second table with each pair's cost for a unit of distance, which becomes its flows' weight."""

from collections.abc import Iterable

from gpu_aco._files.cells import Sheet
from gpu_aco._formats.tables.choices import IGNORE, sheet_flag
from gpu_aco._formats.tables.flows.figures import Chart, figures
from gpu_aco._formats.tables.flows.reading import Context, Record
from gpu_aco._formats.tables.flows.shapes import read_table
from gpu_aco._formats.tables.table import Table, possible_tables
from gpu_aco._formats.tables.units import converted
from gpu_aco._formats.tables.vocabulary import FLOWS
from gpu_aco._notices import log
from gpu_aco._text import counted

Rates = dict[tuple[str, str], float]


def apply_rates(
    flows: Iterable[Record], sheet: Sheet, label: str, unit: str | None, context: Context
) -> None:
    """`unit` is the length that the rates are for. A rate given one way holds for both."""
    rates = _read_rates(sheet, context)
    lacking = []
    for flow in flows:
        pair = flow["from"], flow["to"]
        rate = rates.get(pair, rates.get(pair[::-1]))
        if rate is not None:
            flow["weight"] = flow.get("weight", 1.0) * converted(rate, context.unit, unit)
        elif flow["amount"] and pair[0] != pair[1]:
            lacking.append(pair)
    log.info(f"{sheet}: read as the cost for each unit of distance: {counted(len(rates), 'pair')}")
    if lacking:
        sheet.warn(
            f"there is no cost for {counted(len(lacking), 'flow')}, such as that from "
            f"{lacking[0][0]!r} to {lacking[0][1]!r}, so it is taken as 1. Fill it in, or leave "
            f"all the costs out with {sheet_flag(label, IGNORE)}."
        )


def _read_rates(sheet: Sheet, context: Context) -> Rates:
    for table in possible_tables(sheet, FLOWS, context.choices):
        if (
            "from" in table
            and "to" in table
            and table.mostly(table.columns("to")[0], context.names.__contains__)
        ):
            return _listed_rates(table, context)
    found = read_table(sheet, context)
    if isinstance(found, Chart):
        return figures(found, "cost", context)
    return {(flow["from"], flow["to"]): flow["amount"] for flow in found.flows}


def _listed_rates(table: Table, context: Context) -> Rates:
    table.use("from", "to", "weight")
    if "weight" not in table.used:
        columns = list(filter(table.holds_numbers, table.unread()))
        if len(columns) != 1:
            table.header.fail('no one heading gives the cost. Name it: --column "HEADING=weight".')
        table.used["weight"] = columns[0]
    table.use(numbers=["weight"])
    table.find_rows(lambda row: table.cell(row, "from") in context.names)
    rates = {}
    for row in table.rows:
        sender, receiver = (context.names.read(table.cell(row, end)) for end in ("from", "to"))
        rate = table.number(row, "weight")
        rates[sender, receiver] = converted(rate, context.unit, table.heading("weight").unit)
    table.account(FLOWS)
    return rates
