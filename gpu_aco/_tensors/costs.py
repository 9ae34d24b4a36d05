"""Flows and move costs as integers."""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gpu_aco._model.problem import ProblemData
from gpu_aco._tensors.grid import Grid
from gpu_aco._tensors.numbering import Numbering
from gpu_aco._tensors.orientation_table import OrientationTable
from gpu_aco._tensors.paths.carrier import LONGEST
from gpu_aco._tensors.paths.units import length_unit, most_cut_off
from gpu_aco._tensors.scale import cost_unit, whole_costs

Pair = tuple[int, int]  # sender and receiver


class IntegerCosts(NamedTuple):
    money: float  # what 1 stands for
    pairs: list[Pair]
    period_weights: NDArray[np.int64]  # [period, pair]: for each unit of port distance
    weights: NDArray[np.int64]  # [pair]: those added up
    prices: NDArray[np.int64]  # [movable]: of a move

    @property
    def smallest(self) -> int:
        """The least cost above 0."""
        costs = np.concatenate([self.weights, self.prices])
        return int(costs[costs > 0].min()) if costs.any() else 1


def integer_costs(
    problem: ProblemData, grid: Grid, numbering: Numbering, orientations: OrientationTable
) -> IntegerCosts:
    directed = set(np.flatnonzero(orientations.port_counts > 1).tolist())
    pairs, intensities = _flow_pairs(problem, numbering, directed)
    periods = len(intensities)
    weights = intensities * (grid.cell / orientations.resolution)
    # A new machine's first place is free, so it pays only if there is a later period.
    prices = np.array(
        [machine.move_cost if machine.at or periods > 1 else 0.0 for machine in problem.movable]
    )
    worst_total = weights.sum() * orientations.longest_distance + periods * prices.sum()
    if problem.has_paths:
        worst_total += weights.sum() * LONGEST * length_unit(problem, grid, orientations.resolution)
        worst_total *= 2 * (most_cut_off(problem) + 1)  # room for the fines above it
    money = cost_unit(np.concatenate([weights.ravel(), prices]), worst_total)
    period_weights = whole_costs(weights, money)
    return IntegerCosts(
        money, pairs, period_weights, period_weights.sum(axis=0), whole_costs(prices, money)
    )


def _flow_pairs(
    problem: ProblemData, numbering: Numbering, directed: set[int]
) -> tuple[list[Pair], NDArray[np.float64]]:
    """The pairs, and their intensities as [period, pair].

    Where direction changes no distance, both directions are one pair.
    """
    periods = []
    for flows in problem.flows_by_period:
        parts: dict[Pair, list[float]] = defaultdict(list)
        for flow in flows:
            a, b = numbering.numbers[flow.sender], numbering.numbers[flow.receiver]
            if a != b and flow.intensity > 0:
                keeps_direction = a < b or a in directed or b in directed
                parts[(a, b) if keeps_direction else (b, a)].append(flow.intensity)
        periods.append(parts)
    pairs = sorted({pair for parts in periods for pair in parts})
    columns = {pair: column for column, pair in enumerate(pairs)}
    sums = np.zeros((len(periods), len(pairs)))
    for row, parts in zip(sums, periods, strict=True):
        row[[columns[pair] for pair in parts]] = list(map(math.fsum, parts.values()))
    return pairs, sums
