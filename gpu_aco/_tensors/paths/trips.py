"""One carrier's trips, and the ends that they are measured from."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gpu_aco._model.problem import ProblemData
from gpu_aco._tensors.numbering import Numbering
from gpu_aco._tensors.paths.carrier import END, TRIP

_End = tuple[int, int]  # a machine's number, and 1 for an output that is not where the input is
_Pair = tuple[_End, _End]


class TripTable(NamedTuple):
    """As in Carrier."""

    ends: NDArray[np.void]
    sources: int
    trips: NDArray[np.void]
    intensities: NDArray[np.float64]  # [period, trip]
    is_made: NDArray[np.bool_]


def trip_table(
    problem: ProblemData, numbering: Numbering, width: float, most_sources: int
) -> TripTable:
    periods: list[dict[_Pair, list[float]]] = []
    for flows in problem.flows_by_period:
        periods.append(defaultdict(list))
        for flow in flows:
            trip = problem.free_trip(flow)
            if trip and trip.width == width:
                sender = problem.machines[flow.sender]
                start = numbering.numbers[flow.sender], int(sender.output != sender.input)
                finish = numbering.numbers[flow.receiver], 0
                periods[-1][min(start, finish), max(start, finish)].append(flow.intensity)
    pairs = sorted({pair for parts in periods for pair in parts})
    sources = _few_sources(pairs)
    if len(sources) > most_sources:
        loads = _loads(periods)
        sources.sort(key=lambda end: -loads[end])
    ends = list(dict.fromkeys([*sources, *(end for pair in pairs for end in pair)]))
    numbers = {end: number for number, end in enumerate(ends)}
    trips = {pair: tuple(sorted(numbers[end] for end in pair)) for pair in pairs}
    pairs.sort(key=trips.__getitem__)
    table = TripTable(
        ends=np.array(ends, END),
        sources=len(sources),
        trips=np.array([trips[pair] for pair in pairs], TRIP),
        intensities=np.array(
            [[math.fsum(intensities.get(pair, ())) for pair in pairs] for intensities in periods]
        ),
        is_made=np.array([[pair in intensities for pair in pairs] for intensities in periods]),
    )
    return table if table.sources <= most_sources else _sampled(table, most_sources)


def _loads(periods: Iterable[Mapping[_Pair, list[float]]]) -> dict[_End, float]:
    loads: dict[_End, float] = defaultdict(float)
    for pair, intensities in (entry for parts in periods for entry in parts.items()):
        for end in pair:
            loads[end] += math.fsum(intensities)
    return loads


def _sampled(table: TripTable, sources: int) -> TripTable:
    """The detours of the first sources' trips stand for all. Every trip still needs its path."""
    measured = table.intensities * (table.trips["source"] < sources)
    scale = table.intensities.sum() / measured.sum() if measured.any() else 0.0
    return table._replace(sources=sources, intensities=measured * scale)


def _few_sources(pairs: Collection[_Pair]) -> list[_End]:
    """Ends among which every pair has one: the partners of ends that have few."""
    partners: dict[_End, set[_End]] = defaultdict(set)
    for first, second in pairs:
        partners[first].add(second)
        partners[second].add(first)
    sources: list[_End] = []
    while partners:
        loneliest = min(partners, key=lambda end: len(partners[end]))
        for source in sorted(partners.pop(loneliest)):
            sources.append(source)
            for other in partners.pop(source) & partners.keys():
                partners[other].remove(source)
    return sources
