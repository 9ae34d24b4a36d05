"""The cells of a chart or a matrix, as amounts or as ratings."""

from collections.abc import Sequence
from typing import NamedTuple

from gpu_aco._files.cells import Sheet
from gpu_aco._formats.tables.flows.closeness import Entry, rated, rating_of
from gpu_aco._formats.tables.flows.reading import Context, Reading
from gpu_aco._formats.tables.numbers import Numbers


class Chart(NamedTuple):
    sheet: Sheet
    entries: Sequence[Entry]  # sender, receiver and cell, for those that are filled
    kind: str  # for the notice


def figures(chart: Chart, what: str, context: Context) -> dict[tuple[str, str], float]:
    """Whatever is on the diagonal is passed over, and nothing is mirrored."""
    entries = [entry for entry in chart.entries if entry[0] != entry[1]]
    numbers = Numbers(chart.sheet, (cell for _, _, cell in entries), context.choices.decimal)
    found = {}
    for sender, receiver, cell in entries:
        if (number := numbers.plain(cell.raw)) is not None:
            found[sender, receiver] = number
        elif not cell.is_nothing:
            found[sender, receiver] = numbers.read(cell, what)
    return found


def has_ratings(chart: Chart) -> bool:
    """An x alone may be a tick."""
    cells = [cell for a, b, cell in chart.entries[:500] if a != b and not cell.is_nothing]
    ratings = list(map(rating_of, cells))
    return 2 * ratings.count(None) < len(ratings) and bool(set(ratings) - {None, "X"})


def chart_flows(chart: Chart, context: Context) -> Reading:
    if has_ratings(chart):
        return rated(chart.entries, "chart", context)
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


def _once_each(chart: Chart, amounts: dict[tuple[str, str], float]) -> dict[tuple[str, str], float]:
    kept: dict[tuple[str, str], float] = {}
    for (a, b), amount in amounts.items():
        if (b, a) not in kept:
            kept[a, b] = amount
        elif kept[b, a] != amount:
            chart.sheet.fail(f"--chart pairs needs one figure for {a!r} and {b!r}, but it has two.")
    return kept
