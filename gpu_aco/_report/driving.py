"""What is driven in a layout: distance, hours, vehicles and money for each carrier."""

import math
from itertools import pairwise
from typing import NamedTuple

from gpu_aco._formats.tables.units import converted, length_unit
from gpu_aco._model.assessment import Assessment
from gpu_aco._model.geometry import manhattan
from gpu_aco._model.parts import Carrier
from gpu_aco._model.problem import ProblemData
from gpu_aco._model.stage import Stage
from gpu_aco._text import amount, plain

WORKING_HOURS = 2000  # of one shift in a year


class Usage(NamedTuple):
    """Of one carrier in a year. A figure is None if the carrier lacks what it takes."""

    trips: float
    distance: float  # loaded and empty, in `distance_unit`
    hours: float | None
    vehicles: float | None
    money: float | None

    def as_shown(self) -> list[str]:
        def shown(figure: float | None, decimals: int) -> str:
            if figure is None:
                return "–"
            return (
                f"{figure:,.{decimals}f}"
                if figure >= 10 ** (1 - decimals) or not figure
                else f"{figure:.2g}"
            )

        return list(map(shown, self, (0, 0, 0, 2, 0)))


class CarrierUse(NamedTuple):
    name: str
    before: Usage | None
    after: Usage


def distance_unit(problem: ProblemData) -> str:
    return "km" if length_unit(problem.unit) else plain(problem.unit or "")[:20]


def usage_headings(problem: ProblemData) -> tuple[str, ...]:
    unit = distance_unit(problem)
    return "Trips", f"Distance ({unit})" if unit else "Distance", "Hours", "Vehicles", "Cost"


def carrier_uses(stage: Stage) -> list[CarrierUse]:
    """Of those that have a flow."""
    problem = stage.problem
    in_use = {flow.carrier for flow in problem.flows if flow.sender != flow.receiver}
    carriers = [carrier for carrier in problem.carriers if carrier in in_use]
    if not carriers:
        return []
    after = driven_lengths(stage.after)
    before = driven_lengths(stage.before) if stage.is_compared else None
    return [
        CarrierUse(
            plain(carrier.name),
            before=None if before is None else _usage(stage.before, before, carrier),
            after=_usage(stage.after, after, carrier),
        )
        for carrier in carriers
    ]


def is_inflated(problem: ProblemData) -> bool:
    """Whether `off_aisle` makes some lengths count for more than is driven."""
    return problem.floor.off_aisle > 1 and bool(problem.path_widths)


def driven_lengths(layout: Assessment) -> list[float | None]:
    """[flow]: its length without what `off_aisle` adds. That takes its route to be traced."""
    problem = layout.problem
    if not is_inflated(problem):
        return layout.lengths
    driven = {
        trip: math.fsum(manhattan(*step) for step in pairwise(way.points))
        for trip, way in layout.routing.ways.items()
    }
    trips = map(problem.free_trip, problem.flows)
    return [
        driven.get(trip, length) if trip else length
        for trip, length in zip(trips, layout.lengths, strict=True)
    ]


def driven_distance(layout: Assessment) -> float:
    """Amount × length over all flows, whatever their weights."""
    pairs = zip(layout.problem.flows, driven_lengths(layout), strict=True)
    return math.fsum(flow.amount * (length or 0) for flow, length in pairs)


def driven_note(stage: Stage) -> str | None:
    """What is really driven, if the handling says more."""
    problem = stage.problem
    if not is_inflated(problem):
        return None
    unit = f" {plain(problem.unit)[:20]}" if problem.unit else ""
    driven = f"{amount(driven_distance(stage.after))}{unit}"
    if stage.is_compared:
        driven = f"{amount(driven_distance(stage.before))}{unit} before, and {driven} after"
    return (
        f"In the handling, travel outside the aisles counts {problem.floor.off_aisle:g} times. "
        f"Really driven with a load: {driven}."
    )


def _usage(layout: Assessment, lengths: list[float | None], carrier: Carrier) -> Usage:
    problem = layout.problem
    carried = [
        (flow, length, cost)
        for flow, length, cost in zip(problem.flows, lengths, layout.flow_costs, strict=True)
        if flow.carrier == carrier and length is not None
    ]
    trips = math.fsum(flow.amount for flow, _, _ in carried)
    loaded = math.fsum(flow.amount * length for flow, length, _ in carried)
    distance = carrier.distance(loaded)
    if unit := length_unit(problem.unit):
        distance = converted(distance, unit, "m") / 1000
    hours = carrier.hours(loaded, trips)
    money = math.fsum(cost for _, _, cost in carried) / problem.years
    return Usage(
        trips=trips,
        distance=distance,
        hours=hours,
        vehicles=None if hours is None else hours / WORKING_HOURS,
        money=money if problem.has_prices else None,
    )
