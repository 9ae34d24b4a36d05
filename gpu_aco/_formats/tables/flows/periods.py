"""Flows by period: from a column, or from a sheet for each."""

import re
from collections.abc import Sequence
from typing import Any

from gpu_aco._files.cells import fold
from gpu_aco._formats.tables.flows.reading import PeriodName, Record
from gpu_aco._formats.tables.roles import Source
from gpu_aco._notices import log
from gpu_aco._text import listing, shown

Periods = dict[str | None, list[Record]]  # without periods, the one key is None


def by_period(sources: Sequence[Source], tables: Sequence[list[Record]]) -> Periods:
    """`tables` has the flows of each source."""
    periods: Periods = {}
    if len(sources) > 1:
        for source, flows in zip(sources, tables, strict=True):
            sheet = source.sheet
            if any("period" in flow for flow in flows):
                sheet.fail("give a sheet for each period, or a column of periods, but not both.")
            if not flows:
                sheet.fail("this period has no flows. For an idle one, list a flow of amount 0.")
            if periods.setdefault(source.period, flows) is not flows:
                sheet.fail(f"another sheet is for the period {shown(source.period)} too.")
    elif tables[0] and "period" in tables[0][0]:
        periods.update(_by_column(tables[0]))
    else:
        return {None: tables[0]}
    log.info(f"{sources[0].sheet.source}: the periods, in order: {listing(map(str, periods), 30)}")
    return periods


def added_up(tables: Sequence[Periods]) -> Periods:
    """Periods of one name are one. Flows without a period are in each."""
    if len(tables) == 1:
        return tables[0]
    periods: Periods = {}
    spellings: dict[str, str] = {}
    for name, flows in (period for table in tables for period in table.items()):
        periods.setdefault(name and spellings.setdefault(fold(name), name), []).extend(flows)
    if not spellings:
        return periods
    constant = periods.pop(None, [])
    names = in_order(list(spellings.values()))
    in_each = "; the flows without a period are in each" if constant else ""
    log.info(f"The tables of flows together have the periods {listing(names, 30)}{in_each}.")
    return {name: [*periods[name], *map(dict, constant)] for name in names}


def period_records(periods: Periods) -> dict[str, Any]:
    """A document's `flows`, or its `periods`."""
    if None in periods:
        return {"flows": periods[None]}
    return {"periods": [{"name": name, "flows": flows} for name, flows in periods.items()]}


def _by_column(flows: Sequence[Record]) -> dict[str, list[Record]]:
    """In order of first appearance; but by number, if that is all their names differ in."""
    periods: dict[str, list[Record]] = {}
    spellings: dict[str, str] = {}
    names: list[PeriodName] = [flow.pop("period") for flow in flows]
    for (text, is_literal), flow in zip(names, flows, strict=True):
        name = text if is_literal else spellings.setdefault(fold(text), text)
        periods.setdefault(name, []).append(flow)
    order = list(periods) if any(name.is_literal for name in names) else in_order(list(periods))
    return {name: periods[name] for name in order}


def in_order(names: Sequence[str]) -> list[str]:
    parts = [re.fullmatch(r"(\D*)(\d{1,9})(\D*)", fold(name)) for name in names]
    numbered = {name: int(part[2]) for name, part in zip(names, parts, strict=True) if part}
    alike = len(numbered) == len(names) and len({part.group(1, 3) for part in parts if part}) == 1
    return sorted(names, key=numbered.__getitem__) if alike else list(names)
