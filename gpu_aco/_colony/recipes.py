"""The moves and temperatures that suit each shape of problem."""

from typing import NamedTuple

import numpy as np

from gpu_aco._backends.interface import SHARES
from gpu_aco._tensors.tensors import Tensors

_CPU_SPEED = 1.2e6  # moves of the general mix that one thread makes in a second, roughly


class Shares(NamedTuple):
    """Out of SHARES. The rest is rebuilding, and following trails."""

    swap: int
    slide: int
    push: int
    leap: int = 0
    relocate: int = 0


class Recipe(NamedTuple):
    shares: Shares
    hottest: float  # in units of the problem's scale
    coldest: float
    selection: float
    pace: float  # about how many of its moves take the time of one move of the general mix
    warm: float = 0.25  # from a given layout, the temperature that keeps its outline
    lift_reach: float = 1.2  # in machines' sides
    most_shoved: int = 6
    rough_above: float = np.inf  # the temperature above which detours are left out
    is_open: bool = False  # whether machines have two dimensions and some room to move in


_GENERAL = Recipe(
    Shares(330, 60, 50, 10),
    hottest=1.5,
    coldest=0.06,
    selection=2.0,
    pace=1,
    lift_reach=1.4,
    is_open=True,
)
_PATHS = Recipe(
    Shares(300, 80, 70, 200),
    hottest=1.8,
    coldest=0.035,
    selection=1.0,
    pace=0.1,
    rough_above=0.9,
    is_open=True,
)
# On a full floor of either shape only one kind of move can do much, and it has a cheap path.
_FULL_GRID = Recipe(Shares(SHARES, 0, 0), hottest=0.55, coldest=0.08, selection=1.0, pace=25)
_FULL_ROW = Recipe(Shares(0, SHARES, 0), hottest=2.5, coldest=0.01, selection=0.3, pace=25)
# `hottest` is for each machine: in rows, which end a machine takes is settled at that heat.
_ROWS = Recipe(
    Shares(450, 250, 100), hottest=0.5, coldest=0.03, selection=0.5, pace=2, most_shoved=16
)
_PLAN = Recipe(
    Shares(100, 30, 40, 0, 60), hottest=1.0, coldest=0.03, selection=1.0, pace=1, warm=0.6
)
_PLAN_OF_EQUALS = Recipe(
    Shares(500, 0, 0, 0, SHARES - 500), hottest=0.5, coldest=0.06, selection=0.2, pace=4
)

_MOSTLY_SWAPS = Shares(800, 50, 50)


def recipe_for(tensors: Tensors) -> Recipe:
    if tensors.periods > 1:
        has_only_swaps = are_equal(tensors) and tensors.is_full and tensors.movable > 1
        return _PLAN_OF_EQUALS if has_only_swaps else _PLAN
    if tensors.paths:
        return _PATHS
    if tensors.movable == 1:
        return _GENERAL
    if is_in_rows(tensors):
        if tensors.is_full and _rows_that_fit(tensors) == 1:
            return _FULL_ROW
        if not are_equal(tensors):
            return _ROWS._replace(hottest=max(_GENERAL.hottest, _ROWS.hottest * tensors.movable))
    if are_equal(tensors):
        short, long = tensors.footprints[0]
        is_grid = tensors.is_full and short == long and tensors.most_turns == 1
        return _FULL_GRID if is_grid else _GENERAL._replace(shares=_MOSTLY_SWAPS)
    return _GENERAL


def is_in_rows(tensors: Tensors) -> bool:
    """Whether the floor has room for one row, or for two that are far longer than it is wide."""
    short, long = sorted((tensors.width, tensors.height))
    rows = _rows_that_fit(tensors)
    return rows <= 1 or (rows == 2 and long >= 4 * short)


def _rows_that_fit(tensors: Tensors) -> int:
    return min(tensors.width, tensors.height) // int(tensors.footprints.min())


def are_equal(tensors: Tensors) -> bool:
    return bool((tensors.footprints == tensors.footprints[0]).all())


def default_seconds(tensors: Tensors) -> float:
    """The time limit when no budget is given."""
    machines = tensors.movable
    one_period = 0.2 + machines / 25 + machines**2 / 400 / recipe_for(tensors).pace ** 0.5
    return float(min(60.0, tensors.periods**0.8 * one_period))


def usual_cpu_speed(tensors: Tensors) -> float:
    """Moves a second, on one thread. With paths, a move's time grows with the machines."""
    return _CPU_SPEED * (15 / tensors.movable if tensors.paths else recipe_for(tensors).pace)


def moves_to_cool(tensors: Tensors) -> int:
    """Beyond so many for each ant, more ants do more good than more moves."""
    return 1000 * (tensors.movable * tensors.periods) ** 2
