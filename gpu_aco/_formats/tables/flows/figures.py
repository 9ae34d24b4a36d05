"""The cells of a chart or a matrix, as amounts or as ratings."""

from collections.abc import Iterator, Mapping
from itertools import islice
from typing import NamedTuple

from gpu_aco._files.cells import Cell, Raw, Row, Sheet
from gpu_aco._formats.tables.flows.closeness import Entry, rated, rating_of
from gpu_aco._formats.tables.flows.reading import Context, Reading
from gpu_aco._formats.tables.numbers import Numbers

Pair = tuple[str, str]  # sender and receiver


class Line(NamedTuple):
    """One machine's row of a chart."""

    row: Row
    columns: Mapping[str, int]  # where it has its cell for each machine


class Chart(NamedTuple):
    """A full one has very many cells, so each becomes a `Cell` only when that is needed."""

    sheet: Sheet
    lines: Mapping[str, Line]  # by machine
    columns_send: bool
    form: str  # for the notice

    @property
    def kind(self) -> str:
        direction = "columns send to rows" if self.columns_send else "rows send to columns"
        return f"{self.form} in which {direction}"

    def filled(self) -> Iterator[tuple[Pair, Raw]]:
        """Whatever is on the diagonal is passed over."""
        columns_send = self.columns_send
        for down, (row, columns) in self.lines.items():
            values = row.values
            for across, column in columns.items():
                if column in values and across != down:
                    yield (across, down) if columns_send else (down, across), values[column]

    def cell(self, pair: Pair) -> Cell:
        down, across = reversed(pair) if self.columns_send else pair
        row, columns = self.lines[down]
        return row.at(columns[across])

    def entries(self) -> Iterator[Entry]:
        return ((*pair, self.cell(pair)) for pair, _ in self.filled())


def figures(chart: Chart, what: str, context: Context) -> dict[Pair, float]:
    """Nothing is mirrored."""
    raws = dict(chart.filled())
    numbers = Numbers(chart.sheet, raws.values(), context.choices.decimal)
    found = {}
    for pair, raw in raws.items():
        if (number := numbers.plain(raw)) is not None:
            found[pair] = number
        elif not (cell := chart.cell(pair)).is_nothing:
            found[pair] = numbers.read(cell, what)
    return found


def has_ratings(chart: Chart) -> bool:
    """An x alone may be a tick."""
    cells = [cell for _, _, cell in islice(chart.entries(), 500) if not cell.is_nothing]
    ratings = list(map(rating_of, cells))
    return 2 * ratings.count(None) < len(ratings) and bool(set(ratings) - {None, "X"})


def chart_flows(chart: Chart, context: Context) -> Reading:
    if has_ratings(chart):
        return rated(chart.entries(), "chart", context)
    amounts = {pair: value for pair, value in figures(chart, "amount", context).items() if value}
    is_symmetric = all(amounts.get((b, a)) == amount for (a, b), amount in amounts.items())
    if context.choices.chart == "pairs":
        amounts = _once_each(chart, amounts)
    elif amounts and is_symmetric and not context.choices.chart:
        chart.sheet.warn(
            "the chart is symmetric, and both directions count. Confirm that with --chart "
            "rows-send; if each figure is the total between two machines, give --chart pairs."
        )
    flows = [{"from": a, "to": b, "amount": amount} for (a, b), amount in amounts.items()]
    one_way = amounts and not any((b, a) in amounts for a, b in amounts)
    return Reading(flows, f"a {chart.kind}", ", each one way and not mirrored" if one_way else "")


def _once_each(chart: Chart, amounts: dict[Pair, float]) -> dict[Pair, float]:
    kept: dict[Pair, float] = {}
    for (a, b), amount in amounts.items():
        if (b, a) not in kept:
            kept[a, b] = amount
        elif kept[b, a] != amount:
            chart.sheet.fail(f"--chart pairs needs one figure for {a!r} and {b!r}, but it has two.")
    return kept
