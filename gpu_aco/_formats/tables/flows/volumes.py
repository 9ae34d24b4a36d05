"""How much moves, as one row of a table says it."""

from dataclasses import dataclass, replace

from gpu_aco._files.cells import Row, fold
from gpu_aco._formats.carrier_records import NO_WIDTH_BESIDE_CARRIERS
from gpu_aco._formats.tables.choices import IGNORE
from gpu_aco._formats.tables.flows.amounts import period_columns, settle_amounts
from gpu_aco._formats.tables.flows.reading import Context, PeriodName, Record
from gpu_aco._formats.tables.names import Names
from gpu_aco._formats.tables.table import Table
from gpu_aco._formats.tables.units import Units, converted


@dataclass(frozen=True)
class Volume:
    """None is what a row does not say."""

    amount: float | None = None
    load_size: float | None = None
    weight: float | None = None
    path_width: float | None = None
    carrier: str | None = None
    period: PeriodName | None = None

    def over(self, other: "Volume") -> "Volume":
        """This one, with its gaps filled from the other."""
        return replace(other, **{key: v for key, v in vars(self).items() if v is not None})

    def fields(self) -> Record:
        """Those of a flow's record. A part of a load counts as that part of a trip."""
        given = {
            "weight": self.weight,
            "path_width": self.path_width,
            "carrier": self.carrier,
            "period": self.period,
        }
        trips = (self.amount or 0.0) / (self.load_size or 1)
        return {"amount": trips} | {key: value for key, value in given.items() if value is not None}


class VolumeColumns:
    """Reads the volumes of a table's rows."""

    def __init__(self, table: Table, context: Context) -> None:
        settle_amounts(table)
        _settle_carrier(table, context.carriers)
        self._table = table
        self._unit = context.unit
        self._carriers = context.carriers
        periods = [] if "amount" in table.used else period_columns(table)
        self._amounts = {f"amount of {table.heads[column].title}": column for column in periods}
        table.used |= self._amounts
        table.use(numbers=self._amounts)
        self.has_amounts = "amount" in table.used or bool(periods)

    def __str__(self) -> str:
        table = self._table
        amounts = table.title("amount") if "amount" in table.used else "a column for each period"
        return f"amounts in {amounts}" + self.load_sizes()

    def load_sizes(self) -> str:
        table = self._table
        return f", divided by {table.title('load size')}" if "load size" in table.used else ""

    def states_amount(self, row: Row) -> bool:
        return any(self._table.cell(row, field).raw is not None for field in self._amount_fields)

    def has_figure(self, row: Row) -> bool:
        return any(self._table.has_number(row, field) for field in self._amount_fields)

    @property
    def _amount_fields(self) -> list[str]:
        return list(self._amounts) or ["amount"]

    def of(self, row: Row, period_row: Row | None = None) -> list[Volume]:
        """One, or one for each column of a period."""
        table = self._table
        volume = Volume(load_size=self.load_size(row))
        if table.has(row, "weight"):
            weight = converted(
                table.number(row, "weight"), self._unit, table.heading("weight").unit
            )
            volume = replace(volume, weight=weight)
        if table.has(row, "carrier"):
            volume = replace(volume, carrier=self._carriers.read(table.cell(row, "carrier")))
        if table.has(row, "path width"):
            if self._carriers.all:
                table.cell(row, "path width").fail(
                    f"a flow's path width {NO_WIDTH_BESIDE_CARRIERS}"
                )
            volume = replace(volume, path_width=table.length(row, "path width", Units(self._unit)))
        if "period" in table.used:
            cell = table.cell(period_row or row, "period")
            volume = replace(volume, period=PeriodName(cell.name("period"), bool(cell.literal)))
        if "amount" in table.used:
            return [replace(volume, amount=self._amount(row))]
        by_period = [
            replace(
                volume,
                amount=table.number(row, field) if table.has(row, field) else 0.0,
                period=PeriodName(table.heads[column].title),
            )
            for field, column in self._amounts.items()
        ]
        return by_period or [volume]

    def load_size(self, row: Row) -> float | None:
        """Exports write 0 for one that was never entered."""
        has_size = self._table.has(row, "load size")
        return (self._table.number(row, "load size") or None) if has_size else None

    def _amount(self, row: Row) -> float:
        """A dash is no flow, but a blank may be an oversight."""
        is_dash = set(fold(self._table.cell(row, "amount").text)) == {"-"}
        return 0.0 if is_dash else self._table.number(row, "amount")


def _settle_carrier(table: Table, carriers: Names) -> None:
    if carriers.all:
        table.use("carrier")
        return
    for column in table.columns("carrier")[:1]:
        head = table.heads[column]
        if table.heading_of(column).words == "carrier" and table.sample(column):
            head.cell.warn(
                f"{head.title!r} is not read, since no carriers are listed. Give them on a sheet "
                f"Carriers or with --carriers; or give {table.flag(column, IGNORE)}."
            )
