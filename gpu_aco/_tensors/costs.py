"""Flows and move costs as integers."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gpu_aco._model.parts import Flow
from gpu_aco._model.problem import ProblemData
from gpu_aco._tensors.grid import Grid
from gpu_aco._tensors.numbering import Numbering
from gpu_aco._tensors.orientation_table import OrientationTable
from gpu_aco._tensors.paths.carrier import LONGEST
from gpu_aco._tensors.paths.units import length_unit, most_cut_off
from gpu_aco._tensors.scale import cost_unit, whole_costs

Pair = tuple[int, int]  # sender and receiver


class FlowCosts(NamedTuple):
    pairs: list[Pair]
    period_weights: NDArray[np.int64]  # [period, pair]: for each unit of port distance


class IntegerCosts(NamedTuple):
    money: float  # what 1 stands for
    flows: FlowCosts  # all of them, as if they went straight
    straight: FlowCosts  # those that do not keep to the aisles
    prices: NDArray[np.int64]  # [movable]: of a move
    charges: int  # for picking up and setting down, in all periods

    @property
    def smallest(self) -> int:
        """The least cost above 0."""
        costs = np.concatenate([self.flows.period_weights.sum(axis=0), self.prices])
        return int(costs[costs > 0].min()) if costs.any() else 1


def integer_costs(
    problem: ProblemData,
    grid: Grid,
    numbering: Numbering,
    orientations: OrientationTable,
    on_aisles: NDArray[np.float64],
) -> IntegerCosts:
    """`on_aisles` has the intensities of the trips there."""
    directed = set(np.flatnonzero(orientations.port_counts > 1).tolist())
    unit = grid.cell / orientations.resolution
    pairs, intensities = straight = _flow_pairs(problem.flows_by_period, numbering, directed)
    periods = len(intensities)
    weights = intensities * unit
    # A new machine's first place is free, so it pays only if there is a later period.
    prices = np.array(
        [machine.move_cost if machine.at or periods > 1 else 0.0 for machine in problem.movable]
    )
    charges = math.fsum(flow.charge for flow in problem.flows) if problem.has_prices else 0.0
    worst_total = weights.sum() * orientations.longest_distance + periods * prices.sum() + charges
    if problem.path_widths:
        worst_total += weights.sum() * LONGEST * length_unit(problem, grid, orientations.resolution)
    if on_aisles.size:
        aisles = problem.floor.aisle_boxes
        worst_total += 2 * on_aisles.sum() * (aisles[:, 2:] - aisles[:, :2]).sum()
        off_aisles = [
            [flow for flow in flows if not (flow.carrier and flow.carrier.needs_aisles)]
            for flows in problem.flows_by_period
        ]
        straight = _flow_pairs(off_aisles, numbering, directed)
    if fines := most_cut_off(problem):
        worst_total *= 2 * (fines + 1)  # room for them above it
    values = weights.ravel(), straight[1].ravel() * unit, on_aisles.ravel() * unit, prices
    money = cost_unit(np.concatenate(values), worst_total)
    flows = FlowCosts(pairs, whole_costs(weights, money))
    return IntegerCosts(
        money=money,
        flows=flows,
        straight=FlowCosts(straight[0], whole_costs(straight[1] * unit, money))
        if on_aisles.size
        else flows,
        prices=whole_costs(prices, money),
        charges=round(charges / money),
    )


def _flow_pairs(
    flows_by_period: Sequence[Sequence[Flow]], numbering: Numbering, directed: set[int]
) -> tuple[list[Pair], NDArray[np.float64]]:
    """The pairs, and their intensities as [period, pair].

    Where direction changes no distance, both directions are one pair.
    """
    periods = []
    for flows in flows_by_period:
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
