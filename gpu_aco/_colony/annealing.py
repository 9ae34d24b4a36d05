"""The refining colony's moves and cooling, all derived from the problem's size and scale."""

import math
from dataclasses import dataclass

import numpy as np

from gpu_aco._backends.interface import SHARES, Heat, Moves, as_float32
from gpu_aco._colony.bins import MOST_BINS, bin_counts
from gpu_aco._colony.objective import Support, support_of
from gpu_aco._colony.parameters import Parameters
from gpu_aco._colony.recipes import are_equal, is_in_rows, recipe_for
from gpu_aco._tensors.tensors import Tensors
from gpu_aco._tuning import TUNING, MoveKind, MoveMix, Recipe


@dataclass(frozen=True)
class Annealing:
    """Temperatures are in units of cost."""

    moves: Moves
    steps: int  # moves by each ant in an iteration, when the budget is in iterations
    sketches: bool  # whether the search begins with sketches
    scale: float  # what shifting a machine by its own size changes
    side: int  # that size, in the units of ports
    hottest: float
    coldest: float
    rough_above: float
    selection: float

    @classmethod
    def suited_to(
        cls, tensors: Tensors, parameters: Parameters, *, warm_start: bool
    ) -> "Annealing":
        recipe = recipe_for(tensors)
        support = support_of(tensors, parameters.max_moves)
        side = _typical_side(tensors)
        scale = _cost_scale(tensors, side)
        moves = _moves(tensors, recipe, support, parameters, side)
        sketches = (
            not warm_start and support.can_be_sketched and _gains_by_sketches(tensors, recipe)
        )
        if warm_start:
            hottest = scale * recipe.warm_temperature
        else:
            usual = TUNING.sketching.temperature_after if sketches else recipe.start_temperature
            hottest = _hot_enough_to_mend(tensors, scale * usual)
        hottest, coldest = _as_set(parameters, scale, hottest, scale * recipe.end_temperature)
        return cls(
            moves=moves,
            steps=TUNING.budget.moves_per_iteration(tensors.movable, tensors.periods, recipe.pace),
            sketches=sketches,
            scale=scale,
            side=moves.side * tensors.resolution,
            hottest=hottest,
            coldest=coldest,
            rough_above=scale * recipe.rough_above,
            selection=recipe.selection if parameters.selection is None else parameters.selection,
        )

    def heat(self, before: float, now: float) -> Heat:
        """For the iteration that takes the budget from one fraction to the next."""
        cooling = TUNING.cooling
        temperature = self._temperature(now)
        # As in population annealing, selection follows the change in 1 / temperature.
        selection = self.selection * (1 / temperature - 1 / self._temperature(before))
        is_cold = temperature < cooling.following_below * self.scale
        return Heat(
            temperature=as_float32(temperature) if now < cooling.quench else 0.0,
            tilt=as_float32(cooling.tilt * temperature / self.side),
            jitter=as_float32(cooling.jitter * temperature),
            scale=as_float32(self.scale),
            selection=as_float32(selection, least=1e-30),
            follows=is_cold and self.moves.shares[MoveKind.FOLLOW] > 0,
            is_rough=temperature > self.rough_above and now < cooling.quench,
        )

    def _temperature(self, fraction: float) -> float:
        return float(self.hottest * (self.coldest / self.hottest) ** fraction)


def _as_set(
    parameters: Parameters, scale: float, hottest: float, coldest: float
) -> tuple[float, float]:
    """One that is set takes the other along, rather than let the temperature rise."""
    start, end = parameters.start_temperature, parameters.end_temperature
    if start is not None:
        hottest, coldest = scale * start, min(coldest, scale * start)
    if end is not None:
        hottest, coldest = max(hottest, scale * end), scale * end
    return hottest, coldest


def _hot_enough_to_mend(tensors: Tensors, usual: float) -> float:
    """If today's layout must be mended, ants must be able to try moving another machine for it."""
    for_moving = float(np.median(tensors.move_costs)) * TUNING.cooling.mending
    today = tensors.home_layout()
    today[tensors.machines["stands"] == 0] = -1
    return for_moving if for_moving > usual and tensors.cut_off(today) else usual


def _typical_side(tensors: Tensors) -> float:
    short, long = tensors.footprints.T.astype(np.float64)
    return float(np.mean(long if is_in_rows(tensors) else np.sqrt(short * long)))


def _cost_scale(tensors: Tensors, side: float) -> float:
    # Flows pull in different directions, so they add up as squares.
    weights = (tensors.period_weights.astype(np.float64) ** 2).mean(axis=0)
    pulls = np.sqrt(np.bincount(tensors.link_owners, weights, tensors.movable))
    return float(pulls.mean() * tensors.resolution * side or tensors.prices.mean() / 4 or 1)


def _moves(
    tensors: Tensors, recipe: Recipe, support: Support, parameters: Parameters, side: float
) -> Moves:
    reaches, whole_side = TUNING.reaches, round(side)
    regions = _regions(tensors, recipe) if recipe.is_open and support.splits_by_region else 1
    slide = (
        max(tensors.width, tensors.height) if is_in_rows(tensors) else round(reaches.slide * side)
    )
    follows = support.gains_by_following and parameters.ants != 1
    return Moves(
        shares=_shares(recipe, parameters.trail_weight if follows else 0),
        row_shares=_whole_shares(recipe.row_mix),
        swap_reach=_swap_reach(tensors, recipe, tensors.movable // regions),
        slide_x=max(1, min(slide, tensors.width - 1)),
        slide_y=min(slide, tensors.height - 1),
        push_reach=math.ceil(reaches.push * whole_side),
        lift_reach=round(recipe.lift_reach * side),
        near_reach=round(reaches.nearby * whole_side),
        border=math.floor(reaches.border * whole_side + 0.5),
        side=whole_side,
        way=min(carrier.way for carrier in tensors.paths.carriers) if tensors.paths else 0,
        row_reach=round(recipe.row_reach * side),
        most_shoved=recipe.most_shoved,
        max_moves=tensors.move_limit(parameters.max_moves),
        regions=regions,
        exchanging_hope=as_float32(recipe.exchanging_hope),
    )


def _shares(recipe: Recipe, trail_weight: float) -> tuple[int, ...]:
    """Following takes up to half of what rebuilding has."""
    shares = list(_whole_shares(recipe.mix))
    wished = round(TUNING.cooling.follows_for_each_trail_weight * trail_weight * SHARES)
    following = min(wished, shares[MoveKind.REBUILD] // 2)
    shares[MoveKind.FOLLOW] += following
    shares[MoveKind.REBUILD] -= following
    return tuple(shares)


def _whole_shares(mix: MoveMix) -> tuple[int, ...]:
    """The largest gets what rounding leaves."""
    shares = [round(share * SHARES) for share in mix]
    shares[mix.index(max(mix))] += SHARES - sum(shares)
    return tuple(shares)


def _swap_reach(tensors: Tensors, recipe: Recipe, machines: int) -> int:
    divisor, more = recipe.swap_reach
    return machines if are_equal(tensors) else machines // divisor + more


def _regions(tensors: Tensors, recipe: Recipe) -> int:
    if tensors.movable < TUNING.regions.fewest_machines:
        return 1
    fitting = min(tensors.movable // recipe.region_machines, TUNING.regions.most)
    return 1 << max(1, fitting.bit_length() - 1)


def _gains_by_sketches(tensors: Tensors, recipe: Recipe) -> bool:
    is_large = tensors.movable >= TUNING.sketching.fewest_machines
    return recipe.is_open and is_large and math.prod(bin_counts(tensors)) <= MOST_BINS
