"""All that flows, from whichever sheets have a part of it."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from gpu_aco._files.cells import Sheet, fold
from gpu_aco._formats.tables.choices import IGNORE
from gpu_aco._formats.tables.flows.chart_edges import separate_charts
from gpu_aco._formats.tables.flows.closeness import scale, scale_flag
from gpu_aco._formats.tables.flows.periods import Periods, added_up, by_period
from gpu_aco._formats.tables.flows.rates import apply_rates
from gpu_aco._formats.tables.flows.reading import Context, DemandSheet, Record
from gpu_aco._formats.tables.flows.shapes import read_flows, recognise
from gpu_aco._formats.tables.roles import Source, only, visible, with_role
from gpu_aco._formats.tables.wording import heading
from gpu_aco._text import listing

_PERIOD = re.compile(
    r".*\d.*|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*|spring|summer|autumn|fall"
    r"|winter|(this|next) .*|today|now|current|future|later|(phase|period|year|stage) .*"
)
_TOTAL_COST = re.compile(r"\b(total|annual|yearly|per (year|month|week|day))\b")


class Gathered(NamedTuple):
    periods: Periods
    separations: list[Record]
    read: list[Sheet]


def gather_flows(
    offers: Sequence[Sequence[Source]], others: Sequence[Source], context: Context
) -> Gathered:
    """Each offer has flows among its sheets. Demand, costs and ratings may be among `others`."""
    offers = [[chart for source in offer for chart in _charts(source, context)] for offer in offers]
    offered = [source for offer in offers for source in offer]
    by_offer = [_flow_sources(offer, context) for offer in offers]
    sources = [source for offered in by_offer for source in offered]
    rest = [source for source in (*offered, *others) if source not in sources]
    demand = [
        DemandSheet(source.sheet, source.role == "demand", source.is_stated, source.demand_period)
        for source in visible([s for s in rest if s.role in ("demand", None)], quietly=True)
    ]
    with_demand = replace(context, demand_sheets=demand, has_other_flows=len(offers) > 1)
    readings, parts = [], []
    for sheets in by_offer:
        own_readings = [read_flows(source.sheet, with_demand) for source in sheets]
        parts.append(by_period(sheets, [reading.flows for reading in own_readings]))
        readings += own_readings
        if not any(parts[-1].values()) and not any(reading.separations for reading in own_readings):
            outcome = "it adds nothing" if len(offers) > 1 else "handling costs nothing"
            sheets[0].sheet.warn(f"the table has no flows, so {outcome}.")
    periods = added_up(parts)
    read = [*(s.sheet for s in sources), *(sheet for r in readings for sheet in r.also_read)]
    for source in _cost_sources(rest, context):
        unit = heading(source.title).unit or heading(source.caption).unit
        flows = [
            flow
            for name, period_flows in periods.items()
            if _is_for(source, name, periods)
            for flow in period_flows
        ]
        apply_rates(flows, source.sheet, source.label, unit, context)
        read.append(source.sheet)
    for source in visible([s for s in with_role(rest, "closeness") if _has_flows(s, context)]):
        _doubt_scale(source, context)
        readings.append(read_flows(source.sheet, context))
        for period_flows in periods.values():
            period_flows += readings[-1].flows
        read.append(source.sheet)
    _warn_of_unread([s for s in rest if s.sheet not in read], offered, context)
    read += (source.whole for source in offered if source.sheet in read)
    return Gathered(periods, [pair for reading in readings for pair in reading.separations], read)


def _charts(source: Source, context: Context) -> list[Source]:
    if source.role in ("floor", "areas", "separations", "machines", "help"):
        return [source]
    parts = separate_charts(source.sheet, context.names)
    if len(parts) == 1:
        return [source.captioned(context.names)]
    charts = (source.chart(n, part, context.names, context.choices) for n, part in enumerate(parts))
    return [chart for chart in charts if chart.role != IGNORE]


def _has_flows(source: Source, context: Context, *, by_contents: bool = False) -> bool:
    return source.is_stated or bool(recognise(source.sheet, context, by_contents=by_contents))


def _flow_sources(offered: Sequence[Source], context: Context) -> list[Source]:
    """One, or one for each period. The surest kind of sheet that there is comes first."""
    firsts = [source for source in offered if source.is_first or source.role == "flows"]
    unnamed = [source for source in firsts if source.role is None]
    others = [s for s in offered if s.role in ("closeness", "demand", "costs", "distances")]
    found = (
        with_role(offered, "flows")
        or (list(offered) if len(offered) == 1 and offered[0].is_given else [])
        or [source for source in unnamed if _has_flows(source, context)]
        or [source for source in unnamed if _has_flows(source, context, by_contents=True)]
        or [source for source in offered if source.role is None and _has_flows(source, context)]
        or [source for source in others if _has_flows(source, context)]
    )
    found = visible(found)
    if len(found) > 1 and all(source.period for source in found):
        _doubt_periods(found)
        return found
    source = only(found, "flows", offered[0].sheet.source if offered else "")
    if source.role in ("costs", "distances"):
        source.doubt(f"this is read as the flows, though it speaks of {source.role}.", "flows")
    return [source]


def _doubt_periods(sources: Sequence[Source]) -> None:
    odd = [s for s in sources if s.role is None and not _PERIOD.fullmatch(fold(s.period or ""))]
    if odd:
        names = listing(source.label for source in sources)
        cause = f"{names} are read as periods, one after the other."
        odd[-1].doubt(cause, f"flows {odd[-1].period}", "costs")


def _cost_sources(rest: Sequence[Source], context: Context) -> list[Source]:
    """A chart of what each pair costs in all is no chart of rates."""
    found = []
    for source in with_role(rest, "costs"):
        title, caption = heading(source.title), heading(source.caption)
        words = f"{title.full} {caption.full}"
        is_rate = title.unit or caption.unit or re.search(r"distance|length|weight|factor", words)
        if (is_rate or not _TOTAL_COST.search(words)) and _has_flows(source, context):
            found.append((source, is_rate))
    sources = visible([source for source, _ in found])
    if len(sources) > 1 and not all(re.search(r"\d", source.title) for source in sources):
        only(sources, "costs", sources[0].sheet.source)
    for source, is_rate in found:
        if source in sources and not is_rate:
            source.doubt(
                "this is read as the cost of carrying one over one unit of length.", "costs"
            )
    return sources


def _is_for(costs: Source, period: str | None, periods: Periods) -> bool:
    """Costs hold for all periods, unless their name has that of one."""
    named = [name for name in periods if name and fold(name) in fold(costs.title).split()]
    return not named or period in named


def _doubt_scale(source: Source, context: Context) -> None:
    if not context.choices.closeness:
        flag = scale_flag(scale(context.choices, context.shorter_side))
        source.sheet.warn(
            f"its ratings are added to the flows, so their scale matters. Confirm or change it "
            f"with {flag}, or leave them out with {source.flag(IGNORE)}."
        )


def _warn_of_unread(unread: Sequence[Source], offered: Sequence[Source], context: Context) -> None:
    """Of those that would change the answer. Hidden ones have had their warning."""
    for source in unread:
        if source.role == "demand" and source.is_stated:
            source.sheet.fail("demand needs routings or a list that name the same products.")
        is_candidate = source in offered and source.role is None and not source.sheet.is_hidden
        if is_candidate and _has_flows(source, context):
            source.doubt("this looks like flows too, but is not read.", "costs", "closeness")
