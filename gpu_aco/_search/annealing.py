"""The refining colony's defaults, all derived from the problem's size, scale and budget."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gpu_aco._backends.interface import SHARES, Heat, Moves, single
from gpu_aco._tensors.tensors import Tensors

_QUENCH = 0.985  # past this share of the budget, no change that costs more is kept


class _Recipe(NamedTuple):
    shares: tuple[int, int, int]  # of swaps, slides and pushes; the rest is rebuilding
    hottest: float  # in units of the problem's scale
    coldest: float
    selection: float
    pace: int  # about how many of its moves take the time of one move of the general mix


_GENERAL = _Recipe((350, 70, 50), 1.3, 0.07, 2.0, 1)
# On a full floor of either shape only one kind of move can do much, and it has a cheap path.
_FULL_GRID = _Recipe((SHARES, 0, 0), 0.55, 0.08, 1.0, 25)
_FULL_ROW = _Recipe((0, SHARES, 0), 2.5, 0.01, 0.3, 25)
# A plan's moves have no rebuilding among them: what is left relocates a machine.
_PLAN = _Recipe((250, 130, 130), 1.0, 0.03, 1.0, 2)
_PLAN_OF_EQUALS = _Recipe((500, 0, 0), 0.5, 0.06, 0.2, 4)


def _is_row(t: Tensors) -> bool:
    return min(t.width, t.height) < 2 * int(t.footprints.min())


def _are_equal(t: Tensors) -> bool:
    return bool((t.footprints == t.footprints[0]).all())


def can_start_hot(t: Tensors) -> bool:
    """Whether a plan's moves are enough to find good layouts from a scramble."""
    return t.movable <= 5 or _are_equal(t)


def _recipe(t: Tensors) -> _Recipe:
    if t.periods > 1:
        recipe = _PLAN_OF_EQUALS if _are_equal(t) and t.is_full else _PLAN
        return recipe._replace(shares=(0, 100, 60)) if t.movable == 1 else recipe
    if t.movable == 1:
        return _GENERAL._replace(shares=(0, 100, 60))
    if _is_row(t):
        return _FULL_ROW if t.is_full else _GENERAL._replace(shares=(100, 700, 60))
    if _are_equal(t):
        squares = t.footprints[0, 0] == t.footprints[0, 1] and t.orientations == 1
        return _FULL_GRID if t.is_full and squares else _GENERAL._replace(shares=(800, 50, 50))
    return _GENERAL


def default_seconds(t: Tensors) -> float:
    """The time limit when no budget is given."""
    return min(
        60.0, t.periods**0.8 * (0.2 + t.movable / 25 + t.movable**2 / 400 / _recipe(t).pace ** 0.5)
    )


def ants_for_each_team(t: Tensors, seconds: float) -> int:
    """More ants cover more ground, but each needs moves in proportion to machines² to cool well."""
    return int(min(48, max(1, 1200 * _recipe(t).pace * seconds / t.movable**2 / t.periods**2)))


@dataclass(frozen=True)
class Annealing:
    moves: Moves
    steps: int  # moves by each ant in an iteration, when the budget is in iterations
    trail_period: float  # moves, by all ants together, between two updates of the trails
    hottest: float
    coldest: float
    selection: float

    @classmethod
    def suited_to(cls, t: Tensors, max_moves: int | None, *, warm_start: bool) -> "Annealing":
        recipe, is_row, (short, long) = _recipe(t), _is_row(t), t.footprints.T
        side = float(np.mean(long if is_row else np.sqrt(short * long)))
        slide_reach = max(t.width, t.height) if is_row else round(2 * side)
        moves = Moves(
            *recipe.shares,
            swap_reach=min(t.movable - 1, t.movable if _are_equal(t) else t.movable // 7 + 2),
            slide_x=max(1, min(slide_reach, t.width - 1)),
            slide_y=min(slide_reach, t.height - 1),
            lift_reach=round(1.6 * side),
            side=round(side),
            max_moves=t.movable if max_moves is None else min(max_moves, t.movable),
        )
        # What shifting a machine by its own size changes. Flows pull in different directions, so
        # they add up as squares.
        weights = (t.period_weights.astype(np.float64) ** 2).mean(axis=0)
        squares = np.bincount(t.link_owners, weights, t.movable)
        scale = float(np.sqrt(squares).mean() * t.resolution * side or t.prices.mean() / 4 or 1)
        # Only rebuilding reads the trails. This period keeps their upkeep to a few percent.
        period = t.movable * max(t.width * t.height / 25, 20)
        return cls(
            moves=moves,
            # A move in a long plan spans more periods, so their number grows less than theirs.
            steps=round(4 * recipe.pace**0.75 * t.movable * t.periods**0.6),
            trail_period=period if sum(recipe.shares) < SHARES and t.periods == 1 else np.inf,
            # From a given layout, stay cool enough to keep its outline.
            hottest=scale * (0.25 if warm_start else recipe.hottest),
            coldest=scale * recipe.coldest,
            selection=recipe.selection,
        )

    def heat(self, before: float, now: float) -> Heat:
        """For the iteration that takes the budget from one share to the next."""
        earlier, temperature = (
            self.hottest * (self.coldest / self.hottest) ** share for share in (before, now)
        )
        return Heat(
            temperature=single(temperature) if now < _QUENCH else 0.0,
            tilt=single(0.25 * temperature / self.moves.side),
            jitter=single(0.4 * temperature),
            trail_gain=single(0.08 * temperature),
            # As in population annealing, selection follows the change in 1 / temperature.
            selection=single(self.selection * (1 / temperature - 1 / earlier), least=1e-30),
        )
