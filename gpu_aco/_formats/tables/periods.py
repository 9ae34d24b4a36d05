"""Flows by period: from a column, or from a sheet for each."""

import logging
import re
from collections.abc import Sequence
from typing import Any

from gpu_aco._files.cells import Cell, Sheet, fold
from gpu_aco._formats.tables.flows import read_flows
from gpu_aco._formats.tables.names import Names
from gpu_aco._text import listing, shown

log = logging.getLogger("gpu_aco")

_PREFIX = re.compile(r"(material )?(flows?|from.?to|routings?|routes|operations)\b[ :_-]*", re.I)
_UNNAMED = re.compile(r"|(sheet|tabelle|feuil|hoja|foglio|blad) ?\d+|.*\b(old|copy|backup)\b.*")


def period_name(sheet: Sheet) -> str | None:
    """2027, for a sheet named "Flows 2027" or "2027". None if its name cannot be a period's."""
    prefix = _PREFIX.match(sheet.name)
    name = sheet.name[prefix.end() if prefix else 0 :].strip()
    is_shape = fold(name) in ("list", "chart", "matrix", "table") or re.fullmatch(r"\(\d\)", name)
    return None if is_shape or _UNNAMED.fullmatch(fold(name)) else name


def read_periods(sheets: Sequence[Sheet], names: Names, unit: str | None) -> dict[str, Any]:
    """A document's `flows`, or its `periods`."""
    tables = [read_flows(sheet, names, unit).flows for sheet in sheets]
    periods: dict[str | None, list[dict[str, Any]]] = {}
    if len(sheets) > 1:
        for sheet, flows in zip(sheets, tables, strict=True):
            if any("period" in flow for flow in flows):
                sheet.fail("give a sheet for each period, or a column of periods, but not both.")
            if not flows:
                sheet.fail("this period has no flows. For an idle one, list a flow of amount 0.")
            if periods.setdefault(period_name(sheet), flows) is not flows:
                sheet.fail(f"another sheet is for the period {shown(period_name(sheet))} too.")
    elif tables[0] and "period" in tables[0][0]:
        periods.update(_by_column(tables[0]))
    else:
        return {"flows": tables[0]}
    log.info(f"{sheets[0].source}: the periods, in order: {listing(map(str, periods), 30)}")
    return {"periods": [{"name": name, "flows": flows} for name, flows in periods.items()]}


def _by_column(flows: Sequence[dict[str, Any]]) -> dict[str, list[dict[str, Any]]]:
    """In order of first appearance; but by number, if that is all their names differ in."""
    periods: dict[str, list[dict[str, Any]]] = {}
    spellings: dict[str, str] = {}
    cells: list[Cell] = [flow.pop("period") for flow in flows]
    for cell, flow in zip(cells, flows, strict=True):
        name = cell.name("period")
        periods.setdefault(cell.literal or spellings.setdefault(fold(name), name), []).append(flow)
    order = list(periods) if any(cell.literal for cell in cells) else in_order(list(periods))
    return {name: periods[name] for name in order}


def in_order(names: Sequence[str]) -> list[str]:
    parts = [re.fullmatch(r"(\D*)(\d{1,9})(\D*)", fold(name)) for name in names]
    numbered = {name: int(part[2]) for name, part in zip(names, parts, strict=True) if part}
    alike = len(numbered) == len(names) and len({part.group(1, 3) for part in parts if part}) == 1
    return sorted(names, key=numbered.__getitem__) if alike else list(names)
