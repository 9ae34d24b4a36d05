"""Lifted machines are placed again, one at a time, each at its best."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np

from cpu_fallback.numpy_backend.refine.attempt import Attempt
from cpu_fallback.numpy_backend.refine.boxes import X, Y
from cpu_fallback.numpy_backend.refine.draft import Draft
from cpu_fallback.numpy_backend.refine.pulls import Pulls
from cpu_fallback.numpy_backend.refine.rules import clashing, is_in_area
from cpu_fallback.numpy_backend.refine.shop import Place, Shop
from cpu_fallback.numpy_backend.refine.window import Bias, Margin, Window
from cpu_fallback.numpy_backend.shared.arithmetic import as_float

# The first machine leans hard, lest all go back as they were.
_FIRST_TILT = 30
_CROSSING_TILT = 10


class Prices(Protocol):
    """What a machine's move costs, for a place that it keeps through some periods."""

    @property
    def periods(self) -> range: ...

    def rests(self, machine: int) -> Sequence[Place | None]:
        """The places where it costs less."""

    def in_full(self, machine: int) -> int: ...

    def at(self, machine: int, place: Place) -> int: ...


class TodaysPrices(NamedTuple):
    shop: Shop
    periods: range = range(1)

    def rests(self, machine: int) -> Sequence[Place | None]:
        return [self.shop.home(machine) if self.shop.machines[machine].can_stay else None]

    def in_full(self, machine: int) -> int:
        return self.shop.move_costs[machine]

    def at(self, machine: int, place: Place) -> int:
        return 0 if self.shop.is_home(place) else self.in_full(machine)


class _Choice(NamedTuple):
    place: Place | None = None
    cost: np.float32 = np.float32(np.inf)


def refill(
    draft: Draft,
    attempt: Attempt,
    prices: Prices,
    windows: Sequence[Window],
    chosen: int,
    most_moved: int,
) -> bool:
    """With two windows the `chosen` machine goes first, and has to cross over."""
    shop = draft.shop
    waiting = list(draft.log)
    while waiting:
        is_first = len(waiting) == len(draft.log)
        crosses = is_first and len(windows) == 2
        two = [waiting[attempt.random.below(len(waiting))] for _ in range(2)]
        machine = max(two, key=shop.priorities.__getitem__)
        if crosses and chosen in waiting:
            machine = chosen
        waiting.remove(machine)

        choice = _Choice()
        if not shop.machines[machine].can_stay or draft.moved < most_moved:
            tilt = np.float32(attempt.heat.tilt)
            if is_first:
                tilt *= _CROSSING_TILT if crosses else _FIRST_TILT
            usable = windows[1:] if crosses else windows
            choice = _best_in_windows(draft, attempt, machine, prices, usable, tilt)
        place = _unless_resting(draft, machine, prices, choice).place
        if place is None or (is_first and place == draft.log[machine]):
            return False
        draft.put(machine, place)
        draft.charge(machine)
        if attempt.is_hopeless(draft, draft.delta, len(waiting)):
            return False
        for window in windows:
            window.occupy(machine)
    return True


def _best_in_windows(
    draft: Draft,
    attempt: Attempt,
    machine: int,
    prices: Prices,
    windows: Sequence[Window],
    tilt: np.float32,
) -> _Choice:
    random = attempt.random
    record = draft.shop.machines[machine]
    price = as_float(prices.in_full(machine))
    lean = tilt * random.centred(), tilt * random.centred()
    margin = Margin.at_random(attempt.moves.way, random)
    locations = []
    for orientation in range(record.first_orientation, record.first_orientation + record.turns):
        if orientation == record.first_orientation or record.ports > 1:
            pulls = Pulls(draft, machine, draft.shop.orientations[orientation], prices.periods)
            ideal = pulls.ideal_input(X, lean[X]), pulls.ideal_input(Y, lean[Y])
        for window in windows:
            bias = Bias(price + attempt.heat.jitter * random.centred(), lean)
            locations.append(window.best(machine, orientation, margin, pulls, bias, ideal))
    best = min(filter(None, locations), default=None)
    return _Choice(Place(best.orientation, best.x, best.y), best.cost) if best else _Choice()


def _unless_resting(draft: Draft, machine: int, prices: Prices, choice: _Choice) -> _Choice:
    """A choice; or a place at which the machine need not move, if that is free and as good."""
    shop = draft.shop
    for rest in filter(None, prices.rests(machine)):
        pulls = Pulls(draft, machine, shop.orientations[rest.orientation], prices.periods)
        x, y = np.array(shop.ports(rest)[0], np.float32)[:, None]
        (handling,) = pulls.handling_along(X, x) + pulls.handling_along(Y, y)
        cost = handling + as_float(prices.at(machine, rest))
        if cost <= choice.cost and is_in_area(draft, rest) and not clashing(draft, machine, rest):
            choice = _Choice(rest, cost)
    return choice
