"""The refining colony's defaults, all derived from the problem's size, scale and budget."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gpu_aco._backends.interface import SHARES, Heat, Moves, as_float32
from gpu_aco._tensors.tensors import Tensors

_QUENCH = 0.985  # past this share of the budget, no change that costs more is kept
_WARM = 0.25  # from a given layout, the temperature that keeps its outline


class _Shares(NamedTuple):
    """Out of SHARES. The rest is rebuilding."""

    swap: int
    slide: int
    push: int
    leap: int = 0


class _Recipe(NamedTuple):
    shares: _Shares
    hottest: float  # in units of the problem's scale
    coldest: float
    selection: float
    pace: float  # about how many of its moves take the time of one move of the general mix
    rough_above: float = np.inf  # the temperature above which detours are left out


_GENERAL = _Recipe(_Shares(350, 70, 50), hottest=1.3, coldest=0.07, selection=2.0, pace=1)
_PATHS = _Recipe(
    _Shares(400, 100, 50, 330), hottest=1.8, coldest=0.035, selection=1.0, pace=0.1, rough_above=0.9
)
# On a full floor of either shape only one kind of move can do much, and it has a cheap path.
_FULL_GRID = _Recipe(_Shares(SHARES, 0, 0), hottest=0.55, coldest=0.08, selection=1.0, pace=25)
_FULL_ROW = _Recipe(_Shares(0, SHARES, 0), hottest=2.5, coldest=0.01, selection=0.3, pace=25)
# A plan's moves have no rebuilding among them: what is left relocates a machine.
_PLAN = _Recipe(_Shares(250, 130, 130), hottest=1.0, coldest=0.03, selection=1.0, pace=2)
_PLAN_OF_EQUALS = _Recipe(_Shares(500, 0, 0), hottest=0.5, coldest=0.06, selection=0.2, pace=4)

_NO_SWAPS = _Shares(0, 100, 60)
_MOSTLY_SLIDES = _Shares(100, 700, 60)
_MOSTLY_SWAPS = _Shares(800, 50, 50)


def _is_row(tensors: Tensors) -> bool:
    return min(tensors.width, tensors.height) < 2 * int(tensors.footprints.min())


def _are_equal(tensors: Tensors) -> bool:
    return bool((tensors.footprints == tensors.footprints[0]).all())


def can_start_hot(tensors: Tensors) -> bool:
    """Whether a plan's moves are enough to find good layouts from a scramble."""
    return tensors.movable <= 5 or _are_equal(tensors)


def _recipe(tensors: Tensors) -> _Recipe:
    if tensors.periods > 1:
        recipe = _PLAN_OF_EQUALS if _are_equal(tensors) and tensors.is_full else _PLAN
        return recipe._replace(shares=_NO_SWAPS) if tensors.movable == 1 else recipe
    if tensors.movable == 1:
        return _GENERAL._replace(shares=_NO_SWAPS)
    if tensors.paths:
        return _PATHS
    if _is_row(tensors):
        return _FULL_ROW if tensors.is_full else _GENERAL._replace(shares=_MOSTLY_SLIDES)
    if _are_equal(tensors):
        short, long = tensors.footprints[0]
        is_grid = tensors.is_full and short == long and tensors.orientations == 1
        return _FULL_GRID if is_grid else _GENERAL._replace(shares=_MOSTLY_SWAPS)
    return _GENERAL


def default_seconds(tensors: Tensors) -> float:
    """The time limit when no budget is given."""
    machines = tensors.movable
    one_period = 0.2 + machines / 25 + machines**2 / 400 / _recipe(tensors).pace ** 0.5
    return float(min(60.0, tensors.periods**0.8 * one_period))


