"""Lifted machines are placed again, one at a time, each at its best."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cpu_fallback.numpy_backend.moves.pulls import Pulls
from cpu_fallback.numpy_backend.moves.window import Bias, Margin, Window
from cpu_fallback.numpy_backend.shared.arithmetic import as_float
from cpu_fallback.numpy_backend.terms.objective import Objective, Prices
from cpu_fallback.numpy_backend.working.attempt import Attempt
from cpu_fallback.numpy_backend.working.boxes import X, Y
from cpu_fallback.numpy_backend.working.layout import WorkingLayout
from cpu_fallback.numpy_backend.working.rules import clashing, is_in_area
from cpu_fallback.numpy_backend.working.shop import Place
from gpu_aco._tuning import TUNING


class _Choice(NamedTuple):
    place: Place | None = None
    cost: np.float32 = np.float32(np.inf)


def refill(
    layout: WorkingLayout,
    attempt: Attempt,
    objective: Objective,
    windows: Sequence[Window],
    chosen: int,
    fewest_moves_left: int,
) -> bool:
    """With two windows the `chosen` machine goes first, and has to cross over."""
    shop, prices, tuning = layout.shop, objective.prices, TUNING.kernels
    waiting = list(layout.log)
    while waiting:
        is_first = len(waiting) == len(layout.log)
        crosses = is_first and len(windows) == 2
        two = [waiting[attempt.random.below(len(waiting))] for _ in range(2)]
        machine = max(two, key=shop.priorities.__getitem__)
        if crosses and chosen in waiting:
            machine = chosen
        waiting.remove(machine)

        choice = _Choice()
        if not shop.machines[machine].can_stay or attempt.moves_left > fewest_moves_left:
            tilt = np.float32(attempt.heat.tilt)
            if is_first:
                tilt *= tuning.crossing_tilt if crosses else tuning.first_tilt
            usable = windows[1:] if crosses else windows
            choice = _best_in_windows(layout, attempt, machine, prices, usable, tilt)
        place = _unless_resting(layout, attempt, machine, prices, choice).place
        if place is None or (is_first and place == layout.log[machine]):
            return False
        layout.put(machine, place)
        objective.placed(layout, attempt, machine)
        if attempt.is_hopeless(attempt.rise, len(waiting)):
            return False
        for window in windows:
            window.occupy(machine)
    return True


def _best_in_windows(
    layout: WorkingLayout,
    attempt: Attempt,
    machine: int,
    prices: Prices,
    windows: Sequence[Window],
    tilt: np.float32,
) -> _Choice:
    random = attempt.random
    record = layout.shop.machines[machine]
    price = as_float(prices.full_price(attempt, machine))
    lean = tilt * random.centred(), tilt * random.centred()
    margin = Margin.at_random(attempt.moves.way, random)
    locations = []
    for orientation in range(record.first_orientation, record.first_orientation + record.turns):
        if orientation == record.first_orientation or record.ports > 1:
            pulls = Pulls(layout, machine, layout.shop.orientations[orientation], attempt.periods)
            ideal = pulls.ideal_input(X, lean[X]), pulls.ideal_input(Y, lean[Y])
        for window in windows:
            bias = Bias(price + attempt.heat.jitter * random.centred(), lean)
            locations.append(window.best(machine, orientation, margin, pulls, bias, ideal))
    best = min(filter(None, locations), default=None)
    return _Choice(Place(best.orientation, best.x, best.y), best.cost) if best else _Choice()


def _unless_resting(
    layout: WorkingLayout, attempt: Attempt, machine: int, prices: Prices, choice: _Choice
) -> _Choice:
    """A choice; or a place at which the machine need not move, if that is free and as good."""
    shop = layout.shop
    for rest in filter(None, prices.rests(attempt, machine)):
        pulls = Pulls(layout, machine, shop.orientations[rest.orientation], attempt.periods)
        x, y = np.array(shop.ports(rest)[0], np.float32)[:, None]
        (handling,) = pulls.handling_along(X, x) + pulls.handling_along(Y, y)
        cost = handling + as_float(prices.price_at(attempt, machine, rest))
        if cost <= choice.cost and is_in_area(layout, rest) and not clashing(layout, machine, rest):
            choice = _Choice(rest, cost)
    return choice
