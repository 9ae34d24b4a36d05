"""A product's volumes: from its routing's own columns, or from a table of demand."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from gpu_aco._files.cells import Row, Sheet
from gpu_aco._formats.tables.choices import IGNORE
from gpu_aco._formats.tables.doubts import RowDoubts
from gpu_aco._formats.tables.flows.amounts import warn_of_unread_amounts
from gpu_aco._formats.tables.flows.reading import Context, DemandSheet, PeriodName
from gpu_aco._formats.tables.flows.volumes import Volume, VolumeColumns
from gpu_aco._formats.tables.names import Names
from gpu_aco._formats.tables.table import Table, possible_tables
from gpu_aco._formats.tables.vocabulary import FLOWS


class _Demand:
    """One table of it. Rows for the same product add up."""

    def __init__(self, table: Table, source: DemandSheet, key: int, context: Context) -> None:
        self.table = table
        self.source = source
        self.key = key  # the column of the routings that its products are found in
        self.columns = VolumeColumns(table, context)
        self.rows: dict[str, list[Row]] = defaultdict(list)  # by product
        self.unrouted: list[Row] = []

    def find_rows(self, products: Names) -> None:
        table = self.table
        table.find_rows(lambda row: table.cell(row, "product") in products)
        for row in table.rows:
            cell = table.cell(row, "product")
            cell.check()
            table.check_width(row)
            if cell in products:
                self.rows[products.read(cell)].append(row)
            elif self.columns.has_figure(row) and not any(c.mentions_total for c in row.cells()):
                self.unrouted.append(row)

    def of(self, product: str) -> list[Volume]:
        period = Volume(period=PeriodName(self.source.period) if self.source.period else None)
        rows = self.rows.get(product, ())
        return [volume.over(period) for row in rows for volume in self.columns.of(row)]


class Volumes:
    """For a table of flows whose columns of stops are settled, and before its rows are found."""

    def __init__(self, table: Table, context: Context) -> None:
        self.own = VolumeColumns(table, context)
        self.doubts = RowDoubts(context.choices)
        self._table = table
        self._products = Names([])
        self._demands = _find_demands(table, context)
        is_stated = any(demand.source.is_stated for demand in self._demands)
        has_demand = any(demand.columns.has_amounts for demand in self._demands)
        self._takes_demand = has_demand and (is_stated or not self.own.has_amounts)
        if not (self._takes_demand or self.own.has_amounts):
            table.header.fail(f"no heading gives the amount. {_advice(table)}")
        if self._demands:
            key = self._demands[0].key
            table.used.setdefault("product", key)
            table.used["demand's product"] = key
            self._products = _names_in(table, key)
        for demand in self._demands:
            demand.find_rows(self._products)

    def __str__(self) -> str:
        if not self._demands:
            return str(self.own)
        demand = self._demands[0]
        place = "the table of demand" if len(self._demands) == 1 else "the tables of demand"
        if self._takes_demand:
            return f"{demand.columns} of {place}{self.own.load_sizes()}"
        return f"{self.own}{demand.columns.load_sizes()}"

    @property
    def also_read(self) -> list[Sheet]:
        return [demand.source.sheet for demand in self._demands]

    def of(self, row: Row, first: Row | None = None) -> list[Volume]:
        """`first` is the row that names the product and the period, if another does."""
        stated = self.own.of(row, first)
        if not self._demands:
            return stated
        cell = self._table.cell(first or row, "demand's product")
        if self._takes_demand:
            cell.name("product")
        product = self._products.read(cell) if cell in self._products else ""
        listed = [volume for demand in self._demands for volume in demand.of(product)]
        if self._takes_demand:
            if not listed:
                self.doubts.add(cell.row, "this product has no demand, so it moves nothing.")
            return [replace(stated[0], amount=None).over(volume) for volume in listed]
        self._compare(stated, listed)
        load_size = Volume(load_size=listed[0].load_size if listed else None)
        return [volume.over(load_size) for volume in stated]

    def _compare(self, stated: Sequence[Volume], listed: Sequence[Volume]) -> None:
        amounts = [volume.amount for volume in listed if volume.amount is not None]
        if amounts and "amount" in self._table.used and sum(amounts) != stated[0].amount:
            reading = f"is read as the amount, though {self._demands[0].table.sheet.label} differs."
            self._table.doubt(self._table.used["amount"], reading, "amount")

    def check_load_size(self, row: Row, volume: Volume) -> None:
        tables = [self._table, *(demand.table for demand in self._demands)]
        if (
            volume.load_size is None
            and volume.amount
            and any("load size" in t.used for t in tables)
        ):
            self.doubts.add(row, "there is no load size, so each piece counts as a trip.")

    def account(self) -> str:
        """Warns of what may be amiss, and gives the end of the notice."""
        self.doubts.warn()
        for demand in self._demands:
            doubts = RowDoubts(self._table.choices)
            for row in demand.unrouted if self._takes_demand else ():
                doubts.add(row, "this product has no routing, so its demand moves nothing.")
            doubts.warn()
            warn_of_unread_amounts(demand.table)
            demand.table.account(FLOWS)
        warn_of_unread_amounts(self._table)
        return self._table.account(FLOWS, self._table.columns("product"))


def _advice(table: Table) -> str:
    advice = "Call its column Amount, Quantity or Trips"
    if column := next(filter(table.holds_numbers, table.unread()), None):
        advice += f", or name it, as with {table.flag(column, 'amount')}"
    return f"{advice}. A table of demand by product can be given with --demand."


def _names_in(table: Table, column: int) -> Names:
    rows = table.sheet.rows
    texts = {" ".join(row.at(column).text.split()).casefold() for row in rows} - {""}
    return Names(sorted(texts - {table.heads[column].title.casefold()}), kind="product")


def _find_demands(routings: Table, context: Context) -> list[_Demand]:
    """One, or one for each period."""
    keys = [*routings.columns("product"), *routings.unread()]
    keys = [c for c in keys if c in routings.columns("product") or not routings.holds_numbers(c)]
    products = {key: _names_in(routings, key) for key in keys[:5]}
    sources = [*context.demand_sheets, *map(DemandSheet, routings.neighbours())]
    sources.sort(key=lambda source: (not source.is_stated, not source.is_named))
    found = []
    for source in sources:
        if demand := next(_demands_on(source, products, context), None):
            found.append(demand)
        elif source.is_stated and not context.has_other_flows:
            source.sheet.fail(
                "needs a column with the routings' products, and one headed Demand or Quantity. "
                f"To go without it, leave out --demand, or give --sheet with {IGNORE}."
            )
    if len(found) > 1 and all(demand.source.period for demand in found[:2]):
        return [demand for demand in found if demand.source.period]
    for demand in found:
        demand.source = demand.source._replace(period=None)
    return found[:1]


def _demands_on(
    source: DemandSheet, products: dict[int, Names], context: Context
) -> Iterator[_Demand]:
    for table in possible_tables(source.sheet, FLOWS, context.choices):
        matches = {
            (column, key): sum(cell in names for cell in table.sample(column))
            for column in table.heads
            for key, names in products.items()
            if not table.heads[column].fields.keys() & {"amount", "load size", "weight"}
        }
        has_stops = any(field in table for field in ("route", "machine", "from"))
        if any(matches.values()) and not has_stops:
            table.used["product"], key = max(matches, key=matches.__getitem__)
            demand = _Demand(table, source, key, context)
            if demand.columns.has_amounts or "load size" in table.used:
                yield demand