def ants_for_each_team(tensors: Tensors, seconds: float) -> int:
    """More ants cover more ground, but each needs moves in proportion to machines² to cool well."""
    # With paths, a move's time grows with the machines too.
    pace = 15 / tensors.movable if tensors.paths else _recipe(tensors).pace
    ants = 1200 * pace * seconds / tensors.movable**2 / tensors.periods**2
    return int(min(48, max(1, ants)))


@dataclass(frozen=True)
class Annealing:
    moves: Moves
    steps: int  # moves by each ant in an iteration, when the budget is in iterations
    trail_period: float  # moves, by all ants together, between two updates of the trails
    hottest: float
    coldest: float
    rough_above: float
    selection: float

    @classmethod
    def suited_to(cls, tensors: Tensors, max_moves: int | None, *, warm_start: bool) -> "Annealing":
        recipe = _recipe(tensors)
        side = _typical_side(tensors)
        scale = _cost_scale(tensors, side)
        return cls(
            moves=_moves(tensors, recipe.shares, side, max_moves),
            # A move in a long plan spans more periods, so their number grows less than theirs.
            steps=round(4 * recipe.pace**0.75 * tensors.movable * tensors.periods**0.6),
            trail_period=_trail_period(tensors, recipe.shares),
            hottest=scale * _WARM if warm_start else _hottest(tensors, scale * recipe.hottest),
            coldest=scale * recipe.coldest,
            rough_above=scale * recipe.rough_above,
            selection=recipe.selection,
        )

    def heat(self, before: float, now: float) -> Heat:
        """For the iteration that takes the budget from one fraction to the next."""
        temperature = self._temperature(now)
        # As in population annealing, selection follows the change in 1 / temperature.
        selection = self.selection * (1 / temperature - 1 / self._temperature(before))
        return Heat(
            temperature=as_float32(temperature) if now < _QUENCH else 0.0,
            tilt=as_float32(0.25 * temperature / self.moves.side),
            jitter=as_float32(0.4 * temperature),
            trail_gain=as_float32(0.08 * temperature),
            selection=as_float32(selection, least=1e-30),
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
    short, long = tensors.footprints.T
    return float(np.mean(long if _is_row(tensors) else np.sqrt(short * long.astype(np.int64))))


def _cost_scale(tensors: Tensors, side: float) -> float:
    """What shifting a machine by its own size changes."""
    # Flows pull in different directions, so they add up as squares.
    weights = (tensors.period_weights.astype(np.float64) ** 2).mean(axis=0)
    pulls = np.sqrt(np.bincount(tensors.link_owners, weights, tensors.movable))
    return float(pulls.mean() * tensors.resolution * side or tensors.prices.mean() / 4 or 1)


def _moves(tensors: Tensors, shares: _Shares, side: float, max_moves: int | None) -> Moves:
    machines = tensors.movable
    slide_reach = max(tensors.width, tensors.height) if _is_row(tensors) else round(2 * side)
    return Moves(
        swap_share=shares.swap,
        slide_share=shares.slide,
        push_share=shares.push,
        leap_share=shares.leap,
        swap_reach=min(_swap_reach(tensors), machines - 1),
        slide_x=max(1, min(slide_reach, tensors.width - 1)),
        slide_y=min(slide_reach, tensors.height - 1),
        lift_reach=round(1.6 * side),
        side=round(side),
        way=min(carrier.cells for carrier in tensors.paths.carriers) if tensors.paths else 0,
        max_moves=machines if max_moves is None else min(max_moves, machines),
    )


def _swap_reach(tensors: Tensors) -> int:
    machines = tensors.movable
    if _are_equal(tensors):
        return machines
    if tensors.paths:  # where shoving makes room for a larger machine
        return machines // 3 + 4
    return machines // 7 + 2


def _trail_period(tensors: Tensors, shares: _Shares) -> float:
    """Only rebuilding reads the trails. This period keeps their upkeep to a few percent."""
    if sum(shares) == SHARES or tensors.periods > 1:
        return np.inf
    return tensors.movable * max(tensors.width * tensors.height / 25, 20)
