"""The refining colony's moves and cooling, all derived from the problem's size and scale."""

from dataclasses import dataclass

import numpy as np

from gpu_aco._backends.interface import SHARES, Heat, Moves, as_float32
from gpu_aco._colony.bins import MOST_BINS, bin_counts
from gpu_aco._colony.parameters import Parameters
from gpu_aco._colony.recipes import Recipe, are_equal, is_in_rows, recipe_for
from gpu_aco._tensors.tensors import Tensors

_QUENCH = 0.985  # past this share of the budget, no change that costs more is kept
# Temperatures, in units of the scale.
_AFTER_A_SKETCH = 0.8
_FOLLOWING_BELOW = 0.12  # any hotter, and following makes all ants alike too soon

_FOLLOWS_FOR_EACH_TRAIL_WEIGHT = 8  # of SHARES
_FEWEST_TO_SKETCH = 80  # machines
_MOST_TO_SKETCH_WITH_PATHS = 150  # a sketch leaves no paths, and large halls are slow to mend
_FEWEST_IN_A_REGION = 50
_MOST_REGIONS = 16


@dataclass(frozen=True)
class Annealing:
    moves: Moves
    steps: int  # moves by each ant in an iteration, when the budget is in iterations
    sketches: bool  # whether the search begins with sketches
    scale: float  # what shifting a machine by its own size changes
    side: int  # that size, in the units of ports
    hottest: float
    coldest: float
    rough_above: float
    selection: float
    follow_share: int

    @classmethod
    def suited_to(
        cls, tensors: Tensors, parameters: Parameters, *, warm_start: bool
    ) -> "Annealing":
        recipe = recipe_for(tensors)
        side = _typical_side(tensors)
        scale = _cost_scale(tensors, side)
        moves = _moves(tensors, recipe, side, parameters.max_moves)
        sketches = not warm_start and _is_worth_sketching(tensors, recipe, moves)
        hottest = _hottest(tensors, scale * (_AFTER_A_SKETCH if sketches else recipe.hottest))
        return cls(
            moves=moves,
            # A move in a long plan spans more periods, so their number grows less than theirs.
            steps=round(4 * recipe.pace**0.75 * tensors.movable * tensors.periods**0.6),
            sketches=sketches,
            scale=scale,
            side=moves.side * tensors.resolution,
            hottest=scale * recipe.warm if warm_start else hottest,
            coldest=scale * recipe.coldest,
            rough_above=scale * recipe.rough_above,
            selection=recipe.selection,
            follow_share=_follow_share(tensors, recipe, parameters),
        )

    def heat(self, before: float, now: float) -> Heat:
        """For the iteration that takes the budget from one fraction to the next."""
        temperature = self._temperature(now)
        # As in population annealing, selection follows the change in 1 / temperature.
        selection = self.selection * (1 / temperature - 1 / self._temperature(before))
        return Heat(
            temperature=as_float32(temperature) if now < _QUENCH else 0.0,
            tilt=as_float32(0.3 * temperature / self.side),
            jitter=as_float32(0.4 * temperature),
            scale=as_float32(self.scale),
            selection=as_float32(selection, least=1e-30),
            follow_share=self.follow_share if temperature < _FOLLOWING_BELOW * self.scale else 0,
            is_rough=temperature > self.rough_above,
        )

    def _temperature(self, fraction: float) -> float:
        return float(self.hottest * (self.coldest / self.hottest) ** fraction)


def _hottest(tensors: Tensors, usual: float) -> float:
    """If today's layout must be mended, ants must be able to try moving another machine for it."""
    for_moving = float(np.median(tensors.move_costs)) / 4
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


def _moves(tensors: Tensors, recipe: Recipe, side: float, max_moves: int | None) -> Moves:
    machines = tensors.movable
    limit = tensors.move_limit(max_moves)
    regions = _regions(tensors, recipe) if limit >= tensors.standing else 1
    slide_reach = max(tensors.width, tensors.height) if is_in_rows(tensors) else round(2 * side)
    return Moves(
        swap_share=recipe.shares.swap,
        slide_share=recipe.shares.slide,
        push_share=recipe.shares.push,
        leap_share=recipe.shares.leap,
        relocate_share=recipe.shares.relocate,
        swap_reach=_swap_reach(tensors, machines // regions),
        slide_x=max(1, min(slide_reach, tensors.width - 1)),
        slide_y=min(slide_reach, tensors.height - 1),
        lift_reach=round(recipe.lift_reach * side),
        side=round(side),
        way=min(carrier.cells for carrier in tensors.paths.carriers) if tensors.paths else 0,
        most_shoved=recipe.most_shoved,
        max_moves=limit,
        regions=regions,
    )


def _swap_reach(tensors: Tensors, machines: int) -> int:
    if are_equal(tensors):
        return machines
    if tensors.paths:  # where there is more room to shove into
        return machines // 3 + 4
    return machines // 6 + 2


def _regions(tensors: Tensors, recipe: Recipe) -> int:
    """A path may cross any of them, so a floor with paths is not divided."""
    fitting = min(tensors.movable // _FEWEST_IN_A_REGION, _MOST_REGIONS)
    if not recipe.is_open or tensors.paths or not fitting:
        return 1
    return 1 << (fitting.bit_length() - 1)


def _is_worth_sketching(tensors: Tensors, recipe: Recipe, moves: Moves) -> bool:
    """A sketch knows nothing of where machines stand today."""
    is_free = moves.max_moves >= tensors.standing
    is_cheap = tensors.move_costs.sum() < 0.05 * tensors.typical_cost
    is_large = tensors.movable >= _FEWEST_TO_SKETCH and np.prod(bin_counts(tensors)) <= MOST_BINS
    can_mend = not tensors.paths or tensors.movable <= _MOST_TO_SKETCH_WITH_PATHS
    return bool(recipe.is_open and is_free and is_cheap and is_large and can_mend)


def _follow_share(tensors: Tensors, recipe: Recipe, parameters: Parameters) -> int:
    """It is taken from rebuilding. With paths, it gains nothing."""
    if tensors.periods > 1 or tensors.paths or parameters.ants == 1:
        return 0
    wished = round(_FOLLOWS_FOR_EACH_TRAIL_WEIGHT * parameters.trail_weight)
    return min(wished, (SHARES - sum(recipe.shares)) // 2)
