"""What a table of flows is read as, whatever its shape."""

from typing import Any, NamedTuple

from gpu_aco._files.cells import Cell, Row, fold
from gpu_aco._formats.tables.names import Names
from gpu_aco._formats.tables.table import Table, Units
from gpu_aco._formats.tables.units import converted


class Reading(NamedTuple):
    flows: list[dict[str, Any]]
    shape: str  # how the table was read, for the notice
    rest: str = ""  # the end of the notice


def use_amounts(table: Table, *numbers: str) -> None:
    """Settle the amount and the weight. A weight in kg is a mass, and so is one that is alone."""
    table.use("weight", "period")
    if "weight" in table and "amount" not in table and table.heading("weight").words == "weight":
        table.used["amount"] = table.used.pop("weight")
    elif table.heading("weight").is_mass:
        del table.used["weight"]
        table.ranked["weight"] = []
    if "amount" not in table and "amount" not in table.used:
        table.header.fail("no heading gives the amount. Call its column Amount, Quantity or Trips.")
    weight = ["weight"] if "weight" in table.used else []
    table.use(numbers=["amount", *weight, "path width", *numbers])


def volume(table: Table, row: Row, unit: str | None) -> dict[str, float]:
    """A row's amount, weight and path width. A dash is no flow, but a blank may be an oversight."""
    dash = set(fold(table.cell(row, "amount").text)) == {"-"}
    record = {"amount": 0.0 if dash else table.number(row, "amount")}
    if table.has(row, "weight"):
        record["weight"] = converted(
            table.number(row, "weight"), unit, table.heading("weight").unit
        )
    if table.has(row, "path width"):
        record["path_width"] = table.length(row, "path width", Units(unit))
    return record


def period_of(table: Table, row: Row) -> dict[str, Cell]:
    """The part of a flow's record that says its period, if the table has such a column."""
    return {"period": table.cell(row, "period")} if "period" in table else {}


def is_total(row: Row, names: Names, table: Table, field: str) -> bool:
    """Whether a row adds up the others: it says so, and names no machine where one belongs."""
    return table.cell(row, field) not in names and any(cell.is_total for cell in row.cells())
