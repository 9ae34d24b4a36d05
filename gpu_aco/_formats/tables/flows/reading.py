"""What a table of flows is read against, and what it is read as, whatever its shape."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from gpu_aco._files.cells import Sheet
from gpu_aco._formats.tables.choices import Choices
from gpu_aco._formats.tables.names import Names

Record = dict[str, Any]


class PeriodName(NamedTuple):
    text: str
    is_literal: bool = False


class DemandSheet(NamedTuple):
    """One that may hold the products' demand."""

    sheet: Sheet
    is_named: bool = False  # as demand, by its name
    is_stated: bool = False  # as demand, by the user
    period: str | None = None


@dataclass(frozen=True)
class Context:
    names: Names
    unit: str | None
    choices: Choices
    shorter_side: float  # of the hall
    is_directed: bool  # by ports or one-way aisles; or else a flow costs the same either way
    carriers: Names
    demand_sheets: Sequence[DemandSheet] = ()
    has_other_flows: bool = False  # then a table of demand may be meant for those


@dataclass
class Reading:
    flows: list[Record]  # each may also have a `period`
    shape: str  # how the table was read, for the notice
    rest: str = ""  # the end of the notice
    separations: list[Record] = field(default_factory=list)
    also_read: Sequence[Sheet] = ()  # for their demand
